//! R1 to R6 against every pump in the project, each cell leading to its evidence.

use std::rc::Rc;

use auscult_bmethod::Pump;
use auscult_core::{Check, Report, Verdict};
use yew::prelude::*;

use super::{
    component_of,
    evidence::{self, Links},
    panel::Panel,
    run::Script,
};
use crate::{shell::Work, widgets::verdict_badge};

const REQUIREMENTS: [(&str, &str, &str); 7] = [
    ("R1", "R1", "The volume can be programmed"),
    ("R2", "R2", "The settings cover the range"),
    ("R3", "R3", "Every fine step, up to the threshold"),
    ("R4", "R4", "Every coarse step above it"),
    ("R4-subset", "", "or only some of them, as the paper reads R4"),
    ("R5", "R5", "Clearing needs confirmation"),
    ("R6", "R6", "A change takes two steps"),
];

pub fn is_requirement(id: &str) -> bool {
    id.split_once('/')
        .is_some_and(|(_, name)| REQUIREMENTS.iter().any(|(known, ..)| *known == name))
}

pub fn view(work: &Work, pumps: &[Pump], report: Option<&Rc<Report>>, links: &Links) -> Html {
    let check = |pump: &Pump, name: &str| report?.check(&format!("{}/{name}", pump.machine));
    // Of equal verdicts the later requirement comes first, as R5 and R6 are the graver.
    let all = pumps
        .iter()
        .flat_map(|pump| REQUIREMENTS.iter().rev().filter_map(move |(name, ..)| check(pump, name)));
    let chosen =
        work.selected.as_deref().filter(|id| is_requirement(id)).and_then(|id| report?.check(id));
    let selected: Option<&Check> = chosen.or_else(|| all.min_by_key(|check| check.verdict));
    let cell = |pump: &Pump, name: &str| match check(pump, name) {
        None => html! { <td class="hint">{ "…" }</td> },
        Some(check) => {
            let id = AttrValue::from(check.id.clone());
            html! {
                <td><button data-cell={&id} data-verdict={check.verdict.name()} aria-pressed={(selected == Some(check)).to_string()}
                    aria-label={format!("{id} {}", check.verdict.name())} onclick={work.select.reform(move |_| Some(id.clone()))}>
                    { verdict_badge(check.verdict) }
                </button></td>
            }
        }
    };
    let shown = selected
        .and_then(|check| pumps.iter().find(|pump| pump.machine == component_of(&check.id)))
        .or(pumps.first());
    let script =
        selected.and_then(|check| check.trace.as_ref()).map(Script::of_trace).unwrap_or_default();
    html! {
        <>
            <div class="card scroll">
                <table class="data requirements">
                    <thead><tr><th scope="col">{ "Requirement" }</th>for pump in pumps { <th scope="col">{ &pump.machine }</th> }</tr></thead>
                    <tbody>
                        for (name, label, words) in REQUIREMENTS {
                            <tr>
                                <th scope="row"><b>{ label }</b><span>{ words }</span></th>
                                { for pumps.iter().map(|pump| cell(pump, name)) }
                            </tr>
                        }
                    </tbody>
                </table>
            </div>
            <div class="card padded stack">
                if let Some(check) = selected {
                    { evidence::heading(check) }
                    if check.verdict != Verdict::Fails && check.figures.contains_key("obligations") {
                        <p>{ links.obligations_button(component_of(&check.id), format!("See the {} obligations behind this", check.figures["obligations"])) }</p>
                    }
                }
                if let Some(pump) = shown { <Panel model={work.model.clone()} pump={pump.clone()} {script} /> }
            </div>
        </>
    }
}
