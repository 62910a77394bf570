//! Makes a step of low rank on whole rows of weights. It reaches the graph that the simple method would, and leaves
//! to that method each step that it cannot make.

mod block;
mod matrix;
mod shape;
mod word;

use std::sync::Arc;

pub(super) use block::Block;
use hashbrown::HashMap;
use shape::{Shape, Sum};
use smallvec::SmallVec;

use super::graph::{Graph, Slot};
use super::{Fault, StepTables, Values};
use crate::algebra::{Prime, Scalar, Zp};
use crate::diagram::{EdgeKind, Phase, VertexId, VertexKind};
use crate::limits::{Limit, Limits};
use crate::proof::Application;
use crate::rule::{Direction, Rule};

/// When to use the block. It changes the time that a step takes, and nothing else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tuning {
    /// A step that changes fewer pairs takes them one at a time.
    pub least_pairs: usize,
    /// A block of up to this many rows is settled after each step, so that its edges and merges are all counted.
    pub settled_rows: usize,
    /// The block is dissolved when it has wasted this many passes over a row for each row and edge that it has.
    pub patience: usize,
}

impl Tuning {
    pub const DEFAULT: Tuning = Tuning { least_pairs: 24, settled_rows: 128, patience: 64 };
}

/// The shape of each rule met so far, by its address. The rules are held so that no other takes one.
pub(super) type Shapes = HashMap<(usize, Direction), (Arc<Rule>, Option<Arc<Shape>>)>;

/// The members of a family, among other places whose weights are all 0.
struct Members {
    slots: Vec<Option<Slot>>,
    /// How many of the first places are the rows of the block: all of them, or none.
    rows: usize,
    /// For each root, the weight of its edge to each place.
    weights: SmallVec<[Vec<Zp>; 2]>,
    count: usize,
}

impl StepTables {
    /// False, with nothing changed, if the step needs the simple method.
    pub(super) fn apply_by_rows(
        &mut self,
        graph: &mut Graph,
        application: &mut Application,
        limits: &Limits,
    ) -> Result<bool, Fault> {
        let Some(tuning) = self.by_rows.filter(|_| !graph.prime().is_symbolic()) else { return Ok(false) };
        if application.counts != [None] || application.apart || !application.splits.is_empty() {
            return Ok(false);
        }
        let (rule, direction, prime) = (&application.rule, application.direction, graph.prime());
        let known = self.shapes.entry((Arc::as_ptr(rule).addr(), direction));
        let (_, shape) = known.or_insert_with(|| (rule.clone(), Shape::of(rule, direction).map(Arc::new)));
        let Some(shape) = shape.clone().filter(|shape| {
            application.nodes[shape.member.0].is_empty()
                && shape.vars.iter().all(|v| application.values[v.0].is_empty())
        }) else {
            return Ok(false);
        };
        let Some(gains) = shape.gains(&Values { prime, application }) else { return Ok(false) };
        let Some(members) = Members::detach(graph, &shape, application)? else { return Ok(false) };

        // What is left of the match is the rule with no members.
        application.counts[0] = Some(members.count);
        self.apply(graph, application, &[0], limits, None)?;
        application.counts[0] = None;

        let [linear, quadratic] = gains.labels.each_ref().map(|sum| members.evaluate(sum, prime));
        for ((slot, a), b) in members.slots.iter().zip(linear).zip(quadratic) {
            if let Some(VertexKind::Z(phase)) = slot.map(|slot| &mut graph.at_mut(slot).kind) {
                *phase = Phase { a: prime.add(phase.a, a), b: prime.add(phase.b, b) };
            }
        }
        let forms = members.weights.iter().zip(&gains.pairs).filter(|(_, sum)| !sum.is_empty());
        let products: SmallVec<[_; 2]> = forms.map(|(x, sum)| (&x[..], members.evaluate(sum, prime))).collect();
        let on_block = self.add_pairs(graph, &members, &products, tuning, limits)?;
        for (node, sum) in &gains.spokes {
            let hub = graph.slot(application.nodes[node.0][0])?;
            if on_block || members.rows > 0 && members.rows <= 8 * members.count {
                graph.admit(hub);
            }
            let edges = members.slots.iter().zip(members.evaluate(sum, prime)).filter(|(_, w)| !w.is_zero());
            for (slot, weight) in edges.filter_map(|(slot, weight)| Some(((*slot)?, weight))) {
                match graph.rows(hub, slot) {
                    Some((i, j)) => graph.block.matrix.add(i, j, weight),
                    None => self.add_weight(graph, [hub, slot], weight)?,
                }
            }
        }
        self.tend_block(graph, (on_block || members.rows > 0).then_some(members.count), tuning);
        Ok(true)
    }

