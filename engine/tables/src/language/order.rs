//! Which table is evaluated after which, and which variables have nothing to do with each other.

use super::Problem;
use crate::spec::{Id, Part, Spec};

/// Ranks the variables and sorts them into parts. Gives a problem for each circle of same-tick reads.
pub fn arrange(spec: &mut Spec) -> Vec<Problem> {
    find_parts(spec);
    let count = spec.variables.len();
    let reads = |spec: &Spec, variable: Id| {
        spec.table_of(variable)
            .map(|table| spec.reads_now(spec.formulas_of(table)))
            .unwrap_or_default()
    };
    let (mut entered, mut finished) = (vec![false; count], vec![false; count]);
    let (mut problems, mut rank) = (Vec::new(), 0);
    for root in 0..count {
        if std::mem::replace(&mut entered[root], true) {
            continue;
        }
        let mut path = vec![(root, reads(spec, root))];
        while let Some((variable, waiting)) = path.last_mut() {
            match (*variable, waiting.pop()) {
                (variable, None) => {
                    (finished[variable], spec.variables[variable].rank) = (true, rank);
                    rank += 1;
                    path.pop();
                }
                (_, Some(read)) if !entered[read] => {
                    entered[read] = true;
                    path.push((read, reads(spec, read)));
                }
                (_, Some(read)) if !finished[read] && problems.len() < 10 => {
                    let members: Vec<Id> = path
                        .iter()
                        .map(|step| step.0)
                        .skip_while(|&member| member != read)
                        .collect();
                    problems.push(circle(spec, &members));
                }
                _ => {}
            }
        }
    }
    problems
}

fn circle(spec: &Spec, members: &[Id]) -> Problem {
    let first = &spec.variables[members[0]];
    let names = members[1..]
        .iter()
        .map(|&member| spec.variables[member].name.as_str())
        .chain([first.name.as_str()]);
    let message = format!(
        "These reads go round in a circle within one tick: {} reads {}.",
        first.name,
        names.collect::<Vec<_>>().join(", which reads ")
    );
    Problem::new(spec.table_of(members[0]).map_or(first.span, |table| table.span), message)
        .hint(format!("Read one of them at the tick before, as in prev({}).", first.name))
}

fn find_parts(spec: &mut Spec) {
    let assumed: Vec<Vec<Id>> =
        spec.assumptions.iter().map(|claim| spec.reads([claim.formula.node])).collect();
    let tabled = spec
        .tables
        .iter()
        .map(|table| spec.reads([vec![table.variable], spec.formulas_of(table)].concat()));
    let mut neighbours = vec![Vec::new(); spec.variables.len()];
    for group in tabled.chain(assumed.iter().cloned()) {
        for pair in group.windows(2) {
            neighbours[pair[0]].push(pair[1]);
            neighbours[pair[1]].push(pair[0]);
        }
    }
    let mut placed = vec![false; neighbours.len()];
    for root in 0..neighbours.len() {
        let (mut part, mut pending) = (Part::default(), vec![root]);
        while let Some(variable) = pending.pop() {
            if !std::mem::replace(&mut placed[variable], true) {
                spec.variables[variable].part = spec.parts.len();
                part.variables.push(variable);
                pending.extend(&neighbours[variable]);
            }
        }
        if !part.variables.is_empty() {
            spec.parts.push(part);
        }
    }
    for (index, variables) in assumed.iter().enumerate() {
        match variables.first() {
            Some(&variable) => spec.parts[spec.variables[variable].part].assumptions.push(index),
            None => spec.general_assumptions.push(index),
        }
    }
}
