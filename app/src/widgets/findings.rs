//! A report as a list: failures first, with the picture under the selected finding.

use auscult_core::{Basis, Check, Place, Report, Verdict};
use yew::prelude::*;

use super::{Diagnostics, RunStatus, diagnostics::place_name, tally, verdict_badge};
use crate::worker::{Run, RunState};

/// More than this at once would slow the page, and nobody reads so many.
const FIRST_SHOWN: usize = 60;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub run: Run<Report>,
    /// The ids of the checks in the tool's own order, within each verdict. The report's order by default.
    #[prop_or_default]
    pub order: Vec<String>,
    /// The id of the open finding: see [`selected_check`].
    pub selected: Option<AttrValue>,
    pub on_select: Callback<Option<AttrValue>>,
    /// Shows a place of a file in the editor.
    pub on_place: Callback<(Option<String>, Place)>,
    /// The picture of the selected finding.
    #[prop_or_default]
    pub children: Html,
}

fn sorted<'a>(report: &'a Report, order: &[String]) -> Vec<&'a Check> {
    let mut checks: Vec<&Check> = report.checks.iter().collect();
    checks.sort_by_cached_key(|check| {
        (check.verdict, order.iter().position(|id| *id == check.id).unwrap_or(usize::MAX))
    });
    checks
}

/// The check that the user chose if the report has it, or else the first in the list.
pub fn selected_check<'a>(
    report: &'a Report,
    order: &[String],
    chosen: Option<&str>,
) -> Option<&'a Check> {
    chosen.and_then(|id| report.check(id)).or_else(|| sorted(report, order).first().copied())
}

#[component]
pub fn Findings(props: &Props) -> Html {
    let shows_all = use_state(|| false);
    let (run, nothing) = (&props.run, Report::default());
    let is_running = matches!(run.state, RunState::Running(_));
    // Old findings may stay, dimmed, while new ones come; but not once the run has stopped.
    let report = run.answer.as_deref().filter(|_| is_running || !run.is_stale).unwrap_or(&nothing);
    let is_selected = |check: &Check| props.selected.as_deref() == Some(&check.id);
    let mut shown: Vec<&Check> = sorted(report, &props.order);
    let mut position = 0;
    shown.retain(|check| {
        position += 1;
        *shows_all || position <= FIRST_SHOWN || is_selected(check)
    });
    let hidden = report.checks.len() - shown.len();
    html! {
        <div class="findings" aria-busy={is_running.to_string()}>
            <div class="findings-head">
                <span role="status" class={classes!(run.is_stale.then_some("stale"))}>{ tally(&report.checks) }</span>
                { RunStatus::of(run) }
            </div>
            <div class={classes!(run.is_stale.then_some("stale"))}>
                <Diagnostics diagnostics={report.diagnostics.clone()} on_place={props.on_place.clone()} />
                <ul class="finding-list">{ for shown.into_iter().map(|check| finding(props, check, is_selected(check))) }</ul>
                if hidden > 0 {
                    <button onclick={move |_| shows_all.set(true)}>{ format!("Show the other {hidden}") }</button>
                }
            </div>
        </div>
    }
}

fn finding(props: &Props, check: &Check, is_selected: bool) -> Html {
    let id = AttrValue::from(check.id.clone());
    let place = |place: &Place| {
        let target = (check.file.clone(), place.clone());
        html! { <button class="link" onclick={props.on_place.reform(move |_| target.clone())}>{ "Go to " }{ place_name(place) }</button> }
    };
    html! {
        <li key={&*check.id} class={classes!("finding", is_selected.then_some("selected"))} data-check={&id} data-verdict={check.verdict.name()}>
            <button class="finding-title" aria-expanded={is_selected.to_string()} onclick={props.on_select.reform(move |_| Some(id.clone()))}>
                { verdict_badge(check.verdict) }
                <span class="summary">{ &check.summary }</span>
                <span class="check-id">{ &check.id }</span>
            </button>
            if is_selected {
                <div class="finding-body">
                    for note in &check.notes { <p class="note">{ note }</p> }
                    { props.children.clone() }
                    <p class="facts">
                        <span>{ basis(check) }</span>
                        for (name, value) in &check.figures { <span><code>{ name }</code>{ " " }{ figure(*value) }</span> }
                        { for check.places.iter().take(8).map(place) }
                    </p>
                </div>
            }
        </li>
    }
}

fn basis(check: &Check) -> &'static str {
    match check.basis {
        Basis::Proved | Basis::Instance | Basis::Bounded if check.verdict == Verdict::Fails => {
            "Shown by a counterexample"
        }
        Basis::Proved => "Proved for every run",
        Basis::Instance => "Exhaustive for these constants",
        Basis::Bounded => "Only as far as the search went",
        Basis::Statistical => "Estimated by sampling",
    }
}

/// Whole numbers in full, and others to six significant digits.
fn figure(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    match value {
        whole if whole.fract() == 0.0 && whole.abs() < 1e15 => whole.to_string(),
        small if small.abs() < 1e-4 => format!("{rounded:e}"),
        _ => rounded.to_string(),
    }
}
