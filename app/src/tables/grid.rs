//! The tables drawn as nested tables, with their cells open to editing.

use std::rc::Rc;

use auscult_core::{Check, Report, Verdict};
use auscult_tables::view::{Cell, Outline, Row, Table};
use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::source;
use crate::widgets::{Icon, dom};

const INPUT_ID: &str = "cell-input";
const FIRST_SHOWN: usize = 40;
/// Each table check, with the word that marks the rows of a failure.
const QUESTIONS: [(&str, &str); 3] =
    [("complete", "gap"), ("disjoint", "overlap"), ("in-range", "out of range")];

#[derive(PartialEq, Properties)]
pub struct Props {
    pub outline: Rc<Outline>,
    /// The text that the outline describes, or nothing for the moment that the outline lags behind.
    pub text: Option<AttrValue>,
    pub report: Option<Rc<Report>>,
    /// The lines of the rows that apply in the simulator.
    pub lit: Vec<u32>,
    pub on_edit: Callback<String>,
}

/// A row's line, and whether its result is meant.
type Address = (u32, bool);

pub fn cell_id(line: u32, is_result: bool) -> String {
    format!("{}-{line}", if is_result { "result" } else { "condition" })
}

#[component]
pub fn Grids(props: &Props) -> Html {
    let (editing, shows_all) = (use_state(|| None::<Address>), use_state(|| false));
    let return_to = use_mut_ref(|| None::<Address>);
    let returning = return_to.clone();
    use_effect_with((*editing, props.text.is_some()), move |(editing, _)| {
        match (editing, returning.take()) {
            (Some(_), _) => drop(dom::focus(INPUT_ID)),
            (None, Some((line, is_result))) => drop(dom::focus(&cell_id(line, is_result))),
            (None, None) => {}
        }
    });
    let drawer = Drawer { props, editing, return_to };
    let (tables, shown) =
        (&props.outline.tables, if *shows_all { usize::MAX } else { FIRST_SHOWN });
    html! {
        <div class="function-tables">
            if tables.is_empty() && props.text.is_some() { <p class="note">{ "There are no tables yet. Write one under Source." }</p> }
            { for tables.iter().take(shown).map(|table| drawer.table(table)) }
            if tables.len() > shown { <button onclick={move |_| shows_all.set(true)}>{ format!("Show the other {} tables", tables.len() - shown) }</button> }
        </div>
    }
}

struct Drawer<'a> {
    props: &'a Props,
    editing: UseStateHandle<Option<Address>>,
    /// The cell that gets the focus back when its editing ends by a key.
    return_to: Rc<std::cell::RefCell<Option<Address>>>,
}

