//! One alarm: its picture and, when open, its grid of tones and pauses.

use std::rc::Rc;

use auscult_alarms::{
    model::{Cycle, Priority},
    sheet::{self, MAX_STEPS},
};
use auscult_core::cells;
use wasm_bindgen::JsCast;
use web_sys::ClipboardEvent;
use yew::prelude::*;

use super::{
    Room,
    audio::{Listen, Save, Sound},
    draft::{Cell, DEVICE, DISTANCE, HARMONICS, NAME, PRIORITY, Row, STEP_COLUMNS, is_pause},
    editor::Editing,
    picture,
};
use crate::widgets::{
    Icon, dom,
    fields::{self, Choice},
};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub index: usize,
    pub editing: Editing,
    pub room: Option<Rc<Room>>,
    pub errors: Vec<Cell>,
    pub is_open: bool,
    pub on_toggle: Callback<()>,
    pub on_sheet: Callback<String>,
}

impl Props {
    fn rows(&self) -> &[Row] {
        &self.editing.draft.alarms[self.index]
    }

    fn cell(&self, step: usize, column: usize) -> Cell {
        Cell { alarm: self.index, step, column }
    }
}

#[component]
pub fn Card(props: &Props) -> Html {
    let refused_name = use_state_eq(|| None);
    let (first, index) = (&props.rows()[0], props.index);
    let known =
        props.room.as_ref().and_then(|room| Some((room, room.sheet.position(first[NAME].trim())?)));
    let sound = known.map(|(room, alarm)| {
        let cycles = vec![Cycle { start: 0, alarm }];
        Sound {
            room: room.clone(),
            window: 0..room.sheet.alarms[alarm].burst_end(),
            scale_of: cycles.clone(),
            cycles,
        }
    });
    let whole_cycle = sound.clone().zip(known).map(|(sound, (room, alarm))| Sound {
        window: 0..room.sheet.alarms[alarm].length(),
        ..sound
    });
    html! {
        <li class={classes!("card", "alarm", (!props.errors.is_empty()).then_some("has-error"))} data-alarm={first[NAME].clone()}>
            <div class="alarm-head">
                <button class="alarm-title" aria-expanded={props.is_open.to_string()} onclick={props.on_toggle.reform(drop)}>
                    { Icon::Chevron.view() }
                    <span class="alarm-name">
                        <strong>{ &first[NAME] }</strong>
                        <small>{ known.map(|(room, alarm)| picture::caption(&room.sheet.alarms[alarm])) }</small>
                    </span>
                    { known.map(|(room, alarm)| picture::view(&room.sheet, alarm)) }
                </button>
                if let Some(sound) = sound { <Listen {sound} label={format!("Listen to {}", first[NAME])} is_compact=true /> }
            </div>
            if props.is_open {
                <div class="alarm-body">
                    { properties(props, &refused_name) }
                    { grid(props) }
                    <div class="row">
                        <button onclick={add_step(props, props.rows().len() - 1, false)}>{ Icon::Plus.view() }{ "Tone" }</button>
                        <button onclick={add_step(props, props.rows().len() - 1, true)}>{ Icon::Plus.view() }{ "Pause" }</button>
                        <button title="Lower every tone" onclick={props.editing.on(move |draft| draft.raise(index, -1.0))}>{ "−1 dB" }</button>
                        <button title="Raise every tone" onclick={props.editing.on(move |draft| draft.raise(index, 1.0))}>{ "+1 dB" }</button>
                        <span class="spacer" />
                        if let Some(sound) = whole_cycle { <Save {sound} name={first[NAME].clone()} /> }
                        <button onclick={props.editing.on(move |draft| draft.add(draft.alarms[index].clone()))}>{ "Duplicate" }</button>
                        <button class="icon-button" aria-label="Delete this alarm" title="Delete this alarm" onclick={delete(props)}>{ Icon::Trash.view() }</button>
                    </div>
                </div>
            }
        </li>
    }
}

fn add_step(props: &Props, after: usize, pause: bool) -> Callback<MouseEvent> {
    let alarm = props.index;
    props.editing.on(move |draft| draft.insert_step(alarm, after, pause))
}

fn delete(props: &Props) -> Callback<MouseEvent> {
    let (editing, index, name) =
        (props.editing.clone(), props.index, props.rows()[0][NAME].clone());
    props.on_toggle.reform(move |_| {
        editing.work.replace(
            editing.changed(|draft| drop(draft.alarms.remove(index))),
            format!("Deleted {name}."),
        )
    })
}

fn input(props: &Props, cell: Cell, label: Option<String>, placeholder: &'static str) -> Html {
    let editing = props.editing.clone();
    html! {
        <input id={cell.id()} data-model="" value={props.rows()[cell.step][cell.column].clone()} aria-label={label} {placeholder}
            aria-invalid={props.errors.contains(&cell).then_some("true")} autocomplete="off" spellcheck="false"
            oninput={move |event: InputEvent| editing.type_in(cell, dom::value(&event))} />
    }
}

