use auscult_bmethod::{Animator, Command, Scene};

use crate::*;

pub fn animator(text: &str, machine: &str) -> Animator {
    Animator::new(&sources(text), &Options::default(), machine, &Budget::unlimited()).unwrap()
}

pub fn value<'a>(scene: &'a Scene, name: &str) -> &'a str {
    &scene.state.iter().find(|binding| binding.name == name).unwrap().value
}

#[test]
fn the_animator_offers_parameters_and_explains_disabled_events() {
    let animator = animator(TANK, "Level");
    let start = animator.run(&[]);
    let labels: Vec<&str> =
        start.events[0].choices.iter().map(|choice| choice.label.as_str()).collect();
    assert_eq!(labels, ["amount = 1", "amount = 2", "amount = 3"]);
    assert_eq!(start.events[1].obstacle.as_deref(), Some("Needs level > 0"));
    let fill = Command::Step(start.events[0].choices[1].step.clone());
    let after = animator.run(&[fill.clone(), fill]);
    assert_eq!((value(&after, "level"), after.refused), ("2", Some(1)));
}

#[test]
fn a_counterexample_replays_with_the_abstraction_alongside() {
    let text = edited(TANK, "@grd1 level < n", "@grd1 level ≤ n");
    let steps = get(&check(&text), "Chambers/pour/grd2/GRD").trace.clone().unwrap().steps;
    let scene =
        animator(&text, "Chambers").run(&steps.into_iter().map(Command::Step).collect::<Vec<_>>());
    let notes: Vec<_> = scene.history.steps.iter().map(|step| step.note.as_deref()).collect();
    assert_eq!(
        notes,
        [None, None, None, None, Some("Breaks inv1. Level cannot follow this step.")]
    );
    let beside = &scene.abstract_steps[1];
    assert_eq!((beside.label.as_str(), beside.parameters[0].value.as_str()), ("fill", "1"));
}
