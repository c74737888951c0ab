//! The task in EOFM's notation.

use auscult_tasks::task::{OPERATORS, Task};
use yew::prelude::*;

pub const CONDITIONS: [(&str, &str, &str); 3] = [
    ("pre", "▼", "Precondition"),
    ("repeat", "↻", "Repeat condition"),
    ("complete", "▲", "Completion condition"),
];

/// What a view adds to an act's box.
#[derive(Default)]
pub struct Mark {
    pub class: Classes,
    pub text: Option<String>,
}

pub fn view(
    task: &Task,
    mark: &dyn Fn(usize) -> Mark,
    on_choose: Option<&Callback<usize>>,
) -> Html {
    html! {
        <div class="task-tree" role="group" aria-label="The task" tabindex="0">
            <ol>{ for task.roots().map(|root| branch(task, root, mark, on_choose)) }</ol>
        </div>
    }
}

fn branch(
    task: &Task,
    index: usize,
    mark: &dyn Fn(usize) -> Mark,
    on_choose: Option<&Callback<usize>>,
) -> Html {
    let (act, Mark { class, text }) = (&task.acts[index], mark(index));
    let is_chosen = class.contains("chosen");
    let class = classes!(
        "act",
        if act.operator.is_some() { "activity" } else { "action" },
        act.is_link.then_some("linked"),
        class
    );
    let inside = html! {
        <>{ &act.label }if !act.value.is_empty() { <strong>{ &act.value }</strong> }if let Some(text) = text { <small>{ text }</small> }</>
    };
    let condition = |part: usize| {
        let ((class, sign, title), text) = (CONDITIONS[part], &act.conditions[part]);
        html! { if !text.is_empty() { <span class={classes!("condition", class)} {title}><i role="img" aria-label={title}>{ sign }</i>{ text }</span> } }
    };
    html! {
        <li>
            { condition(1) }
            <div class="act-head">
                { condition(0) }
                if let Some(on_choose) = on_choose {
                    <button {class} data-act={act.name.clone()} aria-pressed={is_chosen.to_string()} onclick={on_choose.reform(move |_| index)}>{ inside }</button>
                } else {
                    <span {class} data-act={act.name.clone()}>{ inside }</span>
                }
                { condition(2) }
            </div>
            if let Some(operator) = &act.operator {
                <span class="operator" title={OPERATORS.iter().find(|known| known.0 == operator).map(|known| known.1)}>{ operator }</span>
                <ol>{ for act.children.iter().map(|&child| branch(task, child, mark, on_choose)) }</ol>
            }
        </li>
    }
}
