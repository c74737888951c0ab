//! Declarations, and the check that every name has one.

use std::collections::BTreeSet;

use auscult_core::wording;

use super::{
    lex::{self, END, NAME},
    parse::{DOT, Parser},
    tree::*,
};
use crate::{
    eval::{BUILT_IN, UNSUPPORTED},
    fault::{Fault, Outcome},
};

const MAX_ERRORS: usize = 20;

pub fn read(text: &str) -> Result<Script, Vec<Fault>> {
    let tokens = lex::tokens(text).map_err(|fault| vec![fault])?;
    let script = Script { text: text.to_owned(), ..Script::default() };
    let (mut parser, mut faults) = (Parser { script, tokens, ..Parser::default() }, Vec::new());
    while parser.peek() != END && faults.len() < MAX_ERRORS {
        let start = parser.at;
        if let Err(fault) = parser.declaration() {
            faults.push(fault);
            parser.recover(start);
        }
    }
    if faults.is_empty() {
        faults = unknown_names(&parser.script);
    }
    if faults.is_empty() { Ok(parser.script) } else { Err(faults) }
}

impl Parser {
    /// Goes on at the next word in the first column.
    fn recover(&mut self, start: usize) {
        (self.at, self.nesting, self.in_sequence) = (self.at.max(start + 1), 0, false);
        while self.peek() != END
            && !(self.script.text[..self.token().span.start].ends_with('\n')
                && matches!(self.peek(), NAME | "channel" | "datatype" | "nametype" | "assert"))
        {
            self.at += 1;
        }
    }

    fn declare(&mut self, start: usize, name: Symbol, meaning: Global) -> Outcome<()> {
        match self.script.globals[name].replace(meaning) {
            None => Ok(()),
            Some(_) => Err(self.twice(start, name)),
        }
    }

    fn twice(&self, start: usize, name: Symbol) -> Fault {
        let name = wording::quote(&self.script.names[name]);
        Fault::wrong(&self.tokens[start].span, format!("{name} is declared twice."))
    }

    fn tag(
        &mut self,
        start: usize,
        name: Symbol,
        fields: Vec<Id>,
        is_channel: bool,
    ) -> Outcome<usize> {
        let tag = self.script.tags.len();
        self.script.tags.push(Tag { name, fields, is_channel });
        self.declare(start, name, Global::Tag(tag)).map(|()| tag)
    }

    fn field_types(&mut self, opener: &str) -> Outcome<Vec<Id>> {
        if self.eat(opener) {
            self.separated(".", |it| it.expression(DOT + 1))
        } else {
            Ok(Vec::new())
        }
    }

    fn declaration(&mut self) -> Outcome<()> {
        let (start, word) = (self.at, self.peek());
        match word {
            "include" | "module" | "instance" | "Timed" => {
                return Err(self.unsupported(&wording::quote(word)));
            }
            NAME | "(" => {
                let globals = |parser: &Self, name: Symbol| match parser.script.globals[name] {
                    Some(Global::Definition(earlier)) => Some(earlier),
                    _ => None,
                };
                return self.definition(globals)?.into_iter().try_for_each(|new| {
                    self.declare(start, self.script.definitions[new].name, Global::Definition(new))
                });
            }
            "channel" | "datatype" | "nametype" | "subtype" | "assert" | "transparent"
            | "external" | "print" => self.at += 1,
            _ => return Err(self.unexpected("a declaration")),
        }
        match word {
            "channel" => {
                let names = self.separated(",", |parser| Ok((parser.at, parser.name()?)))?;
                let fields = self.field_types(":")?;
                names
                    .into_iter()
                    .try_for_each(|(at, name)| self.tag(at, name, fields.clone(), true).map(drop))
            }
            "datatype" | "nametype" | "subtype" => {
                let name = self.name()?;
                self.expect("=")?;
                let meaning = if word == "datatype" {
                    Global::Datatype(self.separated("|", |parser| {
                        let (at, name, fields) =
                            (parser.at, parser.name()?, parser.field_types(".")?);
                        parser.tag(at, name, fields, false)
                    })?)
                } else {
                    Global::Nametype(self.separated("|", Self::whole)?)
                };
                self.declare(start + 1, name, meaning)
            }
            "assert" => self.assertion(start),
            "print" => self.whole().map(drop),
            _ => self.separated(",", Self::name).map(drop),
        }
    }

