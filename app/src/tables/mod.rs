//! Function tables: the spec on the left; findings, simulator, front panel and traceability on the right.

mod about;
mod bench;
mod exchange;
mod grid;
mod matrix;
mod panel;
mod simulator;
mod sound;
mod source;

use std::rc::Rc;

use auscult_core::{Place, Trace};
use auscult_tables_worker::Tables;
use yew::prelude::*;

use crate::{
    shell::{Tool, ToolProps},
    widgets::{Editor, Findings, Icon, Reveal, Tabs, TraceViewer, Workspace, dom, selected_check},
    worker::use_check,
};

pub static TOOL: Tool = Tool {
    route: "tables",
    title: "Function tables",
    question: "Do the controller's tables meet its requirements?",
    pitch: "Write a controller as tables. Find the cases that you forgot, prove its requirements, and run it on a simulated incubator.",
    accept: ".tables,.csv,.tsv",
    worker: <Tables as auscult_bridge::Service>::WORKER,
    examples: about::EXAMPLES,
    view: |work| html! { <Page {work} /> },
};

const INPUTS: [&str; 3] = ["Tables", "Source", "Side by side"];
const ONLY_TABLES: usize = 0;
const ONLY_SOURCE: usize = 1;
const RESULTS: [&str; 4] = ["Findings", "Traceability", "Simulator", "Front panel"];
const FINDINGS: usize = 0;
const MATRIX: usize = 1;
const SIMULATOR: usize = 2;
const PANEL: usize = 3;

#[component]
fn Page(ToolProps { work }: &ToolProps) -> Html {
    let (input_tab, result_tab, reveal) =
        (use_state(|| ONLY_TABLES), use_state(|| FINDINGS), use_state(|| None));
    let file_problems = use_state(Vec::new);
    let run = use_check(TOOL.worker, work.model.clone());
    let file = source::spec(&work.model);
    let bench = bench::use_bench(&file.text);
    let (exports, export_status) = exchange::use_exports(work, file_problems.setter());
    let (outline, report) = (bench.outline(), run.current().cloned());
    let has_panel = panel::fits(&outline);
    let shown = if *result_tab == PANEL && !has_panel { SIMULATOR } else { *result_tab };
    let show = {
        let (result_tab, bench) = (result_tab.setter(), bench.clone());
        Callback::from(move |tab| {
            bench.pause();
            result_tab.set(tab);
        })
    };
    let on_place = {
        let (input_tab, reveal, name) = (input_tab.clone(), reveal.setter(), file.name.clone());
        Callback::from(move |(file, place): (Option<String>, Place)| {
            if file.is_some_and(|file| file != name) {
                dom::focus(exchange::LOGS_ID);
            } else if *input_tab != ONLY_TABLES || !dom::focus(&grid::cell_id(place.line, false)) {
                input_tab.set((*input_tab).max(ONLY_SOURCE));
                reveal.set(Some(Reveal::new(place)));
            }
        })
    };
    let selected = run
        .answer
        .as_deref()
        .and_then(|report| selected_check(report, &[], work.selected.as_deref()));
    let lit = if shown >= SIMULATOR {
        bench.frame().map(|frame| frame.lines).unwrap_or_default()
    } else {
        Vec::new()
    };
    let typing = work.clone();
    let on_change = move |text| typing.type_in("source", source::with_text(&typing.model, text));
    let editing = work.clone();
    let is_current = bench.is_of(&file.text);
    let on_edit = move |text| editing.edit(source::with_text(&editing.model, text));
    let choose_input = input_tab.setter();
    let input = html! {
        <>
            { exchange::logs(work) }
            <Tabs id="input" titles={INPUTS.map(AttrValue::from).to_vec()} chosen={*input_tab} on_choose={move |tab| choose_input.set(tab)}>
                <div class={classes!((*input_tab > ONLY_SOURCE).then_some("side-by-side"))}>
                    if *input_tab != ONLY_TABLES {
                        <Editor file={file.name.clone()} text={file.text.clone()} language={&about::LANGUAGE} {on_change} report={report.clone()} reveal={(*reveal).clone()} />
                    }
                    if *input_tab != ONLY_SOURCE {
                        <grid::Grids outline={outline.clone()} text={is_current.then(|| AttrValue::from(file.text.clone()))} report={report.clone()} {lit} {on_edit} />
                    }
                </div>
            </Tabs>
        </>
    };
    let trace_viewer = |trace: &Trace| {
        let opener = |tab: usize, plays: bool| {
            let (bench, show, trace) = (bench.clone(), show.clone(), Rc::new(trace.clone()));
            Callback::from(move |tick: usize| {
                show.emit(tab);
                bench.load(&trace, tick, plays);
                dom::focus(&format!("results-{tab}"));
            })
        };
        html! {
            <TraceViewer trace={trace.clone()} on_open={opener(SIMULATOR, false)}>
                if has_panel {
                    <button class="primary" onclick={opener(PANEL, true).reform(|_| 0)}>{ Icon::Play.view() }{ "Play on the front panel" }</button>
                }
            </TraceViewer>
        }
    };
    let content = match shown {
        FINDINGS => html! {
            <Findings run={run.clone()} selected={selected.map(|check| AttrValue::from(check.id.clone()))} on_select={&work.select} {on_place}>
                { selected.and_then(|check| check.trace.as_ref()).map(trace_viewer) }
            </Findings>
        },
        MATRIX => {
            let select = work.select.clone();
            let on_check = show.reform(move |id: AttrValue| {
                select.emit(Some(id));
                FINDINGS
            });
            html! { <matrix::Matrix outline={outline.clone()} {report} {on_check} {on_place} /> }
        }
        SIMULATOR => simulator::view(&bench),
        _ => panel::view(&bench),
    };
    let titles: Vec<AttrValue> =
        RESULTS[..PANEL + usize::from(has_panel)].iter().copied().map(AttrValue::from).collect();
    let results = html! { <>{ export_status }<Tabs id="results" {titles} chosen={shown} on_choose={show.clone()}>{ content }</Tabs></> };
    html! {
        <Workspace work={work.clone()} on_files={exchange::opener(work, file_problems.setter())}
            on_paste={exchange::paster(work)} {file_problems} {exports} help={about::help()} {input} {results} />
    }
}
