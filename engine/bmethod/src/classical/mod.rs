//! Classical B: one machine, read into typed terms and run one operation at a time.

mod lex;
mod parse;
mod run;
mod substitution;
mod typing;

use std::collections::{BTreeSet, HashMap};

use auscult_core::{Diagnostic, Place, Source};
use lex::Error;
use parse::{Parser, Tree};
pub use run::{Breach, Calls, Runner};
use substitution::{Located, Lowering, Substitution, plain};
use typing::Typing;

use crate::{
    eval::{Value, World},
    math::{Name, Op, Term, Type, Variable},
};

const DEFERRED_SIZE: i64 = 3;
/// How far an integer with no bound of its own is followed.
const REACH: i64 = 16;

struct Operation {
    name: String,
    parameters: Vec<Variable>,
    results: Vec<Variable>,
    /// The outermost precondition, and the guard directly inside it.
    precondition: Located,
    guard: Located,
    body: Substitution,
}

pub struct Machine {
    name: String,
    text: String,
    world: World,
    constants: Vec<Variable>,
    variables: Vec<Variable>,
    properties: Vec<Term>,
    invariants: Vec<Located>,
    initialisation: Substitution,
    operations: Vec<Operation>,
    settable: Vec<String>,
    notes: Vec<String>,
}

type Clauses<'t> = HashMap<&'t str, Vec<Tree<'t>>>;

fn clauses<'t>(parser: &mut Parser<'t>) -> Result<Clauses<'t>, Error> {
    parser.expect("MACHINE")?;
    let mut clauses = Clauses::from([("MACHINE", vec![parser.name()?])]);
    while !parser.eat("END") {
        let word = parser.peek().trim_start_matches("CONCRETE_").trim_start_matches("ABSTRACT_");
        let read: fn(&mut Parser<'t>) -> parse::Parsed<'t> = match word {
            "CONSTANTS" | "VARIABLES" => |it| it.list(",", Parser::name),
            "PROPERTIES" | "INVARIANT" | "ASSERTIONS" | "SETS" => {
                |it| it.list(";", Parser::formula)
            }
            "INITIALISATION" => |it| it.list(";", Parser::initialisation),
            "OPERATIONS" => |it| it.list(";", operation),
            _ => return Err(parser.unexpected("a clause or “END”")),
        };
        parser.at += 1;
        clauses.entry(word).or_default().extend(read(parser)?.parts);
    }
    if parser.peek().is_empty() {
        Ok(clauses)
    } else {
        Err(parser.unexpected("the end of the file"))
    }
}

/// The name over the results, the parameters and the body.
fn operation<'t>(parser: &mut Parser<'t>) -> parse::Parsed<'t> {
    let mut results = parser.list(",", Parser::name)?;
    let name = if parser.eat("<--") { parser.name()? } else { results.parts.remove(0) };
    let mut parameters = Tree::new(",", Vec::new(), &name.span);
    if parser.eat("(") {
        parameters = parser.list(",", Parser::name)?;
        parser.expect(")")?;
    }
    parser.expect("=")?;
    Ok(Tree::new(name.head, vec![results, parameters, parser.body()?], &name.span))
}

fn conjuncts<'a, 't>(trees: &'a [Tree<'t>]) -> Vec<&'a Tree<'t>> {
    trees
        .iter()
        .flat_map(|tree| if tree.head == "&" { conjuncts(&tree.parts) } else { vec![tree] })
        .collect()
}

fn unwrapped<'a, 't>(tree: &'a Tree<'t>) -> &'a Tree<'t> {
    if let (";" | "||", [only]) = (tree.head, &tree.parts[..]) { unwrapped(only) } else { tree }
}

/// Lowers a substitution that must give a value to each of `unset`.
fn lower(
    typing: &mut Typing,
    tree: &Tree,
    variables: &[Variable],
    unset: &[Variable],
) -> Result<Substitution, Error> {
    let names = |all: &[Variable]| BTreeSet::from_iter(all.iter().map(|it| it.name.clone()));
    let (writable, written) = (&names(variables) | &names(unset), BTreeSet::new());
    let mut lowering = Lowering { typing, writable, unset: names(unset), written };
    let lowered = lowering.lower(tree)?;
    lowering.unset.first().map_or(Ok(lowered), |it| {
        Err((tree.span.clone(), format!("“{}” may be left without a value.", plain(it))))
    })
}

impl Machine {
    /// `settings` give values to integer constants and to `MAXINT`, and sizes to deferred sets.
    pub fn read(source: &Source, settings: &[(&str, i64)]) -> Result<Self, Vec<Diagnostic>> {
        let text = source.text()?;
        let read = || {
            let mut tokens = lex::tokens(&text)?;
            let definitions = lex::definitions(&mut tokens)?;
            let (clauses, mut typing) = (
                clauses(&mut Parser { tokens, definitions, at: 0, nesting: 0 })?,
                Typing::default(),
            );
            Self::build(&clauses, settings, &mut typing)?;
            Self::build(&clauses, settings, &mut typing.second_pass())
        };
        match read() {
            Ok(machine) => Ok(Self { text, ..machine }),
            Err((span, message)) => {
                Err(Diagnostic::error(&source.name, message).at(Place::in_text(&text, span)).into())
            }
        }
    }

