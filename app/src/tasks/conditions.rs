//! CREAM's questionnaire, and the other settings.

use auscult_tasks::{
    DEFAULT_SECONDS,
    cream::{self, CONDITIONS, FUNCTIONS},
    task::Task,
};
use yew::prelude::*;

use crate::{
    shell::Work,
    widgets::fields::{Choice, Number, checkbox, choices, set, time_limit},
};

pub fn view(work: &Work, task: Option<&Task>) -> Html {
    let options = &work.model.options;
    let methods = [
        ("", "Chosen for the model"),
        ("solve", "Solve"),
        ("bracket", "Bracket"),
        ("sample", "Sample"),
    ];
    let rules = [("paper", "The paper, as read here"), ("translator", "The authors' translator")];
    html! {
        <div class="stack task-conditions">
            { task.map(|task| questionnaire(work, task)) }
            <fieldset>
                <legend>{ "Computing" }</legend>
                <div class="fields">
                    if task.is_some() {
                        <Choice label="Rules" value={options.rules.clone().unwrap_or("paper".into())} choices={choices(rules)}
                            on_change={work.on_option(|options, rules| options.rules = Some(rules))} />
                    }
                    <Choice label="Method" value={setting(work, "method")} choices={choices(methods)} on_change={work.on_setting("method")} />
                    <Number label="Width of the bounds" placeholder="0.0001 or less" value={options.precision} range={1e-12..=1.0}
                        on_change={work.on_option(|options, precision| options.precision = precision)} />
                    { time_limit(work, DEFAULT_SECONDS) }
                    { for open_constants(work).map(|name| constant(work, name)) }
                </div>
            </fieldset>
        </div>
    }
}

fn setting(work: &Work, name: &str) -> String {
    work.model.options.set.get(name).cloned().unwrap_or_default()
}

/// The numeric constants that the files declare without a value.
fn open_constants(work: &Work) -> impl Iterator<Item = String> {
    let lines = work.model.files.iter().flat_map(|file| file.text.lines());
    let declarations =
        lines.filter_map(|line| line.trim_start().strip_prefix("const ")?.split_once(';'));
    let open =
        declarations.map(|it| it.0).filter(|it| !it.contains('=') && !it.starts_with("bool "));
    open.filter_map(|it| it.split_whitespace().last().map(str::to_owned))
        .collect::<std::collections::BTreeSet<_>>()
        .into_iter()
}

fn constant(work: &Work, name: String) -> Html {
    let (label, value) = (format!("Constant {name}"), setting(work, &name).parse::<f64>().ok());
    let on_change = work.on_option(move |options, value: Option<f64>| {
        set(options, &name, value.map(|value| value.to_string()))
    });
    html! { <Number {label} {value} range={f64::from(i32::MIN)..=f64::from(i32::MAX)} {on_change} /> }
}

fn questionnaire(work: &Work, task: &Task) -> Html {
    let answered = cream::sum(&work.model.options).ok().flatten();
    let sum = answered.or(task.acts.first().and(task.groups.iter().find_map(|group| group.sum)));
    let question = |(name, title, answers): cream::Condition| {
        let words = |&(answer, effect): &(&'static str, i32)| {
            (
                answer,
                format!(
                    "{} ({})",
                    answer.replace('-', " "),
                    ["−1", "0", "+1"][(effect + 1) as usize]
                ),
            )
        };
        let choices =
            choices([("", "not answered".to_owned())].into_iter().chain(answers.iter().map(words)));
        let on_change = work.on_option(move |options, answer: String| {
            set(options, "cpcsum", None);
            set(options, name, Some(answer).filter(|answer| !answer.is_empty()));
        });
        html! { <Choice label={title} value={setting(work, name)} {choices} {on_change} /> }
    };
    let off = setting(work, "off");
    let function = |(index, name): (usize, &'static str)| {
        let is_off = |function: &str| off.split(',').any(|it| it.trim() == function);
        let toggled = FUNCTIONS
            .into_iter()
            .filter(|&it| is_off(it) != (it == name))
            .collect::<Vec<_>>()
            .join(",");
        let label = format!("{name}: {:.2}%", 100.0 * cream::probability(index, sum));
        checkbox(&label, !is_off(name), work.on_setting("off").reform(move |_| toggled.clone()))
    };
    html! {
        <>
            <fieldset>
                <legend>{ "The conditions of work (CREAM)" }</legend>
                <div class="fields">{ for CONDITIONS.map(question) }</div>
                <p class="condition-sum" aria-live="polite">{ match (answered, sum) {
                    (Some(sum), _) => format!("Condition sum: {sum}, from these answers. A higher sum means fewer errors."),
                    (None, Some(sum)) => format!("Condition sum: {sum}, from the task's file. Any answer here replaces it; unanswered conditions count as 0."),
                    (None, None) => "No condition sum is set, so errors have their nominal probabilities.".into(),
                } }</p>
            </fieldset>
            <fieldset>
                <legend>{ "What can fail, and how often at each step" }</legend>
                <div class="row">{ for FUNCTIONS.into_iter().enumerate().map(function) }</div>
            </fieldset>
        </>
    }
}
