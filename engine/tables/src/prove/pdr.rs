//! Property-directed reachability. Frame k holds at least the states after ticks 0 to k.
//!
//! Nothing here is trusted: a path is replayed by the evaluator, and an invariant is checked afresh.

use auscult_core::Budget;
use auscult_solver::{Lit, Model, Number, Solver};

use super::{
    Solved, Stuck,
    cube::{self, Cube, Fact},
    encode::Term,
    inside,
    system::{System, Tick},
};
use crate::spec::{Goal, Sort};

/// The level of a lemma that holds in every frame.
const ALWAYS: usize = usize::MAX;
const MOST_HOPES: usize = 100;
const WIDEST_STRIDE: i64 = 1 << 20;

pub enum Found {
    /// Sets of states after ticks 0, 1, …; each state leads into the next set, and the last to the goal.
    Path(Vec<Cube>),
    /// Sets of states that no run enters, and outside which the goal is impossible.
    Invariant(Vec<Cube>),
}

struct Lemma {
    /// No run is in these states up to tick `level`.
    cube: Cube,
    level: usize,
    /// A state of its frame that steps into the cube. While it stands, the lemma cannot rise.
    obstacle: Option<Vec<Number>>,
}

/// One step in a solver, with a switch for each frame.
struct Machine {
    solver: Solver,
    before: Vec<Term>,
    start: Tick,
    step: Tick,
    allowed: Lit,
    frames: Vec<Lit>,
}

impl Machine {
    fn new(system: &System, lemmas: &[Lemma]) -> Self {
        let mut solver = Solver::new();
        let before = system.any_state(&mut solver);
        let (start, step) = (system.start(&mut solver), system.step(&mut solver, &before));
        solver.assert(start.typed);
        let same: Vec<Lit> = before
            .iter()
            .zip(&start.state)
            .map(|(term, initial)| term.equals(&mut solver, initial))
            .collect();
        let (frames, allowed) = (vec![solver.and(same)], step.allowed(&mut solver));
        let mut machine = Self { solver, before, start, step, allowed, frames };
        lemmas.iter().for_each(|lemma| machine.exclude(&lemma.cube, lemma.level));
        machine
    }

    fn frame(&mut self, level: usize) -> Lit {
        if level == ALWAYS {
            return Lit::TRUE;
        }
        while self.frames.len() <= level {
            let next = self.solver.boolean();
            if let [_, .., last] = self.frames[..] {
                self.solver.assert_any([!last, next]);
            }
            self.frames.push(next);
        }
        self.frames[level]
    }

    fn exclude(&mut self, cube: &Cube, level: usize) {
        let mut clause = vec![!self.frame(level)];
        clause.extend(cube.iter().map(|fact| !fact.encode(&mut self.solver, &self.before)));
        self.solver.assert_any(clause);
    }

    fn after(&mut self, cube: &Cube) -> Vec<Lit> {
        cube.iter().map(|fact| fact.encode(&mut self.solver, &self.step.state)).collect()
    }

    fn origin(&self, model: &Model, targets: &[Lit]) -> Cube {
        cube::region(&self.solver, model, &[&[self.allowed], targets].concat(), &self.before)
    }
}

pub struct Search {
    pub system: System,
    machine: Machine,
    /// Every query leaves gates behind, so past this size the solver is built anew.
    rebuild_at: usize,
    lemmas: Vec<Lemma>,
    /// Sets that may be unreachable for good, though no frame needs them.
    hopes: Vec<Cube>,
    queries_left: usize,
}

impl Search {
    pub fn new(system: System) -> Self {
        let machine = Machine::new(&system, &[]);
        let (rebuild_at, hopes) = (2 * machine.solver.size() + 100, cube::guesses(&system));
        Self { system, machine, rebuild_at, lemmas: Vec::new(), hopes, queries_left: 0 }
    }

    /// The last tick up to which the goal is ruled out, and the answer.
    pub fn reach(
        &mut self,
        goal: &Goal,
        queries: usize,
        budget: &Budget,
    ) -> (usize, Result<Found, Stuck>) {
        self.queries_left = queries;
        let mut level = 0;
        loop {
            match self.round(goal, level, budget).transpose() {
                Some(found) => return (level, found),
                None => level += 1,
            }
            budget.progress(None, || format!("Searching runs of {level} ticks"));
        }
    }

