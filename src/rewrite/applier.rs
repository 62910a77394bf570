//! A rule compiled for one direction and one set of given symbols.

use std::sync::Arc;

use super::host::Host;
use super::low_rank::{LowRank, Path, Spokes, Update};
use super::matcher::Match;
use super::plan::{Fit, Plan, SymbolId, Unplannable};
use super::pushout::{Changes, Pushout};
use crate::algebra::Scalar;
use crate::diagram::VertexId;
use crate::limits::Limits;
use crate::proof::{Application, Step};
use crate::rule::{Copies, Direction, FamilyId, InstanceError, NodeId, Rule, Scope, Symbol, Valuation, VarId};

#[derive(Clone, Debug)]
pub(crate) struct Applier {
    pub rule: Arc<Rule>,
    pub direction: Direction,
    pub plan: Plan,
    pushout: Pushout,
    low_rank: Option<LowRank>,
    spokes: Option<Spokes>,
}

/// Memory that one applier reuses from step to step.
#[derive(Clone, Debug, Default)]
pub(crate) struct Buffers {
    changes: Changes,
    update: Update,
    step: Step,
}

/// Whether a match was rewritten.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Applied {
    Done,
    /// The fast path cannot take it. Nothing changed: search again with the family spelt out.
    NotWholesale,
}

impl Applier {
    pub fn new(rule: &Arc<Rule>, direction: Direction, given: &[SymbolId]) -> Result<Applier, Unplannable> {
        let (matched, written) = rule.sides(direction);
        let mut plan = Plan::new(&rule.symbols, matched, &rule.guards, given, Fit::Exact)?;
        let low_rank = LowRank::recognise(&plan, written);
        // A low-rank update takes all its roots' edges away.
        let written = if low_rank.is_some() { written.clone() } else { plan.without_common_edges(written) };
        let (pushout, spokes) = (Pushout::new(&plan, &written), Spokes::recognise(&plan, &written));
        Ok(Applier { rule: rule.clone(), direction, plan, pushout, low_rank, spokes })
    }

    /// Whether the rule has a shape that a fast path runs.
    pub fn is_low_rank(&self) -> bool {
        self.low_rank.is_some() || self.spokes.is_some()
    }

    /// If this match moves many legs on to a vertex with few, that vertex and the node that gave.
    /// The mirror image of such a match, if there is one, does the same work much more cheaply.
    #[inline]
    pub fn lopsided(&self, host: &Host, found: &Match) -> Option<(NodeId, VertexId)> {
        const FEW: usize = 8;
        let [(from, to, Scope::Once)] = self.pushout.moves[..] else { return None };
        let moved = host.sparse_degree(found.node(from, 0));
        let receiver = found.node(to, 0);
        (moved > FEW && self.plan.nodes[to.0].is_some() && moved > 2 * host.sparse_degree(receiver))
            .then_some((from, receiver))
    }

    /// Rewrites at a match that was found in the host as it is now.
    #[inline]
    pub fn apply(
        &self,
        host: &mut Host,
        found: &mut Match,
        path: Path,
        limits: &Limits,
        buffers: &mut Buffers,
    ) -> Result<Applied, InstanceError> {
        let Buffers { changes, update, .. } = buffers;
        if let (Some(spokes), true) = (&self.spokes, found.wholesale) {
            spokes.remove(host, found);
            spokes.fixed_part.apply(host, &self.plan, found, limits, changes)?;
            spokes.add(host, found);
            return Ok(Applied::Done);
        }
        let (Some(shape), Path::Fast { dense_from }, true) = (&self.low_rank, path, found.wholesale) else {
            self.pushout.apply(host, &self.plan, found, limits, changes)?;
            return Ok(Applied::Done);
        };
        if !update.prepare(shape, host, found, dense_from, limits)? {
            return Ok(Applied::NotWholesale);
        }
        for claim in found.claims.drain(..) {
            host.remove_edge(claim.half.vertex, claim.half.leg.to, claim.half.leg.kind);
            host.scale_by_root_p(-i64::from(claim.scaled));
        }
        update.run(shape, host, found);
        self.pushout.apply(host, &self.plan, found, limits, changes)?;
        update.write_spokes(shape, host, found);
        Ok(Applied::Done)
    }

    /// The step that the last `apply` made.
    pub fn step<'w>(&self, host: &Host, found: &mut Match, buffers: &'w mut Buffers) -> &'w Step {
        if let (Some(spokes), true) = (&self.spokes, found.wholesale) {
            spokes.spell_out(host, found);
        }
        let Buffers { changes, step, .. } = buffers;
        let symbols = &self.rule.symbols;
        let application = step.application.get_or_insert_with(|| Application {
            rule: self.rule.clone(),
            direction: self.direction,
            apart: false,
            counts: vec![None; symbols.families.len()],
            values: vec![Default::default(); symbols.vars.len()],
            nodes: vec![Default::default(); symbols.nodes.len()],
            ends: vec![Default::default(); symbols.ends.len()],
            splits: Vec::new(),
            quotient: Scalar::ONE,
        });
        // The checker can read a low-rank rule's family off its roots.
        let listed = self.low_rank.is_none();
        for (family, count) in application.counts.iter_mut().enumerate() {
            *count = found.count(FamilyId(family)).filter(|_| listed);
        }
        let copies = |symbol: &Symbol| match symbol.scope {
            Scope::Once => 1,
            scope if listed => scope.size(&found.counts),
            _ => 0,
        };
        for (var, (values, symbol)) in application.values.iter_mut().zip(&symbols.vars).enumerate() {
            values.clear();
            values.extend((0..copies(symbol)).filter_map(|copy| found.value(VarId(var), copy)));
        }
        let fill = |tables: &mut Copies<VertexId>, sources: &Copies<VertexId>, symbols: &[Symbol]| {
            for ((table, source), symbol) in tables.iter_mut().zip(sources).zip(symbols) {
                table.clear();
                table.extend_from_slice(&source[..copies(symbol)]);
            }
        };
        fill(&mut application.nodes, &found.nodes, &symbols.nodes);
        fill(&mut application.ends, &found.ends, &symbols.ends);
        std::mem::swap(&mut application.splits, &mut changes.splits);
        std::mem::swap(&mut step.cuts, &mut changes.cuts);
        std::mem::swap(&mut step.joins, &mut changes.joins);
        step
    }
}
