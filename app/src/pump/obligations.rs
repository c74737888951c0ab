//! Every obligation, grouped by component and event.

use auscult_bmethod::{ComponentOutline, Outline};
use auscult_core::{Basis, Check, Verdict};
use yew::prelude::*;

use super::{
    component_of,
    evidence::{self, Links},
    hierarchy::standing,
};
use crate::shell::Work;

/// Only the component `open` is listed in full.
pub fn view(
    work: &Work,
    outline: &Outline,
    checks: &[Check],
    open: Option<&str>,
    links: &Links,
) -> Html {
    let is_named = |name: Option<&str>| {
        outline.components.iter().find(|component| Some(component.name.as_str()) == name)
    };
    let worst = checks
        .iter()
        .filter(|check| check.verdict <= Verdict::Undecided)
        .min_by_key(|check| check.verdict)
        .map(|check| component_of(&check.id));
    let open = is_named(open).or(is_named(worst)).or(outline.components.last());
    let section = |component: &ComponentOutline| {
        let own: Vec<&Check> =
            checks.iter().filter(|check| component_of(&check.id) == component.name).collect();
        let ((class, words), name, is_open) =
            (standing(own.iter().copied()), component.name.clone(), open == Some(component));
        html! {
            <li key={&*component.name} class={classes!("finding", is_open.then_some("selected"))}>
                <button class="group-title" aria-expanded={is_open.to_string()} onclick={links.obligations.reform(move |_| name.clone())}>
                    <span><span class="hint">{ if component.is_machine { "machine " } else { "context " } }</span><b>{ &component.name }</b></span>
                    <span class={classes!("badge", class)}>{ words }</span>
                </button>
                if is_open { <div class="finding-body">{ groups(work, component, &own, links) }</div> }
            </li>
        }
    };
    html! {
        <>
            <ul class="finding-list">{ for outline.components.iter().map(section) }</ul>
            <p class="hint">{ "✓✓ proved for all constants · ✓ holds for this instance · ✕ fails · ? undecided" }</p>
        </>
    }
}

fn groups(work: &Work, component: &ComponentOutline, checks: &[&Check], links: &Links) -> Html {
    // The event that a check is about, if any, and the rest of its name.
    let split = |check: &Check| {
        let name = check.id.split_once('/').map_or("", |(_, name)| name);
        let (event, rest) = name
            .split_once('/')
            .filter(|(event, _)| component.events.iter().any(|known| known == event))
            .unwrap_or(("", name));
        (event.to_owned(), rest.to_owned())
    };
    let is_selected = |check: &Check| work.selected.as_deref() == Some(&check.id);
    let chip = |check: &Check| {
        let mark = match (check.verdict, check.basis) {
            (Verdict::Holds, Basis::Proved) => "✓✓",
            (Verdict::Holds, _) => "✓",
            (Verdict::Fails, _) => "✕",
            (Verdict::Undecided, _) => "?",
            (Verdict::Measured, _) => "#",
        };
        let (id, meaning) = (
            AttrValue::from(check.id.clone()),
            format!("{} {}, {}", check.id, check.verdict.name(), evidence::reach(check)),
        );
        html! {
            <button class={classes!("badge", check.verdict.name())} title={meaning.clone()} aria-label={meaning} aria-pressed={is_selected(check).to_string()}
                onclick={work.select.reform(move |_| Some(id.clone()))}>{ mark }{ " " }{ split(check).1 }</button>
        }
    };
    let row = |event: &str| {
        let members: Vec<&Check> =
            checks.iter().copied().filter(|check| split(check).0 == event).collect();
        let selected = members.iter().find(|check| is_selected(check));
        let place = selected.and_then(|check| check.places.first().cloned());
        let place = place.map(|place| {
            (place.line, links.place.reform(move |_: MouseEvent| (None, place.clone())))
        });
        html! {
            <div class="obligation-row">
                <code>{ if event.is_empty() { "as a whole" } else { event } }</code>
                <div class="row">{ for members.iter().copied().map(chip) }if members.is_empty() { <span class="hint">{ "no obligations" }</span> }</div>
                if let Some(check) = selected {
                    <div class="stack opened">
                        { evidence::heading(check) }{ evidence::trace(check, links) }
                        if let Some((line, go)) = place {
                            <p><button class="link" onclick={go}>{ format!("Go to line {line}") }</button></p>
                        }
                    </div>
                }
            </div>
        }
    };
    [""].into_iter().chain(component.events.iter().map(String::as_str)).map(row).collect()
}
