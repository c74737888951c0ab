//! Auscult's page. It edits models and presents reports; the engines run in workers.

mod alarms;
mod exchange;
mod projects;
mod pump;
mod shell;
mod start;
mod storage;
mod tables;
mod widgets;
mod worker;

use shell::Tool;

/// In the order of the navigation.
const TOOLS: &[&Tool] = &[&alarms::TOOL, &tables::TOOL, &pump::TOOL];

fn main() {
    yew::set_custom_panic_hook(Box::new(shell::show_panic));
    let root =
        gloo::utils::document().get_element_by_id("app").expect("index.html has the element");
    yew::Renderer::<shell::App>::with_root(root).render();
}
