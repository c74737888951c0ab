//! The names that a formula may use, their types, and the errors met while finding them.

use std::{collections::BTreeSet, sync::Arc};

use auscult_core::{Diagnostic, Severity, wording};
use rossi::{
    LabeledPredicate, NamedElement,
    ast::Span,
    formula::{self, ProblemKind, SealedTypeEnvironment, TypeCheckResult, TypeEnvironmentBuilder},
};

use super::{
    lower::{Lowering, lower_type},
    model::Labelled,
    read::Origin,
};
use crate::math::{Type, Variable};

#[derive(Clone, Default)]
pub struct Scope {
    declared: BTreeSet<String>,
    types: TypeEnvironmentBuilder,
}

/// Collects the diagnostics of one component.
pub struct Log<'a> {
    pub origin: &'a Origin,
    pub diagnostics: Vec<Diagnostic>,
}

impl Log<'_> {
    pub fn error(&mut self, span: Option<Span>, message: impl Into<String>) {
        self.diagnostics.push(self.origin.error(span, message));
    }

    pub fn warning(&mut self, span: Option<Span>, message: impl Into<String>) {
        self.diagnostics
            .push(Diagnostic { severity: Severity::Warning, ..self.origin.error(span, message) });
    }

    pub fn hint(&mut self, hint: impl Into<String>) {
        if let Some(last) = self.diagnostics.last_mut() {
            last.hint = Some(hint.into());
        }
    }

    pub fn suggest<'n>(&mut self, name: &str, known: impl IntoIterator<Item = &'n str>) {
        if let Some(near) = wording::closest(name, known) {
            self.hint(format!("Did you mean {near}?"));
        }
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

fn raise(ty: &Type) -> formula::Type {
    match ty {
        Type::Bool => formula::Type::Bool,
        Type::Int => formula::Type::Int,
        Type::Carrier(name) => formula::Type::Given(name.to_string()),
        Type::Set(element) => formula::Type::Pow(Arc::new(raise(element))),
        Type::Pair(parts) => {
            formula::Type::Prod(Arc::new(raise(&parts.0)), Arc::new(raise(&parts.1)))
        }
    }
}

impl Scope {
    pub fn has(&self, name: &str) -> bool {
        self.declared.contains(name)
    }

    /// Adds a name of known type. Says whether it is new.
    pub fn add(&mut self, variable: &Variable) -> bool {
        self.types.insert(&*variable.name, raise(&variable.ty));
        self.declared.insert(variable.name.to_string())
    }

    /// Adds a name whose type the formulas to come must show.
    pub fn declare(&mut self, element: &NamedElement, log: &mut Log) {
        if element.name.ends_with('\'') {
            log.error(
                element.span,
                format!("A declared name cannot end in a prime, as {} does.", element.name),
            );
        } else if !self.declared.insert(element.name.clone()) {
            log.error(element.span, format!("The name {} is already in use.", element.name));
        }
    }

    /// The declared names with the types that were found. `by` names the formulas that should give them.
    pub fn typed(&self, elements: &[NamedElement], by: &str, log: &mut Log) -> Vec<Variable> {
        let is_consequence = log.has_errors();
        let typed = |element: &NamedElement| {
            let ty = self.types.get(&element.name).and_then(lower_type);
            if ty.is_none() && !is_consequence {
                log.error(element.span, format!("{} has no type.", element.name));
                log.hint(format!("Add {by} such as “{} ∈ ℕ”.", element.name));
            }
            Some(Variable { name: element.name.as_str().into(), ty: ty? })
        };
        elements.iter().filter_map(typed).collect()
    }

    /// Type-checks and lowers one formula, which `what` names in messages.
    pub fn check<F, T>(
        &mut self,
        (what, span): (&str, Option<Span>),
        free: &[String],
        type_check: impl FnOnce(&SealedTypeEnvironment) -> TypeCheckResult<F>,
        lower: impl FnOnce(&mut Lowering, &F) -> Option<T>,
        log: &mut Log,
    ) -> Option<T> {
        let unknown: Vec<&String> = free.iter().filter(|name| !self.has(name)).collect();
        for name in &unknown {
            log.error(
                span,
                format!("{what} uses {name}, which is not declared or cannot be used here."),
            );
            log.suggest(name, self.declared.iter().map(String::as_str));
        }
        if !unknown.is_empty() {
            return None;
        }
        let result = type_check(&self.types.make_snapshot());
        if let Some(problem) = result.problems.first() {
            let message = match &problem.kind {
                ProblemKind::UntypedIdentifier(_) | ProblemKind::UntypedExpression
                    if log.has_errors() =>
                {
                    return None;
                }
                ProblemKind::UntypedIdentifier(name) => {
                    format!("The type of {name} in {what} is not known yet.")
                }
                ProblemKind::UntypedExpression => {
                    format!("The type of a part of {what} cannot be told.")
                }
                ProblemKind::UncheckableApplication => {
                    format!("{what} uses an operator that is not part of Event-B's own language.")
                }
                _ => format!("The types in {what} do not match."),
            };
            log.error(
                span.map(|whole| {
                    problem.span.filter(|part| whole.contains(part.start)).unwrap_or(whole)
                }),
                message,
            );
            return None;
        }
        for (name, ty) in result.inferred.iter() {
            self.types.insert(name, ty.clone());
        }
        let lowered = result.typed.and_then(|typed| lower(&mut Lowering::default(), &typed));
        if lowered.is_none() {
            log.error(
                span,
                format!("{what} uses an operator from a theory, which is not supported."),
            );
        }
        lowered
    }

    /// `owner` names the component or event in messages, and `stem` the formulas that have no label.
    pub fn predicates(
        &mut self,
        items: &[LabeledPredicate],
        owner: &str,
        stem: &str,
        log: &mut Log,
    ) -> Vec<Labelled> {
        let mut labels = BTreeSet::new();
        let checked = |(index, item): (usize, &LabeledPredicate)| {
            let label = item.label.clone().unwrap_or_else(|| format!("{stem}{}", index + 1));
            if !labels.insert(label.clone()) {
                log.error(item.span, format!("{owner} uses the label {label} twice."));
            }
            let (what, predicate) = (format!("{owner}/{label}"), &item.predicate);
            let term = self.check(
                (&what, item.span),
                predicate.free_identifiers(),
                |types| predicate.type_check(types),
                Lowering::predicate,
                log,
            )?;
            Some(Labelled {
                label,
                term,
                is_theorem: item.is_theorem,
                is_inherited: false,
                place: log.origin.place(item.span),
            })
        };
        items.iter().enumerate().filter_map(checked).collect()
    }
}
