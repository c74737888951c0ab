//! State elimination for a component without choices. It never subtracts, so rounding stays relative.

use std::collections::BTreeMap;

use super::equations::Equations;

const MAX_STATES: usize = 200_000;

#[derive(Default)]
struct Row {
    inner: BTreeMap<usize, f64>,
    /// The probability of leaving the component, and the least and most that the row gains.
    outer: [f64; 3],
}

/// Solves `group` and returns the work done, unless it has choices or fills in too much.
/// `positions` is scratch space, all `usize::MAX` before and after.
pub fn eliminate(
    equations: &mut Equations,
    group: &[u32],
    positions: &mut [usize],
) -> Option<usize> {
    let matrix = &equations.matrix;
    if group.len() > MAX_STATES
        || group.iter().any(|&state| matrix.choices(state as usize).len() != 1)
    {
        return None;
    }
    group.iter().enumerate().for_each(|(position, &state)| positions[state as usize] = position);
    let mut rows = Vec::new();
    for &state in group {
        let choice = matrix.choices(state as usize).start;
        let reward = equations.rewards[choice];
        let mut row = Row { outer: [0.0, reward, reward], ..Row::default() };
        for (to, probability) in matrix.entries(choice) {
            match positions[to] {
                usize::MAX => {
                    add(&mut row.outer, probability, [1.0, equations.low[to], equations.high[to]])
                }
                inner => *row.inner.entry(inner).or_default() += probability,
            }
        }
        rows.push(row);
    }
    group.iter().for_each(|&state| positions[state as usize] = usize::MAX);

    let (mut work, allowed) = (0, 20_000 + 20 * group.len());
    for own in 0..rows.len() {
        let mut row = std::mem::take(&mut rows[own]);
        while let Some(entry) = row.inner.first_entry().filter(|entry| *entry.key() < own) {
            let (earlier, weight) = entry.remove_entry();
            add(&mut row.outer, weight, rows[earlier].outer);
            for (&to, probability) in &rows[earlier].inner {
                *row.inner.entry(to).or_default() += weight * probability;
            }
            work += 1 + rows[earlier].inner.len();
            if work > allowed {
                return None;
            }
        }
        row.inner.remove(&own);
        let exit = row.outer[0] + row.inner.values().sum::<f64>();
        // Near underflow, rounding is no longer relative.
        if exit < 1e-280 {
            return None;
        }
        row.inner.values_mut().chain(&mut row.outer).for_each(|value| *value /= exit);
        rows[own] = row;
    }
    for (row, &state) in rows.iter().zip(group).rev() {
        for (values, gain) in
            [(&mut equations.low, row.outer[1]), (&mut equations.high, row.outer[2])]
        {
            let later: f64 = row
                .inner
                .iter()
                .map(|(&to, probability)| probability * values[group[to] as usize])
                .sum();
            values[state as usize] = gain + later;
        }
    }
    Some(4 * work)
}

fn add(sums: &mut [f64; 3], weight: f64, terms: [f64; 3]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += weight * term);
}
