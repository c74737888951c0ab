//! A schedule to look at, move about and listen to.

use std::rc::Rc;

use auscult_alarms::{
    model::{Cycle, Micros, SECOND, micros, seconds},
    replay::{self, Span},
};
use web_sys::Element;
use yew::prelude::*;

use super::{
    Room,
    audio::{Listen, Save, Sound, Volume},
    curves,
    timeline::Timeline,
};
use crate::widgets::{
    Icon, dom,
    plot::{Draw, Plot},
};

const SNAP_PIXELS: f64 = 5.0;
const MILLISECOND: Micros = SECOND / 1000;

#[derive(Clone, PartialEq, Properties)]
pub struct Props {
    pub room: Rc<Room>,
    pub target: usize,
    pub schedule: Rc<Vec<Cycle>>,
}

#[derive(Clone, Copy)]
enum Drag {
    Instant,
    /// A cycle of the schedule, held this long after its start.
    Cycle(usize, Micros),
}

/// What the user has changed. It lapses when another schedule is shown.
#[derive(Clone)]
struct Adjusted {
    of: Props,
    schedule: Rc<Vec<Cycle>>,
    instant: Option<Micros>,
}

#[component]
pub fn Scenario(props: &Props) -> Html {
    let (state, drag) = (use_state(|| None::<Adjusted>), use_mut_ref(|| None::<Drag>));
    let untouched = Adjusted { of: props.clone(), schedule: props.schedule.clone(), instant: None };
    let adjusted = (*state).clone().filter(|adjusted| adjusted.of == *props).unwrap_or(untouched);
    let (room, target, schedule) = (props.room.clone(), props.target, adjusted.schedule.clone());
    let spans = use_memo((room.clone(), target, schedule.clone()), |(room, target, schedule)| {
        replay::spans(&room.sheet, &room.hearing, *target, schedule)
    });
    let instant = adjusted.instant.unwrap_or_else(|| worst_instant(&spans));
    let timeline = Timeline {
        window: replay::window(&room.sheet, target, &props.schedule),
        room,
        target,
        schedule,
        spans,
        instant,
    };
    let (set, current) = (state.setter(), adjusted.clone());
    let set_instant = Callback::from(move |instant| {
        set.set(Some(Adjusted { instant: Some(instant), ..current.clone() }))
    });
    let (set, current) = (state.setter(), adjusted.clone());
    let move_cycle = Callback::from(move |(index, start): (usize, Micros)| {
        let mut schedule = (*current.schedule).clone();
        schedule[index].start = start;
        let is_possible = replay::is_possible(&current.of.room.sheet, current.of.target, &schedule);
        set.set(Some(if is_possible {
            Adjusted { schedule: Rc::new(schedule), ..current.clone() }
        } else {
            current.clone()
        }));
    });
    let on_pointer = {
        let (timeline, set_instant, move_cycle) =
            (timeline.clone(), set_instant.clone(), move_cycle.clone());
        Callback::from(move |event: PointerEvent| {
            let canvas: Element = event.target_unchecked_into();
            let (time, lane) =
                timeline.locate(canvas.client_width(), event.offset_x(), event.offset_y());
            if event.type_() == "pointerdown" {
                let _ = canvas.set_pointer_capture(event.pointer_id());
                *drag.borrow_mut() = Some(grab(&timeline, time, lane));
            } else if event.buttons() == 0 {
                *drag.borrow_mut() = None;
            }
            let held = *drag.borrow();
            match held {
                Some(Drag::Instant) => {
                    set_instant.emit(time.clamp(timeline.window.start, timeline.window.end))
                }
                Some(Drag::Cycle(index, offset)) if event.type_() == "pointermove" => {
                    let reach =
                        (SNAP_PIXELS * timeline.micros_per_pixel(canvas.client_width())) as Micros;
                    move_cycle.emit((index, snapped(&timeline, index, time - offset, reach)));
                }
                _ => {}
            }
        })
    };
    let (lanes, instant_plot, reset) = (timeline.clone(), timeline.clone(), state.setter());
    let (outcome, at_instant) = (outcome(&timeline), curves::describe(&timeline));
    html! {
        <div class="scenario">
            <div class="row">
                <p class="outcome"><strong>{ &outcome }</strong>{ " " }<span class="hint">{ "Drag an alarm to move it; click the top lane to pick an instant." }</span></p>
                if adjusted.schedule != props.schedule {
                    <button onclick={move |_| reset.set(None)}>{ Icon::Undo.view() }{ "Back to the finding" }</button>
                }
            </div>
            <div class="timeline" onpointerdown={&on_pointer} onpointermove={&on_pointer} onpointerup={&on_pointer}>
                <Plot height={timeline.height()} label={format!("Timeline. {outcome}")} draw={Draw::new(move |area, palette| lanes.draw(area, palette))} />
            </div>
            { listening(&timeline) }
            <p class="instant">{ &at_instant }<span class="hint">{ "The shaded area is hidden. Thin lines show each masker alone." }</span></p>
            <Plot height=210 label={format!("Masking curves. {at_instant}")} draw={Draw::new(move |area, palette| curves::draw(&instant_plot, area, palette))} />
            { timing(&timeline, &set_instant, &move_cycle) }
        </div>
    }
}

