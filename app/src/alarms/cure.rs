//! Asks for a cure within the user's limits, and applies it.

use std::{ops::RangeInclusive, rc::Rc};

use auscult_alarms::{
    cure::{Proposal, Wishes},
    model::Extent,
    sheet,
};
use auscult_alarms_worker::{Alarms, Question, Reply};
use auscult_core::{Verdict, wording};
use yew::prelude::*;

use super::{Room, draft::Draft};
use crate::{
    shell::Work,
    widgets::{
        RunStatus,
        fields::{Choice, Number, checkbox, choices},
        verdict_badge,
    },
    worker::use_reply,
};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub room: Rc<Room>,
    pub work: Work,
}

type Form = UseStateHandle<Option<(Vec<String>, Wishes)>>;

#[derive(Clone)]
struct Editing {
    form: Form,
    names: Vec<String>,
    wishes: Wishes,
}

impl Editing {
    fn on<T>(&self, change: impl Fn(&mut Wishes, T) + 'static) -> Callback<T> {
        let editing = self.clone();
        Callback::from(move |value| {
            let mut wishes = editing.wishes.clone();
            change(&mut wishes, value);
            editing.form.set(Some((editing.names.clone(), wishes)));
        })
    }
}

#[component]
pub fn Cure(props: &Props) -> Html {
    let (room, form, asked): (_, Form, _) = (&props.room, use_state(|| None), use_state(|| None));
    let names: Vec<String> = room.sheet.alarms.iter().map(|alarm| alarm.name.clone()).collect();
    // The wishes hold positions in the sheet, so they start afresh when its alarms change.
    let wishes = (*form)
        .clone()
        .filter(|(of, _)| *of == names)
        .map_or_else(|| Wishes::new(&room.sheet), |(_, wishes)| wishes);
    let request = ((*room.model).clone(), Question::Cure(wishes.clone()));
    let is_asked = asked.as_ref() == Some(&request);
    let run = use_reply::<Alarms>(is_asked.then(|| request.clone()), room.seconds());
    let editing = Editing { form, names, wishes };
    let wishes = &editing.wishes;
    html! {
        <>
            <p class="hint">{ "Looks for a small change of level, pitch and gaps that keeps each melody, then proves it with the exact engine." }</p>
            <div class="card padded stack">
                { alarm_table(&editing) }
                <div class="fields pairs">
                    <Choice label="Protect from" value={wishes.extent.name()} choices={choices([("total", "total masking"), ("partial", "any masking")])}
                        on_change={editing.on(|wishes, name| wishes.extent = if name == "total" { Extent::Total } else { Extent::Partial })} />
                    <Number label="With dB to spare" value={Some(wishes.headroom_db)} range={0.0..=20.0} on_change={editing.on(|wishes, db: Option<f64>| wishes.headroom_db = db.unwrap_or_default())} />
                    { limits(&editing, ["Quieter, up to (dB)", "Louder, up to (dB)"], Wishes::MOST_DB, |wishes| &mut wishes.db) }
                    { limits(&editing, ["Lower, up to (semitones)", "Higher, up to (semitones)"], Wishes::MOST_SEMITONES, |wishes| &mut wishes.semitones) }
                    { limits(&editing, ["Gaps shorter, up to (ms)", "Gaps longer, up to (ms)"], Wishes::MOST_GAP_MS, |wishes| &mut wishes.gap_ms) }
                </div>
                <div class="row">
                    <button class="primary" disabled={is_asked || wishes.protect.is_empty()} onclick={move |_| asked.set(Some(request.clone()))}>{ "Find a cure" }</button>
                    { RunStatus::of(&run) }
                </div>
            </div>
            <div role="status">
                if let Some(Reply::Cure(found)) = run.current().map(|reply| &**reply) { { proposal(&props.work, found) } }
            </div>
        </>
    }
}

fn alarm_table(editing: &Editing) -> Html {
    let boxes = |title: &str, list: fn(&mut Wishes) -> &mut Vec<usize>| {
        let (chosen, count) = (list(&mut editing.wishes.clone()).clone(), editing.names.len());
        let one = |(alarm, name): (usize, &String)| {
            let toggle = move |wishes: &mut Wishes, is_on: bool| {
                list(wishes).retain(|&other| other != alarm);
                list(wishes).extend(is_on.then_some(alarm));
            };
            checkbox(name, chosen.contains(&alarm), editing.on(toggle))
        };
        let is_all = chosen.len() == count;
        html! {
            <fieldset>
                <legend>{ title }</legend>
                <div class="row checkboxes">
                    { for editing.names.iter().enumerate().map(one) }
                    <button class="link" onclick={editing.on(move |wishes, _| *list(wishes) = (0..count).filter(|_| !is_all).collect())}>{ if is_all { "none" } else { "all" } }</button>
                </div>
            </fieldset>
        }
    };
    html! { <>{ boxes("Protect", |wishes| &mut wishes.protect) }{ boxes("May change", |wishes| &mut wishes.may_change) }</> }
}

fn limits(
    editing: &Editing,
    labels: [&'static str; 2],
    most: i32,
    range: fn(&mut Wishes) -> &mut RangeInclusive<i32>,
) -> Html {
    let (low, high) = range(&mut editing.wishes.clone()).clone().into_inner();
    let whole = |amount: Option<f64>| amount.unwrap_or_default() as i32;
    html! {
        <>
            <Number label={labels[0]} value={Some(f64::from(-low))} range={0.0..=most.into()} on_change={editing.on(move |wishes, amount| *range(wishes) = -whole(amount)..=high)} />
            <Number label={labels[1]} value={Some(f64::from(high))} range={0.0..=most.into()} on_change={editing.on(move |wishes, amount| *range(wishes) = low..=whole(amount))} />
        </>
    }
}

fn proposal(work: &Work, proposal: &Proposal) -> Html {
    let (verdict, headline) = match (&proposal.unprotected[..], &proposal.changes[..]) {
        ([], []) => (Verdict::Holds, "The chosen alarms are safe as they are.".to_owned()),
        ([], _) => (
            Verdict::Holds,
            "This change protects every chosen alarm. The exact engine has confirmed it."
                .to_owned(),
        ),
        (left, []) => (
            Verdict::Fails,
            format!(
                "No cure was found within these limits: nothing tried helps {}.",
                wording::list(left)
            ),
        ),
        (left, _) => (
            Verdict::Fails,
            format!(
                "No cure was found within these limits. The best change still leaves {} unprotected.",
                wording::list(left)
            ),
        ),
    };
    let (work, rows) = (work.clone(), sheet::to_rows(&proposal.sheet));
    let apply =
        move |_| work.replace(Draft::from_rows(&rows).put_in(&work.model), "Applied the change.");
    html! {
        <div class="card padded stack proposal">
            <p>{ verdict_badge(verdict) }{ " " }<strong>{ headline }</strong></p>
            if !proposal.changes.is_empty() {
                <table class="data"><tbody>
                    for (name, change) in &proposal.changes { <tr><th scope="row">{ name }</th><td>{ change.to_string() }</td></tr> }
                </tbody></table>
                if !proposal.side_effects.is_empty() {
                    <p class="field-error">{ format!("Side effect: {} would no longer be proved to hold.", wording::list(&proposal.side_effects)) }</p>
                }
                <div class="row"><button class="primary" onclick={apply}>{ "Apply" }</button><span class="hint">{ "It is the smallest that was found; a smaller one may exist." }</span></div>
            }
        </div>
    }
}
