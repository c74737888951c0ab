//! The traceability matrix: table rows against requirements and scenarios.

use std::rc::Rc;

use auscult_core::{Check, Place, Report, Verdict};
use auscult_tables::view::{Outline, Row, Table};
use yew::prelude::*;

use crate::widgets::Icon;

const MOST_CELLS: usize = 20_000;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub outline: Rc<Outline>,
    pub report: Option<Rc<Report>>,
    pub on_check: Callback<AttrValue>,
    pub on_place: Callback<(Option<String>, Place)>,
}

#[component]
pub fn Matrix(props: &Props) -> Html {
    let Some(report) = &props.report else {
        return html! { <p class="note">{ "The matrix appears when the checks have run." }</p> };
    };
    // Only the ids of requirements and scenarios have no slash.
    let claims: Vec<&Check> =
        report.checks.iter().filter(|check| !check.id.contains('/')).collect();
    if claims.is_empty() {
        return html! { <p class="note">{ "No requirement or scenario has been checked." }</p> };
    }
    if claims.len() * props.outline.tables.iter().map(|table| table.rows.len()).sum::<usize>()
        > MOST_CELLS
    {
        return html! { <p class="note">{ "The matrix is too large to draw. Export it as CSV." }</p> };
    }
    let heading = |check: &Check| {
        let id = AttrValue::from(check.id.clone());
        html! {
            <th scope="col" class={check.verdict.name()}>
                <button class="link" title={check.summary.clone()} onclick={props.on_check.reform(move |_| id.clone())}>{ &check.id }</button>
            </th>
        }
    };
    let line = |row: &Row| {
        let result = row.result.as_ref()?;
        let place = Place { line: row.line, column: 1, length: 0, cell: None };
        let cell = |check: &&Check| {
            let (icon, label) = if check.verdict == Verdict::Fails {
                (Icon::Close, "fails through this row")
            } else {
                (Icon::Check, "rests on this row")
            };
            let label = format!("{} {label}", check.id);
            let relies = check.places.iter().any(|place| place.line == row.line);
            html! { <td class={check.verdict.name()}>if relies { <span role="img" title={label.clone()} aria-label={label}>{ icon.view() }</span> }</td> }
        };
        Some(html! {
            <tr>
                <th scope="row">
                    <button class="link" title={format!("Line {}", row.line)} onclick={props.on_place.reform(move |_| (None, place.clone()))}>{ format!("{} → {}", row.guard.text, result.text) }</button>
                </th>
                { for claims.iter().map(cell) }
            </tr>
        })
    };
    let group = |table: &Table| {
        html! {
            <tbody>
                <tr class="group"><th scope="rowgroup" colspan={(claims.len() + 1).to_string()}>{ &table.name }</th></tr>
                { for table.rows.iter().filter_map(line) }
            </tbody>
        }
    };
    html! {
        <>
            <p class="note">{ "✓ marks a row that a proof rests on, or that every run of a scenario uses. ✕ marks a row that a failure comes through." }</p>
            <div class="traceability">
                <table>
                    <thead><tr><th scope="col">{ "Row" }</th>{ for claims.iter().map(|check| heading(check)) }</tr></thead>
                    { for props.outline.tables.iter().map(group) }
                </table>
            </div>
        </>
    }
}
