//! The fast path: a rule's whole family as vector operations on the dense block.

mod polynomial;
mod shape;

pub(crate) use shape::LowRank;
use shape::Term;
use smallvec::SmallVec;

use super::dense::{Montgomery, Slot};
use super::host::Host;
use super::matcher::Match;
use crate::algebra::Zp;
use crate::diagram::{EdgeKind, VertexId};
use crate::limits::{Limit, LimitExceeded, Limits};
use crate::rule::Turn;

/// Vectors that last from step to step, so that a step allocates nothing.
#[derive(Clone, Debug, Default)]
pub(super) struct Vectors {
    coefficients: Vec<Zp>,
    /// For each root, its weight to each slot.
    weights: Vec<Vec<u32>>,
    product: Vec<u32>,
    sum: Vec<u32>,
    newcomers: Vec<VertexId>,
}

impl LowRank {
    /// Brings the members into the block. `false` means that this match needs the plain path; the
    /// diagram is the same either way.
    pub(super) fn prepare(
        &self,
        host: &mut Host,
        found: &Match,
        limits: &Limits,
        vectors: &mut Vectors,
    ) -> Result<bool, LimitExceeded> {
        vectors.coefficients.clear();
        for coefficient in &self.coefficients {
            let Ok(value) = coefficient.eval(found, Turn::default()) else { return Ok(false) };
            vectors.coefficients.push(value);
        }
        let newcomers = &mut vectors.newcomers;
        newcomers.clear();
        for &root in &self.roots {
            let first = newcomers.len();
            let legs = host.sparse_legs(found.node(root, 0));
            newcomers.extend(legs.map(|leg| leg.to).filter(|&to| !found.is_declared(to)));
            newcomers[first..].sort_unstable();
            if newcomers[first..].windows(2).any(|pair| pair[0] == pair[1]) {
                return Ok(false);
            }
        }
        newcomers.retain(|&vertex| !host.is_dense(vertex));
        let (before, after) = (host.block().width(), host.block().width_with(newcomers.len()));
        if after > before {
            if has_thinned_out(host, before, after) {
                host.dissolve_block();
                return Ok(false);
            }
            limits.check(Limit::DenseMemory, host.block().bytes_at(after))?;
        }
        Ok(newcomers.iter().all(|&vertex| host.admit(vertex).is_some()))
    }

    /// Takes the roots' edges to the members, and changes the members and their pairs. The edges
    /// among the fixed vertices must be gone by now.
    pub(super) fn update(&self, host: &mut Host, found: &Match, vectors: &mut Vectors) {
        let Vectors { coefficients, weights, product, sum, .. } = vectors;
        weights.resize(self.roots.len(), Vec::new());
        for (&root, weights) in self.roots.iter().zip(&mut *weights) {
            host.take_phase_edges(found.node(root, 0), weights);
        }
        let (field, width) = (Montgomery::new(host.prime()), host.block().padded_width());
        let evaluate = Evaluate { field, coefficients, weights };
        if self.labels.iter().any(|terms| !terms.is_empty()) {
            host.block_labels_mut()
                .into_iter()
                .zip(&self.labels)
                .for_each(|(labels, terms)| evaluate.add(labels, terms));
        }
        for (factors, terms) in &self.pairs {
            evaluate.add(cleared(sum, width), terms);
            if let [only] = factors[..] {
                host.add_outer_product(&weights[only], sum);
            } else {
                evaluate.add_product(cleared(product, width), Zp::ONE, factors);
                host.add_outer_product(product, sum);
            }
        }
    }

    /// Writes the edges from fixed vertices to the members, once those vertices all exist.
    pub(super) fn write_spokes(&self, host: &mut Host, found: &Match, vectors: &mut Vectors) {
        if self.spokes.is_empty() {
            return;
        }
        let Vectors { coefficients, weights, sum, .. } = vectors;
        let evaluate = Evaluate { field: Montgomery::new(host.prime()), coefficients, weights };
        let members: Vec<VertexId> =
            (0..host.block().width()).map(|slot| host.block().vertex(Slot::new(slot))).collect();
        for (node, terms) in &self.spokes {
            let centre = found.node(*node, 0);
            evaluate.add(cleared(sum, weights[0].len()), terms);
            host.admit(centre);
            for (&member, &weight) in members.iter().zip(&*sum).filter(|entry| *entry.1 != 0) {
                host.add_edge(centre, member, EdgeKind::H(Zp::from_reduced(weight)));
                host.scale_by_root_p(1);
            }
        }
    }
}

/// Whether the block has spread over a diagram that is only locally dense, where a wide row would
/// cost more than it saves. It is asked each time that the width doubles.
fn has_thinned_out(host: &Host, before: usize, after: usize) -> bool {
    const SMALL: usize = 256;
    const CELLS_FOR_AN_EDGE: usize = 64;
    before >= SMALL
        && before.ilog2() < after.ilog2()
        && host.block().edge_count() * CELLS_FOR_AN_EDGE < before * before / 2
}

fn cleared(vector: &mut Vec<u32>, width: usize) -> &mut [u32] {
    vector.clear();
    vector.resize(width, 0);
    vector
}

struct Evaluate<'a> {
    field: Montgomery,
    coefficients: &'a [Zp],
    weights: &'a [Vec<u32>],
}

impl Evaluate<'_> {
    fn add(&self, sum: &mut [u32], terms: &[Term]) {
        terms.iter().for_each(|term| self.add_product(sum, self.coefficients[term.coefficient], &term.factors));
    }

    fn add_product(&self, sum: &mut [u32], coefficient: Zp, factors: &[usize]) {
        let factors: SmallVec<[&[u32]; 2]> = factors.iter().map(|&root| &self.weights[root][..]).collect();
        self.field.add_product(sum, coefficient, &factors);
    }
}
