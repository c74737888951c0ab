//! Puts the tool's parts together.

use std::{cell::RefCell, rc::Rc};

use auscult_bmethod::{DEFAULT_SECONDS, Outline};
use auscult_bridge::{Model, TextFile};
use auscult_core::Report;
use auscult_pump_worker::{Refinement, Reply, Request};
use yew::prelude::*;

use super::{
    animator::Animator,
    constants,
    entry::NumberEntry,
    evidence::{self, Links},
    help, hierarchy, language, obligations, requirements,
    run::{Cue, Script},
    transfer::{Transfer, file_of},
};
use crate::{
    shell::{ToolProps, Work},
    widgets::{
        Diagnostics, Editor, Findings, Reveal, RunStatus, Tabs, Workspace, selected_check, tally,
    },
    worker::{Run, RunState, use_check, use_client, use_reply},
};

#[derive(Clone, Copy, PartialEq)]
enum Tab {
    Requirements,
    Entry,
    Findings,
    Obligations,
    Animator,
}

const TABS: [(Tab, &str); 5] = [
    (Tab::Requirements, "Requirements"),
    (Tab::Entry, "Number entry"),
    (Tab::Findings, "Findings"),
    (Tab::Obligations, "Obligations"),
    (Tab::Animator, "Animator"),
];

/// The file's latest outline. While the text has errors it is the last good one, so that the page does not jump.
#[hook]
fn use_outline(model: &Model) -> Rc<Outline> {
    let run = use_reply::<Refinement>(Some(Request::Outline(model.clone())), Some(DEFAULT_SECONDS));
    let last = use_memo(file_of(model).name, |_| RefCell::<Rc<Outline>>::default());
    if let Some(Reply::Outline(outline)) = run.current().map(|reply| &**reply)
        && **last.borrow() != *outline
    {
        last.replace(Rc::new(outline.clone()));
    }
    last.borrow().clone()
}

#[component]
pub fn PumpPage(props: &ToolProps) -> Html {
    let work = &props.work;
    let (run, outline) =
        (use_check(work.tool.worker, work.model.clone()), use_outline(&work.model));
    let (file_problems, reveal) = (use_state(Vec::new), use_state(|| None));
    let transfer = Transfer {
        work: work.clone(),
        client: use_client(work.tool.worker),
        problems: file_problems.setter(),
    };
    let (file, typist, revealer, opener) =
        (file_of(&work.model), work.clone(), reveal.setter(), transfer.clone());
    let name = file.name.clone();
    let on_change = move |text| {
        let files = vec![TextFile { name: name.clone(), text }];
        typist.type_in("text", Model { files, options: typist.model.options.clone() });
    };
    let input = html! {
        <>
            <Editor file={file.name.clone()} language={&language::EVENT_B} text={file.text} {on_change} report={run.current().cloned()} reveal={(*reveal).clone()} />
            { constants::view(work, &outline.constants) }
        </>
    };
    let on_place = Callback::from(move |(_, place)| revealer.set(Some(Reveal::new(place))));
    let results =
        html! { <Results key={file.name} work={work.clone()} {run} {outline} {on_place} /> };
    html! {
        <Workspace work={work.clone()} on_files={move |sources| opener.open(sources)}
            {file_problems} exports={transfer.exports()} help={help::view()} {input} {results} />
    }
}

#[derive(PartialEq, Properties)]
struct ResultsProps {
    work: Work,
    run: Run<Report>,
    outline: Rc<Outline>,
    on_place: Callback<(Option<String>, auscult_core::Place)>,
}

