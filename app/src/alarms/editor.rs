//! The list of alarms, each with its grid.

use std::rc::Rc;

use auscult_alarms::{melodies, model::Priority};
use auscult_core::Place;
use yew::prelude::*;

use super::{
    Room,
    card::Card,
    draft::{Cell, Draft, NAME},
};
use crate::{
    shell::Work,
    widgets::{FileIntake, Icon, Menu, dom},
};

/// The grid's hold on the sheet.
#[derive(Clone, PartialEq)]
pub struct Editing {
    pub work: Work,
    pub draft: Rc<Draft>,
}

impl Editing {
    pub fn changed(&self, change: impl FnOnce(&mut Draft)) -> auscult_bridge::Model {
        let mut draft = (*self.draft).clone();
        change(&mut draft);
        draft.put_in(&self.work.model)
    }

    /// A handler that makes one change, as one step of undo.
    pub fn on<Event>(&self, change: impl Fn(&mut Draft) + 'static) -> Callback<Event> {
        let editing = self.clone();
        Callback::from(move |_| editing.work.edit(editing.changed(&change)))
    }

    pub fn type_in(&self, cell: Cell, text: String) {
        self.work.type_in(
            cell.id(),
            self.changed(|draft| draft.alarms[cell.alarm][cell.step][cell.column] = text),
        );
    }
}

#[derive(Properties)]
pub struct Props {
    pub work: Work,
    /// The last state of the sheet that had no errors, for the pictures.
    pub room: Option<Rc<Room>>,
    pub errors: Vec<Place>,
    /// A place to show. Each request is a new allocation, so that the same place can be asked for again.
    pub reveal: Option<Rc<Place>>,
    /// Pasted cells that have their own column titles.
    pub on_sheet: Callback<String>,
}

impl PartialEq for Props {
    fn eq(&self, other: &Self) -> bool {
        let request = |props: &Self| props.reveal.as_ref().map(Rc::as_ptr);
        (&self.work, &self.room, &self.errors, request(self))
            == (&other.work, &other.room, &other.errors, request(other))
    }
}

#[component]
pub fn Editor(props: &Props) -> Html {
    let draft = use_memo(props.work.model.clone(), |model| Draft::of(model));
    let editing = Editing { work: props.work.clone(), draft: draft.clone() };
    let (open, focus) = (use_state_eq(|| None), use_state(|| None));
    let show = {
        let (open, focus) = (open.setter(), focus.setter());
        move |cell: Cell| {
            open.set(Some(cell.alarm));
            focus.set(Some(cell));
        }
    };
    let (wanted, reveal) =
        (props.reveal.as_ref().and_then(|place| draft.cell_at(place)), show.clone());
    use_effect_with(props.reveal.as_ref().map(Rc::as_ptr), move |_| {
        wanted.into_iter().for_each(reveal)
    });
    use_effect(move || {
        if focus.is_some_and(|cell: Cell| dom::focus(&cell.id())) {
            focus.set(None);
        }
    });
    let errors: Vec<Cell> = props.errors.iter().filter_map(|place| draft.cell_at(place)).collect();
    let card = |index: usize| {
        let (is_open, open) = (*open == Some(index), open.setter());
        html! {
            <Card {index} {is_open} editing={editing.clone()} room={props.room.clone()} on_sheet={&props.on_sheet}
                errors={errors.iter().copied().filter(|cell| cell.alarm == index).collect::<Vec<_>>()}
                on_toggle={move |()| open.set((!is_open).then_some(index))} />
        }
    };
    let (add, new) = (
        editing.on(Draft::add_plain_alarm),
        Cell { alarm: draft.alarms.len(), step: 0, column: NAME },
    );
    html! {
        <>
            <ul class="alarm-list">{ for (0..draft.alarms.len()).map(card) }</ul>
            <div class="row">
                <button onclick={add.reform(move |_| show(new))}>{ Icon::Plus.view() }{ "Add an alarm" }</button>
                <Menu label="Add an IEC melody" icon={Icon::Plus}>
                    <div class="melodies">
                        for (category, (name, _)) in melodies::CATEGORIES.into_iter().enumerate() {
                            <span>{ name }</span>
                            for priority in Priority::ALL {
                                <button aria-label={format!("{name} {}", priority.name())}
                                    onclick={editing.on(move |draft| draft.add_alarm(melodies::melody(category, priority)))}>{ priority.name() }</button>
                            }
                        }
                    </div>
                </Menu>
                <button onclick={|_| FileIntake::pick()}>{ Icon::Plus.view() }{ "Add a recording" }</button>
            </div>
        </>
    }
}
