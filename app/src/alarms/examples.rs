//! The sheets that ship with the tool.

use crate::shell::Example;

macro_rules! example {
    ($file:literal, $title:literal, $about:literal) => {
        Example {
            title: $title,
            about: $about,
            files: &[($file, include_str!(concat!("../../../static/examples/alarms/", $file)))],
            set: &[],
        }
    };
}

pub const ALL: &[Example] = &[
    example!(
        "case3.csv",
        "Telemetry monitor",
        "Six alarms of one monitoring system: case 3 of Hasanain et al. (2017). Edit any of them, or drop in a spreadsheet of your own."
    ),
    example!(
        "case1.csv",
        "Three short alarms",
        "Case 1 of Hasanain et al. (2017). Each loud alarm hides one tone of the quiet one, so together they can hide both."
    ),
    example!(
        "case2.csv",
        "Masking that adds up",
        "Case 2 of Hasanain et al. (2017). No alarm hides another alone; two together do, by a hair."
    ),
    example!(
        "iec-melodies.csv",
        "IEC 60601-1-8 melodies",
        "The standard's eight melodies at high and medium priority, each on its own device. Levels and timings are assumed."
    ),
    example!(
        "open-devices.csv",
        "Five open devices",
        "Pitches and timings from the published firmware and sound files of Medtronic PB560, MakAir, MIT E-Vent, IncuNest and RespiraWorks. The levels are assumed."
    ),
    example!(
        "infusion-pump.csv",
        "An infusion pump at the bedside",
        "A made-up pump beside a monitor and a ventilator, with the standard's melodies."
    ),
    example!(
        "incubator.csv",
        "An incubator's cot space",
        "A made-up incubator, kept quiet for the infant, beside an oximeter and a feeding pump."
    ),
    example!(
        "ward-12.csv",
        "A random ward of 12",
        "Made-up alarms on six devices, with close calls that take real search."
    ),
    example!(
        "ward-50.csv",
        "A random ward of 50",
        "Made-up alarms, too many to settle every figure. Answers arrive as they are found."
    ),
];
