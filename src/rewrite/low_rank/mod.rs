//! The fast path: a rule's whole family as a few vectors, on the dense block or over a list.

mod blocked;
mod listed;
mod polynomial;
mod shape;
mod spokes;

use blocked::Blocked;
use listed::Listed;
pub(crate) use shape::LowRank;
pub(super) use shape::spoke;
pub(super) use spokes::Spokes;

use super::host::Host;
use super::matcher::Match;
use crate::algebra::Zp;
use crate::limits::{LimitExceeded, Limits};
use crate::rule::Turn;

/// How a rule of the low-rank shape is run. They all give the same diagram.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Path {
    /// Member by member, like any other rule.
    Plain,
    /// As vectors: on the dense block when it changes at least this many pairs, else over a list.
    Fast { dense_from: usize },
}

impl Default for Path {
    fn default() -> Path {
        Path::Fast { dense_from: 64 }
    }
}

/// One update. Its memory lasts from step to step, so that a step allocates nothing.
#[derive(Clone, Debug, Default)]
pub(super) struct Update {
    coefficients: Vec<Zp>,
    on_block: bool,
    blocked: Blocked,
    listed: Listed,
}

impl Update {
    /// Chooses where to run. `false` means that this match needs the plain path. The diagram is the
    /// same either way.
    pub fn prepare(
        &mut self,
        shape: &LowRank,
        host: &mut Host,
        found: &Match,
        dense_from: usize,
        limits: &Limits,
    ) -> Result<bool, LimitExceeded> {
        /// A pair in the lists costs about as much as this many in the block.
        const CELLS_FOR_A_PAIR: usize = 256;
        /// More legs than this in the lists make a hub.
        const HUB: usize = 256;
        self.coefficients.clear();
        for coefficient in &shape.coefficients {
            let Ok(value) = coefficient.eval(found, Turn::default()) else { return Ok(false) };
            self.coefficients.push(value);
        }
        if !self.listed.gather(shape, host, found) {
            return Ok(false);
        }
        let roots = || shape.roots.iter().map(|&root| found.node(root, 0));
        if roots().any(|root| host.is_dense(root)) {
            // A root that has most of its legs outside the block is no reason to bring them all in.
            if self.listed.members.len() <= HUB + host.block().width() {
                self.on_block = true;
                return blocked::admit(host, &self.listed.members, limits);
            }
            roots().for_each(|root| host.evict(root));
            self.listed.gather(shape, host, found);
        }
        let pairs = self.listed.weigh(shape, &self.coefficients, host.prime());
        let cells = self.listed.members.len().saturating_pow(2) / 2;
        // Finding the edge between two hubs takes a pass over a list, but not in the block.
        let joins_hubs = || self.listed.members.iter().filter(|&&member| host.sparse_degree(member) > HUB).count() > 1;
        self.on_block = (pairs >= dense_from || pairs > 0 && joins_hubs())
            && (dense_from == 0 || pairs >= cells / CELLS_FOR_A_PAIR)
            && blocked::admit(host, &self.listed.members, limits)?;
        if !self.on_block {
            limits.check(crate::limits::Limit::Edges, pairs as u64)?;
        }
        Ok(true)
    }

    /// Takes the roots' edges to the members, and changes the members and their pairs. The edges
    /// among the fixed vertices must be gone by now.
    pub fn run(&mut self, shape: &LowRank, host: &mut Host, found: &Match) {
        if self.on_block {
            self.blocked.update(shape, &self.coefficients, host, found);
        } else {
            self.listed.update(shape, &self.coefficients, host, found);
        }
    }

    /// Writes the edges from fixed vertices to the members, once those vertices all exist.
    pub fn write_spokes(&mut self, shape: &LowRank, host: &mut Host, found: &Match) {
        if !self.on_block {
            self.listed.write_spokes(shape, &self.coefficients, host, found);
        } else if !shape.spokes.is_empty() {
            self.blocked.write_spokes(shape, &self.coefficients, host, found);
        }
        host.retire_idle_spiders();
    }
}
