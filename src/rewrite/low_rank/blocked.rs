//! A low-rank update as vector operations on the dense block.

use smallvec::SmallVec;

use super::shape::{LowRank, Term};
use crate::algebra::Zp;
use crate::diagram::VertexId;
use crate::limits::{Limit, LimitExceeded, Limits};
use crate::rewrite::dense::{Montgomery, Slot};
use crate::rewrite::host::Host;
use crate::rewrite::matcher::Match;

/// Vectors by slot.
#[derive(Clone, Debug, Default)]
pub(super) struct Blocked {
    /// For each root, its weight to each slot.
    weights: Vec<Vec<u32>>,
    product: Vec<u32>,
    sum: Vec<u32>,
}

/// Brings these members into the block, if they can all go there and the block is worth keeping.
pub(super) fn admit(host: &mut Host, members: &[VertexId], limits: &Limits) -> Result<bool, LimitExceeded> {
    let newcomers = members.iter().filter(|&&member| !host.is_dense(member)).count();
    let (before, after) = (host.block().width(), host.block().width_with(newcomers));
    if after > before {
        if has_thinned_out(host, before, after) {
            host.dissolve_block();
            return Ok(false);
        }
        limits.check(Limit::DenseMemory, host.block().bytes_at(after))?;
    }
    Ok(members.iter().all(|&member| host.admit(member).is_some()))
}

/// Whether the block has spread over a diagram that is only locally dense, where a wide row would
/// cost more than it saves. It is asked each time that the width doubles.
fn has_thinned_out(host: &Host, before: usize, after: usize) -> bool {
    const SMALL: usize = 256;
    const CELLS_FOR_AN_EDGE: usize = 128;
    after >= SMALL
        && before.max(1).ilog2() < after.ilog2()
        && host.block().edge_count() * CELLS_FOR_AN_EDGE < before * before / 2
}

impl Blocked {
    pub fn update(&mut self, shape: &LowRank, coefficients: &[Zp], host: &mut Host, found: &Match) {
        let Blocked { weights, product, sum } = self;
        weights.resize(shape.roots.len(), Vec::new());
        for (&root, weights) in shape.roots.iter().zip(&mut *weights) {
            host.take_phase_edges(found.node(root, 0), weights);
        }
        let (field, width) = (Montgomery::new(host.prime()), host.block().padded_width());
        let evaluate = Evaluate { field, coefficients, weights };
        if shape.labels.iter().any(|terms| !terms.is_empty()) {
            host.block_labels_mut(weights)
                .into_iter()
                .zip(&shape.labels)
                .for_each(|(labels, terms)| evaluate.add(labels, terms));
        }
        for (factors, terms) in &shape.pairs {
            evaluate.add(cleared(sum, width), terms);
            if let [only] = factors[..] {
                host.add_outer_product(&weights[only], sum);
            } else {
                evaluate.add_product(cleared(product, width), Zp::ONE, factors);
                host.add_outer_product(product, sum);
            }
        }
    }

    pub fn write_spokes(&mut self, shape: &LowRank, coefficients: &[Zp], host: &mut Host, found: &Match) {
        let Blocked { weights, sum, .. } = self;
        let evaluate = Evaluate { field: Montgomery::new(host.prime()), coefficients, weights };
        let members: Vec<VertexId> =
            (0..host.block().width()).map(|slot| host.block().vertex(Slot::new(slot))).collect();
        for (node, terms) in &shape.spokes {
            let centre = found.node(*node, 0);
            evaluate.add(cleared(sum, weights[0].len()), terms);
            host.admit(centre);
            for (&member, &weight) in members.iter().zip(&*sum) {
                host.add_phase_edge(centre, member, Zp::from_reduced(weight));
            }
        }
    }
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
