//! Puts the tool's parts together.

use std::{collections::VecDeque, rc::Rc};

use auscult_alarms::{recording::Recording, replay};
use auscult_core::{Check, Place, Report};
use yew::prelude::*;

use super::{
    Room, cases::EveryCase, chance::Chances, cure::Cure, editor::Editor, help, iec::Screening,
    matrix::Matrix, recording::Import, scenario::Scenario, settings::Settings, transfer::Transfer,
};
use crate::{
    exchange::use_exchange,
    shell::{ToolProps, Work},
    widgets::{Findings, Tabs, Workspace, selected_check},
    worker::{Run, use_check},
};

/// All but the first need a sheet without errors; until there is one, they show the errors.
const TABS: [&str; 6] =
    ["Findings", "Who hides whom", "How likely", "Every case", "Cure", "IEC screening"];

#[component]
pub fn AlarmsPage(props: &ToolProps) -> Html {
    let work = &props.work;
    let run = use_check(work.tool.worker, work.model.clone());
    let room = (*use_memo(work.model.clone(), Room::of)).clone();
    let (last_good, checked) = (use_mut_ref(|| None), use_mut_ref(|| None));
    if room.is_some() {
        last_good.replace(room.clone());
    }
    // A stale finding keeps the sheet that it was found in, or its picture would not match its words.
    if !run.is_stale {
        checked.replace(room.clone());
    }
    let (file_problems, reveal, tab) = (use_state(Vec::new), use_state(|| None), use_state(|| 0));
    let (recordings, redraw) = (use_mut_ref(VecDeque::<Rc<Recording>>::new), use_force_update());
    let (waiting, arrived) = (recordings.clone(), redraw.clone());
    let on_recording = Callback::from(move |recording| {
        waiting.borrow_mut().push_back(Rc::from(recording));
        arrived.force_update();
    });
    let first_recording = recordings.borrow().front().cloned();
    let on_done = move |()| {
        recordings.borrow_mut().pop_front();
        redraw.force_update();
    };
    let transfer = Transfer {
        work: work.clone(),
        exchange: use_exchange(file_problems.setter()),
        on_recording,
    };
    let (opener, paster, revealer, chooser) =
        (transfer.clone(), transfer.clone(), reveal.setter(), tab.setter());
    let on_sheet = Callback::from(move |text| paster.open_pasted(text));
    let diagnostics = run.current().into_iter().flat_map(|report| &report.diagnostics);
    let errors: Vec<Place> = diagnostics
        .filter(|found| found.is_error())
        .filter_map(|error| error.place.as_deref().cloned())
        .collect();
    let input = html! {
        <>
            if let Some(recording) = first_recording { <Import work={work.clone()} {recording} {on_done} /> }
            <Editor work={work.clone()} room={last_good.borrow().clone()} {errors} reveal={(*reveal).clone()} on_sheet={&on_sheet} />
            <Settings work={work.clone()} />
        </>
    };
    let on_place = Callback::from(move |(_, place)| revealer.set(Some(Rc::new(place))));
    let results = html! {
        <Tabs id="alarm-results" titles={TABS.map(AttrValue::from).to_vec()} chosen={*tab} on_choose={move |index| chooser.set(index)}>
            { match (*tab, room) {
                (1, Some(room)) => html! { <Matrix {room} /> },
                (2, Some(room)) => html! { <Chances {room} run={run.clone()} /> },
                (3, Some(room)) => html! { <EveryCase {room} run={run.clone()} /> },
                (4, Some(room)) => html! { <Cure {room} work={work.clone()} /> },
                (5, Some(room)) => html! { <Screening {room} work={work.clone()} /> },
                _ => findings(work, &run, checked.borrow().as_ref(), on_place),
            } }
        </Tabs>
    };
    html! {
        <Workspace work={work.clone()} on_files={move |sources| opener.open(sources)} on_paste={on_sheet}
            {file_problems} exports={transfer.exports()} help={help::view()} {input} {results} />
    }
}

fn findings(
    work: &Work,
    run: &Run<Report>,
    room: Option<&Rc<Room>>,
    on_place: Callback<(Option<String>, Place)>,
) -> Html {
    let order = run
        .answer
        .as_ref()
        .zip(room)
        .map(|(report, room)| worst_first(report, room))
        .unwrap_or_default();
    let selected = run
        .answer
        .as_ref()
        .and_then(|report| selected_check(report, &order, work.selected.as_deref()));
    let scenario = selected.zip(room).and_then(|(check, room)| scenario(room, check));
    html! {
        <Findings run={run.clone()} {order} selected={selected.map(|check| AttrValue::from(check.id.clone()))} on_select={&work.select} {on_place}>
            { scenario }
        </Findings>
    }
}

pub fn scenario(room: &Rc<Room>, check: &Check) -> Option<Html> {
    let (target, schedule) =
        (room.target_of(&check.id)?, replay::cycles(&room.sheet, check.schedule.as_ref()?)?);
    Some(html! { <Scenario room={room.clone()} {target} schedule={Rc::new(schedule)} /> })
}

/// Total masking before partial, then by priority, then by how few alarms it takes.
pub fn worst_first(report: &Report, room: &Room) -> Vec<String> {
    let rank = |check: &&Check| {
        let fewest = ["fewest", "fewest_high"]
            .iter()
            .find_map(|name| check.figures.get(*name))
            .map(|&count| count as usize);
        (
            !check.id.ends_with("/total"),
            room.target_of(&check.id).map(|target| room.urgency(target)),
            fewest,
        )
    };
    let mut checks: Vec<&Check> = report.checks.iter().collect();
    checks.sort_by_cached_key(rank);
    checks.into_iter().map(|check| check.id.clone()).collect()
}