fn properties(props: &Props, refused_name: &UseStateHandle<Option<String>>) -> Html {
    let (first, name, priority) = (&props.rows()[0], props.cell(0, NAME), props.cell(0, PRIORITY));
    let (editing, refuse, forget) =
        (props.editing.clone(), refused_name.setter(), refused_name.setter());
    let on_name = move |event: InputEvent| {
        let text = dom::value(&event);
        let is_allowed = editing.draft.allows_name(name.alarm, &text);
        refuse.set((!is_allowed).then(|| text.clone()));
        if is_allowed {
            editing.type_in(name, text);
        }
    };
    let editing = props.editing.clone();
    let choices = fields::choices(
        [("", "none")]
            .into_iter()
            .chain(Priority::ALL.map(|priority| (priority.name(), priority.name()))),
    );
    html! {
        <div class="fields">
            <label>{ "Name" }
                <input id={name.id()} data-model="" value={(**refused_name).clone().unwrap_or_else(|| first[NAME].clone())} autocomplete="off"
                    aria-invalid={(refused_name.is_some() || props.errors.contains(&name)).then_some("true")}
                    oninput={on_name} onblur={move |_| forget.set(None)} />
                if refused_name.is_some() { <small class="field-error" role="alert">{ "Each alarm needs its own name." }</small> }
            </label>
            <label>{ "Device" }{ input(props, props.cell(0, DEVICE), None, "its own") }</label>
            <Choice label="Priority" value={first[PRIORITY].clone()} {choices} on_change={move |name| editing.type_in(priority, name)} />
            <label>{ "Distance (m)" }{ input(props, props.cell(0, DISTANCE), None, "not given") }</label>
        </div>
    }
}

fn grid(props: &Props) -> Html {
    let alarm = props.index;
    let first_row = 2 + props.editing.draft.alarms[..alarm].iter().map(Vec::len).sum::<usize>();
    let row = |(step, row): (usize, &Row)| {
        let cell = |column: usize| {
            let (cell, label) =
                (props.cell(step, column), format!("{}, row {}", sheet::COLUMNS[column], step + 1));
            let placeholder = if column == HARMONICS && !is_pause(row) { "none" } else { "" };
            html! { <td onkeydown={move |event| on_key(&event, cell)} onpaste={on_paste(props, cell)}>{ input(props, cell, Some(label), placeholder) }</td> }
        };
        html! {
            <tr class={classes!(is_pause(row).then_some("pause"))}>
                <th scope="row"><span title="Row of the exported sheet">{ first_row + step }</span>{ if is_pause(row) { "pause" } else { "tone" } }</th>
                { for STEP_COLUMNS.map(cell) }
                <td class="row-actions">
                    <button class="icon-button" aria-label={format!("Insert after row {}", step + 1)} title="Insert a row below"
                        onclick={add_step(props, step, !is_pause(row))}>{ Icon::Plus.view() }</button>
                    <button class="icon-button" aria-label={format!("Delete row {}", step + 1)} title="Delete this row" disabled={props.rows().len() == 1}
                        onclick={props.editing.on(move |draft| draft.remove_step(alarm, step))}>{ Icon::Close.view() }</button>
                </td>
            </tr>
        }
    };
    html! {
        <table class="grid">
            <thead>
                <tr>
                    <th><span class="visually-hidden">{ "Kind" }</span></th>
                    for column in STEP_COLUMNS { <th scope="col">{ sheet::COLUMNS[column] }</th> }
                    <th><span class="visually-hidden">{ "Actions" }</span></th>
                </tr>
            </thead>
            <tbody>{ for props.rows().iter().enumerate().map(row) }</tbody>
        </table>
    }
}

fn on_key(event: &KeyboardEvent, cell: Cell) {
    let step = match event.key().as_str() {
        "ArrowDown" | "Enter" => cell.step + 1,
        "ArrowUp" => cell.step.saturating_sub(1),
        _ => return,
    };
    event.prevent_default();
    dom::focus(&Cell { step, ..cell }.id());
}

/// Several cells fill the grid from here; if they bring titles, or are no block of steps, they are read as a sheet.
fn on_paste(props: &Props, corner: Cell) -> Callback<Event> {
    let (editing, on_sheet) = (props.editing.clone(), props.on_sheet.clone());
    Callback::from(move |event: Event| {
        let pasted = event
            .dyn_ref::<ClipboardEvent>()
            .and_then(|event| event.clipboard_data()?.get_data("text/plain").ok());
        let Some(text) = pasted
            .map(|text| text.replace("\r\n", "\n"))
            .filter(|text| text.trim().contains(['\t', '\n']))
        else {
            return;
        };
        event.prevent_default();
        let room = STEP_COLUMNS.iter().skip_while(|&&column| column != corner.column).count();
        match cells::read("", &format!("sep=\t\n{}", text.trim_end_matches('\n'))) {
            Ok(block)
                if block.len() <= MAX_STEPS
                    && block.iter().all(|cells| cells.len() <= room)
                    && !sheet::has_titles(&text) =>
            {
                editing.work.edit(editing.changed(|draft| draft.paste(corner, &block)));
            }
            _ => on_sheet.emit(text),
        }
    })
}
