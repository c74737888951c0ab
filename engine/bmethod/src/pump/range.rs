//! R1 to R4 say that volumes can be set. No refinement shows that, so they are read off the keys' graph.

use auscult_core::{Basis, Check, Trace, Verdict};

use super::{
    CONFIRM, Scale,
    graph::{Graph, Presser},
    integer_variable,
};
use crate::{
    check::{Replayer, check_of},
    eval::Compiler,
    runner::{Runner, STATE_FUEL},
};

pub fn checks(graph: &Graph, scale: Scale, runner: &Runner, compiler: &Compiler) -> Vec<Check> {
    let Scale { min, max, threshold, fine, coarse, .. } = scale;
    let volume = |units| scale.volume(units);
    let can_set = |units: &i64| graph.settable.contains_key(units);
    // The evidence sets `shown`, or else the volume nearest to it.
    let answer = |name: &str, holds: bool, summary: String, shown: i64| {
        let check = check_of(
            &runner.machine.component,
            name,
            if holds { Verdict::Holds } else { Verdict::Fails },
            Basis::Instance,
            summary,
        );
        let nearest = graph
            .settable
            .keys()
            .copied()
            .min_by_key(|units| units.abs_diff(shown))
            .expect("the start sets some volume");
        match demonstrate(graph, nearest, runner, compiler) {
            Some(trace) => {
                let note = if nearest == shown {
                    format!("The run sets {}.", volume(shown))
                } else {
                    format!(
                        "The run sets {}, the nearest to {} that there is.",
                        volume(nearest),
                        volume(shown)
                    )
                };
                Check { trace: Some(trace), ..check.note(note) }
            }
            None => Check::internal_error(check.id, "a sequence of keys could not be replayed"),
        }
    };
    let grid = |name: &str, wanted: Vec<i64>, step: i64, range: String| {
        let missing: Vec<i64> = wanted.iter().copied().filter(|units| !can_set(units)).collect();
        let summary = match missing.first() {
            None => format!("Every step of {} {range} can be set.", volume(step)),
            Some(&first) => format!(
                "{} of the {} steps of {} {range} cannot be set; the first is {}.",
                missing.len(),
                wanted.len(),
                volume(step),
                volume(first)
            ),
        };
        let shown = missing.first().or(wanted.get(wanted.len() / 50)).copied().unwrap_or(min);
        answer(name, missing.is_empty(), summary, shown)
            .figure("wanted", wanted.len() as f64)
            .figure("missing", missing.len() as f64)
    };

    let count = graph.settable.len();
    let programmable = if count > 1 {
        format!("The keys can set {count} different volumes.")
    } else {
        "The keys cannot change the volume.".to_owned()
    };
    let out_of_reach = [min, max].into_iter().find(|end| !can_set(end));
    let covered = match out_of_reach {
        None => format!("Both ends of the range, {} and {}, can be set.", volume(min), volume(max)),
        Some(end) => format!("{}, an end of the range, cannot be set.", volume(end)),
    };
    let below: Vec<i64> = (1..)
        .map(|times| times * fine)
        .take_while(|&units| units <= threshold.min(max))
        .filter(|&units| units >= min)
        .collect();
    let above: Vec<i64> =
        (1..).map(|times| threshold + times * coarse).take_while(|&units| units <= max).collect();
    let subset: Vec<i64> = above.iter().copied().filter(can_set).collect();
    let some = format!(
        "{} of the {} steps of {} above {} can be set.",
        subset.len(),
        above.len(),
        volume(coarse),
        volume(threshold)
    );
    vec![
        answer("R1", count > 1, programmable, 5 * scale.ml).figure("volumes", count as f64),
        answer("R2", out_of_reach.is_none(), covered, out_of_reach.unwrap_or(max)),
        grid("R3", below, fine, format!("up to {}", volume(threshold))),
        grid("R4", above, coarse, format!("above {}", volume(threshold))),
        answer("R4-subset", !subset.is_empty(), some, subset.first().copied().unwrap_or(threshold))
            .note("The axiom of Rukšėnas, Masci and Curzon (2015) asks only that the reference values be some of these steps."),
    ]
}

/// A replayed run that switches the pump on and sets `units`.
fn demonstrate(graph: &Graph, units: i64, runner: &Runner, compiler: &Compiler) -> Option<Trace> {
    let mut presser = Presser::new(runner, compiler);
    let mut moves = presser.switch_on().ok()?;
    for key in graph.keys_to(graph.settable[&units]).iter().map(String::as_str).chain([CONFIRM]) {
        moves.extend(presser.press(&moves.last()?.state, key).ok()?);
    }
    let mut replayer = Replayer::new(runner, compiler.frame(STATE_FUEL));
    let befores = [&[][..]].into_iter().chain(moves.iter().map(|made| made.state.as_slice()));
    let is_real = befores.zip(&moves).all(|(before, made)| replayer.confirms(before, made));
    let is_set = moves.last()?.state[integer_variable(runner.machine, "vtbi")?].int() == units;
    (is_real && is_set).then(|| Trace {
        steps: moves.iter().map(|made| runner.step(made)).collect(),
        ..Trace::default()
    })
}
