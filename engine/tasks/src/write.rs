//! A task in PRISM's language.

use std::ops::Range;

use auscult_core::{Diagnostic, wording::quote};

use crate::{
    rules::{Rule, formula},
    task::{Role, Task, Type},
};

pub const STEP: &str = "EOFMTaskTransition";
pub const DRAWN: &str = "eofmDrawn";

#[derive(Default)]
pub struct Written {
    pub text: String,
    /// For each line, the part of the task's file that it comes from.
    pub origins: Vec<Range<usize>>,
}

impl Written {
    fn line(&mut self, origin: &Range<usize>, line: impl AsRef<str>) {
        self.text.extend([line.as_ref(), "\n"]);
        self.origins.push(origin.clone());
    }
}

/// An expression in either of PEOFM's spellings, respelt for PRISM.
fn expression(task: &Task, text: &str, origin: &Range<usize>) -> Result<String, Diagnostic> {
    let mut balance = text.chars().scan(0, |open, c| {
        *open += i32::from(c == '(') - i32::from(c == ')');
        Some(*open)
    });
    if text.contains([';', '"']) || text.contains("//") || balance.any(|open| open < 0) {
        return Err(Diagnostic::error(
            &task.file,
            format!("{} is not an expression.", quote(text)),
        )
        .at(task.place(origin)));
    }
    let text = text.replace("/=", "!=").replace("==", "=").replace("&&", "&").replace("||", "|");
    let in_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let respell = |piece: &str| {
        let (word, rest) = piece.split_at(piece.trim_end_matches(|c| !in_word(c)).len());
        let spellings =
            [("AND", "&"), ("OR", "|"), ("NOT", "!"), ("TRUE", "true"), ("FALSE", "false")];
        format!(
            "{}{rest}",
            spellings.iter().find(|it| it.0.eq_ignore_ascii_case(word)).map_or(word, |it| it.1)
        )
    };
    Ok(text.split_inclusive(|c| !in_word(c)).map(respell).collect())
}

fn declared(kind: &Type) -> String {
    match kind {
        Type::Bool => "bool".into(),
        Type::Named(names) => format!("[{}..{}]", names[0], names[names.len() - 1]),
        Type::Range(low, high) => format!("[{low}..{high}]"),
    }
}

