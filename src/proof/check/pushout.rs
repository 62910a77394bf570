//! One application of a rule: remove the matched side, then glue in the written side.

use smallvec::SmallVec;

use super::graph::Slot;
use super::rows::{Shapes, Tuning};
use super::{Fault, Graph, Merge, Trace, Values, ensure, spell};
use crate::algebra::{Scalar, Zp};
use crate::diagram::{EdgeKind, VertexId, VertexKind};
use crate::limits::Limits;
use crate::proof::Application;
use crate::rule::{Copies, Link, Pattern, PatternEdge, Symbol, Terminal, Turn};

/// Tables that are kept from step to step, so that a small step allocates nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct StepTables {
    /// Whether steps of low rank are made by rows, which leaves their families as they are. If not, every step is
    /// made by the simple method.
    pub by_rows: Option<Tuning>,
    pub(super) shapes: Shapes,
    /// The size of each family in the last application.
    pub(super) counts: Vec<usize>,
    /// The number of legs in each of its rests. Only the simple method counts them.
    pub(super) arities: Copies<usize>,
    /// The number of edges that it merged or dropped, which a plain pushout would not have.
    pub(super) merges: u64,
    /// Whether some step's merges have gone uncounted.
    pub(super) merges_missed: bool,
    /// The ids of the nodes of both sides, in order.
    declared: Vec<VertexId>,
    nodes: Copies<Slot>,
    ends: Copies<Slot>,
    rests: Copies<Slot>,
}

struct Pushout<'a> {
    graph: &'a mut Graph,
    application: &'a Application,
    values: Values<'a>,
    limits: &'a Limits,
    trace: Option<&'a mut Trace>,
    tables: &'a mut StepTables,
}

impl StepTables {
    /// `counts` says how many members of each family the application lists.
    pub(super) fn apply(
        &mut self,
        graph: &mut Graph,
        application: &Application,
        counts: &[usize],
        limits: &Limits,
        trace: Option<&mut Trace>,
    ) -> Result<(), Fault> {
        let (matched, written) = application.rule.sides(application.direction);
        let values = Values { prime: graph.prime(), application };
        counts.clone_into(&mut self.counts);
        let mut pushout = Pushout { graph, application, values, limits, trace, tables: self };
        pushout.check_tables()?;
        for guard in &application.rule.guards {
            ensure!(guard.holds(&pushout.values)?, "the rule's guard is false at these values");
        }
        pushout.find_nodes(matched)?;
        pushout.find_ends()?;
        let edges_removed = pushout.remove_edges(matched)?;
        pushout.take_rests(matched)?;
        pushout.write_nodes(matched, written)?;
        let edges_added = pushout.add_edges(written)?;
        pushout.check_degrees(written)?;
        let matched_scalar = pushout.scalar(matched, edges_removed)?;
        let written_scalar = pushout.scalar(written, edges_added)?;
        pushout.exchange_scalars(matched_scalar, written_scalar)
    }

    fn terminals(&self, edge: &PatternEdge, turn: Turn) -> [Slot; 2] {
        edge.ends.map(|terminal| match terminal {
            Terminal::Node(node, index) => self.nodes[node.0][index.at(turn)],
            Terminal::End(end, index) => self.ends[end.0][index.at(turn)],
        })
    }
}

fn reset<T>(table: &mut Copies<T>, symbols: usize) {
    table.clear();
    table.resize_with(symbols, SmallVec::new);
}

fn check_table<T>(table: &Copies<T>, symbols: &[Symbol], counts: &[usize]) -> Result<(), Fault> {
    ensure!(table.len() == symbols.len(), "the step does not fit the rule's symbols");
    for (copies, symbol) in table.iter().zip(symbols) {
        let (given, needed) = (copies.len(), symbol.scope.size(counts));
        ensure!(given == needed, "the number of entries for `{}` is {given}, and should be {needed}", symbol.name);
    }
    Ok(())
}

