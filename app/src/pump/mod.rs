//! The pump tool: an Event-B project on the left; its obligations, an animator and the pumps' panels on the right.

mod animator;
mod constants;
mod device;
mod entry;
mod evidence;
mod examples;
mod help;
mod hierarchy;
mod language;
mod obligations;
mod page;
mod panel;
mod requirements;
mod run;
mod transfer;

use auscult_bmethod::Pump;
use auscult_bridge::Service;
use yew::html;

use crate::shell::Tool;

pub const TOOL: Tool = Tool {
    route: "pump",
    title: "Pump",
    question: "Does the interface refine its requirements?",
    pitch: "Model a pump's keys in Event-B, prove them against the FDA's requirements, and press them to see any failure.",
    accept: ".eventb,.zip,.bum,.buc,.txt",
    worker: auscult_pump_worker::Refinement::WORKER,
    examples: examples::ALL,
    view: |work| html! { <page::PumpPage {work} /> },
};

/// The machine or context that a check is about.
fn component_of(id: &str) -> &str {
    id.split('/').next().unwrap_or(id)
}

fn millilitres(pump: &Pump, units: i64) -> f64 {
    units as f64 / pump.ml as f64
}