fn worst_instant(spans: &[Span]) -> Micros {
    spans
        .iter()
        .min_by(|a, b| a.margin_db.total_cmp(&b.margin_db))
        .map_or(0, |span| (span.begin + span.end) / 2)
}

fn outcome(timeline: &Timeline) -> String {
    let alarm = &timeline.room.sheet.alarms[timeline.target];
    let share = match replay::masked_time(&timeline.spans) {
        0 => "none".to_owned(),
        all if all == alarm.sounding_time() => "all".to_owned(),
        part => {
            format!("{:.0}%", (100.0 * part as f64 / alarm.sounding_time() as f64).clamp(1.0, 99.0))
        }
    };
    format!("This timing hides {share} of {}.", alarm.name)
}

fn grab(timeline: &Timeline, time: Micros, lane: Option<usize>) -> Drag {
    let distance = |cycle: &Cycle| {
        (cycle.start - time)
            .max(time - cycle.start - timeline.room.sheet.alarms[cycle.alarm].length())
    };
    let in_lane =
        timeline.schedule.iter().enumerate().filter(|(_, cycle)| Some(cycle.alarm) == lane);
    in_lane
        .min_by_key(|(_, cycle)| distance(cycle))
        .map_or(Drag::Instant, |(index, cycle)| Drag::Cycle(index, time - cycle.start))
}

/// `start` to the millisecond or, if that is within `reach`, where an edge meets one of the target's.
fn snapped(timeline: &Timeline, index: usize, start: Micros, reach: Micros) -> Micros {
    let edges = |alarm: usize| {
        timeline.room.sheet.alarms[alarm].pulses().flat_map(|pulse| [pulse.begin, pulse.end])
    };
    let meetings = edges(timeline.target)
        .flat_map(|fixed| edges(timeline.schedule[index].alarm).map(move |edge| fixed - edge));
    let nearest = meetings.min_by_key(|meeting| (meeting - start).abs());
    nearest
        .filter(|meeting| (meeting - start).abs() <= reach)
        .unwrap_or(start / MILLISECOND * MILLISECOND)
}

fn listening(timeline: &Timeline) -> Html {
    let target = vec![Cycle { start: 0, alarm: timeline.target }];
    let mix = [&target[..], &timeline.schedule].concat();
    let sound = |cycles: &[Cycle]| Sound {
        room: timeline.room.clone(),
        cycles: cycles.to_vec(),
        scale_of: mix.clone(),
        window: timeline.window.clone(),
    };
    html! {
        <div class="row" role="group" aria-label="Listen">
            <Listen label="Target alone" sound={sound(&target)} />
            if !timeline.schedule.is_empty() {
                <Listen label="Maskers alone" sound={sound(&timeline.schedule)} />
                <Listen label="Together" sound={sound(&mix)} />
            }
            <Volume />
            <span class="spacer" />
            <Save sound={sound(&mix)} name={format!("{} masked", timeline.room.sheet.alarms[timeline.target].name)} />
        </div>
    }
}

/// The timeline's controls as fields, for the keyboard and for exact values.
fn timing(
    timeline: &Timeline,
    set_instant: &Callback<Micros>,
    move_cycle: &Callback<(usize, Micros)>,
) -> Html {
    let field = |label: String, time: Micros, set: Callback<Micros>| {
        let onchange = move |event: Event| {
            dom::value(&event)
                .parse()
                .ok()
                .filter(|time: &f64| time.abs() < 1e7)
                .into_iter()
                .for_each(|time| set.emit(micros(time)))
        };
        html! { <label>{ label }<input type="number" step="0.01" value={seconds(time).to_string()} {onchange} /></label> }
    };
    let start = |(index, cycle): (usize, &Cycle)| {
        field(
            format!("{} starts (s)", timeline.room.sheet.alarms[cycle.alarm].name),
            cycle.start,
            move_cycle.reform(move |start| (index, start)),
        )
    };
    html! {
        <details>
            <summary>{ "Times as numbers" }</summary>
            <div class="fields">
                { field("Instant (s)".into(), timeline.instant, set_instant.clone()) }
                { for timeline.schedule.iter().enumerate().map(start) }
            </div>
        </details>
    }
}