    fn round(
        &mut self,
        goal: &Goal,
        level: usize,
        budget: &Budget,
    ) -> Result<Option<Found>, Stuck> {
        if level == 0 && self.is_impossible(goal, budget)? {
            return Ok(Some(self.invariant()));
        }
        while let Some(cube) = self.meets(goal, level, budget)? {
            if let Some(path) = self.block(cube, level, budget)? {
                return Ok(Some(Found::Path(path)));
            }
        }
        let has_settled = self.raise_lemmas(level, budget)?;
        let is_due = has_settled || level == 0 || level.is_power_of_two();
        let is_proved =
            is_due && self.keep_inductive(level, budget)? && self.is_impossible(goal, budget)?;
        Ok(is_proved.then(|| self.invariant()))
    }

    fn invariant(&self) -> Found {
        Found::Invariant(
            self.lemmas
                .iter()
                .filter(|lemma| lemma.level == ALWAYS)
                .map(|lemma| lemma.cube.clone())
                .collect(),
        )
    }

    fn solve(&mut self, assumptions: &[Lit], budget: &Budget) -> Result<Solved, Stuck> {
        self.queries_left = self.queries_left.checked_sub(1).ok_or(Stuck::Limit)?;
        super::solve(&mut self.machine.solver, assumptions, budget)
    }

    /// Every literal of the old solver is void after this.
    fn refresh(&mut self) {
        if self.machine.solver.size() > self.rebuild_at {
            self.machine = Machine::new(&self.system, &self.lemmas);
            self.rebuild_at = self.machine.solver.size() * 3 / 2 + 100;
        }
    }

    fn is_impossible(&mut self, goal: &Goal, budget: &Budget) -> Result<bool, Stuck> {
        Ok(self.meets(goal, ALWAYS, budget)?.is_none())
    }

    /// States of a frame from which the next tick can meet the goal.
    fn meets(&mut self, goal: &Goal, level: usize, budget: &Budget) -> Result<Option<Cube>, Stuck> {
        let machine = &mut self.machine;
        let met = machine.step.encoder.goal(&self.system.spec, &mut machine.solver, goal);
        let query = [machine.frame(level), machine.allowed, met];
        Ok(self.solve(&query, budget)?.ok().map(|model| self.machine.origin(&model, &[met])))
    }

    /// Can a state of the frame below `level`, outside `cube`, step into it? With the literals of its facts.
    fn enters(
        &mut self,
        cube: &Cube,
        level: usize,
        budget: &Budget,
    ) -> Result<(Solved, Vec<Lit>), Stuck> {
        self.refresh();
        let machine = &mut self.machine;
        let (targets, outside) =
            (machine.after(cube), !inside(&mut machine.solver, cube, &machine.before));
        let query = [&[machine.frame(level - 1), machine.allowed, outside], &targets[..]].concat();
        Ok((self.solve(&query, budget)?, targets))
    }

    fn is_initial(&mut self, cube: &Cube, budget: &Budget) -> Result<bool, Stuck> {
        match inside(&mut self.machine.solver, cube, &self.machine.start.state) {
            Lit::FALSE => Ok(false),
            Lit::TRUE => Ok(true),
            lit => Ok(self.solve(&[lit], budget)?.is_ok()),
        }
    }

    /// Takes `cube` out of the frames up to `top`, or finds a path from the start into it.
    fn block(
        &mut self,
        cube: Cube,
        top: usize,
        budget: &Budget,
    ) -> Result<Option<Vec<Cube>>, Stuck> {
        let mut path = vec![cube];
        while let Some(cube) = path.last().cloned() {
            let level = top + 1 - path.len();
            if level == 0 {
                path.reverse();
                return Ok(Some(path));
            }
            match self.enters(&cube, level, budget)? {
                (Ok(model), targets) => path.push(self.machine.origin(&model, &targets)),
                (Err(core), targets) => {
                    let cube = self.narrow(cube, &targets, &core, budget)?;
                    let cube = self.generalise(cube, level, budget)?;
                    self.learn(cube, level);
                    path.pop();
                }
            }
        }
        Ok(None)
    }

    /// Only the facts in the core, if that still leaves the start out.
    fn narrow(
        &mut self,
        cube: Cube,
        targets: &[Lit],
        core: &[Lit],
        budget: &Budget,
    ) -> Result<Cube, Stuck> {
        let used: Cube = cube
            .iter()
            .zip(targets)
            .filter(|(_, lit)| core.contains(lit))
            .map(|(fact, _)| fact.clone())
            .collect();
        Ok(if used.len() == cube.len() || self.is_initial(&used, budget)? { cube } else { used })
    }

    fn is_blocked(&mut self, cube: &Cube, level: usize, budget: &Budget) -> Result<bool, Stuck> {
        Ok(!self.is_initial(cube, budget)? && self.enters(cube, level, budget)?.0.is_err())
    }

