//! How likely masking is, beside whether it is possible.

use std::rc::Rc;

use auscult_alarms::{
    chance::{Estimate, SAMPLES},
    model::Extent,
};
use auscult_alarms_worker::{Alarms, Question, Reply};
use auscult_core::{Report, Verdict};
use yew::prelude::*;

use super::Room;
use crate::{
    widgets::RunStatus,
    worker::{Run, use_reply},
};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub room: Rc<Room>,
    /// The exact verdicts, which tell "never" from "not seen".
    pub run: Run<Report>,
}

#[component]
pub fn Chances(props: &Props) -> Html {
    let room = &props.room;
    let sampling =
        use_reply::<Alarms>(Some(((*room.model).clone(), Question::Chances)), room.seconds());
    let Some(Reply::Chances(estimates)) = sampling.current().map(|reply| &**reply) else {
        return RunStatus::of(&sampling);
    };
    let mut order: Vec<usize> = (0..estimates.len()).collect();
    let rarity =
        |alarm: usize, extent: Extent| -(estimates[alarm][extent as usize].value() * 1e6) as i64;
    order.sort_by_key(|&alarm| {
        (room.urgency(alarm), rarity(alarm, Extent::Total), rarity(alarm, Extent::Partial))
    });
    let cell = |alarm: usize, extent: Extent| {
        let id = format!("{}/{}", room.sheet.alarms[alarm].name, extent.name());
        let verdict =
            props.run.current().and_then(|report| report.check(&id)).map(|check| check.verdict);
        html! { <td>{ chance(estimates[alarm][extent as usize], verdict) }</td> }
    };
    html! {
        <>
            <p class="hint">
                { format!("The chance that one cycle is hidden while every other device repeats one of its alarms from a random phase. Up to {SAMPLES} samples each, with 95% intervals. This is a room in which everything sounds at once.") }
            </p>
            <div class="card scroll">
                <table class="data chances">
                    <thead><tr><th scope="col">{ "Alarm" }</th><th scope="col">{ "Partly hidden" }</th><th scope="col">{ "Wholly hidden" }</th></tr></thead>
                    <tbody>
                        for alarm in order {
                            <tr><th scope="row">{ &room.sheet.alarms[alarm].name }</th>{ for Extent::BOTH.map(|extent| cell(alarm, extent)) }</tr>
                        }
                    </tbody>
                </table>
            </div>
        </>
    }
}

fn chance(estimate: Estimate, verdict: Option<Verdict>) -> Html {
    let (low, high) = estimate.interval();
    let percent = |share: f64| format!("{:.2}%", 100.0 * share);
    match (verdict, estimate) {
        (Some(Verdict::Holds), _) => html! { <span class="hint">{ "never: proved" }</span> },
        (_, Estimate { samples: 0, .. }) => html! { { "not sampled: a limit was reached" } },
        (Some(Verdict::Fails), Estimate { hits: 0, .. }) => {
            html! { { format!("possible, but {}", estimate.describe()) } }
        }
        _ => html! {
            <>
                { estimate.describe() }
                <svg class="meter" aria-hidden="true">
                    <rect class="value" width={percent(estimate.value())} height="100%" />
                    <rect class="interval" x={percent(low)} width={percent(high - low)} height="100%" />
                </svg>
            </>
        },
    }
}
