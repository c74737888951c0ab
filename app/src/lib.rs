//! Auscult's page. It edits models and presents reports; the engines run in workers.

mod alarms;
mod exchange;
mod light;
mod projects;
mod pump;
mod shell;
mod start;
mod storage;
mod tables;
mod tasks;
mod widgets;
mod worker;

use std::cell::Cell;

use shell::{App, Tool};
use yew::AppHandle;

/// In the order of the navigation.
const ALL: &[Tool] = &[alarms::TOOL, tables::TOOL, pump::TOOL, tasks::TOOL, light::TOOL];

/// Without their views, the later tools leave no code in the page that a first visit has to wait for.
const FIRST_VISIT: [Tool; ALL.len()] = {
    let (mut tools, mut index) = ([ALL[0]; ALL.len()], 1);
    while index < ALL.len() {
        tools[index] = Tool { view: shell::awaiting_whole, ..ALL[index] };
        index += 1;
    }
    tools
};

thread_local! {
    static TOOLS: Cell<&'static [Tool]> = const { Cell::new(&[]) };
    static RUNNING: Cell<Option<AppHandle<App>>> = const { Cell::new(None) };
}

pub fn start_first_visit() {
    start(&FIRST_VISIT);
}

pub fn start_whole() {
    start(ALL);
}

fn start(tools: &'static [Tool]) {
    TOOLS.set(tools);
    yew::set_custom_panic_hook(Box::new(shell::show_panic));
    let root =
        gloo::utils::document().get_element_by_id("app").expect("index.html has the element");
    RUNNING.set(Some(yew::Renderer::with_root(root).render()));
}

fn stop() {
    RUNNING.take().into_iter().for_each(AppHandle::destroy);
}

fn tools() -> &'static [Tool] {
    TOOLS.get()
}