/// The rules are the model's first commands, in order. With `lazy`, a step leaves the flags undrawn.
pub fn model(
    task: &Task,
    rules: &[Rule],
    flags: &[(String, f64)],
    lazy: bool,
) -> Result<Written, Diagnostic> {
    let (mut out, top) = (Written::default(), &(0..0));
    out.line(top, "dtmc");
    for (name, value) in [
        ("Initial", -1),
        ("NoError", 0),
        ("Error", 1),
        ("actReady", 0),
        ("actExecuting", 1),
        ("actDone", 2),
    ] {
        out.line(top, format!("const int {name} = {value};"));
    }
    let types = task
        .types
        .iter()
        .map(|it| (&it.1, &it.2))
        .chain(task.variables.iter().map(|it| (&it.kind, &it.bytes)));
    let mut named = Vec::new();
    for (kind, origin) in types {
        if let Type::Named(names) = kind
            && !named.contains(&names)
        {
            named.push(names);
            names
                .iter()
                .enumerate()
                .for_each(|(value, name)| out.line(origin, format!("const int {name} = {value};")));
        }
    }
    for (name, kind, value, origin) in &task.constants {
        out.line(origin, format!("const {kind} {name} = {};", expression(task, value, origin)?));
    }
    for act in &task.acts {
        for (part, text) in
            act.conditions.iter().chain([&act.value]).enumerate().filter(|it| !it.1.is_empty())
        {
            let element = crate::task::CONDITIONS
                .get(part)
                .and_then(|name| task.text[act.bytes.clone()].find(&format!("<{name}")));
            let origin = act.bytes.start + element.unwrap_or(0)..act.bytes.end;
            out.line(
                &origin,
                format!("formula {} = ({});", formula(act, part), expression(task, text, &origin)?),
            );
        }
    }
    out.line(top, "module humanOperators");
    out.line(top, "  submitted : bool init false;");
    for variable in task.variables.iter().filter(|variable| variable.role != Role::Input) {
        let initial = expression(task, &variable.initial, &variable.bytes)?;
        out.line(
            &variable.bytes,
            format!("  {} : {} init {initial};", variable.name, declared(&variable.kind)),
        );
    }
    task.acts.iter().for_each(|act| {
        out.line(&act.bytes, format!("  {} : [actReady..actDone] init actReady;", act.name))
    });
    for rule in rules {
        let updates: Vec<String> =
            rule.updates.iter().map(|(name, value)| format!("({name}' = {value})")).collect();
        out.line(
            &task.acts[rule.act].bytes,
            format!("  [{STEP}] {} -> {}; // {}", rule.guard, updates.join(" & "), rule.words),
        );
    }
    out.line(top, format!("  [{STEP}] true -> true; // Waits"));
    let ends = task
        .acts
        .iter()
        .filter(|act| act.operator.is_none())
        .map(|act| format!(" & ({0}' = ({0} = actExecuting ? actDone : {0}))", act.name));
    let releases = task
        .variables
        .iter()
        .filter(|it| it.role == Role::AutoReset)
        .map(|it| format!(" & ({}' = false)", it.name));
    out.line(
        top,
        format!(
            "  [EOFMHandshake] submitted & !ready -> (submitted' = false){};",
            ends.chain(releases).collect::<String>()
        ),
    );
    out.line(top, "endmodule");
    let (declare, step) = (
        |flag: &str| format!("{flag} : [Initial..Error] init Initial;"),
        format!("[{STEP}] !terminationCondition ->"),
    );
    if lazy {
        let (variables, count): (String, _) =
            (flags.iter().map(|flag| declare(&flag.0)).collect(), flags.len());
        let clear: String =
            flags.iter().map(|(flag, _)| format!(" & ({flag}' = NoError)")).collect();
        out.line(top, format!("module eofmCognition {variables} {DRAWN} : [-1..{count}] init {count}; {step} ({DRAWN}' = 0){clear}; endmodule"));
    }
    for (flag, chance) in flags.iter().filter(|_| !lazy) {
        out.line(top, format!("module {flag}_function"));
        out.line(top, format!("  {}", declare(flag)));
        out.line(
            top,
            format!("  {step} {chance} : ({flag}' = Error) + 1 - {chance} : ({flag}' = NoError);"),
        );
        out.line(top, "endmodule");
    }
    Ok(out)
}

/// A device that shows the task's inputs and never changes them.
pub fn device_template(task: &Task) -> String {
    let inputs = || task.variables.iter().filter(|variable| variable.role == Role::Input);
    let actions = task.variables.iter().filter(|it| !matches!(it.role, Role::Input | Role::Local));
    let actions = actions.map(|action| action.name.as_str()).collect::<Vec<_>>().join(", ");
    let end = task
        .roots()
        .map(|root| format!("{} = actDone", task.acts[root].name))
        .collect::<Vec<_>>()
        .join(" | ");
    let variables: String =
        inputs().map(|input| format!("  {} : {};\n", input.name, declared(&input.kind))).collect();
    let updates: String =
        inputs().map(|input| format!("\n    & ({0}' = {0})", input.name)).collect();
    format!(
        "// When a run is over.\nformula terminationCondition = {end};\n\nmodule sys\n  ready : bool init true;\n{variables}\n  \
         [EOFMHandshake] submitted & !ready -> (ready' = true);\n  // Give each input its next value. The person's actions: {actions}.\n  \
         [EOFMProcessAction] ready & submitted -> (ready' = false){updates};\nendmodule\n"
    )
}