    /// Adds the sum of x\[i\]·y\[j\] to each pair of members. Returns whether that was done in the block.
    fn add_pairs(
        &mut self,
        graph: &mut Graph,
        members: &Members,
        products: &[(&[Zp], Vec<Zp>)],
        tuning: Tuning,
        limits: &Limits,
    ) -> Result<bool, Fault> {
        let size = |vector: &[Zp]| vector.iter().map(|entry| u32::from(!entry.is_zero())).sum::<u32>() as usize;
        let pairs = products.iter().map(|(x, y)| size(x) * size(y)).sum::<usize>() / 2;
        let newcomers = members.slots[members.rows..].iter().flatten().filter(|&&slot| graph.at(slot).row.is_none());
        let rows = graph.block.slots.len() + newcomers.count();
        // A pair on its own costs as much as 32 rows, or 1024 entries.
        let pays = pairs >= tuning.least_pairs && pairs.saturating_mul(1024) >= rows * (32 + members.count);
        let bytes = rows * rows / 2 * graph.block.matrix.bytes_for_an_entry();
        if pays && limits.check(Limit::DenseMemory, bytes as u64).is_ok() {
            let rows = members.slots[members.rows..].iter().map(|&slot| graph.admit(slot?));
            if let Some(rows) = rows.collect::<Option<Vec<usize>>>() {
                let by_row = |vector: &[Zp]| {
                    let mut by_row = vector[..members.rows].to_vec();
                    by_row.resize(graph.block.slots.len(), Zp::ZERO);
                    rows.iter().zip(&vector[members.rows..]).for_each(|(&row, &entry)| by_row[row] = entry);
                    by_row
                };
                let products: Vec<_> = products.iter().map(|(x, y)| [by_row(x), by_row(y)]).collect();
                graph.block.matrix.add_outer_products(&products);
                return Ok(true);
            }
        }
        let prime = graph.prime();
        for (number, (x, y)) in products.iter().enumerate() {
            let seconds: SmallVec<[usize; 16]> = (0..y.len()).filter(|&j| !y[j].is_zero()).collect();
            for i in (0..x.len()).filter(|&i| !x[i].is_zero()) {
                for &j in seconds.iter().take_while(|&&j| j < i) {
                    let terms = products.iter().map(|(x, y)| prime.mul(x[i], y[j]));
                    // A pair is written once, with the first product that reaches it.
                    if terms.clone().take(number).all(Zp::is_zero)
                        && let (Some(u), Some(v)) = (members.slots[i], members.slots[j])
                    {
                        self.add_weight(graph, [u, v], terms.fold(Zp::ZERO, |sum, term| prime.add(sum, term)))?;
                    }
                }
                graph.check_size(0, limits)?;
            }
        }
        Ok(false)
    }

    fn add_weight(&mut self, graph: &mut Graph, [u, v]: [Slot; 2], weight: Zp) -> Result<(), Fault> {
        if !weight.is_zero() {
            let (present, root_p) = graph.merge_edge(u, v, weight)?;
            self.merges += u64::from(present.is_some());
            graph.scalar = graph.scalar.mul(Scalar::root_p(root_p), graph.prime())?;
        }
        Ok(())
    }

