//! The evaluator of expressions. A process evaluates to a [`Term`], as far as its first events.

mod builtins;
mod patterns;
mod processes;
mod types;
mod value;

use std::{collections::HashMap, rc::Rc};

use auscult_core::{Budget, wording};
use auscult_explore::Stop;
pub use builtins::{BUILT_IN, UNSUPPORTED};
use value::{Closure, Endless, fits};
pub use value::{Scope, Value};

use crate::{
    fault::{Fault, Outcome},
    syntax::{Bracket, Global, Id, Kind, Script, Statement, Symbol},
    term::{Process, Term, Terms},
};

const MAX_DEPTH: u32 = 700;
const WORK_BETWEEN_LOOKS: usize = 1 << 15;

#[derive(Clone)]
enum Constant {
    Unknown,
    Underway,
    Known(Value),
}

pub struct Evaluator<'a> {
    pub script: &'a Script,
    pub budget: &'a Budget<'a>,
    pub terms: Terms,
    /// The innermost call that each process is the result of.
    pub calls: HashMap<Process, (Symbol, Vec<Value>)>,
    constants: Vec<Constant>,
    field_types: Vec<Option<Rc<[Value]>>>,
    depth: u32,
    work: usize,
}

impl<'a> Evaluator<'a> {
    pub fn new(script: &'a Script, budget: &'a Budget<'a>) -> Self {
        Self {
            script,
            budget,
            terms: Terms::new(),
            calls: HashMap::new(),
            constants: vec![Constant::Unknown; script.names.len()],
            field_types: vec![None; script.tags.len()],
            depth: 0,
            work: 0,
        }
    }

    pub fn spend(&mut self, work: usize) -> Outcome<()> {
        self.work += work;
        if self.work >= WORK_BETWEEN_LOOKS {
            self.work = 0;
            if self.terms.bytes > self.budget.memory_bytes() / 2 {
                return Err(Stop::Memory.into());
            } else if self.budget.is_spent() {
                return Err(Stop::Time.into());
            }
        }
        Ok(())
    }