    pub fn local_definitions(&mut self) -> Outcome<Vec<usize>> {
        let mut group: Vec<usize> = Vec::new();
        while !self.eat("within") {
            let earlier = |parser: &Self, name: Symbol| {
                group.iter().copied().find(|&it| parser.script.definitions[it].name == name)
            };
            let new = self.definition(earlier)?;
            group.extend(new);
        }
        for &definition in &group {
            self.script.definitions[definition].siblings = group.clone();
        }
        Ok(group)
    }

    fn define(
        &mut self,
        start: usize,
        name: Symbol,
        arities: Vec<usize>,
        clause: (Vec<Id>, Id),
    ) -> usize {
        let (span, clauses) = (self.since(start), vec![clause]);
        self.script.definitions.push(Definition {
            name,
            span,
            arities,
            clauses,
            siblings: Vec::new(),
        });
        self.script.definitions.len() - 1
    }

    pub fn lambda(&mut self, start: usize, patterns: Vec<Id>, body: Id) -> usize {
        let name = self.intern("λ".into());
        self.define(start, name, vec![patterns.len()], (patterns, body))
    }

    /// One equation. Gives the definitions that are new: none, if it is a further clause of an `earlier` one.
    fn definition(
        &mut self,
        earlier: impl Fn(&Self, Symbol) -> Option<usize>,
    ) -> Outcome<Vec<usize>> {
        let start = self.at;
        if self.peek() == "(" {
            return self.pattern_definition();
        }
        let name = self.name()?;
        if matches!(self.peek(), "::" | ",") {
            // A type annotation: types are checked as values are computed.
            while !self.token().starts_line {
                self.at += 1;
            }
            return Ok(Vec::new());
        }
        let mut brackets = Vec::new();
        while self.eat("(") {
            brackets.push(self.arguments()?);
        }
        self.expect("=")?;
        let arities: Vec<usize> = brackets.iter().map(Vec::len).collect();
        let clause = (brackets.concat(), self.whole()?);
        match earlier(self, name).map(|it| &mut self.script.definitions[it]) {
            None => return Ok(vec![self.define(start, name, arities, clause)]),
            Some(old) if old.arities == arities && !arities.is_empty() => old.clauses.push(clause),
            Some(_) => return Err(self.twice(start, name)),
        }
        Ok(Vec::new())
    }

    /// `(a, b) = e` defines `a` as `(\ (a, b) @ a)(e)`, and `b` likewise.
    fn pattern_definition(&mut self) -> Outcome<Vec<usize>> {
        let (start, pattern) = (self.at, self.whole()?);
        self.expect("=")?;
        let (value, mut names) = (self.whole()?, self.script.nodes[pattern].free.clone());
        names.retain(|&name| self.script.names[name] != "_");
        let define = |name| {
            let part = self.node(start, Kind::Name(name));
            let picker = self.lambda(start, vec![pattern], part);
            let picker = self.node(start, Kind::Lambda(picker));
            let body = self.node(start, Kind::Call(picker, vec![value]));
            self.define(start, name, Vec::new(), (Vec::new(), body))
        };
        Ok(names.into_iter().map(define).collect())
    }