    /// Widens a blocked cube: drops facts, then moves the bounds on integers as far as they go.
    fn generalise(&mut self, mut cube: Cube, level: usize, budget: &Budget) -> Result<Cube, Stuck> {
        for index in (0..cube.len()).rev() {
            let fact = cube.remove(index);
            if !self.is_blocked(&cube, level, budget)? {
                cube.insert(index, fact);
            }
        }
        let narrow = cube.clone();
        for (index, fact) in narrow.iter().enumerate() {
            let Fact::Below { terms, limit, is_strict } = fact else { continue };
            if terms
                .iter()
                .any(|term| *self.system.sort(self.system.registers[term.0]) != Sort::Int)
            {
                continue;
            }
            let moved = |by: i64| Fact::Below {
                terms: terms.clone(),
                limit: limit + &by.into(),
                is_strict: *is_strict,
            };
            let (mut good, mut bad) = (0, None);
            while good < WIDEST_STRIDE && bad != Some(good + 1) {
                let by = bad.map_or(2 * good + 1, |bad| (good + bad) / 2);
                cube[index] = moved(by);
                if self.is_blocked(&cube, level, budget)? { good = by } else { bad = Some(by) }
            }
            cube[index] = moved(good);
        }
        // The wide lemma may be true only this early, and the narrow one for ever.
        if cube != narrow && self.hopes.len() < MOST_HOPES && !self.hopes.contains(&narrow) {
            self.hopes.push(narrow);
        }
        Ok(cube)
    }

    fn learn(&mut self, cube: Cube, level: usize) {
        self.machine.exclude(&cube, level);
        self.lemmas.retain(|old| old.level > level || !cube::lies_within(&old.cube, &cube));
        for old in self.lemmas.iter_mut().filter(|old| old.level <= level) {
            old.obstacle.take_if(|state| cube.iter().all(|fact| fact.holds(state)));
        }
        self.lemmas.push(Lemma { cube, level, obstacle: None });
    }

    /// Moves lemmas to later frames. True if two frames up to `top` have become equal.
    fn raise_lemmas(&mut self, top: usize, budget: &Budget) -> Result<bool, Stuck> {
        let is_untried = |lemma: &&Lemma| lemma.level <= top && lemma.obstacle.is_none();
        while let Some(lemma) =
            self.lemmas.iter().filter(is_untried).min_by_key(|lemma| lemma.level)
        {
            let (cube, level) = (lemma.cube.clone(), lemma.level);
            match self.enters(&cube, level + 1, budget)?.0 {
                Err(_) => self.learn(cube, level + 1),
                Ok(model) => {
                    let state: Vec<Number> =
                        self.machine.before.iter().map(|term| term.value(&model)).collect();
                    for lemma in self
                        .lemmas
                        .iter_mut()
                        .filter(|lemma| lemma.level == level && lemma.cube == cube)
                    {
                        lemma.obstacle = Some(state.clone());
                    }
                }
            }
        }
        let mut is_used = vec![false; top + 1];
        self.lemmas
            .iter()
            .filter(|lemma| lemma.level <= top)
            .for_each(|lemma| is_used[lemma.level] = true);
        Ok(is_used[1..].contains(&false))
    }

    /// Finds the most lemmas above `top`, and hopes, that keep each other true for ever. True if there are any.
    fn keep_inductive(&mut self, top: usize, budget: &Budget) -> Result<bool, Stuck> {
        let high = self.lemmas.iter().filter(|lemma| lemma.level > top && lemma.level != ALWAYS);
        let mut cubes: Vec<Cube> =
            high.map(|lemma| &lemma.cube).chain(&self.hopes).cloned().collect();
        while !cubes.is_empty() {
            self.refresh();
            let Machine { solver, before, step, allowed, .. } = &mut self.machine;
            let entered: Vec<Lit> =
                cubes.iter().map(|cube| inside(solver, cube, &step.state)).collect();
            let mut query: Vec<Lit> =
                cubes.iter().map(|cube| !inside(solver, cube, before)).collect();
            query.extend([*allowed, solver.or(entered.iter().copied())]);
            let Ok(model) = self.solve(&query, budget)? else { break };
            let mut entered = entered.into_iter();
            cubes.retain(|_| entered.next().is_some_and(|lit| !model.holds(lit)));
        }
        let found_any = !cubes.is_empty();
        self.hopes.retain(|hope| !cubes.contains(hope));
        cubes.into_iter().for_each(|cube| self.learn(cube, ALWAYS));
        // Failed guesses leave rows in the simplex that would slow every later query.
        if !self.hopes.is_empty() {
            self.rebuild_at = 0;
        }
        Ok(found_any)
    }
}
