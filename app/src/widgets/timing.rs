//! A timing diagram: one lane for each variable, one column for each step. It is a table, so it reads aloud too.

use auscult_core::Step;
use web_sys::{Element, HtmlElement};
use yew::prelude::*;

const LONGEST_VALUE: usize = 22;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub steps: Vec<Step>,
    /// The number of the first of `steps`.
    #[prop_or_default]
    pub first: usize,
    /// The number of the step that is marked.
    pub at: usize,
    pub on_step: Callback<usize>,
    /// Leaves out the lanes that never change.
    #[prop_or_default]
    pub hides_steady: bool,
}

#[component]
pub fn Timing(props: &Props) -> Html {
    let node = use_node_ref();
    use_effect_with((node.clone(), props.at, props.first), |(node, ..)| {
        let frame = node.cast::<Element>();
        let marked =
            frame.as_ref().and_then(|frame| frame.query_selector("[aria-current=step]").ok()?);
        if let Some((frame, marked)) = frame.zip(marked) {
            let marked: HtmlElement = wasm_bindgen::JsCast::unchecked_into(marked);
            frame.set_scroll_left(
                marked.offset_left() + marked.offset_width() - frame.client_width() * 3 / 4,
            );
        }
    });
    let numbers = || props.first..props.first + props.steps.len();
    let mut names: Vec<&str> = Vec::new();
    for binding in props.steps.iter().flat_map(|step| &step.state) {
        if !names.contains(&binding.name.as_str()) {
            names.push(&binding.name);
        }
    }
    // Labels such as "tick 3" only repeat the heading.
    let has_events = props
        .steps
        .iter()
        .zip(numbers())
        .any(|(step, number)| !step.label.ends_with(&format!(" {number}")));
    let lane = |name: &str| {
        let value = |step: &'_ Step| {
            step.state
                .iter()
                .find(|binding| binding.name == name)
                .map(|binding| binding.value.clone())
        };
        let values: Vec<String> =
            props.steps.iter().map(|step| value(step).unwrap_or_default()).collect();
        let stretches: Vec<&[String]> = values.chunk_by(|a, b| a == b).collect();
        (stretches.len() > 1 || !props.hides_steady).then(|| {
            html! { <tr><th scope="row">{ name }</th>{ for stretches.iter().map(|stretch| segment(&stretch[0], stretch.len())) }</tr> }
        })
    };
    html! {
        <div class="timing" ref={node} tabindex="0" role="group" aria-label="Timing diagram">
            <table>
                <thead><tr>
                    <th scope="col"><span class="visually-hidden">{ "Variable" }</span></th>
                    for number in numbers() {
                        <th scope="col" aria-current={(number == props.at).then_some("step")}>
                            <button tabindex="-1" onclick={props.on_step.reform(move |_| number)}>{ number }</button>
                        </th>
                    }
                </tr></thead>
                <tbody>
                    if has_events {
                        <tr class="events"><th scope="row">{ "event" }</th>{ for props.steps.iter().map(|step| segment(&step.label, 1)) }</tr>
                    }
                    { for names.into_iter().filter_map(lane) }
                </tbody>
            </table>
        </div>
    }
}

fn segment(value: &str, steps: usize) -> Html {
    let class = match value {
        "true" | "TRUE" => "high",
        "false" | "FALSE" => "low",
        "" => "absent",
        _ => "bus",
    };
    let shown = value
        .char_indices()
        .nth(LONGEST_VALUE)
        .map_or(value.to_owned(), |(end, _)| format!("{}…", &value[..end]));
    let is_level = matches!(class, "high" | "low");
    html! {
        <td colspan={steps.to_string()} title={value.to_owned()}>
            <div {class}><span class={classes!(is_level.then_some("visually-hidden"))}>{ shown }</span></div>
        </td>
    }
}