    fn assertion(&mut self, start: usize) -> Outcome<()> {
        let is_negated = self.eat("not");
        let (first, sign) = (self.whole()?, self.peek());
        let (subject, claim, model) = if self.eat("[T=") || self.eat("[F=") || self.eat("[FD=") {
            let model = match sign {
                "[T=" => Model::Traces,
                "[F=" => Model::Failures,
                _ => Model::Divergences,
            };
            (self.whole()?, Claim::Refines(first), model)
        } else if self.eat(":[") {
            let (claim, model) = self.property()?;
            (first, claim, model)
        } else {
            (first, Claim::IsTrue, Model::Traces)
        };
        if self.peek() == ":[" {
            return Err(self.unsupported("options on assertions"));
        }
        let span = self.since(start);
        self.script.assertions.push(Assertion { span, is_negated, subject, claim, model });
        Ok(())
    }

    fn words(&mut self) -> Vec<String> {
        let mut words = Vec::new();
        while let Ok(word) = self.name() {
            words.push(self.script.names[word].clone());
            self.eat("-");
        }
        words
    }

    fn property(&mut self) -> Outcome<(Claim, Model)> {
        let start = self.at;
        let claim = match self.words().join(" ").as_str() {
            "deadlock free" => Claim::DeadlockFree,
            "divergence free" | "livelock free" => Claim::DivergenceFree,
            "deterministic" => Claim::Deterministic,
            _ => {
                self.at = start;
                return Err(self.unexpected("deadlock free, divergence free or deterministic"));
            }
        };
        let mut model = Model::Divergences;
        if self.eat("[") {
            let start = self.at;
            match self.words().concat().as_str() {
                "FD" => {}
                "F" if claim != Claim::DivergenceFree => model = Model::Failures,
                _ => {
                    self.at = start;
                    return Err(self.unexpected("a model that can show this property, such as FD"));
                }
            }
            self.expect("]")?;
        }
        self.expect("]").map(|()| (claim, model))
    }
}

fn unknown_names(script: &Script) -> Vec<Fault> {
    let mut uses = Vec::new();
    let node = |&id: &Id| {
        (BTreeSet::from_iter(script.nodes[id].free.clone()), script.nodes[id].span.start)
    };
    for global in script.globals.iter().flatten() {
        match global {
            Global::Definition(it) => {
                uses.push((script.free_in_definition(*it), script.definitions[*it].span.start))
            }
            Global::Tag(tag) => uses.extend(script.tags[*tag].fields.iter().map(node)),
            Global::Nametype(types) => uses.extend(types.iter().map(node)),
            Global::Datatype(_) => {}
        }
    }
    for assertion in &script.assertions {
        uses.push(node(&assertion.subject));
        if let Claim::Refines(specification) = &assertion.claim {
            uses.push(node(specification));
        }
    }
    uses.sort_by_key(|(_, start)| *start);
    let mut reported = BTreeSet::new();
    let mentions = uses.iter().flat_map(|(names, start)| names.iter().map(|name| (*name, *start)));
    let unknown = mentions.filter(|&(name, _)| {
        script.globals[name].is_none()
            && !BUILT_IN.contains(&&*script.names[name])
            && reported.insert(name)
    });
    let fault = |(name, start): (Symbol, usize)| {
        let is_use = |node: &&Node| {
            node.span.start >= start && matches!(node.kind, Kind::Name(it) if it == name)
        };
        let span = script.nodes.iter().find(is_use).map_or(start..start, |node| node.span.clone());
        let (text, names) = (&*script.names[name], script.names.iter().zip(&script.globals));
        let known = names.filter(|(_, meaning)| meaning.is_some()).map(|(name, _)| name.as_str());
        let quoted = wording::quote(text);
        let message = match wording::closest(text, known.chain(BUILT_IN.iter().copied())) {
            _ if UNSUPPORTED.contains(&text) => format!("Auscult does not support {quoted}."),
            Some(near) => {
                format!("{quoted} is not declared. Did you mean {}?", wording::quote(near))
            }
            None => format!("{quoted} is not declared."),
        };
        Fault::wrong(&span, message)
    };
    unknown.take(MAX_ERRORS).map(fault).collect()
}
