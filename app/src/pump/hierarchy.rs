//! The refinement hierarchy as a diagram, each component coloured and marked by its worst verdict.

use auscult_bmethod::{ComponentOutline, Outline};
use auscult_core::{Basis, Check, Verdict};
use yew::prelude::*;

use super::component_of;

const HEIGHT: f64 = 42.0;
const ROW: f64 = 68.0;
const GAP: f64 = 14.0;
const LETTER: f64 = 7.8;

/// The verdict that sums up some checks, and the words for it.
pub fn standing<'a>(checks: impl Iterator<Item = &'a Check>) -> (&'static str, String) {
    let checks: Vec<&Check> = checks.collect();
    let count = |verdict| checks.iter().filter(|check| check.verdict == verdict).count();
    let proved = checks
        .iter()
        .filter(|check| check.verdict == Verdict::Holds && check.basis == Basis::Proved)
        .count();
    match (count(Verdict::Fails), count(Verdict::Undecided), count(Verdict::Holds)) {
        (0, 0, 0) => ("pending", "…".to_owned()),
        (0, 0, all) if proved == 0 => {
            ("holds", format!("✓ {all} {}", if all == 1 { "holds" } else { "hold" }))
        }
        (0, 0, all) => ("holds", format!("✓ {all} hold, {proved} proved")),
        (0, open, _) => ("undecided", format!("? {open} undecided")),
        (failed, ..) => {
            ("fails", format!("✕ {failed} {}", if failed == 1 { "fails" } else { "fail" }))
        }
    }
}

struct Node<'a> {
    component: &'a ComponentOutline,
    row: usize,
    left: f64,
    width: f64,
}

impl Node<'_> {
    fn top(&self) -> f64 {
        self.row as f64 * ROW + 2.0
    }

    fn middle(&self) -> f64 {
        self.left + self.width / 2.0
    }
}

fn parents(component: &ComponentOutline) -> &[String] {
    if component.is_machine { component.refines.as_slice() } else { &component.uses }
}

/// Machines on the left and contexts on the right, each a row below its parents. Gives the width too.
fn lay_out(outline: &Outline) -> (Vec<Node<'_>>, f64) {
    let (mut nodes, mut edge) = (Vec::<Node>::new(), 2.0);
    for is_machine in [true, false] {
        let (first, mut widths) = (nodes.len(), Vec::<f64>::new());
        for component in
            outline.components.iter().filter(|component| component.is_machine == is_machine)
        {
            let above = nodes[first..]
                .iter()
                .filter(|node| parents(component).contains(&node.component.name));
            let row = above.map(|node| node.row + 1).max().unwrap_or(0);
            let width = (component.name.chars().count() as f64 * LETTER + 20.0)
                .max(if is_machine { 128.0 } else { 112.0 });
            widths.resize(widths.len().max(row + 1), 0.0);
            nodes.push(Node { component, row, left: widths[row], width });
            widths[row] += width + GAP;
        }
        let widest = widths.iter().copied().fold(0.0, f64::max);
        nodes[first..]
            .iter_mut()
            .for_each(|node| node.left += edge + (widest - widths[node.row]) / 2.0);
        edge += widest + GAP;
    }
    (nodes, edge - 2.0 * GAP + 2.0)
}

/// Until a run `is_complete`, a component without failures is drawn as pending.
pub fn view(
    outline: &Outline,
    checks: &[Check],
    is_complete: bool,
    on_choose: &Callback<String>,
) -> Html {
    let (nodes, width) = lay_out(outline);
    let Some(height) = nodes.iter().map(|node| node.top() + HEIGHT + 2.0).reduce(f64::max) else {
        return Html::default();
    };
    let links = nodes.iter().flat_map(|node| {
        nodes.iter().filter(|above| parents(node.component).contains(&above.component.name)).map(move |above| {
            let (x, y, to_x, to_y) = (node.middle(), node.top(), above.middle(), above.top() + HEIGHT);
            let bend = (y + to_y) / 2.0 + 2.0;
            html! { <path class="edge" d={format!("M{x} {y}V{bend}H{to_x}V{to_y}m-4 6l4-6 4 6")} /> }
        })
    });
    let draw = |node: &Node| {
        let ComponentOutline { name, is_machine, uses, .. } = node.component;
        let (class, words) =
            Some(standing(checks.iter().filter(|check| component_of(&check.id) == name)))
                .filter(|(class, _)| is_complete || *class != "holds")
                .unwrap_or_else(|| standing([].iter()));
        let relations = [
            ("refines", node.component.refines.as_slice()),
            (if *is_machine { "sees" } else { "extends" }, uses),
        ];
        let relations = relations
            .iter()
            .filter(|(_, names)| !names.is_empty())
            .map(|(verb, names)| format!(", {verb} {}", names.join(" and ")));
        let description = format!(
            "{} {name}{}",
            if *is_machine { "Machine" } else { "Context" },
            relations.collect::<String>()
        );
        let (clicked, typed, on_key) = (name.clone(), name.clone(), on_choose.clone());
        let onkeydown = move |event: KeyboardEvent| {
            if event.key() == "Enter" {
                on_key.emit(typed.clone())
            }
        };
        html! {
            <g class={classes!("node", class, (!is_machine).then_some("context"))} role="button" tabindex="0" data-component={name.clone()}
                onclick={on_choose.reform(move |_| clicked.clone())} {onkeydown}>
                <desc>{ description }</desc>
                <rect x={node.left.to_string()} y={node.top().to_string()} width={node.width.to_string()} height={HEIGHT.to_string()} rx={if *is_machine { "6" } else { "20" }} />
                <text class="name" x={node.middle().to_string()} y={(node.top() + 18.0).to_string()}>{ name }</text>
                <text x={node.middle().to_string()} y={(node.top() + 33.0).to_string()}>{ words }</text>
            </g>
        }
    };
    html! {
        <figure class="card padded hierarchy">
            <div class="scroll"><svg role="group" aria-label="Refinement hierarchy" width={width.to_string()} height={height.to_string()} viewBox={format!("0 0 {width} {height}")}>
                { for links }{ for nodes.iter().map(draw) }
            </svg></div>
            <figcaption class="hint">{ "Machines are square and contexts round. An arrow points to what is refined or extended." }</figcaption>
        </figure>
    }
}
