//! Every minimal set of alarms that can hide a chosen one.

use std::rc::Rc;

use auscult_alarms::model::{Extent, alarms_in};
use auscult_alarms_worker::{Alarms, Question, Reply};
use auscult_core::{Verdict, wording};
use yew::prelude::*;

use super::{chance::Props, scenario::Scenario};
use crate::{
    widgets::{
        RunStatus,
        fields::{Choice, choices},
    },
    worker::use_reply,
};

#[component]
pub fn EveryCase(props: &Props) -> Html {
    let (room, alarms) = (&props.room, &props.room.sheet.alarms);
    let first_failing = || {
        room.target_of(
            &props.run.current()?.checks.iter().find(|check| check.verdict == Verdict::Fails)?.id,
        )
    };
    let name = use_state(|| alarms[first_failing().unwrap_or_default()].name.clone());
    let (extent, shown) = (use_state(|| Extent::Total), use_state(|| 0));
    let target = room.sheet.position(&name).unwrap_or_default();
    let run = use_reply::<Alarms>(
        Some(((*room.model).clone(), Question::Cases { target, extent: *extent })),
        room.seconds(),
    );
    let set_extent = extent.setter();
    let result = if let Some(Reply::Cases(cases)) = run.current().map(|reply| &**reply) {
        let chosen =
            Some(*shown).filter(|&index| index < cases.schedules.len()).unwrap_or_default();
        let case = |(index, schedule): (usize, &Vec<_>)| {
            let (names, shown) = (
                wording::list(alarms_in(schedule).into_iter().map(|alarm| &alarms[alarm].name)),
                shown.setter(),
            );
            html! { <li><button aria-pressed={(index == chosen).to_string()} onclick={move |_| shown.set(index)}><small>{ alarms_in(schedule).len() }</small>{ names }</button></li> }
        };
        html! {
            <>
                <p role="status"><strong>{ cases.describe(&alarms[target].name, *extent) }</strong></p>
                if let Some(schedule) = cases.schedules.get(chosen).filter(|schedule| !schedule.is_empty()) {
                    <ul class="card scroll cases">{ for cases.schedules.iter().enumerate().map(case) }</ul>
                    <div class="card padded"><Scenario room={room.clone()} {target} schedule={Rc::new(schedule.clone())} /></div>
                }
            </>
        }
    } else {
        RunStatus::of(&run)
    };
    html! {
        <>
            <p class="hint">{ "A set is minimal if each of its alarms is needed. To make an alarm safe, break every set." }</p>
            <div class="fields">
                <Choice label="Alarm" value={alarms[target].name.clone()} choices={choices(alarms.iter().map(|alarm| (&alarm.name, &alarm.name)))} on_change={move |chosen| name.set(chosen)} />
                <Choice label="Hidden" value={extent.name()} choices={choices([("total", "completely"), ("partial", "in any part")])}
                    on_change={move |chosen| set_extent.set(if chosen == "total" { Extent::Total } else { Extent::Partial })} />
            </div>
            { result }
        </>
    }
}
