//! Upper bounds on the slots that a partly made schedule can still cover.
//!
//! First, a cell is out of reach if all devices at their strongest cannot fill it. Second, for any
//! weights w with a sum of at most 1 in each slot, a slot that gets covered has
//! `1 ≤ (1 − Σw) + Σ w·(part of the cell's need that is supplied)`. Summed over the slots, the right
//! side splits by device, and each device's best schedule is a simple recurrence. Any weights give a
//! true bound; moving weight to the cells that those schedules neglect gives a tight one.

use super::Problem;

const NO_COLUMN: u32 = u32::MAX;

/// A partly made schedule.
#[derive(Clone)]
pub struct Node {
    /// The share that each cell still needs.
    pub needs: Vec<f64>,
    pub weights: Vec<f64>,
    /// The placements that may still be added, device after device.
    pub open: Vec<u32>,
    /// How many alarms that have not played yet may still do so.
    pub alarms_left: usize,
}

/// A device with open placements.
#[derive(Clone, Default)]
pub struct Player {
    /// Its part of [`Node::open`].
    pub open: std::ops::Range<usize>,
    columns: std::ops::Range<usize>,
    /// Whether it can play on without taking one of the alarms left.
    is_free: bool,
    /// The worth of its best schedule.
    pub worth: f64,
    /// Whether the bound counts that schedule.
    is_counted: bool,
    /// What the others can be worth if this one plays.
    others: f64,
}

/// The tables of one node, reused from node to node.
#[derive(Default)]
pub struct Relaxation {
    pub players: Vec<Player>,
    pub covered: usize,
    /// The slots that are not covered and still could be.
    pub in_reach: usize,
    /// The most weight that each cell may take: 0 if it is covered or its slot is out of reach.
    pub caps: Vec<f64>,
    /// The sounds in use, and the column of each sound.
    sounds: Vec<u32>,
    columns: Vec<u32>,
    /// By cell and column: how many more open placements play the sound here than in the cell before.
    arrivals: Vec<i32>,
    playing: Vec<i32>,
    /// By cell and column: the part of the cell's need that the sound supplies.
    parts: Vec<f64>,
    /// By cell and column: the weighted parts of all earlier cells.
    sums: Vec<f64>,
    /// By open placement: the first that can follow it, its own worth, and the best from it onwards.
    successors: Vec<u32>,
    worths: Vec<f64>,
    onwards: Vec<f64>,
    scratch: Vec<f64>,
    strongest: Vec<f64>,
    /// The placements of the schedules that the bound counts.
    pub best: Vec<u32>,
}

fn reset<T: Clone>(table: &mut Vec<T>, length: usize, value: T) {
    table.clear();
    table.resize(length, value);
}

/// The sum of the `count` largest of `values`, the least of those, and the next one.
fn largest(values: &mut [f64], count: usize) -> (f64, f64, f64) {
    if values.len() <= count {
        return (values.iter().sum(), 0.0, 0.0);
    }
    values.sort_unstable_by(|a, b| b.total_cmp(a));
    (
        values[..count].iter().sum(),
        values[..count].last().copied().unwrap_or(f64::INFINITY),
        values[count],
    )
}

impl Relaxation {
    /// The steps that one pass over the tables takes.
    pub fn size(&self) -> usize {
        self.parts.len() + 4 * self.worths.len() + 50
    }

    /// Finds the cells in reach, and what each sound is good for. `played` counts each alarm's cycles.
    pub fn prepare(&mut self, problem: &Problem, node: &Node, played: &[u32]) {
        self.find_players(problem, node, played);
        let (cells, width) = (problem.cells.len(), self.sounds.len());
        reset(&mut self.arrivals, (cells + 1) * width, 0);
        for run in node.open.iter().flat_map(|&placement| problem.runs(placement)) {
            let column = self.columns[run.sound as usize] as usize;
            self.arrivals[run.from as usize * width + column] += 1;
            self.arrivals[run.to as usize * width + column] -= 1;
        }
        reset(&mut self.playing, width, 0);
        reset(&mut self.parts, cells * width, 0.0);
        reset(&mut self.caps, cells, 0.0);
        (self.covered, self.in_reach) = (0, 0);
        for slot in &problem.slots {
            let (mut wanting, mut is_in_reach) = (0, true);
            for cell in slot.clone() {
                for (playing, arrivals) in
                    self.playing.iter_mut().zip(&self.arrivals[cell * width..])
                {
                    *playing = playing.wrapping_add(*arrivals);
                }
                if node.needs[cell] > 0.0 {
                    wanting += 1;
                    is_in_reach = is_in_reach && self.share_out(problem, node, cell);
                }
            }
            if wanting == 0 {
                self.covered += 1;
            } else if is_in_reach {
                self.in_reach += 1;
                for cell in slot.clone().filter(|&cell| node.needs[cell] > 0.0) {
                    self.caps[cell] = 1.0 / f64::from(wanting);
                }
            }
        }
    }

