//! The static checks of contexts and machines.

use std::rc::Rc;

use auscult_core::Diagnostic;
use rossi::ast::Span;

use super::{
    events,
    lower::Lowering,
    model::{Component, Context, Labelled, Machine, Project},
    read::{Input, Origin, equation},
    scope::{Log, Scope},
};
use crate::math::{Name, Term, Type, Variable};

type Parsed = (rossi::Component, Rc<Origin>);

/// The names that a component refers to, each with whether it must be a machine.
fn references(component: &rossi::Component) -> Vec<(&String, bool)> {
    match component {
        rossi::Component::Context(context) => {
            context.extends.iter().map(|name| (name, false)).collect()
        }
        rossi::Component::Machine(machine) => machine
            .refines
            .iter()
            .map(|name| (name, true))
            .chain(machine.sees.iter().map(|name| (name, false)))
            .collect(),
    }
}

/// The components in an order in which each follows those it refers to.
pub fn order(components: &[Parsed]) -> Result<Vec<usize>, Vec<Diagnostic>> {
    let names: Vec<&str> = components.iter().map(|(component, _)| component.name()).collect();
    let (mut errors, mut needs) = (Vec::new(), Vec::new());
    for (index, (component, origin)) in components.iter().enumerate() {
        let mut log = Log { origin, diagnostics: Vec::new() };
        if names[..index].contains(&component.name()) {
            log.error(
                component.name_span(),
                format!("Two components are called {}.", component.name()),
            );
        }
        let resolve = |(name, is_machine): (&String, bool)| {
            let fits = |(other, _): &Parsed| {
                other.name() == name && matches!(other, rossi::Component::Machine(_)) == is_machine
            };
            let found = components.iter().position(fits);
            if found.is_none() {
                let kind = if is_machine { "machine" } else { "context" };
                log.error(
                    component.name_span(),
                    format!("{} needs the {kind} {name}, which is not here.", component.name()),
                );
                log.hint("Open all of the project's files together.");
                log.suggest(
                    name,
                    names
                        .iter()
                        .copied()
                        .filter(|other| *other != component.name() && other != name),
                );
            }
            found
        };
        needs.push(references(component).into_iter().filter_map(resolve).collect::<Vec<_>>());
        errors.append(&mut log.diagnostics);
    }
    let (mut order, mut is_placed) = (Vec::new(), vec![false; components.len()]);
    while let Some(next) = (0..needs.len())
        .find(|&index| !is_placed[index] && needs[index].iter().all(|&need| is_placed[need]))
    {
        is_placed[next] = true;
        order.push(next);
    }
    if let Some((component, origin)) =
        is_placed.iter().position(|placed| !placed).map(|index| &components[index])
    {
        errors.push(origin.error(
            component.name_span(),
            format!(
                "{} rests on components that refer to each other in a circle.",
                component.name()
            ),
        ));
    }
    if errors.is_empty() { Ok(order) } else { Err(errors) }
}

pub fn project(input: Input) -> Result<(Project, Vec<Diagnostic>), Vec<Diagnostic>> {
    let mut project =
        Project { contexts: Vec::new(), machines: Vec::new(), settings: input.settings };
    let (mut diagnostics, mut broken) = (Vec::new(), Vec::new());
    for (component, origin) in
        order(&input.components)?.into_iter().map(|index| &input.components[index])
    {
        let mut log = Log { origin, diagnostics: Vec::new() };
        // What rests on a broken component would only repeat its errors.
        let is_supported =
            references(component).iter().all(|(name, _)| !broken.contains(&name.as_str()));
        match component {
            _ if !is_supported => {}
            rossi::Component::Context(context) => {
                project.contexts.push(project.context(context, &mut log))
            }
            rossi::Component::Machine(machine) => {
                project.machines.push(project.machine(machine, &mut log))
            }
        }
        if !is_supported || log.has_errors() {
            broken.push(component.name());
        }
        for diagnostic in log.diagnostics {
            if !diagnostics.contains(&diagnostic) {
                diagnostics.push(diagnostic);
            }
        }
    }
    if broken.is_empty() {
        let names = project.contexts.iter().flat_map(|context| {
            context.sets.iter().chain(context.constants.iter().map(|constant| &constant.name))
        });
        diagnostics.extend(project.settings.check(&names.map(|name| &**name).collect::<Vec<_>>()));
    }
    if diagnostics.iter().any(Diagnostic::is_error) {
        Err(diagnostics)
    } else {
        Ok((project, diagnostics))
    }
}

fn carrier(name: &Name) -> Variable {
    Variable { name: name.clone(), ty: Type::Carrier(name.clone()).set() }
}

impl Project {
    /// A component that uses the contexts `names` and those in `inherited`, with the names they bring.
    fn component(
        &self,
        (name, span): (&str, Option<Span>),
        names: &[String],
        inherited: &[usize],
        log: &mut Log,
    ) -> (Component, Scope) {
        let find = |name: &String| {
            self.contexts.iter().position(|context| context.component.name == *name)
        };
        let uses: Vec<usize> = names.iter().filter_map(find).collect();
        let mut contexts: Vec<usize> = uses
            .iter()
            .flat_map(|&used| &self.contexts[used].component.scope)
            .chain(inherited)
            .copied()
            .collect();
        contexts.sort_unstable();
        contexts.dedup();
        let mut scope = Scope::default();
        for context in contexts.iter().map(|&index| &self.contexts[index]) {
            for variable in
                context.sets.iter().map(carrier).chain(context.constants.iter().cloned())
            {
                if !scope.add(&variable) {
                    log.error(
                        span,
                        format!("Two of the contexts that {name} uses declare {}.", variable.name),
                    );
                }
            }
        }
        let (file, place) = (log.origin.file.clone(), log.origin.place(span));
        (
            Component {
                name: name.to_owned(),
                file,
                place,
                uses,
                scope: contexts,
                choices: Vec::new(),
            },
            scope,
        )
    }