    fn build(
        clauses: &Clauses,
        settings: &[(&str, i64)],
        typing: &mut Typing,
    ) -> Result<Self, Error> {
        let clause = |name| clauses.get(name).map_or(&[][..], Vec::as_slice);
        let setting = |name: &str| settings.iter().find(|it| it.0 == name).map(|it| it.1);
        let (title, max_int) =
            (&clause("MACHINE")[0], setting("MAXINT").unwrap_or(i32::MAX.into()));
        #[rustfmt::skip]
        let built_in = [
            ("TRUE", Term::bool(true)), ("FALSE", Term::bool(false)), ("BOOL", Term::universe(&Type::Bool)),
            ("INTEGER", Term::universe(&Type::Int)), ("NATURAL", Term::op(Op::Naturals, [])),
            ("NATURAL1", Term::op(Op::Naturals1, [])), ("MAXINT", Term::int(max_int)), ("MININT", Term::int(!max_int)),
        ];
        built_in.into_iter().for_each(|(name, term)| typing.define(name, term));
        let (mut world, mut notes) = (World { reach: REACH, ..World::default() }, Vec::new());
        let (mut settable, stated) = (vec!["MAXINT".to_owned()], conjuncts(clause("PROPERTIES")));
        for set in clause("SETS") {
            let (name, members): (_, Vec<Name>) = match &set.parts[..] {
                [name, list] if set.head == "=" && list.head == "{" && !list.parts.is_empty() => {
                    (name.head, list.parts.iter().map(|it| it.head.into()).collect())
                }
                [] => {
                    let is_card =
                        |it: &Tree| it.parts.iter().map(|part| part.head).eq(["card", set.head]);
                    let card = stated.iter().find(|it| it.head == "=" && is_card(&it.parts[0]));
                    let size =
                        card.and_then(|it| it.parts[1].head.parse().ok()).or(setting(set.head));
                    let size = size.unwrap_or(DEFERRED_SIZE).clamp(1, 1000);
                    notes.push(format!(
                        "The deferred set {} is taken to have {size} members.",
                        set.head
                    ));
                    settable.push(set.head.to_owned());
                    (
                        set.head,
                        (1..=size).map(|number| format!("{}{number}", set.head).into()).collect(),
                    )
                }
                _ => {
                    return Err((
                        set.span.clone(),
                        "Expected a set's name, perhaps with its members.".into(),
                    ));
                }
            };
            let (ty, first) = (Type::Carrier(name.into()), world.elements.len() as u32);
            typing.define(name, Term::universe(&ty));
            for (number, member) in (first..).zip(&members) {
                typing.define(member, Variable { name: member.clone(), ty: ty.clone() }.term());
                if world.constants.insert(member.clone(), Value::Element(number)).is_some() {
                    return Err((set.span.clone(), format!("“{member}” is declared twice.")));
                }
            }
            world.elements.extend(members);
            world.carriers.insert(
                name.into(),
                Value::set((first..world.elements.len() as u32).map(Value::Element)),
            );
        }
        let constants = typing.declare(clause("CONSTANTS"))?;
        let mut properties =
            stated.iter().map(|it| typing.predicate(it)).collect::<Result<Vec<_>, _>>()?;
        for constant in constants.iter().filter(|it| it.ty == Type::Int) {
            settable.push(plain(&constant.name).to_owned());
            if let Some(value) = setting(plain(&constant.name)) {
                properties.retain(|it| {
                    it.defines(&constant.name).is_none_or(|value| !value.free().is_empty())
                });
                properties.insert(0, constant.term().with(Op::Equal, &Term::int(value)));
            }
        }
        let variables = typing.declare(clause("VARIABLES"))?;
        let claims = [conjuncts(clause("INVARIANT")), conjuncts(clause("ASSERTIONS"))].concat();
        let invariants = claims
            .iter()
            .map(|it| Ok((typing.predicate(it)?, it.span.clone())))
            .collect::<Result<_, Error>>()?;
        let start = clause("INITIALISATION").first().cloned().unwrap_or(Tree::new(
            ";",
            Vec::new(),
            &title.span,
        ));
        let (initialisation, mut operations) =
            (lower(typing, &start, &[], &variables)?, Vec::<Operation>::new());
        for tree in clause("OPERATIONS") {
            if operations.iter().any(|it| it.name == tree.head) {
                return Err((tree.span.clone(), format!("“{}” is declared twice.", tree.head)));
            }
            let (outer, mut body) = (typing.scope.len(), unwrapped(&tree.parts[2]));
            let parameters = typing.declare(&tree.parts[1].parts)?;
            let mut peel = |word| {
                let Some([condition, inner]) = (body.head == word).then_some(&body.parts[..])
                else {
                    return Ok((Term::bool(true), tree.span.clone()));
                };
                body = unwrapped(inner);
                typing.predicate(condition).map(|term| (term, condition.span.clone()))
            };
            let (precondition, guard, results) =
                (peel("PRE")?, peel("SELECT")?, typing.declare(&tree.parts[0].parts)?);
            let body = lower(typing, body, &variables, &results)?;
            typing.scope.truncate(outer);
            operations.push(Operation {
                name: tree.head.into(),
                parameters,
                results,
                precondition,
                guard,
                body,
            });
        }
        let (name, text) = (title.head.into(), String::new());
        Ok(Self {
            name,
            text,
            world,
            constants,
            variables,
            properties,
            invariants,
            initialisation,
            operations,
            settable,
            notes,
        })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn can_set(&self, name: &str) -> bool {
        self.settable.iter().any(|it| it == name)
    }

    pub fn operation_names(&self) -> impl Iterator<Item = &str> {
        self.operations.iter().map(|operation| operation.name.as_str())
    }
}