impl Drawer<'_> {
    fn table(&self, table: &Table) -> Html {
        let check = |(question, mark): (&'static str, &'static str)| {
            Some((
                question,
                mark,
                self.props.report.as_ref()?.check(&format!("{}/{question}", table.name))?,
            ))
        };
        let checks: Vec<(&str, &str, &Check)> = QUESTIONS.into_iter().filter_map(check).collect();
        let failures = || checks.iter().filter(|(.., check)| check.verdict == Verdict::Fails);
        let rows = &table.rows;
        let levels = rows.iter().map(|row| row.depth + 1).max().unwrap_or(1);
        let is_leaf =
            |index: usize| rows.get(index + 1).is_none_or(|next| next.depth <= rows[index].depth);
        let (mut lines, mut cells) = (Vec::new(), Vec::new());
        for (index, row) in rows.iter().enumerate() {
            let marked = failures()
                .filter(|(.., check)| check.places.iter().any(|place| place.line == row.line));
            let mut marks: Vec<(&str, String, String)> = marked
                .map(|(_, mark, check)| ("fails", (*mark).to_owned(), check.summary.clone()))
                .collect();
            let diagnostics = self.props.report.iter().flat_map(|report| &report.diagnostics);
            let on_row = diagnostics.filter(|diagnostic| {
                diagnostic
                    .place
                    .as_ref()
                    .is_some_and(|place| place.line == row.line && place.cell.is_none())
            });
            marks.extend(on_row.take(1).map(|found| match found.is_error() {
                true => ("fails", "error".to_owned(), found.message.clone()),
                false => ("undecided", "not reached".to_owned(), found.message.clone()),
            }));
            let is_lit = self.props.lit.contains(&row.line);
            let below = (index + 1..rows.len()).take_while(|&other| rows[other].depth > row.depth);
            let (across, down) = if is_leaf(index) {
                (levels - row.depth, 1)
            } else {
                (1, below.filter(|&other| is_leaf(other)).count())
            };
            cells.push(html! {
                <td colspan={across.to_string()} rowspan={down.to_string()} class={classes!(is_lit.then_some("lit"), marks.first().map(|mark| format!("marked-{}", mark.0)))}>
                    <div>
                        { self.cell(&row.guard, (row.line, false)) }
                        for (class, mark, title) in marks { <span class={classes!("mark", class)} {title}>{ mark }</span> }
                    </div>
                </td>
            });
            if is_leaf(index) {
                lines.push(html! {
                    <tr>
                        { for std::mem::take(&mut cells) }
                        <td class={classes!("result", is_lit.then_some("lit"))}><div>
                            if is_lit { <span class="applies" role="img" aria-label="Applies now">{ Icon::Play.view() }</span> }
                            { row.result.as_ref().map(|result| self.cell(result, (row.line, true))) }
                        </div></td>
                        <td class="row-actions">{ self.actions(row) }</td>
                    </tr>
                });
            }
        }
        html! {
            <section class="function-table" data-table={table.name.clone()}>
                <header>
                    <h2><code>{ &table.name }</code>{ " " }{ &table.title }</h2>
                    for (question, _, check) in &checks { { badge(question, check) } }
                </header>
                <div class="scroll"><table aria-label={format!("Conditions and results of {}", table.name)}><tbody>{ for lines }</tbody></table></div>
                for (.., check) in failures() { <p class="witness"><strong>{ &check.summary }</strong>{ " " }{ check.notes.join(" ") }</p> }
            </section>
        }
    }

    fn cell(&self, cell: &Cell, address: Address) -> Html {
        let (editing, what) =
            (self.editing.setter(), if address.1 { "Result" } else { "Condition" });
        let Some(text) = self.props.text.clone().filter(|_| *self.editing == Some(address)) else {
            let shown = if cell.text.is_empty() { "?" } else { &cell.text };
            return html! { <button class="cell" id={cell_id(address.0, address.1)} title={format!("Edit line {}", address.0)} onclick={move |_| editing.set(Some(address))}>{ shown }</button> };
        };
        let (old, on_edit, return_to) =
            (cell.clone(), self.props.on_edit.clone(), self.return_to.clone());
        let onblur = move |event: FocusEvent| {
            let typed = dom::value(&event);
            editing.set(None);
            if !typed.trim().is_empty() && typed.trim() != old.text {
                on_edit.emit(source::with_cell(&text, &old.bytes, typed.trim()));
            }
        };
        let onkeydown = move |event: KeyboardEvent| {
            let input: HtmlInputElement = event.target_unchecked_into();
            match event.key().as_str() {
                "Escape" => input.set_value(""),
                "Enter" if !event.is_composing() => {}
                _ => return,
            }
            event.prevent_default();
            return_to.replace(Some(address));
            let _ = input.blur();
        };
        html! { <CellInput text={cell.text.clone()} label={format!("{what} on line {}", address.0)} {onblur} {onkeydown} /> }
    }

    fn actions(&self, row: &Row) -> Html {
        let action = |adds: bool| {
            let (text, row, on_edit, editing) = (
                self.props.text.clone(),
                row.clone(),
                self.props.on_edit.clone(),
                self.editing.setter(),
            );
            move |_| match &text {
                Some(text) if adds => {
                    let (text, line) = source::with_row_below(text, &row);
                    on_edit.emit(text);
                    editing.set(Some((line, false)));
                }
                Some(text) => on_edit.emit(source::without_row(text, &row)),
                None => {}
            }
        };
        html! {
            <>
                <button class="icon-button" title="Add a row below" aria-label={format!("Add a row below line {}", row.line)} onclick={action(true)}>{ Icon::Plus.view() }</button>
                <button class="icon-button" title="Delete the row" aria-label={format!("Delete the row on line {}", row.line)} onclick={action(false)}>{ Icon::Trash.view() }</button>
            </>
        }
    }
}

fn badge(question: &str, check: &Check) -> Html {
    let (icon, before, after) = match check.verdict {
        Verdict::Holds => (Icon::Check, "", ""),
        Verdict::Fails => (Icon::Close, "not ", ""),
        _ => (Icon::Question, "", ": undecided"),
    };
    html! { <span class={classes!("badge", check.verdict.name())} title={check.summary.clone()}>{ icon.view() }{ format!("{before}{}{after}", question.replace('-', " ")) }</span> }
}

#[derive(PartialEq, Properties)]
struct InputProps {
    text: AttrValue,
    label: AttrValue,
    onblur: Callback<FocusEvent>,
    onkeydown: Callback<KeyboardEvent>,
}

/// It keeps what is typed, however often the page around it is redrawn.
#[component]
fn CellInput(props: &InputProps) -> Html {
    let draft = use_state(|| props.text.clone());
    let typing = draft.setter();
    html! {
        <input id={INPUT_ID} class="cell" aria-label={&props.label} spellcheck="false" autocomplete="off" autocapitalize="off" size={(draft.chars().count() + 2).min(60).to_string()}
            value={&*draft} oninput={move |event: InputEvent| typing.set(dom::value(&event).into())} onblur={&props.onblur} onkeydown={&props.onkeydown} />
    }
}
