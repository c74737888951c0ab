//! Puts the tool's parts together.

use auscult_bridge::{Model, TextFile};
use auscult_core::{Diagnostic, Place, Source, Trace};
use auscult_csp::{DEFAULT_SECONDS, Route};
use yew::prelude::*;

use super::{animator::Animator, device, diagrams, languages, link::use_link};
use crate::{
    shell::{ToolProps, Work},
    widgets::{
        Editor, Findings, Reveal, Tabs, TraceViewer, Workspace, fields, files, selected_check,
    },
    worker::use_check,
};

const TABS: [&str; 3] = ["Findings", "Network and animator", "Run the light"];

fn open(work: &Work, mut sources: Vec<Source>) -> Result<(), Diagnostic> {
    sources.sort_by_key(Source::extension);
    let read = |source: &Source| match source.extension().as_str() {
        "csp" | "mch" => Ok(TextFile { name: source.name.clone(), text: source.text()? }),
        _ => Err(Diagnostic::error(
            &source.name,
            "This is neither a CSP script (.csp) nor a B machine (.mch).",
        )),
    };
    let files = sources.iter().map(read).collect::<Result<_, _>>()?;
    work.replace(Model { files, ..Model::default() }, "Opened the model.");
    Ok(())
}

fn help() -> Html {
    html! {
        <>
            <p>{ "Write the processes in CSPm, and say what must hold with " }<code>{ "assert P :[deadlock free]" }</code>{ ", " }
                <code>{ ":[divergence free]" }</code>{ ", " }<code>{ ":[deterministic]" }</code>{ " or " }<code>{ "assert SPEC [FD= P" }</code>{ "." }</p>
            <p>{ "Open a .csp and a .mch file together, and the process MAIN guides the B machine: an event with an operation's name runs that operation." }</p>
            <p>{ "“Run the light” drives a controller with the reference firmware over Web Serial, or a virtual one." }</p>
        </>
    }
}

#[component]
pub fn LightPage(ToolProps { work }: &ToolProps) -> Html {
    let (run, link) = (use_check(work.tool.worker, work.model.clone()), use_link());
    let (file_problems, reveal) = (use_state(Vec::new), use_state(|| None));
    let (tab, shown, position) = (
        use_state(|| 0),
        use_state(|| 0),
        use_state(|| (String::new(), Route::Choices(Vec::new()))),
    );
    let (all, index) = (&work.model.files, (*shown).min(work.model.files.len().saturating_sub(1)));
    let file = all
        .get(index)
        .cloned()
        .unwrap_or(TextFile { name: "design.csp".into(), text: String::new() });
    let (typist, name, show) = (work.clone(), file.name.clone(), shown.setter());
    let on_change = move |text| {
        let mut model = (*typist.model).clone();
        model.files.splice(
            index..model.files.len().min(index + 1),
            [TextFile { name: name.clone(), text }],
        );
        typist.type_in(name.clone(), model);
    };
    let language =
        if file.name.to_lowercase().ends_with(".mch") { &languages::B } else { &languages::CSP };
    let titles: Vec<AttrValue> = all.iter().map(|file| file.name.clone().into()).collect();
    let input = html! {
        <>
            <Tabs id="light-files" {titles} chosen={index} on_choose={move |index| show.set(index)}>
                <Editor key={file.name.clone()} file={file.name.clone()} {language} text={file.text} {on_change} report={run.current().cloned()} reveal={(*reveal).clone()} />
            </Tabs>
            <div class="fields">{ fields::time_limit(work, DEFAULT_SECONDS) }</div>
        </>
    };
    let (model, revealer) = (work.model.clone(), reveal.setter());
    let on_place = Callback::from(move |(file, place): (Option<String>, Place)| {
        shown.set(model.files.iter().position(|it| Some(&it.name) == file.as_ref()).unwrap_or(0));
        revealer.set(Some(Reveal::new(place)));
    });
    let content = match *tab {
        0 => {
            let selected = run
                .answer
                .as_ref()
                .and_then(|report| selected_check(report, &[], work.selected.as_deref()));
            let evidence = selected.and_then(|check| {
                let (trace, id, tab, position) = (check.trace.clone()?, check.id.clone(), tab.setter(), position.setter());
                let steps = trace.steps.clone();
                let on_open = Callback::from(move |last: usize| {
                    position.set((id.clone(), Route::Along(Trace { steps: steps[..=last].to_vec(), ..Trace::default() })));
                    tab.set(1);
                });
                Some(html! { <div class="stack">{ diagrams::sequence(&trace) }<TraceViewer {trace} {on_open} /></div> })
            });
            let selected = selected.map(|check| AttrValue::from(check.id.clone()));
            html! { <Findings run={run.clone()} {selected} on_select={&work.select} {on_place}>{ evidence }</Findings> }
        }
        1 => html! { <Animator model={work.model.clone()} {position} {on_place} /> },
        _ => html! { <device::Device link={link.clone()} /> },
    };
    let (titles, chosen) = (Vec::from(TABS.map(AttrValue::from)), *tab);
    let results = html! {
        <>
            <Tabs id="light-results" {titles} {chosen} on_choose={move |index| tab.set(index)}>{ content }</Tabs>
            <device::AllOff {link} />
        </>
    };
    let export = |source: Source| {
        let name = source.name.clone();
        html! { <button type="button" onclick={move |_| files::download(&source)}>{ name }</button> }
    };
    let exports: Html = work.model.sources().into_iter().map(export).collect();
    let (opener, problems) = (work.clone(), file_problems.setter());
    let on_files = move |sources| problems.set(Vec::from_iter(open(&opener, sources).err()));
    html! { <Workspace work={work.clone()} {on_files} {file_problems} {exports} help={help()} {input} {results} /> }
}