    fn find_players(&mut self, problem: &Problem, node: &Node, played: &[u32]) {
        self.players.clear();
        self.successors.clear();
        self.sounds.clear();
        reset(&mut self.columns, problem.sounds, NO_COLUMN);
        let mut from = 0;
        for device in &problem.devices {
            let count = node.open[from..].partition_point(|&placement| placement < device.end);
            let (list, first_column) = (&node.open[from..from + count], self.sounds.len());
            for run in list.iter().flat_map(|&placement| problem.runs(placement)) {
                if self.columns[run.sound as usize] == NO_COLUMN {
                    self.columns[run.sound as usize] = self.sounds.len() as u32;
                    self.sounds.push(run.sound);
                }
            }
            if count > 0 {
                problem.successors(list, &mut self.successors);
                let is_free =
                    list.iter().any(|&placement| played[problem.placement(placement).alarm] > 0);
                let columns = first_column..self.sounds.len();
                self.players.push(Player {
                    open: from..from + count,
                    columns,
                    is_free,
                    ..Player::default()
                });
            }
            from += count;
        }
        self.worths.resize(node.open.len(), 0.0);
        self.onwards.resize(node.open.len(), 0.0);
    }

    /// Fills in one cell's parts, and says whether the cell is in reach.
    fn share_out(&mut self, problem: &Problem, node: &Node, cell: usize) -> bool {
        let (need, shares, width) =
            (node.needs[cell], &problem.cells[cell].shares, self.sounds.len());
        let parts = &mut self.parts[cell * width..][..width];
        for ((part, &sound), &playing) in parts.iter_mut().zip(&self.sounds).zip(&self.playing) {
            *part = if playing > 0 { shares[sound as usize] } else { 0.0 };
        }
        self.strongest.clear();
        self.scratch.clear();
        let mut total = 0.0;
        for player in &self.players {
            let top = parts[player.columns.clone()]
                .iter()
                .fold(0.0, |top, &share| if share > top { share } else { top });
            self.strongest.push(top);
            if player.is_free { total += top } else { self.scratch.push(top) }
        }
        let (paid, least_counted, first_left_out) = largest(&mut self.scratch, node.alarms_left);
        total += paid;
        if total < need {
            return false;
        }
        // If the cell cannot do without a device that could fill it alone, only that device's choice counts.
        let decisive = self
            .strongest
            .iter()
            .position(|&top| top >= need && total - top + first_left_out < need);
        let per_share = 1.0 / need;
        for (index, (player, &top)) in self.players.iter().zip(&self.strongest).enumerate() {
            let others = total - if player.is_free { top } else { top.max(least_counted) };
            let (least_useful, scale) = match decisive {
                None => (need - others, per_share),
                Some(one) if one == index => (need - others, f64::MAX),
                Some(_) => (f64::INFINITY, 0.0),
            };
            for part in &mut parts[player.columns.clone()] {
                let scaled = *part * scale;
                *part = if *part < least_useful {
                    0.0
                } else if scaled < 1.0 {
                    scaled
                } else {
                    1.0
                };
            }
        }
        true
    }

