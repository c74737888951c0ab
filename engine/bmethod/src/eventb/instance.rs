//! Values for the carrier sets and constants that satisfy the axioms.

use auscult_core::{Budget, Diagnostic, wording};

use super::model::{Component, Project};
use crate::{
    eval::{Compiler, Ended, Fault, Flow, Value, World, is_listable},
    math::{Enumeration, Form, Name, Op, Term, Type, Variable, enumerations, take_definitions},
    outline::Constant,
    prove::prove,
};

/// Small, but large enough to be interesting.
const PREFERRED: i64 = 3;
const SIZES: [u32; 7] = [3, 2, 4, 1, 5, 6, 8];
const MAX_SIZE: u32 = 10_000;
const FAR_REACH: i64 = 2_000;
const FUEL: u64 = 1_000_000;
const LONGEST_VALUE: usize = 120;

pub struct Instance {
    pub world: World,
    /// The sets and constants that the axioms leave open, with the values used.
    pub open: Vec<Constant>,
}

pub enum NoInstance {
    /// The user's own values are at fault.
    Refused(Diagnostic),
    Contradictory,
    NotFound(String),
}

impl Instance {
    pub fn find(
        project: &Project,
        component: &Component,
        budget: &Budget,
    ) -> Result<Self, NoInstance> {
        let axioms: Vec<Term> = project
            .axioms(component)
            .filter(|axiom| !axiom.is_theorem)
            .flat_map(|axiom| axiom.term.conjuncts())
            .collect();
        let finder = Finder { project, component, listed: enumerations(&axioms), axioms };
        let reason = match finder.search(budget)? {
            Ok(instance) => return Ok(instance),
            Err(reason) => reason,
        };
        let refutes = |choices: &[(Name, Term)]| {
            prove(
                finder.axioms.iter().chain(choices.iter().map(|(_, equation)| equation)),
                &Term::bool(false),
                budget,
            )
            .is_proved()
        };
        if refutes(&[]) {
            return Err(NoInstance::Contradictory);
        }
        let choices = &component.choices;
        let has_sizes = project.contexts_of(component).any(|context| !context.sets.is_empty());
        if !choices.is_empty() && (refutes(choices) || (reason.is_none() && !has_sizes)) {
            let values = wording::list(choices.iter().map(|(_, equation)| equation.to_string()));
            let message =
                format!("The axioms that {} uses cannot hold with {values}.", component.name);
            return Err(NoInstance::Refused(
                project.settings.values[&*choices[0].0].error(message),
            ));
        }
        Err(NoInstance::NotFound(
            reason.map_or("none of the values tried satisfies them".to_owned(), |fault| {
                fault.to_string()
            }),
        ))
    }

    /// The sentence that says which instance was used, if there was any choice.
    pub fn note(&self) -> Option<String> {
        let describe = |constant: &Constant| match constant.is_set {
            true => format!("card({}) = {}", constant.name, constant.value),
            false => format!("{} = {}", constant.name, constant.value),
        };
        (!self.open.is_empty()).then(|| {
            format!("Instance: {}.", self.open.iter().map(describe).collect::<Vec<_>>().join(", "))
        })
    }
}

struct Finder<'a> {
    project: &'a Project,
    component: &'a Component,
    axioms: Vec<Term>,
    listed: Vec<Enumeration>,
}

