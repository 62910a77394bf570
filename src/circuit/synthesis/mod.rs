//! A circuit with few two-qudit gates for a Clifford isometry, given what it does to Paulis.
//!
//! Gates are taken off both ends of its tableau until only single-qudit maps are left. Several searches are tried,
//! within a fixed amount of work, and the shortest circuit is kept.

mod block;
mod choice;
mod emit;
mod plain;
mod search;
mod tableau;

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

/// For all searches together, in blocks looked at: a few seconds, and a few more for each thousand qudits.
const WORK: i64 = 50_000_000;
const WORK_PER_QUDIT: i64 = 100_000;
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
    let (mut rng, mut work, mut ties) = (fastrand::Rng::with_seed(0), WORK + WORK_PER_QUDIT * outputs as i64, 0);
    for round in 0..SEARCHES {
        let fewest = best.two_qudit_gates();
        // A greedy search finds nothing in a dense map, and takes long over it.
        let is_dense = round > 0 && fewest > outputs * (outputs / 4).max(12);
        if work <= 0 || ties == TIES || is_dense {
            break;
        }
        let taste = Taste {
            is_greedy: round % 4 != 0,
            full_block: [4, 4, 3][round / 2 % 3],
            displacement: [4, 4, 4, 0, 8][round % 5],
            noise: if round < 4 { 0 } else { 20 },
        };
        let mut search = Search::new(start.clone(), taste, fewest + 1, &mut rng, &mut work);
        search.run();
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
    Ok(best)
}
