//! The projects that ship with the tool.

use crate::shell::Example;

macro_rules! example {
    ($file:literal, $title:literal, $about:literal) => {
        Example {
            title: $title,
            about: $about,
            files: &[($file, include_str!(concat!("../../../static/examples/pump/", $file)))],
            set: &[],
        }
    };
}

pub const ALL: &[Example] = &[
    example!(
        "three-pumps.eventb",
        "Three pump designs",
        "Chevrons, five keys and a keypad against the FDA's requirements. The panels run these machines, so an edit here changes what the keys do."
    ),
    example!(
        "faulty-pump.eventb",
        "A faulty pump",
        "One key changes the setting without confirmation. Play the counterexample to R6 and watch the setting."
    ),
    example!(
        "paper-r1-r4.eventb",
        "Paper: R1 to R4",
        "From Rukšėnas, Masci and Curzon (2015): the entry requirements, the class of chevron interfaces, and the Alaris GP. Partly reconstructed."
    ),
    example!(
        "paper-r5.eventb",
        "Paper: R5",
        "Clearing needs confirmation. The paper's machines describe one request, so each ends in a deadlock."
    ),
    example!(
        "paper-r6.eventb",
        "Paper: two readings of R6",
        "Switching off during an edit tells Reqs61 from Reqs62. The paper's machines describe one edit, so they end in a deadlock."
    ),
    example!(
        "paper-alaris-r6.eventb",
        "Paper: Alaris against R6",
        "A data refinement with gluing invariants, after Settings is instantiated with numbers. The deadlocks are the end of the one edit."
    ),
];
