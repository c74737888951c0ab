//! Which alarm endangers which: the most urgent targets and the worst maskers first.

use std::rc::Rc;

use auscult_alarms::{model::Cycle, pairs::Threat};
use auscult_alarms_worker::{Alarms, Question, Reply};
use yew::prelude::*;

use super::{Room, scenario::Scenario};
use crate::{widgets::RunStatus, worker::use_reply};

/// A margin under this is marked as close.
const CLOSE_DB: f64 = 6.0;
/// Further maskers are the least harmful, and would only make the table slow.
const MOST_COLUMNS: usize = 50;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub room: Rc<Room>,
}

fn least<'a>(threats: impl Iterator<Item = &'a Option<Threat>>) -> f64 {
    threats.flatten().map(|threat| threat.margin_db).fold(f64::INFINITY, f64::min)
}

#[component]
pub fn Matrix(props: &Props) -> Html {
    let (room, alarms) = (&props.room, &props.room.sheet.alarms);
    let run = use_reply::<Alarms>(Some(((*room.model).clone(), Question::Pairs)), None);
    let chosen = use_state(|| None::<(usize, usize)>);
    let Some(Reply::Pairs(threats)) = run.current().map(|reply| &**reply) else {
        return RunStatus::of(&run);
    };
    let (mut targets, mut maskers): (Vec<usize>, Vec<usize>) =
        ((0..alarms.len()).collect(), (0..alarms.len()).collect());
    let (danger, harm) = (
        |target: usize| least(threats[target].iter()),
        |masker: usize| least(threats.iter().map(|row| &row[masker])),
    );
    targets.sort_by(|&a, &b| {
        room.urgency(a).cmp(&room.urgency(b)).then(danger(a).total_cmp(&danger(b)))
    });
    maskers.sort_by(|&a, &b| harm(a).total_cmp(&harm(b)));
    maskers.truncate(MOST_COLUMNS);
    let threat = |(target, masker): (usize, usize)| {
        Some((target, masker, (*threats.get(target)?.get(masker)?)?))
    };
    let worst = || {
        maskers
            .iter()
            .filter_map(|&masker| threat((targets[0], masker)))
            .min_by(|a, b| a.2.margin_db.total_cmp(&b.2.margin_db))
    };
    let shown = chosen.and_then(threat).or_else(worst);
    let cell = |target: usize, masker: usize| {
        let Some(Threat { margin_db, .. }) = threats[target][masker] else {
            return html! { <td class="same" title="Same device">{ "·" }</td> };
        };
        let class = if margin_db <= 0.0 {
            "hides"
        } else if margin_db < CLOSE_DB {
            "close"
        } else {
            "clear"
        };
        let (sign, digits) =
            (if margin_db <= 0.0 { "−" } else { "+" }, usize::from(margin_db.abs() < 9.95));
        let text = format!("{sign}{:.digits$}", margin_db.abs());
        let (chosen, is_shown) =
            (chosen.setter(), shown.is_some_and(|shown| (shown.0, shown.1) == (target, masker)));
        html! { <td {class}><button aria-pressed={is_shown.to_string()} onclick={move |_| chosen.set(Some((target, masker)))}>{ text }</button></td> }
    };
    html! {
        <>
            <p class="hint">
                { "The margin in dB that each alarm (across) alone leaves each other alarm (down). Below zero it hides a tone. Alarms that are harmless alone can still add up: the findings cover that." }
                if alarms.len() > MOST_COLUMNS { { format!(" The {MOST_COLUMNS} most harmful are shown across.") } }
            </p>
            <div class="scroll matrix-frame" tabindex="0" role="region" aria-label="Margins">
                <table class="matrix">
                    <thead><tr><td />for &masker in &maskers { <th scope="col"><span>{ &alarms[masker].name }</span></th> }</tr></thead>
                    <tbody>
                        for &target in &targets {
                            <tr>
                                <th scope="row">{ &alarms[target].name }if let Some(priority) = alarms[target].priority { <small>{ priority.name() }</small> }</th>
                                { for maskers.iter().map(|&masker| cell(target, masker)) }
                            </tr>
                        }
                    </tbody>
                </table>
            </div>
            if let Some((target, alarm, Threat { start, .. })) = shown {
                <div class="card padded"><Scenario room={room.clone()} {target} schedule={Rc::new(vec![Cycle { start, alarm }])} /></div>
            }
        </>
    }
}