    /// The user's values for `constants`, as equations.
    fn choices<'a>(
        &self,
        constants: impl Iterator<Item = &'a Variable>,
        scope: &Scope,
        log: &mut Log,
    ) -> Vec<(Name, Term)> {
        let choice = |constant: &Variable| {
            let (name, setting) = (&constant.name, self.settings.values.get(&*constant.name)?);
            let typed = equation(name, &setting.value).and_then(|equation| {
                let mut ignored = Log { origin: log.origin, diagnostics: Vec::new() };
                let free = equation.free_identifiers();
                let term = scope.clone().check(
                    (name, None),
                    free,
                    |types| equation.type_check(types),
                    Lowering::predicate,
                    &mut ignored,
                );
                term.ok_or_else(|| {
                    format!(
                        "{name} needs a value of the type {}, which {} is not.",
                        constant.ty,
                        auscult_core::wording::quote(&setting.value)
                    )
                })
            });
            typed
                .map(|term| (name.clone(), term))
                .map_err(|message| log.diagnostics.push(setting.error(message)))
                .ok()
        };
        constants.filter_map(choice).collect()
    }

    fn context(&self, parsed: &rossi::Context, log: &mut Log) -> Context {
        let (mut component, mut scope) =
            self.component((&parsed.name, parsed.name_span), &parsed.extends, &[], log);
        let sets: Vec<Name> = parsed.sets.iter().map(|set| set.name.as_str().into()).collect();
        parsed.sets.iter().chain(&parsed.constants).for_each(|element| scope.declare(element, log));
        for set in &sets {
            scope.add(&carrier(set));
        }
        let axioms = scope.predicates(&parsed.axioms, &parsed.name, "axm", log);
        let constants = scope.typed(&parsed.constants, "an axiom", log);
        let inherited = self.contexts_of(&component).flat_map(|context| &context.constants);
        component.choices = self.choices(inherited.chain(&constants), &scope, log);
        component.scope.push(self.contexts.len());
        Context { component, sets, constants, axioms }
    }

    fn machine(&self, parsed: &rossi::Machine, log: &mut Log) -> Machine {
        let refines = self
            .machines
            .iter()
            .position(|machine| Some(&machine.component.name) == parsed.refines.as_ref());
        let abstraction = refines.map(|index| &self.machines[index]);
        let inherited = abstraction.map_or(&[][..], |machine| &machine.component.scope);
        let (mut component, constants) =
            self.component((&parsed.name, parsed.name_span), &parsed.sees, inherited, log);
        component.choices = self.choices(
            self.contexts_of(&component).flat_map(|context| &context.constants),
            &constants,
            log,
        );

        let mut scope = constants.clone();
        parsed.variables.iter().for_each(|variable| scope.declare(variable, log));
        let is_declared =
            |variable: &Variable| parsed.variables.iter().any(|own| *own.name == *variable.name);
        let ancestors = abstraction.map(|machine| self.chain(machine)).unwrap_or_default();
        let gone: Vec<&Variable> = ancestors.iter().flat_map(|machine| &machine.hidden).collect();
        let kept_or_hidden = abstraction.map_or(&[][..], |machine| &machine.variables);
        for variable in gone.iter().copied().chain(kept_or_hidden) {
            if constants.has(&variable.name) || (gone.contains(&variable) && is_declared(variable))
            {
                log.error(
                    parsed.name_span,
                    format!(
                        "{} gives a new meaning to {}, a variable of an abstraction.",
                        parsed.name, variable.name
                    ),
                );
            }
        }
        for variable in kept_or_hidden {
            scope.add(variable);
        }
        let invariants = scope.predicates(&parsed.invariants, &parsed.name, "inv", log);
        let variables = scope.typed(&parsed.variables, "an invariant", log);
        let hidden =
            kept_or_hidden.iter().filter(|variable| !is_declared(variable)).cloned().collect();
        let mut machine = Machine {
            component,
            refines,
            variables,
            hidden,
            invariants,
            variants: Vec::new(),
            events: Vec::new(),
        };
        if machine.variables.len() == parsed.variables.len() {
            let mut concrete = constants.clone();
            for variable in &machine.variables {
                concrete.add(variable);
            }
            machine.variants =
                parsed.variants.iter().filter_map(|one| variant(one, &mut concrete, log)).collect();
            let builder = events::Builder {
                machine: &machine,
                abstraction,
                gone,
                constants: &constants,
                concrete: &concrete,
            };
            machine.events = builder.events(parsed, log);
        }
        machine
    }
}

fn variant(parsed: &rossi::Variant, scope: &mut Scope, log: &mut Log) -> Option<Labelled> {
    let expression = &parsed.expression;
    let span = parsed.span.or(expression.span());
    let term = scope.check(
        ("The variant", span),
        expression.free_identifiers(),
        |types| expression.type_check(types),
        Lowering::expression,
        log,
    )?;
    if *term.ty() != Type::Int && !term.ty().is_set() {
        log.error(span, "A variant must be an integer or a set.");
    }
    Some(Labelled {
        label: parsed.effective_label().to_owned(),
        term,
        is_theorem: false,
        is_inherited: false,
        place: log.origin.place(span),
    })
}
