//! The light tool: a CSP‖B design with its checks and an animator, and the light itself over Web Serial.

mod animator;
mod device;
mod diagrams;
mod history;
mod languages;
mod link;
mod page;
mod panels;
mod serial;

use auscult_bridge::Service;
use yew::html;

use crate::shell::{Example, Tool};

macro_rules! files {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../../static/examples/light/", $name)))),*]
    };
}

pub const TOOL: Tool = Tool {
    route: "light",
    title: "Light",
    question: "Can the controller's processes deadlock, livelock or corrupt what they share?",
    pitch: "Check a controller's design in CSP and B, then run a therapy light and see whether it keeps to that design.",
    accept: ".csp,.mch",
    worker: auscult_light_worker::Light::WORKER,
    examples: &[
        Example {
            title: "LUXAMET",
            about: "The bright-light controller of Faust and Yu (2015). Its published deadlock and livelock checks cannot fail; the last two assertions can, and hold too.",
            files: files!("luxamet.csp", "shared_memory.mch"),
            set: &[],
        },
        Example {
            title: "Buffer switch: flip first",
            about: "The published machine flips its buffers before it writes. Split into two steps, that order shows a stale level.",
            files: files!("flip-first.csp", "switch.mch"),
            set: &[],
        },
        Example {
            title: "Buffer switch: write first",
            about: "The order of the paper's prose is safe, even when a tick comes between the two steps.",
            files: files!("write-first.csp", "switch.mch"),
            set: &[],
        },
        Example {
            title: "A line that loses commands",
            about: "One host deadlocks, and the other can retry unseen for ever.",
            files: files!("handshake.csp"),
            set: &[],
        },
    ],
    view: |work| html! { <page::LightPage {work} /> },
};