impl Finder<'_> {
    fn sets(&self) -> impl Iterator<Item = &Name> {
        self.project.contexts_of(self.component).flat_map(|context| &context.sets)
    }

    fn constants(&self) -> impl Iterator<Item = &Variable> {
        self.project.contexts_of(self.component).flat_map(|context| &context.constants)
    }

    fn enumeration(&self, set: &Name) -> Option<&Enumeration> {
        self.listed.iter().find(|listed| listed.carrier == *set)
    }

    /// An instance, or else the fault that cut the search short, if one did.
    fn search(&self, budget: &Budget) -> Result<Result<Instance, Option<Fault>>, NoInstance> {
        let mut conditions = self.axioms.clone();
        let definitions = take_definitions(&mut conditions, |_, set| {
            !is_listable(set) || set.is(Op::Range) || set.is_type()
        });
        conditions.extend(self.component.choices.iter().map(|(_, equation)| equation.clone()));
        // What is said about an infinite function cannot be tested, but may follow from its definition.
        let is_symbolic = |term: &Term| {
            definitions.iter().any(|(name, set)| term.mentions(name) && !is_listable(set))
        };
        let (symbolic, plain): (Vec<Term>, Vec<Term>) =
            conditions.iter().cloned().partition(is_symbolic);
        let plain: Vec<Term> = plain.iter().map(|term| term.substitute(&definitions)).collect();
        conditions.retain(|term| {
            !symbolic.contains(term)
                || !prove(&plain, &term.substitute(&definitions), budget).is_proved()
        });

        let sizes: Vec<Option<u32>> =
            self.sets().map(|set| self.size(set)).collect::<Result<_, _>>()?;
        let defaults = if sizes.contains(&None) { &SIZES[..] } else { &SIZES[..1] };
        let mut reason = None;
        for reach in [self.project.settings.max_int(), FAR_REACH] {
            reason = None;
            for &default in defaults {
                let mut world = self.carriers(sizes.iter().map(|size| size.unwrap_or(default)));
                world.definitions = definitions.clone();
                match self.solve(&mut world, &conditions, reach) {
                    Ok(true) => return Ok(Ok(self.describe(world))),
                    Ok(false) => {}
                    Err(fault) => reason = Some(fault),
                }
                if budget.is_spent() {
                    return Ok(Err(Some(Fault::TooLong)));
                }
            }
            if reason != Some(Fault::Infinite) {
                break;
            }
        }
        Ok(Err(reason))
    }

    /// The size that the user or the axioms give to a carrier set.
    fn size(&self, set: &Name) -> Result<Option<u32>, NoInstance> {
        let listed =
            self.enumeration(set).map(|listed| (listed.members.len() as u32, listed.are_distinct));
        if let Some(setting) = self.project.settings.values.get(&**set) {
            return match (self.project.settings.number(set), listed) {
                (Some(size), Some((count, true))) if size != count => {
                    Err(setting.error(format!("The axioms give {set} exactly {count} members.")))
                }
                (Some(size @ 1..=MAX_SIZE), _) => Ok(Some(size)),
                _ => Err(setting.error(format!("The size of {set} must be from 1 to {MAX_SIZE}."))),
            }
            .map_err(NoInstance::Refused);
        }
        let card = Term::universe(&Type::Carrier(set.clone())).under(Op::Card);
        let equations =
            self.axioms.iter().filter(|axiom| axiom.is(Op::Equal) && axiom.parts().contains(&card));
        let stated = equations.flat_map(Term::parts).find_map(|side| match side.form() {
            Form::Int(size) => u32::try_from(*size).ok(),
            Form::Name(name) => self.project.settings.number(name),
            _ => None,
        });
        Ok(listed.map(|(count, _)| count).or(stated.filter(|size| (1..=MAX_SIZE).contains(size))))
    }

    fn carriers(&self, sizes: impl Iterator<Item = u32>) -> World {
        let mut world = World { reach: self.project.settings.max_int(), ..World::default() };
        for (set, size) in self.sets().zip(sizes) {
            let first = world.elements.len() as u32;
            let members = (first..first + size).map(Value::Element);
            world.carriers.insert(set.clone(), Value::set(members.clone()));
            match self.enumeration(set).filter(|listed| listed.members.len() == size as usize) {
                Some(listed) => {
                    world.elements.extend(listed.members.iter().cloned());
                    world.constants.extend(listed.members.iter().cloned().zip(members));
                }
                None => world
                    .elements
                    .extend((1..=size).map(|number| Name::from(format!("{set}{number}")))),
            }
        }
        world
    }

    /// Adds the first solution to `world`. Says whether there is one.
    fn solve(&self, world: &mut World, conditions: &[Term], reach: i64) -> Result<bool, Fault> {
        let is_known = |name: &Name| {
            world.constants.contains_key(name)
                || world.definitions.iter().any(|(defined, _)| defined == name)
        };
        let unknowns: Vec<Variable> =
            self.constants().filter(|constant| !is_known(&constant.name)).cloned().collect();
        let mut compiler = Compiler::new(world);
        let plan = compiler.plan(&unknowns, conditions);
        let slots: Vec<usize> =
            unknowns.iter().map(|unknown| compiler.slot(&unknown.name)).collect();
        let mut frame = compiler.frame(FUEL);
        (frame.reach, frame.preferred) = (reach, Some(PREFERRED));
        match plan.solve(&mut frame, &mut |_| Ok(Flow::Enough))? {
            Ended::Complete => return Ok(false),
            Ended::Clipped => return Err(Fault::Infinite),
            Ended::Stopped => {}
        }
        for (unknown, slot) in unknowns.into_iter().zip(slots).rev() {
            if let Value::Element(index) = frame.slots[slot]
                && !world.constants.contains_key(&world.elements[index as usize])
            {
                world.elements[index as usize] = unknown.name.clone();
            }
            world.constants.insert(unknown.name, frame.slots[slot].clone());
        }
        Ok(true)
    }

    fn describe(&self, world: World) -> Instance {
        let is_listed = |name: &Name| {
            self.listed.iter().any(|listed| {
                listed.are_distinct && (listed.carrier == *name || listed.members.contains(name))
            })
        };
        let entry = |name: &Name, ty: String, value: String, is_set: bool| {
            let value = if value.chars().count() > LONGEST_VALUE {
                value.chars().take(LONGEST_VALUE).chain(['…']).collect()
            } else {
                value
            };
            Constant {
                name: name.to_string(),
                ty,
                value,
                is_set,
                setting: self
                    .project
                    .settings
                    .values
                    .get(&**name)
                    .map(|setting| setting.value.clone()),
            }
        };
        let sets = self.sets().filter(|set| !is_listed(set)).map(|set| {
            entry(set, "set".into(), world.carriers[set].members().len().to_string(), true)
        });
        // `a = b` fixes only the one that is declared later.
        let order = |name: &Name| self.constants().position(|constant| constant.name == *name);
        let is_fixed = |name: &Name| {
            self.axioms
                .iter()
                .filter_map(|axiom| axiom.defines(name))
                .any(|value| value.name().is_none_or(|other| order(other) < order(name)))
        };
        let constants = self
            .constants()
            .filter(|constant| !is_listed(&constant.name) && !is_fixed(&constant.name));
        let constants = constants.filter_map(|Variable { name, ty }| {
            Some(entry(
                name,
                ty.to_string(),
                world.constants.get(name)?.show(&world.elements),
                false,
            ))
        });
        Instance { open: sets.chain(constants).collect(), world }
    }
}
