//! What a reader must accept before a tool's verdicts say anything about a device.

/// The question of the tool with this key, and its assumptions and limits.
pub fn of(tool: &str) -> (&str, &'static [&'static str]) {
    match tool {
        "alarms" => (
            "Can one alarm sound hide another?",
            &[
                "Hearing follows the simultaneous-masking model of Hasanain et al. (2017), for a listener with normal hearing. Masking before or after a sound is not modelled.",
                "Levels are taken as given. Reflections in a room move a level by several dB, so a small margin is no guarantee.",
                "Any alarm may start at any time and start again once its cycle ends. Alarms of one device never sound together.",
                "An alarm that is not masked may still be missed or mistaken for another.",
            ],
        ),
        "tables" => (
            "Are the controller's tables complete, and do its requirements follow?",
            &[
                "Time passes in ticks, and every table is evaluated once in each. Numbers are exact: a controller's rounding and overflow are not modelled.",
                "Monitored variables may take any values that the assumptions allow. Nothing is claimed for inputs outside them.",
            ],
        ),
        "pump" => (
            "Does the interface refine its requirements?",
            &[
                "A verdict with the basis “instance” holds only for the constants and set sizes that its notes name.",
                "An obligation that is false only in states that no run reaches holds for the instance, with a note that it is not inductive.",
            ],
        ),
        "tasks" => (
            "How likely is a use error to lead to harm?",
            &[
                "Error probabilities come from CREAM as Bolton et al. (2021) apply it, and are drawn anew at each step. They suit comparing designs, and do not predict rates in the field.",
                "Every step that is possible at a moment is equally likely. The “paper” rules are Auscult's own reading of that paper.",
                "Bounds are guaranteed for the model, unless their basis is “statistical”. Shares of the risk are estimates.",
            ],
        ),
        "light" => (
            "Can the controller's processes deadlock, livelock or corrupt what they share?",
            &[
                "The model has no time, and each operation of the machine is one atomic step. Split an operation to look for races inside it.",
                "Verdicts hold for the constants and set sizes given. They concern the design, and say nothing of firmware, wiring or the dose of light.",
            ],
        ),
        other => (other, &[]),
    }
}
