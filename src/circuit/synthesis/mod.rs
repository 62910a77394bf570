//! A circuit with few two-qudit gates for a Clifford isometry, given what it does to Paulis.
//!
//! Gates are taken off both ends of its tableau until only single-qudit maps are left. Several searches are tried,
//! within a fixed amount of work, and the shortest circuit is shortened further, a window at a time.

mod basis;
mod block;
mod choice;
mod emit;
mod network;
mod plain;
mod search;
mod tableau;
mod windows;

pub(super) use basis::lightest_generators;
use network::Network;
use search::{Search, Taste};
use tableau::Tableau;

use super::Circuit;
use crate::algebra::{Prime, Zp};
use crate::limits::{LimitExceeded, Limits};

/// ω^`phase` times, on each of some outputs in order, ω^(xz/2) X^x Z^z.
#[derive(Clone, Debug)]
pub(super) struct Image {
    pub powers: Vec<(usize, [Zp; 2])>,
    pub phase: Zp,
}

const SEARCHES: usize = 24;
/// Once so many more searches have come to the same number of gates, that is taken to be the best.
const TIES: usize = 3;

/// The isometry, up to a phase, with these independent stabilisers and these images of each input's X and Z.
/// With no images given, any isometry with the stabilisers.
pub(super) fn synthesise(
    prime: Prime,
    outputs: usize,
    logical: &[[Image; 2]],
    stabilisers: &[Image],
    limits: &Limits,
) -> Result<Circuit, LimitExceeded> {
    let (start, inputs) = (Tableau::new(prime, outputs, logical, stabilisers), outputs - stabilisers.len());
    let finish = |mut tableau: Tableau| plain::finish(&mut tableau, limits).map(|()| emit::circuit(&tableau, inputs));
    let mut best = finish(start.clone())?;
    let (mut rng, mut work, mut ties) = (fastrand::Rng::with_seed(0), allowance(outputs), 0);
    for round in 0..SEARCHES {
        let fewest = best.two_qudit_gates();
        // The first greedy search may have all the work, since only it can tell a dense map from one that looks so.
        let is_dense = fewest > outputs * (outputs / 4).max(12);
        if work <= 0 || ties == TIES || round > 1 && (is_dense || work <= allowance(outputs) / 2) {
            break;
        }
        let mut search = Search::new(start.clone(), Taste::nth(round), fewest + 1, &mut rng, &mut work);
        search.run(limits);
        if search.tableau.gates() <= fewest {
            let found = finish(search.tableau)?;
            ties = if found.two_qudit_gates() < fewest {
                0
            } else {
                ties + usize::from(found.two_qudit_gates() == fewest)
            };
            best = std::cmp::min_by_key(best, found, |circuit| (circuit.two_qudit_gates(), circuit.gates().len()));
        }
    }
    shorten(best, limits)
}

/// The same map up to a phase, with no more two-qudit gates. The circuit must neither measure nor reset.
pub(super) fn shorten(circuit: Circuit, limits: &Limits) -> Result<Circuit, LimitExceeded> {
    let (mut network, mut work) = (Network::of(&circuit), allowance(circuit.qudits()) / 2);
    windows::shorten(&mut network, &mut fastrand::Rng::with_seed(0), &mut work, limits)?;
    Ok(if network.gates.len() < circuit.two_qudit_gates() { emit::circuit_of_network(&network) } else { circuit })
}

/// For all searches together, in blocks looked at: a second or two, and one more for every few hundred qudits.
/// Windows get half as much again.
fn allowance(qudits: usize) -> i64 {
    50_000_000 + 100_000 * (qudits + 2 * qudits.min(1_000)) as i64
}