    /// The bound for the node's weights, which must be within the caps.
    pub fn evaluate(&mut self, problem: &Problem, node: &Node) -> f64 {
        self.weigh_placements(problem, node);
        self.scratch.clear();
        self.scratch.extend(
            self.players.iter().filter(|player| !player.is_free).map(|player| player.worth),
        );
        let (paid, least_counted, _) = largest(&mut self.scratch, node.alarms_left);
        let free: f64 =
            self.players.iter().filter(|player| player.is_free).map(|player| player.worth).sum();
        let bound =
            (self.covered + self.in_reach) as f64 - node.weights.iter().sum::<f64>() + free + paid;
        let mut ties =
            node.alarms_left - self.scratch.iter().filter(|&&worth| worth > least_counted).count();
        for player in &mut self.players {
            let takes_a_tie = !player.is_free && player.worth == least_counted && ties > 0;
            ties -= usize::from(takes_a_tie);
            player.is_counted = player.is_free || player.worth > least_counted || takes_a_tie;
            player.others = bound - if player.is_counted { player.worth } else { least_counted };
        }
        bound
    }

    fn weigh_placements(&mut self, problem: &Problem, node: &Node) {
        let width = self.sounds.len();
        self.sums.resize(self.parts.len() + width, 0.0);
        self.sums[..width].fill(0.0);
        for (cell, &weight) in node.weights.iter().enumerate() {
            let (before, after) = self.sums[cell * width..][..2 * width].split_at_mut(width);
            for ((after, before), part) in
                after.iter_mut().zip(before).zip(&self.parts[cell * width..])
            {
                *after = *before + weight * part;
            }
        }
        for player in &mut self.players {
            let mut best = 0.0;
            for index in player.open.clone().rev() {
                let mut worth = 0.0;
                for run in problem.runs(node.open[index]) {
                    let at = |cell: u32| {
                        (cell as usize)
                            .wrapping_mul(width)
                            .wrapping_add(self.columns[run.sound as usize] as usize)
                    };
                    worth += self.sums[at(run.to)] - self.sums[at(run.from)];
                }
                let next = player.open.start + self.successors[index] as usize;
                let from_here =
                    worth + if next < player.open.end { self.onwards[next] } else { 0.0 };
                best = if from_here > best { from_here } else { best };
                (self.worths[index], self.onwards[index]) = (worth, best);
            }
            player.worth = best;
        }
    }

    /// The worth of the best schedule that begins with an open placement.
    fn beginning_with(&self, player: &Player, index: usize) -> f64 {
        let next = player.open.start + self.successors[index] as usize;
        self.worths[index] + if next < player.open.end { self.onwards[next] } else { 0.0 }
    }

    /// The bound if an open placement is the player's next.
    pub fn bound_with_next(&self, player: &Player, index: usize) -> f64 {
        player.others + self.beginning_with(player, index)
    }

    /// The open placements that can follow one of them.
    pub fn following(&self, player: &Player, index: usize) -> std::ops::Range<usize> {
        player.open.start + self.successors[index] as usize..player.open.end
    }

    /// Traces the counted schedules into `best`, and leaves in `supplied` the parts that they give each cell.
    pub fn trace(&mut self, problem: &Problem, node: &Node, supplied: &mut Vec<f64>) {
        reset(supplied, problem.cells.len(), 0.0);
        self.best.clear();
        let width = self.sounds.len();
        for player in self.players.iter().filter(|player| player.is_counted) {
            let mut index = player.open.start;
            while index < player.open.end && self.onwards[index] > 0.0 {
                if self.beginning_with(player, index) < self.onwards[index] {
                    index += 1;
                    continue;
                }
                self.best.push(node.open[index]);
                for run in problem.runs(node.open[index]) {
                    let column = self.columns[run.sound as usize] as usize;
                    run.cells()
                        .for_each(|cell| supplied[cell] += self.parts[cell * width + column]);
                }
                index = self.following(player, index).start;
            }
        }
    }

    /// Unmarks in `keep` the open placements that are part of no schedule whose bound reaches `needed`.
    pub fn drop_unpromising(&mut self, needed: f64, keep: &mut [bool]) {
        // The best worth of cycles that end in time for each placement.
        let mut arriving = std::mem::take(&mut self.scratch);
        reset(&mut arriving, self.worths.len(), 0.0);
        for player in &self.players {
            let mut before = 0.0_f64;
            for index in player.open.clone() {
                before = before.max(arriving[index]);
                keep[index] &= before + self.bound_with_next(player, index) >= needed;
                if let Some(next) = self.following(player, index).next() {
                    arriving[next] = arriving[next].max(before + self.worths[index]);
                }
            }
        }
        self.scratch = arriving;
    }
}
