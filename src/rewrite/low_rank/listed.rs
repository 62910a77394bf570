//! A low-rank update over a list of members, for a family that is small or whose pairs barely change.

use super::shape::{LowRank, Term};
use crate::algebra::{Prime, Zp};
use crate::diagram::{EdgeKind, Phase, VertexId, VertexKind};
use crate::rewrite::host::Host;
use crate::rewrite::matcher::Match;

#[derive(Clone, Debug, Default)]
pub(super) struct Listed {
    /// Each root's legs to members, as the member, the root's index and the weight.
    legs: Vec<(VertexId, usize, Zp)>,
    pub members: Vec<VertexId>,
    /// By member, then by root.
    weights: Vec<Zp>,
    /// For each product in the pair's form, its two vectors by member.
    products: Vec<[Sparse; 2]>,
}

#[derive(Clone, Debug, Default)]
struct Sparse {
    entries: Vec<Zp>,
    support: Vec<usize>,
}

impl Sparse {
    fn fill(&mut self, entries: impl Iterator<Item = Zp>) {
        self.entries.clear();
        self.entries.extend(entries);
        self.support.clear();
        self.support.extend((0..self.entries.len()).filter(|&member| !self.entries[member].is_zero()));
    }
}

fn product(start: Zp, factors: &[usize], weights: &[Zp], prime: Prime) -> Zp {
    factors.iter().fold(start, |product, &root| prime.mul(product, weights[root]))
}

fn sum(terms: &[Term], coefficients: &[Zp], weights: &[Zp], prime: Prime) -> Zp {
    let term = |term: &Term| product(coefficients[term.coefficient], &term.factors, weights, prime);
    terms.iter().map(term).fold(Zp::ZERO, |sum, term| prime.add(sum, term))
}

impl Listed {
    /// Lists the members that the roots' sparse legs lead to. `false` if a root has two legs to one.
    pub fn gather(&mut self, shape: &LowRank, host: &Host, found: &Match) -> bool {
        self.legs.clear();
        for (at, &root) in shape.roots.iter().enumerate() {
            let legs = host.sparse_legs(found.node(root, 0)).filter(|leg| !found.is_declared(leg.to));
            self.legs.extend(legs.filter_map(|leg| Some((leg.to, at, leg.kind.weight()?))));
        }
        self.legs.sort_unstable();
        self.members.clear();
        self.members.extend(self.legs.iter().map(|leg| leg.0));
        self.members.dedup();
        self.legs.windows(2).all(|pair| (pair[0].0, pair[0].1) != (pair[1].0, pair[1].1))
    }

    /// Works out the pair's form, and gives about how many pairs it changes. No root may be dense.
    pub fn weigh(&mut self, shape: &LowRank, coefficients: &[Zp], prime: Prime) -> usize {
        let roots = shape.roots.len();
        self.weights.clear();
        self.weights.resize(self.members.len() * roots, Zp::ZERO);
        for (weights, legs) in self.weights.chunks_mut(roots).zip(self.legs.chunk_by(|a, b| a.0 == b.0)) {
            legs.iter().for_each(|&(_, root, weight)| weights[root] = weight);
        }
        self.products.resize_with(shape.pairs.len(), Default::default);
        for ([f, g], (factors, terms)) in self.products.iter_mut().zip(&shape.pairs) {
            f.fill(self.weights.chunks(roots).map(|weights| product(Zp::ONE, factors, weights, prime)));
            g.fill(self.weights.chunks(roots).map(|weights| sum(terms, coefficients, weights, prime)));
        }
        self.products.iter().map(|[f, g]| f.support.len().saturating_mul(g.support.len()) / 2).sum()
    }

    pub fn update(&self, shape: &LowRank, coefficients: &[Zp], host: &mut Host, found: &Match) {
        let prime = host.prime();
        for &(member, root, weight) in self.legs.iter().rev() {
            host.remove_edge(member, found.node(shape.roots[root], 0), EdgeKind::H(weight));
        }
        host.scale_by_root_p(-(self.legs.len() as i64));
        for (&member, weights) in self.members.iter().zip(self.weights.chunks(shape.roots.len())) {
            let [a, b] = shape.labels.each_ref().map(|terms| sum(terms, coefficients, weights, prime));
            if let (Some(VertexKind::Z(old)), false) = (host.kind(member), a.is_zero() && b.is_zero()) {
                host.relabel(member, VertexKind::Z(Phase { a: prime.add(old.a, a), b: prime.add(old.b, b) }));
            }
        }
        for (at, [f, g]) in self.products.iter().enumerate() {
            for &i in &f.support {
                for &j in g.support.iter().take_while(|&&j| j < i) {
                    // Each pair is written once, whole, by the first product that reaches it.
                    let terms = self.products.iter().map(|[f, g]| prime.mul(f.entries[i], g.entries[j]));
                    if terms.clone().take(at).all(Zp::is_zero) {
                        let weight = terms.skip(at).fold(Zp::ZERO, |sum, term| prime.add(sum, term));
                        host.add_phase_edge(self.members[i], self.members[j], weight);
                    }
                }
            }
        }
    }

    pub fn write_spokes(&self, shape: &LowRank, coefficients: &[Zp], host: &mut Host, found: &Match) {
        for (node, terms) in &shape.spokes {
            for (&member, weights) in self.members.iter().zip(self.weights.chunks(shape.roots.len())) {
                host.add_phase_edge(found.node(*node, 0), member, sum(terms, coefficients, weights, host.prime()));
            }
        }
    }
}