    /// Runs `work` one level deeper.
    pub fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        if self.depth >= MAX_DEPTH {
            return Err(Fault::limit("a recursion goes too deep, or has no event before it"));
        }
        self.spend(1)?;
        self.depth += 1;
        let done = work(self);
        self.depth -= 1;
        done
    }

    pub fn value(&mut self, id: Id, scope: &Scope) -> Outcome<Value> {
        self.nested(|this| this.compute(id, scope)).map_err(|fault| self.at(id, fault))
    }

    fn at(&self, id: Id, fault: Fault) -> Fault {
        fault.or_at(&self.script.nodes[id].span)
    }

    pub fn truth(&mut self, id: Id, scope: &Scope) -> Outcome<bool> {
        self.value(id, scope)?.truth().map_err(|fault| self.at(id, fault))
    }

    pub fn process(&mut self, id: Id, scope: &Scope) -> Outcome<Process> {
        self.value(id, scope)?.process().map_err(|fault| self.at(id, fault))
    }

    fn values(&mut self, ids: &[Id], scope: &Scope) -> Outcome<Vec<Value>> {
        ids.iter().map(|&id| self.value(id, scope)).collect()
    }

    fn compute(&mut self, id: Id, scope: &Scope) -> Outcome<Value> {
        match &self.script.nodes[id].kind {
            Kind::Int(number) => Ok(Value::Int(*number)),
            Kind::Bool(truth) => Ok(Value::Bool(*truth)),
            Kind::Name(name) => match scope.iter().rfind(|(bound, _)| bound == name) {
                Some((_, Value::Function(closure))) => self.apply(closure.clone()),
                Some((_, value)) => Ok(value.clone()),
                // A process may be an argument in its own definition.
                None if self.is_underway(*name) => self.later(id, scope).map(Value::Process),
                None => self.global(*name),
            },
            Kind::If(condition, then, otherwise) => {
                let branch = if self.truth(*condition, scope)? { then } else { otherwise };
                self.value(*branch, scope)
            }
            Kind::Call(function, arguments) => self.call(*function, arguments, scope),
            &Kind::Binary(sign @ ("and" | "or"), left, right) => {
                let first = self.truth(left, scope)?;
                Ok(Value::Bool(if first == (sign == "or") {
                    first
                } else {
                    self.truth(right, scope)?
                }))
            }
            Kind::Binary("&" | "[]" | "|~|" | "|||" | ";" | "/\\" | "[>" | "\\", ..)
            | Kind::Prefix(..)
            | Kind::Parallel(..)
            | Kind::Exception(..)
            | Kind::Rename(..)
            | Kind::Replicated(..) => self.compose(id, scope).map(Value::Process),
            _ => self.data(id, scope),
        }
    }

    #[inline(never)]
    fn data(&mut self, id: Id, scope: &Scope) -> Outcome<Value> {
        let value = match &self.script.nodes[id].kind {
            Kind::Unary(sign, only) => builtins::unary(sign, &self.value(*only, scope)?)?,
            Kind::Binary(sign, left, right) => {
                builtins::binary(sign, &self.value(*left, scope)?, &self.value(*right, scope)?)?
            }
            Kind::Tuple(parts) => Value::Tuple(self.values(parts, scope)?.into()),
            Kind::Collection(bracket, parts, statements) => {
                self.collection(*bracket, parts, statements, scope)?
            }
            Kind::Range(bracket, low, high) => {
                let low = self.value(*low, scope)?.int()?;
                range(*bracket, low, high.map(|high| self.value(high, scope)?.int()).transpose()?)?
            }
            Kind::Let(definitions, body) => {
                let mut inner = self.trimmed(id, scope);
                self.bind_siblings(definitions, &mut inner);
                return self.value(*body, &inner);
            }
            &Kind::Lambda(definition) => Value::Function(Rc::new(Closure {
                definition,
                scope: self.trimmed(id, scope),
                given: Vec::new(),
            })),
            _ => unreachable!("`compute` takes the other kinds"),
        };
        let mut parts = 0;
        value.weigh(0, &mut parts)?;
        self.spend(parts).map(|()| value)
    }

    #[inline(never)]
    fn collection(
        &mut self,
        bracket: Bracket,
        parts: &[Id],
        statements: &[Statement],
        scope: &Scope,
    ) -> Outcome<Value> {
        let mut all = Vec::new();
        for scope in self.solutions(statements, scope)? {
            for value in self.values(parts, &scope)? {
                match bracket {
                    Bracket::Events => all.extend(self.productions(&value)?),
                    _ => all.push(value),
                }
                fits(all.len())?;
            }
        }
        if bracket == Bracket::Sequence { Ok(Value::Sequence(all.into())) } else { Value::set(all) }
    }

    /// The part of `scope` that a node mentions.
    fn trimmed(&self, id: Id, scope: &Scope) -> Scope {
        let binding = |name: &Symbol| scope.iter().rfind(|(bound, _)| bound == name).cloned();
        self.script.nodes[id].free.iter().filter_map(binding).collect()
    }

    fn bind_siblings(&self, definitions: &[usize], scope: &mut Scope) {
        let outer = scope.clone();
        scope.extend(definitions.iter().map(|&definition| {
            let closure = Closure { definition, scope: outer.clone(), given: Vec::new() };
            (self.script.definitions[definition].name, Value::Function(Rc::new(closure)))
        }));
    }

    /// The scopes in which all of `statements` hold, in order.
    fn solutions(&mut self, statements: &[Statement], scope: &Scope) -> Outcome<Vec<Scope>> {
        let mut scopes = vec![scope.clone()];
        for statement in statements {
            for scope in std::mem::take(&mut scopes) {
                match *statement {
                    Statement::Provided(condition) => {
                        scopes.extend(self.truth(condition, &scope)?.then_some(scope));
                    }
                    Statement::Each(pattern, source) => {
                        let all = self.value(source, &scope)?;
                        let all = all.items().or_else(|_| all.members());
                        for value in all.map_err(|fault| self.at(source, fault))? {
                            let mut inner = scope.clone();
                            scopes
                                .extend(self.matches(pattern, value, &mut inner)?.then_some(inner));
                            fits(scopes.len())?;
                        }
                    }
                }
            }
        }
        Ok(scopes)
    }

    fn is_underway(&self, name: Symbol) -> bool {
        matches!(
            (&self.constants[name], &self.script.globals[name]),
            (Constant::Underway, Some(Global::Definition(_)))
        )
    }

    #[inline(never)]
    pub fn global(&mut self, name: Symbol) -> Outcome<Value> {
        match &self.constants[name] {
            Constant::Known(value) => return Ok(value.clone()),
            Constant::Underway => return Err(Fault::limit("recursive types are not supported")),
            Constant::Unknown => self.constants[name] = Constant::Underway,
        }
        let value = match &self.script.globals[name] {
            &Some(Global::Definition(definition)) => {
                self.apply(Rc::new(Closure { definition, scope: Vec::new(), given: Vec::new() }))
            }
            Some(Global::Tag(tag)) => Ok(Value::Tag(*tag)),
            Some(Global::Datatype(tags)) => self.datatype(tags),
            Some(Global::Nametype(types)) => self.nametype(types),
            None => self.built_in(&self.script.names[name]),
        };
        self.constants[name] = value.clone().map_or(Constant::Unknown, Constant::Known);
        value
    }

    #[inline(never)]
    fn call(&mut self, function: Id, arguments: &[Id], scope: &Scope) -> Outcome<Value> {
        match (self.value(function, scope)?, self.values(arguments, scope)?) {
            (Value::BuiltIn(name), arguments) => self.call_built_in(name, &arguments),
            (Value::Function(mut closure), arguments) => {
                let wanted =
                    self.script.definitions[closure.definition].arities[closure.given.len()];
                if wanted != arguments.len() {
                    let wanted = wording::count(wanted, "argument");
                    return Err(Fault::here(format!(
                        "This takes {wanted}, not {}.",
                        arguments.len()
                    )));
                }
                Rc::make_mut(&mut closure).given.push(arguments);
                self.apply(closure)
            }
            (other, _) => Err(other.is_not("a function")),
        }
    }

    /// The closure's result if it has all its arguments, and otherwise the closure.
    #[inline(never)]
    fn apply(&mut self, closure: Rc<Closure>) -> Outcome<Value> {
        let definition = &self.script.definitions[closure.definition];
        if closure.given.len() < definition.arities.len() {
            return Ok(Value::Function(closure));
        }
        let (arguments, mut scope) = (closure.given.concat(), closure.scope.clone());
        self.bind_siblings(&definition.siblings, &mut scope);
        let outer = scope.len();
        for (patterns, body) in &definition.clauses {
            scope.truncate(outer);
            if self.all_match(patterns, &arguments, &mut scope)? {
                let value = self.value(*body, &scope)?;
                if let Value::Process(process) = value {
                    self.calls.entry(process).or_insert((definition.name, arguments));
                }
                return Ok(value);
            }
        }
        let call = self.show_call(definition.name, &arguments);
        Err(Fault::here(format!("No clause fits the call {}.", wording::quote(&call))))
    }

    pub fn show_call(&self, name: Symbol, arguments: &[Value]) -> String {
        let arguments =
            (!arguments.is_empty()).then(|| Value::Tuple(arguments.into()).show(self.script));
        format!("{}{}", self.script.names[name], arguments.unwrap_or_default())
    }

    /// A process that is evaluated only when it is reached.
    fn later(&mut self, id: Id, scope: &Scope) -> Outcome<Process> {
        self.suspend(Term::Later, id, scope)
    }

    fn suspend(&mut self, term: fn(Id, Scope) -> Term, id: Id, scope: &Scope) -> Outcome<Process> {
        let (scope, mut parts) = (self.trimmed(id, scope), 0);
        scope.iter().try_for_each(|(_, value)| value.weigh(0, &mut parts))?;
        self.spend(parts)?;
        Ok(self.terms.add_weighing(term(id, scope), parts))
    }
}

fn range(bracket: Bracket, low: i64, high: Option<i64>) -> Outcome<Value> {
    let Some(high) = high else {
        return match bracket {
            Bracket::Sequence => Err(Fault::limit("infinite sequences are not supported")),
            _ => Ok(Value::Endless(Rc::new(Endless::From(low)))),
        };
    };
    fits(high.saturating_sub(low).clamp(0, i32::MAX.into()) as usize)?;
    let all = (low..=high).map(Value::Int).collect();
    Ok(if bracket == Bracket::Sequence { Value::Sequence(all) } else { Value::Set(all) })
}
