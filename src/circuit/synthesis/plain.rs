//! Clears one column after another, with no look at the rest. It always ends, in time that is cubic at worst.

use super::block::{Block, EMPTY, Interaction, rank};
use super::choice::{Crossing, best_gate};
use super::tableau::{End, Tableau};
use crate::limits::{Limit, LimitExceeded, Limits};

/// Leaves one block in each column.
pub(super) fn finish(tableau: &mut Tableau, limits: &Limits) -> Result<(), LimitExceeded> {
    let f = tableau.prime;
    tableau.keep_columns(true);
    let mut columns: Vec<_> = (0..tableau.phases.len()).collect();
    columns.sort_by_key(|&column| tableau.lines(End::Inputs)[column].ranks);
    // Outputs that a column is known to have, for as long as no gate has touched them.
    let mut supports: Vec<Vec<usize>> =
        tableau.lines(End::Inputs).iter().map(|line| line.blocks.iter().map(|at| at.0 as usize).collect()).collect();
    let mut touched = std::collections::BTreeSet::new();
    tableau.keep_columns(false);
    for column in columns {
        let untouched = std::mem::take(&mut supports[column]).into_iter().filter(|output| !touched.contains(output));
        let block = |output: usize| (output, tableau.lines(End::Outputs)[output].get(column));
        let mut left: Vec<_> = untouched.chain(touched.iter().copied()).map(block).filter(|at| at.1 != EMPTY).collect();
        touched.extend(left.iter().map(|at| at.0));
        while left.len() > 1 {
            // The first gathers the rest. It needs the highest rank, and is best on the column's own qudit.
            if left.len() == 2 || rank(&left[0].1, f) < 2 || left[0].0 != column {
                let fitness = |at: &(usize, Block)| (rank(&at.1, f), at.0 == column);
                let fittest = (0..left.len()).rev().max_by_key(|&place| fitness(&left[place]));
                left.swap(0, fittest.unwrap_or(0));
            }
            let places = [0, left.len() - 1];
            let crossing = Crossing { blocks: places.map(|place| left[place].1), costs: [[3, 2, 2], [0, 2, 4]] };
            let (best, _) = best_gate(std::slice::from_ref(&crossing), f, |cost: i64| Some(-cost));
            let (_, functions, weight) = best.expect("a block can cancel one of no higher rank");
            let gate = Interaction { qudits: places.map(|place| left[place].0), functions, weight };
            tableau.take(End::Outputs, gate);
            places.into_iter().zip(gate.apply(crossing.blocks, f)).for_each(|(place, block)| left[place].1 = block);
            left.pop_if(|last| last.1 == EMPTY);
            limits.check(Limit::Edges, (tableau.size + tableau.gates()) as u64)?;
        }
        touched.remove(&left[0].0);
        if column >= tableau.inputs {
            tableau.clear_row(left[0].0, column);
        }
    }
    Ok(())
}
