//! The IEC 60601-1-8 screening, with measured and allowed values side by side, and its editable limits.

use auscult_alarms::{
    iec::{self, DEFAULTS, Limits, Range},
    model::Alarm,
};
use auscult_core::{Options, Verdict};
use yew::prelude::*;

use super::cure::Props;
use crate::{
    shell::Work,
    widgets::{
        Diagnostics,
        fields::{self, Number, checkbox},
        verdict_badge,
    },
};

#[component]
pub fn Screening(props: &Props) -> Html {
    let (sheet, work) = (&props.room.sheet, &props.work);
    let limits = match Limits::from_options(&work.model.options) {
        Ok(limits) => limits,
        Err(diagnostics) => return html! { <><Diagnostics {diagnostics} />{ restore(work) }</> },
    };
    let mut screened: Vec<_> = sheet
        .alarms
        .iter()
        .filter(|alarm| alarm.priority.is_some())
        .map(|alarm| (alarm, iec::screen(sheet, alarm, &limits)))
        .collect();
    screened.sort_by_key(|(alarm, measures)| {
        (measures.iter().all(|measure| measure.is_met), alarm.priority)
    });
    html! {
        <>
            <p class="hint">{ "A screening, not a test of compliance: the limits come from application notes and firmware that quote IEC 60601-1-8, not from the standard itself. Check them against your copy, and edit them below." }</p>
            if screened.len() < sheet.alarms.len() {
                <p>{ format!("{} of the {} alarms have no priority, and are not screened. Open an alarm to give it one.", sheet.alarms.len() - screened.len(), sheet.alarms.len()) }</p>
            }
            { for screened.iter().map(|(alarm, measures)| table(alarm, measures)) }
            { checkbox("List the screening among the findings", work.model.options.iec, work.on_option(|options, is_on| options.iec = is_on)) }
            <details class="card padded">
                <summary>{ "Limits" }</summary>
                <div class="fields limits">{ for DEFAULTS.map(|(name, title, _, _)| limit(work, name, title, limits.get(name))) }</div>
                { restore(work) }
            </details>
        </>
    }
}

fn table(alarm: &Alarm, measures: &[iec::Measure]) -> Html {
    let verdict = |is_met| verdict_badge(if is_met { Verdict::Holds } else { Verdict::Fails });
    let is_met = measures.iter().all(|measure| measure.is_met);
    html! {
        <details key={&*alarm.name} class="card padded screened" open={!is_met}>
            <summary>{ &alarm.name }{ verdict(is_met) }</summary>
            <table class="data">
                <thead><tr>for title in ["Rule", "Measured", "Allowed", "Result"] { <th scope="col">{ title }</th> }</tr></thead>
                <tbody>
                    for measure in measures {
                        <tr><td>{ measure.rule }</td><td>{ &measure.measured }</td><td>{ &measure.allowed }</td><td>{ verdict(measure.is_met) }</td></tr>
                    }
                </tbody>
            </table>
        </details>
    }
}

fn limit(work: &Work, name: &'static str, title: &'static str, Range { low, high }: Range) -> Html {
    let set = move |options: &mut Options, low: f64, high: f64| {
        let high = if high.is_finite() { high.to_string() } else { String::new() };
        fields::set(options, &format!("iec.{name}"), Some(format!("{low}..{high}")));
    };
    html! {
        <fieldset>
            <legend>{ title }</legend>
            <div class="fields narrow">
                <Number label="from" value={Some(low)} range={-200.0..=high.min(1e5)} on_change={work.on_option(move |options, new: Option<f64>| set(options, new.unwrap_or(low), high))} />
                <Number label="to" placeholder="any" value={Some(high).filter(|high| high.is_finite())} range={low..=1e5}
                    on_change={work.on_option(move |options, new: Option<f64>| set(options, low, new.unwrap_or(f64::INFINITY)))} />
            </div>
        </fieldset>
    }
}

fn restore(work: &Work) -> Html {
    let onclick =
        work.on_option(|options, _| options.set.retain(|name, _| !name.starts_with("iec.")));
    html! { <div class="row"><button {onclick}>{ "Restore the quoted limits" }</button></div> }
}
