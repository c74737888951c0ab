//! From files to a model: a script, a machine, or both.

use auscult_bmethod::classical::{Machine, Runner};
use auscult_core::{Diagnostic, Options, Place, Source, wording};

use crate::{
    eval::Evaluator,
    fault::{Fault, Outcome},
    syntax::{self, Global, Kind, Script},
    system::System,
};

/// The process that guides a machine.
pub const GUIDE: &str = "MAIN";

pub struct Model {
    /// Empty, if there is only a machine.
    pub script: Script,
    pub script_file: Option<String>,
    pub machine: Option<Machine>,
    pub machine_file: Option<String>,
    pub warnings: Vec<Diagnostic>,
}

fn diagnostic(file: &str, text: &str, fault: &Fault) -> Diagnostic {
    match fault {
        Fault::Wrong(it) if it.0 == (0..0) => Diagnostic::error(file, &it.1),
        Fault::Wrong(it) => Diagnostic::error(file, &it.1).at(Place::in_text(text, it.0.clone())),
        Fault::Limit(reason) => Diagnostic::error(file, format!("Cannot go on: {reason}.")),
    }
}

fn read_script(source: &Source) -> Result<Script, Vec<Diagnostic>> {
    let text = source.text()?;
    syntax::read(&text)
        .map_err(|faults| faults.iter().map(|it| diagnostic(&source.name, &text, it)).collect())
}

/// Gives a new value to a constant that the script defines as a number.
fn set(script: &mut Script, name: &str, value: i64) -> Option<()> {
    let Some(Global::Definition(definition)) = script.globals[script.symbol(name)?] else {
        return None;
    };
    let (patterns, body) = &script.definitions[definition].clauses[0];
    let kind = &mut script.nodes[*body].kind;
    (patterns.is_empty() && matches!(kind, Kind::Int(_))).then(|| *kind = Kind::Int(value))
}

impl Model {
    pub fn load(sources: &[Source], options: &Options) -> Result<Self, Vec<Diagnostic>> {
        let (machines, scripts): (Vec<_>, Vec<_>) =
            sources.iter().partition(|it| it.extension() == "mch");
        let Some(first) = sources.first() else {
            return Err(Diagnostic::error("", "There is no file to check.").into());
        };
        if let Some(extra) = machines.get(1).or(scripts.get(1)) {
            return Err(Diagnostic::error(
                &extra.name,
                "Give at most one CSP script and one B machine.",
            )
            .into());
        }
        let mut settings = Vec::new();
        for (name, value) in &options.set {
            let message = format!("The value of {} must be a whole number.", wording::quote(name));
            settings.push((
                name.as_str(),
                value.trim().parse().map_err(|_| Diagnostic::error(&first.name, message))?,
            ));
        }
        let script = scripts.first().map(|source| read_script(source)).transpose();
        let machine = machines.first().map(|source| Machine::read(source, &settings)).transpose();
        let (mut script, machine) = match (script, machine) {
            (Ok(script), Ok(machine)) => (script.unwrap_or_default(), machine),
            (script, machine) => {
                return Err(script.err().into_iter().chain(machine.err()).flatten().collect());
            }
        };
        for (name, value) in settings {
            if set(&mut script, name, value).is_none()
                && !machine.as_ref().is_some_and(|it| it.can_set(name))
            {
                let message =
                    format!("There is no whole-number constant {} to set.", wording::quote(name));
                return Err(Diagnostic::error(&first.name, message).into());
            }
        }
        let name = |sources: &[&Source]| sources.first().map(|source| source.name.clone());
        let mut model = Self {
            script,
            script_file: name(&scripts),
            machine,
            machine_file: name(&machines),
            warnings: Vec::new(),
        };
        model.match_files()?;
        Ok(model)
    }

    fn match_files(&mut self) -> Result<(), Diagnostic> {
        let Some(file) = &self.script_file else { return Ok(()) };
        let Some(machine) = &self.machine else {
            if self.script.assertions.is_empty() {
                let empty = Diagnostic::error(
                    file,
                    "The script has no assertion, so there is nothing to check.",
                );
                return Err(empty.hint("Add one, such as: assert P :[deadlock free]"));
            }
            return Ok(());
        };
        if self.script.symbol(GUIDE).is_none() {
            return Err(Diagnostic::error(
                file,
                format!("To guide the machine, the script needs a process called {GUIDE}."),
            ));
        }
        for name in machine.operation_names() {
            let tags = &self.script.tags;
            if !tags.iter().any(|tag| tag.is_channel && self.script.names[tag.name] == name) {
                let message = format!(
                    "No channel is called {}, so that operation never runs.",
                    wording::quote(name)
                );
                self.warnings.push(Diagnostic::warning(file, message));
            }
        }
        Ok(())
    }

    pub fn diagnostic(&self, fault: &Fault) -> Diagnostic {
        let file = self.script_file.as_ref().or(self.machine_file.as_ref());
        diagnostic(file.map_or("", String::as_str), &self.script.text, fault)
    }

    /// What the checks on the machine are named after.
    pub fn machine_subject(&self) -> Option<String> {
        self.machine
            .as_ref()
            .map(|it| if self.script_file.is_some() { GUIDE } else { it.name() }.to_owned())
    }

    /// The guide and the machine, as far as there are any.
    pub fn system<'m>(&'m self, evaluator: &mut Evaluator<'m>) -> Outcome<System<'m>> {
        let guide =
            self.script.symbol(GUIDE).map(|name| evaluator.global(name)?.process()).transpose()?;
        let machine = self.machine.as_ref().map(|machine| Runner::new(machine, evaluator.budget));
        System::with(evaluator, guide, machine.transpose().map_err(Fault::limit)?)
    }
}
