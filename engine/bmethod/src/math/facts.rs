//! Two kinds of fact that are worth picking out of a list of conjuncts.

use std::collections::HashSet;

use super::{Name, Op, Term, Type};

const MAX_DEFINITION_DEPTH: u32 = 200;

/// A carrier set that consists of these names.
pub struct Enumeration {
    pub carrier: Name,
    pub members: Vec<Name>,
    /// Whether the conjuncts also say that the members differ.
    pub are_distinct: bool,
    /// The conjunct that lists them.
    pub conjunct: Term,
}

/// The carrier sets that `partition(S, {a}, {b})` or `S = {a, b}` lists, each once.
pub fn enumerations(conjuncts: &[Term]) -> Vec<Enumeration> {
    let mut found: Vec<Enumeration> =
        conjuncts.iter().filter_map(|conjunct| enumeration(conjunct, conjuncts)).collect();
    found.sort_by_key(|listed| !listed.are_distinct);
    let mut seen = HashSet::new();
    found.retain(|listed| seen.insert(listed.carrier.clone()));
    found
}

fn enumeration(conjunct: &Term, conjuncts: &[Term]) -> Option<Enumeration> {
    let (whole, sets) =
        conjunct.parts().split_first().filter(|(whole, _)| whole.is(Op::Universe))?;
    let Type::Carrier(carrier) = whole.ty().element() else { return None };
    let is_partition = conjunct.is(Op::Partition) && sets.iter().all(|set| set.parts().len() == 1);
    if !(is_partition || conjunct.is(Op::Equal)) || !sets.iter().all(|set| set.is(Op::Extension)) {
        return None;
    }
    let terms: Vec<&Term> = sets.iter().flat_map(Term::parts).collect();
    let members: Vec<Name> =
        terms.iter().map(|term| term.name().cloned()).collect::<Option<_>>()?;
    if members.is_empty() || members.iter().collect::<HashSet<_>>().len() < members.len() {
        return None;
    }
    let differ = |a: &Term, b: &Term| conjuncts.contains(&a.with(Op::Equal, b).negated());
    let are_distinct = is_partition
        || (0..terms.len())
            .all(|i| (0..i).all(|j| differ(terms[i], terms[j]) || differ(terms[j], terms[i])));
    Some(Enumeration {
        carrier: carrier.clone(),
        members,
        are_distinct,
        conjunct: conjunct.clone(),
    })
}

/// Takes the conjuncts `name = set` that `wanted` accepts out of the list, and gives them as a substitution.
/// Applying it to the conjuncts that are left is up to the caller.
pub fn take_definitions(
    conjuncts: &mut Vec<Term>,
    wanted: impl Fn(&Name, &Term) -> bool,
) -> Vec<(Name, Term)> {
    let mut definitions: Vec<(Name, Term)> = Vec::new();
    conjuncts.retain(|conjunct| {
        if !conjunct.is(Op::Equal) || !conjunct.parts()[0].ty().is_set() {
            return true;
        }
        let equation = conjunct.substitute(&definitions);
        let mut names = equation.parts().iter().filter_map(Term::name);
        let found = names.find_map(|name| {
            Some((name.clone(), equation.defines(name).filter(|set| wanted(name, set))?.clone()))
        });
        let deepest = definitions.iter().map(|(_, set)| set.depth()).max().unwrap_or(0);
        let Some(new) = found.filter(|(_, set)| set.depth() + deepest <= MAX_DEFINITION_DEPTH)
        else {
            return true;
        };
        for (_, set) in &mut definitions {
            *set = set.substitute(std::slice::from_ref(&new));
        }
        definitions.push(new);
        false
    });
    definitions
}