#[component]
fn Results(ResultsProps { work, run, outline, on_place }: &ResultsProps) -> Html {
    let tab = use_state(|| {
        work.selected
            .as_deref()
            .filter(|id| !requirements::is_requirement(id))
            .map(|_| Tab::Findings)
    });
    let (opened, animated, script) =
        (use_state(|| None::<String>), use_state(String::new), use_reducer_eq(Script::default));
    let tabs = &TABS[if outline.pumps.is_empty() { 2 } else { 0 }..];
    let chosen = tabs.iter().position(|(known, _)| Some(*known) == *tab).unwrap_or(0);
    let (to_animator, to_obligations, chooser) = (tab.setter(), tab.setter(), tab.setter());
    let (animate, loader, open) = (animated.setter(), script.dispatcher(), opened.setter());
    let links = Links {
        place: on_place.clone(),
        animate: Callback::from(move |(machine, script)| {
            animate.set(machine);
            loader.dispatch(Cue::Load(script));
            to_animator.set(Some(Tab::Animator));
        }),
        obligations: Callback::from(move |component| {
            open.set(Some(component));
            to_obligations.set(Some(Tab::Obligations));
        }),
    };

    // Old verdicts may stay, dimmed, while new ones come; but not once the run has stopped.
    let is_running = matches!(run.state, RunState::Running(_));
    let report = run.answer.as_ref().filter(|_| is_running || !run.is_stale);
    let checks = report.map_or(&[][..], |report| &report.checks);
    let stale = run.is_stale.then_some("stale");
    let diagram = || {
        hierarchy::view(
            outline,
            checks,
            run.is_stale || run.state == RunState::Done,
            &links.obligations,
        )
    };
    let framed = |content: Html| {
        html! {
            <div class="findings" aria-busy={is_running.to_string()}>
                <div class="findings-head"><span role="status" class={classes!(stale)}>{ tally(checks) }</span>{ RunStatus::of(run) }</div>
                <div class={classes!(stale)}>
                    <Diagnostics diagnostics={report.map(|report| report.diagnostics.clone()).unwrap_or_default()} on_place={on_place.clone()} />
                    <div class="stack">{ content }</div>
                </div>
            </div>
        }
    };
    let content = match tabs[chosen].0 {
        Tab::Requirements => framed(requirements::view(work, &outline.pumps, report, &links)),
        Tab::Entry => {
            html! { <NumberEntry model={work.model.clone()} pumps={outline.pumps.clone()} /> }
        }
        Tab::Obligations => framed(
            html! { <>{ diagram() }{ obligations::view(work, outline, checks, opened.as_deref(), &links) }</> },
        ),
        Tab::Findings => {
            // A broken obligation comes before the deadlocks that it may cause.
            let order: Vec<String> = checks
                .iter()
                .filter(|check| {
                    check.verdict < auscult_core::Verdict::Measured
                        && !check.id.ends_with("deadlock-free")
                })
                .map(|check| check.id.clone())
                .collect();
            let selected =
                report.and_then(|report| selected_check(report, &order, work.selected.as_deref()));
            html! {
                <>
                    <div class={classes!(stale)}>{ diagram() }</div>
                    <Findings run={run.clone()} {order} selected={selected.map(|check| AttrValue::from(check.id.clone()))} on_select={&work.select} {on_place}>
                        { selected.map(|check| evidence::trace(check, &links)) }
                    </Findings>
                </>
            }
        }
        Tab::Animator => {
            let machines: Vec<String> = outline
                .components
                .iter()
                .filter(|component| component.is_machine)
                .map(|machine| machine.name.clone())
                .collect();
            match machines.iter().find(|name| **name == *animated).or(machines.last()).cloned() {
                None => html! { <p class="note">{ "There is no machine to animate." }</p> },
                Some(machine) => html! {
                    <Animator model={work.model.clone()} {machines} {machine} {script} on_machine={links.animate.reform(|machine| (machine, Script::default()))} />
                },
            }
        }
    };
    let titles: Vec<AttrValue> = tabs.iter().map(|&(_, title)| title.into()).collect();
    html! { <Tabs id="pump-results" {titles} {chosen} on_choose={move |index: usize| chooser.set(Some(tabs[index].0))}>{ content }</Tabs> }
}