    /// `members` is the size of the family, if the step has used the block.
    fn tend_block(&mut self, graph: &mut Graph, members: Option<usize>, tuning: Tuning) {
        let (block, Some(members)) = (&mut graph.block, members) else { return };
        let rows = block.slots.len();
        if rows <= tuning.settled_rows {
            block.settle();
        }
        self.merges_missed |= !block.matrix.is_settled();
        self.merges += if self.merges_missed { 0 } else { block.matrix.take_merges() };
        block.waste += rows.saturating_sub(4 * members);
        if block.waste > tuning.patience * (rows + block.matrix.nonzero()) {
            block.settle();
            if block.waste > tuning.patience * (rows + block.matrix.nonzero()) {
                graph.dissolve();
            }
        }
    }
}

impl Members {
    /// Reads the family off its roots, and removes their edges to it. `None`, with nothing changed, unless those are
    /// single H-edges to green spiders, of weights other than 0.
    fn detach(graph: &mut Graph, shape: &Shape, application: &Application) -> Result<Option<Members>, Fault> {
        let slot = |id: &VertexId| graph.find(*id);
        let declared: SmallVec<[Slot; 4]> = application.nodes.iter().flatten().filter_map(slot).collect();
        let roots = shape.roots.iter().map(|root| application.nodes[root.0].first().and_then(slot));
        let Some(roots) = roots.collect::<Option<SmallVec<[Slot; 2]>>>() else { return Ok(None) };
        if (1..roots.len()).any(|number| roots[..number].contains(&roots[number])) {
            return Ok(None);
        }
        let mut listed: Vec<(Slot, usize, Zp)> = Vec::new();
        for (number, &root) in roots.iter().enumerate() {
            for (&(to, kind), &count) in graph.at(root).listed.iter().filter(|((to, _), _)| !declared.contains(to)) {
                let single = count == 1 && listed.last().is_none_or(|last| (last.0, last.1) != (to, number));
                match kind {
                    EdgeKind::H(weight) if single && !weight.is_zero() && graph.at(to).kind.is_green() => {
                        listed.push((to, number, weight));
                    }
                    _ => return Ok(None),
                }
            }
        }
        listed.sort_unstable();

        let any_row = roots.iter().any(|&root| graph.at(root).row.is_some());
        let mut slots = if any_row { graph.block.slots.clone() } else { Vec::new() };
        let (rows, mut weights) = (slots.len(), SmallVec::<[Vec<Zp>; 2]>::new());
        for &root in &roots {
            let Some(row) = graph.at(root).row else {
                weights.push(vec![Zp::ZERO; rows]);
                continue;
            };
            let (mut row, mut kept) = (graph.block.matrix.row(row as usize), Vec::new());
            for &other in &declared {
                let weight = graph.at(other).row.map(|column| std::mem::take(&mut row[column as usize]));
                kept.extend(weight.filter(|weight| !weight.is_zero()).map(|weight| (other, EdgeKind::H(weight))));
            }
            graph.drop_row(root, kept);
            weights.push(row);
        }
        for &(to, number, weight) in &listed {
            graph.unlist_edges(roots[number], to, EdgeKind::H(weight), 1);
            let row = graph.at(to).row.filter(|_| any_row);
            if row.is_none() && slots[rows..].last() != Some(&Some(to)) {
                slots.push(Some(to));
                weights.iter_mut().for_each(|weights| weights.push(Zp::ZERO));
            }
            weights[number][row.map_or(slots.len() - 1, |row| row as usize)] = weight;
        }
        graph.scalar = graph.scalar.mul(Scalar::root_p(-(listed.len() as i64)), graph.prime())?;
        let mut any = vec![0; slots.len()];
        weights.iter().for_each(|weights| any.iter_mut().zip(weights).for_each(|(any, w)| *any |= w.value()));
        let count = any.iter().map(|&any| u32::from(any != 0)).sum::<u32>() as usize;
        Ok(Some(Members { slots, rows, weights, count }))
    }

    fn evaluate(&self, sum: &Sum, prime: Prime) -> Vec<Zp> {
        let mut values = vec![Zp::ZERO; self.slots.len()];
        for &(coefficient, first, second) in sum {
            let second = second.map(|root| &self.weights[root][..]);
            word::add_product(prime, &mut values, coefficient, &self.weights[first], second);
        }
        values
    }
}
