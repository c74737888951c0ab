//! When a formula has a meaning: read from left to right, it never applies an operator outside its domain.

use super::{Binder, Form, Op, Term, Type, Variable};

/// The condition under which `term` is well defined; `⊤` if it always is.
pub fn well_defined(term: &Term) -> Term {
    let parts = term.parts();
    let op = match term.form() {
        Form::Op(op) => *op,
        Form::Bind(_, variables) => {
            let element = parts.get(1).map(|element| parts[0].implies(&well_defined(element)));
            let body = Term::all([well_defined(&parts[0])].into_iter().chain(element));
            return Term::quantify(Binder::ForAll, variables.clone(), body);
        }
        _ => return Term::bool(true),
    };
    if matches!(op, Op::And | Op::Or | Op::Implies) {
        let conditions =
            parts.iter().map(well_defined).enumerate().filter(|(_, needed)| !needed.is_true());
        return Term::all(conditions.map(|(index, needed)| match op {
            Op::Or => Term::op(Op::Or, &parts[..index]).negated().implies(&needed),
            _ => Term::op(Op::And, &parts[..index]).implies(&needed),
        }));
    }
    Term::all(parts.iter().map(well_defined).chain(own_conditions(op, parts)))
}

fn own_conditions(op: Op, parts: &[Term]) -> Vec<Term> {
    let zero = Term::int(0);
    let literal = |term: &Term, good: fn(i64) -> bool| matches!(term.form(), Form::Int(value) if good(*value));
    let at_least = |term: &Term, least: i64| match term.form() {
        Form::Int(value) if *value >= least => Term::bool(true),
        _ => term.with(Op::AtLeast, &Term::int(least)),
    };
    let inhabited = |set: &Term| {
        set.with(Op::Equal, &Term::extension(set.ty().element(), Vec::new())).negated()
    };
    match op {
        Op::Divide if !literal(&parts[1], |value| value != 0) => {
            vec![parts[1].with(Op::Equal, &zero).negated()]
        }
        Op::Modulo => vec![at_least(&parts[0], 0), at_least(&parts[1], 1)],
        Op::Power => vec![at_least(&parts[0], 0), at_least(&parts[1], 0)],
        Op::Card => vec![parts[0].under(Op::Finite)],
        Op::Apply => {
            vec![parts[1].with(Op::In, &parts[0].under(Op::Domain)), parts[0].under(Op::IsFunction)]
        }
        Op::IntersectionAll => vec![inhabited(&parts[0])],
        Op::Min | Op::Max if !parts[0].is(Op::Extension) || parts[0].parts().is_empty() => {
            let [bound, member] = ["b", "x"].map(|stem| Variable::fresh(stem, &Type::Int));
            let side = bound
                .term()
                .with(if op == Op::Min { Op::AtMost } else { Op::AtLeast }, &member.term());
            let bounds = member.term().with(Op::In, &parts[0]).implies(&side);
            let bounds = Term::quantify(Binder::ForAll, vec![member], bounds);
            let bounded = Term::quantify(Binder::Exists, vec![bound], bounds);
            vec![inhabited(&parts[0]), Term::any([parts[0].under(Op::Finite), bounded])]
        }
        _ => Vec::new(),
    }
}