impl Pushout<'_> {
    /// Every symbol has one entry for each copy, and no vertex stands for two nodes.
    fn check_tables(&mut self) -> Result<(), Fault> {
        let Application { rule, counts, values, nodes, ends, .. } = self.application;
        let tables = &mut *self.tables;
        tables.merges = 0;
        ensure!(tables.counts.len() == rule.symbols.families.len(), "a family's size is missing");
        if !counts.is_empty() {
            rule.left.check_passes(&tables.counts, self.limits)?;
            rule.right.check_passes(&tables.counts, self.limits)?;
        }
        check_table(values, &rule.symbols.vars, &tables.counts)?;
        check_table(nodes, &rule.symbols.nodes, &tables.counts)?;
        check_table(ends, &rule.symbols.ends, &tables.counts)?;
        tables.declared.clear();
        tables.declared.extend(nodes.iter().flatten());
        tables.declared.sort_unstable();
        for pair in tables.declared.windows(2) {
            ensure!(pair[0] != pair[1], "`{}` stands for two vertices of the rule", self.graph.name(pair[0]));
        }
        Ok(())
    }

    /// The matched nodes are there with their kinds and labels, and the other nodes are new.
    fn find_nodes(&mut self, matched: &Pattern) -> Result<(), Fault> {
        let symbols = &self.application.rule.symbols.nodes;
        reset(&mut self.tables.nodes, symbols.len());
        for vertex in &matched.vertices {
            let (symbol, ids) = (&symbols[vertex.node.0], &self.application.nodes[vertex.node.0]);
            for (turn, &id) in symbol.scope.turns(&self.tables.counts).zip(ids) {
                let slot = self.graph.slot(id)?;
                let (found, needed) = (self.graph.at(slot).kind, vertex.kind.eval(&self.values, turn)?);
                ensure!(
                    found == needed,
                    "`{}` is {}, but the rule's `{}` is {}",
                    self.graph.name(id),
                    spell(found),
                    symbol.name,
                    spell(needed)
                );
                self.tables.nodes[vertex.node.0].push(slot);
            }
        }
        for (slots, ids) in self.tables.nodes.iter().zip(&self.application.nodes) {
            if slots.is_empty() {
                ids.iter().try_for_each(|&id| self.graph.check_fresh(id))?;
            }
        }
        Ok(())
    }

    fn outside_slot(&self, id: VertexId, what: &str) -> Result<Slot, Fault> {
        let inside = self.tables.declared.binary_search(&id).is_ok();
        ensure!(!inside, "{what} leads to `{}`, which is one of the rule's own vertices", self.graph.name(id));
        self.graph.slot(id)
    }

    fn find_ends(&mut self) -> Result<(), Fault> {
        reset(&mut self.tables.ends, self.application.ends.len());
        for (end, ids) in self.application.ends.iter().enumerate() {
            for &id in ids {
                let slot = self.outside_slot(id, "an open end")?;
                self.tables.ends[end].push(slot);
            }
        }
        Ok(())
    }

    /// Returns the power of √p that goes with the edges.
    fn remove_edges(&mut self, matched: &Pattern) -> Result<i64, Fault> {
        let mut root_p = 0;
        let mut absent = Vec::new();
        for edge in &matched.edges {
            for turn in edge.scope.turns(&self.tables.counts) {
                let [u, v] = self.tables.terminals(edge, turn);
                let wires = edge.link.eval(&self.values, turn, self.limits)?;
                self.graph.remove_edges(u, v, wires.kind, wires.copies)?;
                root_p += i64::from(wires.scaled);
                if wires.copies == 0 && matches!(edge.link, Link::Phase(_)) && !self.application.apart {
                    absent.push([u, v]);
                }
            }
        }
        for [u, v] in absent {
            if self.graph.least_weight(u, v) == Some(Zp::ZERO) {
                self.graph.remove_edges(u, v, EdgeKind::H(Zp::ZERO), 1)?;
                root_p += 1;
                self.tables.merges += 1;
                if let Some(trace) = &mut self.trace {
                    trace.dropped.push([u, v].map(|slot| self.graph.at(slot).id));
                }
            }
        }
        Ok(root_p)
    }

    /// Gives each rest a slot that holds its legs. A vertex with no rest must have none: the dangling condition.
    fn take_rests(&mut self, matched: &Pattern) -> Result<(), Fault> {
        let Application { rule, splits, .. } = self.application;
        let mut split_off = hashbrown::HashMap::new();
        for split in splits {
            let node = matched.rests.iter().find(|rest| rest.rest == split.rest).map(|rest| rest.node);
            let Some(&holder) = node.and_then(|node| self.tables.nodes[node.0].get(split.copy)) else {
                return Err(Fault::Wrong("legs are given for a rest that the rule does not have".to_owned()));
            };
            let slot = self.graph.allocate();
            for leg in &split.legs {
                let to = self.outside_slot(leg.to, "a listed leg")?;
                self.graph.remove_edges(holder, to, leg.kind, 1)?;
                self.graph.add_edges(slot, to, leg.kind, 1);
            }
            let earlier = split_off.insert((split.rest, split.copy), slot);
            ensure!(earlier.is_none(), "the legs of `{}` are given twice", rule.symbols.rests[split.rest.0].name);
        }
        reset(&mut self.tables.rests, rule.symbols.rests.len());
        for vertex in &matched.vertices {
            for (copy, &holder) in self.tables.nodes[vertex.node.0].iter().enumerate() {
                let mut unlisted = 0;
                for rest in matched.rests.iter().filter(|rest| rest.node == vertex.node) {
                    let listed = split_off.get(&(rest.rest, copy)).copied();
                    unlisted += usize::from(listed.is_none());
                    self.tables.rests[rest.rest.0].push(listed.unwrap_or(holder));
                }
                let name = || self.graph.name_at(holder);
                ensure!(unlisted <= 1, "the step does not say how the legs of `{}` are split", name());
                if unlisted == 0 {
                    let left = self.graph.degree(holder);
                    ensure!(left == 0, "`{}` would leave dangling legs: it has {left} more than the rule", name());
                    self.graph.release(holder);
                }
            }
        }
        self.tables.arities.clear();
        if self.tables.by_rows.is_none() {
            let degrees = |slots: &SmallVec<_>| slots.iter().map(|&slot| self.graph.degree(slot)).collect();
            self.tables.arities.extend(self.tables.rests.iter().map(degrees));
        }
        if let Some(trace) = &mut self.trace {
            let legs =
                self.tables.rests.iter().map(|slots| slots.iter().map(|&slot| self.graph.legs_at(slot)).collect());
            trace.legs = legs.collect();
        }
        Ok(())
    }

    /// Replaces the matched nodes by the written ones, each with the legs of its rests.
    fn write_nodes(&mut self, matched: &Pattern, written: &Pattern) -> Result<(), Fault> {
        let Application { rule, nodes, .. } = self.application;
        for vertex in &matched.vertices {
            nodes[vertex.node.0].iter().for_each(|&id| self.graph.forget(id));
        }
        reset(&mut self.tables.nodes, nodes.len());
        for vertex in &written.vertices {
            let turns = rule.symbols.nodes[vertex.node.0].scope.turns(&self.tables.counts);
            for (turn, &id) in turns.zip(&nodes[vertex.node.0]) {
                let rests = written.rests.iter().filter(|rest| rest.node == vertex.node);
                let mut slots = rests.map(|rest| self.tables.rests[rest.rest.0][turn.number]);
                let first = slots.next().unwrap_or_else(|| self.graph.allocate());
                let slot = slots.fold(first, |united, slot| self.graph.unite(united, slot));
                self.graph.assign_id(slot, id, vertex.kind.eval(&self.values, turn)?);
                self.tables.nodes[vertex.node.0].push(slot);
            }
        }
        Ok(())
    }

    /// Returns the power of √p that goes with the edges.
    fn add_edges(&mut self, written: &Pattern) -> Result<i64, Fault> {
        let mut root_p = 0;
        let apart = self.application.apart;
        let merges = |edge: &&PatternEdge| !apart && matches!(edge.link, Link::Phase(_));
        for edge in written.edges.iter().filter(|edge| !merges(edge)).chain(written.edges.iter().filter(merges)) {
            for turn in edge.scope.turns(&self.tables.counts) {
                let [u, v] = self.tables.terminals(edge, turn);
                let wires = edge.link.eval(&self.values, turn, self.limits)?;
                self.graph.check_size(wires.copies, self.limits)?;
                if let EdgeKind::H(weight) = wires.kind
                    && wires.copies == 1
                    && merges(&edge)
                {
                    let (present, gain) = self.graph.merge_edge(u, v, weight)?;
                    root_p += gain;
                    self.tables.merges += u64::from(present.is_some());
                    if let (Some(present), Some(trace)) = (present, &mut self.trace) {
                        let ends = [u, v].map(|slot| self.graph.at(slot).id);
                        trace.merged.push(Merge { ends, weights: [present, weight] });
                    }
                } else {
                    self.graph.add_edges(u, v, wires.kind, wires.copies);
                    root_p += i64::from(wires.scaled);
                }
            }
        }
        Ok(root_p)
    }

    /// Each written vertex has as many legs as its kind allows.
    fn check_degrees(&self, written: &Pattern) -> Result<(), Fault> {
        for &slot in written.vertices.iter().flat_map(|vertex| &self.tables.nodes[vertex.node.0]) {
            let (kind, degree) = (self.graph.at(slot).kind, || self.graph.degree(slot));
            let fits = kind.arity().is_none_or(|legs| legs == degree());
            ensure!(fits, "`{}` is {} with {} legs", self.graph.name_at(slot), spell(kind), degree());
            ensure!(kind != VertexKind::Ground || self.graph.first().is_mixed(), "a pure diagram gains a `ground`");
        }
        Ok(())
    }

    fn scalar(&self, side: &Pattern, root_p: i64) -> Result<Scalar, Fault> {
        Ok(side.written_scalar(&self.values, &self.tables.counts)?.mul(Scalar::root_p(root_p), self.graph.prime())?)
    }

    fn exchange_scalars(&mut self, matched: Scalar, written: Scalar) -> Result<(), Fault> {
        let (prime, quotient) = (self.graph.prime(), self.application.quotient);
        let cofactor = if matched.is_zero() {
            ensure!(
                self.graph.scalar.is_zero(),
                "the rule needs the scalar 0, but the diagram's is {}",
                self.graph.scalar()
            );
            self.graph.block.forgive();
            quotient
        } else {
            ensure!(quotient == Scalar::ONE, "a quotient is given, but the matched side's scalar is not 0");
            self.graph.scalar.div(matched, prime)?
        };
        self.graph.scalar = cofactor.mul(written, prime)?;
        if let Some(trace) = &mut self.trace {
            trace.cofactor = self.graph.block.scaled(cofactor);
        }
        Ok(())
    }
}
