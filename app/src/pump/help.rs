//! The tool's short manual.

use yew::prelude::*;

pub fn view() -> Html {
    html! {
        <>
            <h2>{ "Writing a project" }</h2>
            <ul>
                <li>{ "Contexts and machines are in Event-B's text form. Open a Rodin archive, or .bum and .buc files, to see them as text." }</li>
                <li>{ "ASCII is shown as symbols: " }<code>{ "x : NAT & y <= x" }</code>{ " reads " }<code>{ "x ∈ ℕ ∧ y ≤ x" }</code>{ "." }</li>
                <li>{ "Give a constant its value in the form, or with a line such as " }<code>{ "// auscult: n = 5" }</code>{ ". For a carrier set, a number is its size and a set such as " }<code>{ "0 ‥ 100" }</code>{ " instantiates it." }</li>
                <li>{ "A machine gets a panel if it has the variables display and vtbi, events named key_…, and the constants of the first example." }</li>
            </ul>
            <h2>{ "Reading the findings" }</h2>
            <ul>
                <li><strong>{ "Proved" }</strong>{ " is for all constants. " }<strong>{ "Instance" }</strong>{ " is exhaustive for the constants shown. A failure comes with a shortest run." }</li>
                <li>{ "INV: an event keeps an invariant. GRD, SIM and EQL: it does only what the abstraction allows. FIS and WFIS: there is a value to choose. WD: a formula has a meaning. VAR and NAT: a convergent event ends. THM: a theorem follows." }</li>
                <li>{ "As in Rodin, each obligation assumes the invariants. A machine is correct when all of its obligations hold." }</li>
            </ul>
        </>
    }
}
