//! Task models: the task, its devices and its conditions on the left; probabilities and causes on the right.

mod about;
mod causes;
mod compare;
mod conditions;
mod exchange;
mod inspector;
mod sampling;
mod sweep;
mod tree;

use std::rc::Rc;

use auscult_bridge::{Model, Service};
use auscult_core::Place;
use auscult_tasks_worker::{Request, Tasks, Wish};
use yew::prelude::*;

use crate::{
    shell::{Tool, ToolProps, Work},
    widgets::{Editor, Findings, Reveal, Tabs, Workspace, selected_check},
    worker::use_check,
};

pub const TOOL: Tool = Tool {
    route: "tasks",
    title: "Use errors",
    question: "How likely is a use error to lead to harm?",
    pitch: "Draw a task and describe the device. Get guaranteed bounds on each bad outcome, the errors behind it, and two designs side by side.",
    accept: ".xml,.prism,.pm,.nm,.props,.pctl",
    worker: Tasks::WORKER,
    examples: about::EXAMPLES,
    view: |work| html! { <Page {work} /> },
};

const INPUTS: [&str; 3] = ["Task", "Conditions", "Files"];
const RESULTS: [&str; 4] = ["Findings", "Causes", "Sweep", "Sampling"];
const FILES: usize = 2;

/// A question about the selected finding.
#[derive(PartialEq, Properties)]
struct Subject {
    model: Rc<Model>,
    id: AttrValue,
}

impl Subject {
    fn request(&self, wish: Wish) -> Request {
        Request { model: (*self.model).clone(), id: self.id.to_string(), wish }
    }
}

fn with_text(work: &Work, file: &str, text: String) -> Model {
    let mut model = (*work.model).clone();
    model.files.iter_mut().filter(|it| it.name == file).for_each(|it| it.text.clone_from(&text));
    model
}

fn titles(titles: &[&'static str]) -> Vec<AttrValue> {
    titles.iter().copied().map(AttrValue::from).collect()
}

#[component]
fn Page(ToolProps { work }: &ToolProps) -> Html {
    let (input_tab, result_tab) = (use_state(|| 0), use_state(|| 0));
    let (open_file, reveal, file_problems) =
        (use_state(String::new), use_state(|| None), use_state(Vec::new));
    let run = use_check(TOOL.worker, work.model.clone());
    let xml = work
        .model
        .files
        .iter()
        .find(|file| exchange::kind(&file.name) == exchange::Kind::Task)
        .cloned();
    let has_task = xml.is_some();
    let task = use_memo(xml, |xml| {
        xml.as_ref().and_then(|xml| auscult_tasks::read(&xml.name, &xml.text).ok()).map(Rc::new)
    });
    let exports = exchange::use_exports(work, file_problems.setter());
    let on_place = {
        let (input_tab, open_file, reveal) =
            (input_tab.setter(), open_file.setter(), reveal.setter());
        Callback::from(move |(file, place): (Option<String>, Place)| {
            input_tab.set(FILES);
            open_file.set(file.unwrap_or_default());
            reveal.set(Some(Reveal::new(place)));
        })
    };
    let files = || {
        let chosen = work.model.files.iter().position(|file| file.name == *open_file).unwrap_or(0);
        let Some(file) = work.model.files.get(chosen) else { return Html::default() };
        let names: Vec<AttrValue> =
            work.model.files.iter().map(|file| file.name.clone().into()).collect();
        let (open_file, known, typing, name) =
            (open_file.setter(), names.clone(), work.clone(), file.name.clone());
        let language =
            if exchange::kind(&name) == exchange::Kind::Task { &about::XML } else { &about::PRISM };
        html! {
            <Tabs id="files" titles={names} {chosen} on_choose={move |tab: usize| open_file.set(known[tab].to_string())}>
                <Editor file={file.name.clone()} text={file.text.clone()} {language} report={run.current().cloned()} reveal={(*reveal).clone()}
                    on_change={move |text| typing.type_in(name.clone(), with_text(&typing, &name, text))} />
                { exchange::file_buttons(work, (*task).as_deref(), &file.name) }
            </Tabs>
        }
    };
    let content = match (*input_tab, &*task) {
        (0, Some(task)) => {
            html! { <inspector::TaskEditor work={work.clone()} task={task.clone()} /> }
        }
        (0, None) if has_task => {
            html! { <p class="note">{ "The task cannot be drawn until its XML is mended, under Files." }</p> }
        }
        (1, _) => conditions::view(work, (*task).as_deref()),
        _ => files(),
    };
    let (choose_input, choose_result) = (input_tab.setter(), result_tab.setter());
    let input = html! { <Tabs id="input" titles={titles(&INPUTS)} chosen={*input_tab} on_choose={move |tab| choose_input.set(tab)}>{ content }</Tabs> };

    let selected = run
        .answer
        .as_deref()
        .and_then(|report| selected_check(report, &[], work.selected.as_deref()));
    let id = selected.map(|check| AttrValue::from(check.id.clone()));
    let model = work.model.clone();
    let content = match (*result_tab, id.clone(), (*task).clone()) {
        (1, Some(id), Some(task)) => html! { <causes::Causes {model} {id} {task} /> },
        (2, Some(id), Some(_)) => html! { <sweep::Sweep {model} {id} /> },
        (3, Some(id), Some(_)) => html! { <sampling::Sampling {model} {id} /> },
        (_, _, task) => html! {
            <>
                { compare::view(&run) }
                <Findings run={run.clone()} selected={id} on_select={&work.select} {on_place}>
                    if let Some((task, trace)) = task.zip(selected.and_then(|check| check.trace.clone())) {
                        <h3>{ "A run with the fewest errors" }</h3>
                        <causes::Replay {task} {trace} />
                    }
                </Findings>
            </>
        },
    };
    let tabs = titles(&RESULTS[..if has_task { RESULTS.len() } else { 1 }]);
    let chosen = (*result_tab).min(tabs.len() - 1);
    let results = html! {
        <Tabs id="results" titles={tabs} {chosen} on_choose={move |tab| choose_result.set(tab)}>
            if chosen > 0 { { compare::picker(work, run.answer.as_deref(), selected) } }
            { content }
        </Tabs>
    };
    html! {
        <Workspace work={work.clone()} on_files={exchange::opener(work, file_problems.setter())} {file_problems} {exports}
            help={about::help()} {input} {results} />
    }
}
