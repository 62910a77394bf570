//! The two pushouts: remove the matched side, then glue in the written one.

use smallvec::SmallVec;

use super::host::Host;
use super::matcher::{Match, Role};
use super::plan::Plan;
use super::points::{cut, cut_open_ends, join_points};
use crate::algebra::{Scalar, ScalarError};
use crate::diagram::{EdgeKind, VertexId, VertexKind};
use crate::limits::{Limit, LimitExceeded, Limits};
use crate::proof::{Cut, Split};
use crate::rule::{InstanceError, Link, NodeId, Pattern, RestId, Scope, Terminal, Undefined};

/// What becomes of a node of the written side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Fate {
    Created,
    Relabelled,
    Unchanged,
}

/// What a rule does, in one direction, worked out once.
#[derive(Clone, Debug)]
pub(super) struct Pushout {
    written: Pattern,
    /// For each vertex of `written`, with its scope.
    fates: Vec<(Fate, Scope)>,
    removed: Vec<(NodeId, Scope)>,
    /// By rest, the node that it hangs on afterwards.
    rest_targets: Vec<NodeId>,
    /// From which node to which the unclaimed legs go.
    pub moves: Vec<(NodeId, NodeId, Scope)>,
    /// Some node both gives and receives legs.
    tangled: bool,
    /// The rests whose legs a step lists.
    listed_rests: Vec<(RestId, Scope)>,
    has_ports: bool,
}

/// What a step must say beyond the match.
#[derive(Clone, Debug, Default)]
pub(super) struct Changes {
    pub cuts: Vec<Cut>,
    pub splits: Vec<Split>,
    pub joins: Vec<VertexId>,
}

impl From<ScalarError> for InstanceError {
    fn from(error: ScalarError) -> InstanceError {
        Undefined::from(error).into()
    }
}

impl Pushout {
    pub fn new(plan: &Plan, written: &Pattern) -> Pushout {
        let scope = |node: NodeId| plan.symbols.nodes[node.0].scope;
        let fates = written.vertices.iter().map(|vertex| {
            let fate = match &plan.nodes[vertex.node.0] {
                None => Fate::Created,
                Some(test) if test.kind == vertex.kind => Fate::Unchanged,
                Some(_) => Fate::Relabelled,
            };
            (fate, scope(vertex.node))
        });
        let is_kept = |node: &NodeId| written.vertices.iter().any(|vertex| vertex.node == *node);
        let removed = plan.pattern.vertices.iter().map(|vertex| vertex.node).filter(|node| !is_kept(node));
        let mut rest_targets = vec![NodeId(0); plan.symbols.rests.len()];
        written.rests.iter().for_each(|rest| rest_targets[rest.rest.0] = rest.node);
        let (mut moves, mut listed_rests) = (Vec::new(), Vec::new());
        for rest in &plan.pattern.rests {
            let target = rest_targets[rest.rest.0];
            if plan.nodes[rest.node.0].as_ref().is_none_or(|test| test.remainder != Some(rest.rest)) {
                listed_rests.push((rest.rest, scope(rest.node)));
            } else if target != rest.node {
                moves.push((rest.node, target, scope(target)));
            }
        }
        let mut sorted = written.clone();
        // An `E` edge merges with the others, so it is written after them.
        sorted.edges.sort_by_key(|edge| matches!(edge.link, Link::Phase(_)));
        Pushout {
            written: sorted,
            fates: fates.collect(),
            removed: removed.map(|node| (node, scope(node))).collect(),
            rest_targets,
            tangled: moves.iter().any(|(_, to, _)| moves.iter().any(|(from, ..)| from == to)),
            has_ports: !plan.symbols.ends.is_empty() || !listed_rests.is_empty(),
            moves,
            listed_rests,
        }
    }

    /// For a written side whose families were left out because they stay as they are.
    pub fn keeping_families(mut self) -> Pushout {
        self.removed.retain(|&(_, scope)| scope == Scope::Once);
        self
    }

    /// Rewrites the host. Afterwards `found` has the new vertices, and its ends are as a step
    /// gives them. After an error the host is fit only to be rolled back or dropped.
    pub fn apply(
        &self,
        host: &mut Host,
        plan: &Plan,
        found: &mut Match,
        limits: &Limits,
        changes: &mut Changes,
    ) -> Result<(), InstanceError> {
        if found.counts.iter().any(|&count| count > 0) {
            plan.pattern.check_passes(&found.counts, limits)?;
            self.written.check_passes(&found.counts, limits)?;
        }
        changes.cuts.clear();
        changes.splits.clear();
        changes.joins.clear();
        if self.has_ports {
            self.prepare_ports(host, found, changes);
        }
        let mut root_p = 0;
        for claim in found.claims.iter().filter(|claim| !claim.stays && !self.stays_in_place(claim.role)) {
            host.remove_edge(claim.half.vertex, claim.half.leg.to, claim.half.leg.kind);
            root_p -= i64::from(claim.scaled);
        }
        self.write_vertices(host, found, limits)?;
        self.move_rests(host, found, &changes.splits);
        root_p += self.write_edges(host, found, limits)?;
        for &(node, scope) in &self.removed {
            found.nodes[node.0].iter().take(scope.size(&found.counts)).for_each(|&vertex| host.remove_vertex(vertex));
        }
        host.scale_by_root_p(root_p);
        if !(plan.pattern.scalars.is_empty() && self.written.scalars.is_empty()) {
            let scalar = |side: &Pattern| -> Result<Scalar, _> { side.written_scalar(found, &found.counts) };
            host.exchange_scalar(scalar(&plan.pattern)?, scalar(&self.written)?)?;
        }
        if self.has_ports {
            let ends = plan.symbols.ends.iter().zip(&found.ends);
            let outside = ends.flat_map(|(end, copies)| copies.iter().take(end.scope.size(&found.counts)).copied());
            join_points(host, outside.chain(changes.cuts.iter().map(|cut| cut.point)), &mut changes.joins);
        }
        check_size(host, limits).map_err(InstanceError::from)
    }

    /// A given rest that takes all the remaining legs is only a test.
    #[inline]
    fn stays_in_place(&self, role: Role) -> bool {
        matches!(role, Role::Rest { rest, .. } if self.listed_rests.iter().all(|listed| listed.0 != rest))
    }

    fn prepare_ports(&self, host: &mut Host, found: &mut Match, changes: &mut Changes) {
        cut_open_ends(host, found, |role| !self.stays_in_place(role), &mut changes.cuts);
        for &(rest, scope) in &self.listed_rests {
            let copies = 0..scope.size(&found.counts);
            changes.splits.extend(copies.map(|copy| Split { rest, copy, legs: Vec::new() }));
        }
        for at in 0..found.claims.len() {
            let claim = found.claims[at];
            match claim.role {
                Role::Inner => {}
                Role::End { end, copy, .. } => found.set_end(end, copy, claim.half.leg.to),
                Role::Rest { rest, copy } => {
                    if let Some(first) = changes.splits.iter().position(|split| split.rest == rest) {
                        changes.splits[first + copy].legs.push(claim.half.leg);
                    }
                }
                Role::Bare { cut_at: None, .. } => {}
                Role::Bare { ends, cut_at: Some(side) } => {
                    let half = if side == 0 { claim.half } else { claim.half.opposite() };
                    let point = cut(host, half.vertex, half.leg, &mut changes.cuts);
                    let (far_end, copy) = ends[1 - side];
                    found.set_end(far_end, copy, point);
                    let part = &mut found.claims[at].half;
                    (part.vertex, part.leg.to, part.leg.kind) = (half.vertex, point, EdgeKind::Plain);
                }
            }
        }
    }

    #[inline]
    fn write_vertices(&self, host: &mut Host, found: &mut Match, limits: &Limits) -> Result<(), InstanceError> {
        for (vertex, &(fate, scope)) in self.written.vertices.iter().zip(&self.fates) {
            if fate == Fate::Created {
                limits.check(Limit::Vertices, host.vertex_count().saturating_add(scope.size(&found.counts)) as u64)?;
            }
            scope.for_each_turn(found, |found, turn| {
                match fate {
                    Fate::Unchanged => {}
                    Fate::Relabelled => {
                        host.relabel(found.node(vertex.node, turn.number), vertex.kind.eval(found, turn)?)
                    }
                    Fate::Created => {
                        let created = host.add_vertex(vertex.kind.eval(found, turn)?);
                        found.set_node(vertex.node, turn.number, created);
                    }
                }
                Ok(())
            })?;
        }
        Ok(())
    }

    #[inline]
    fn move_rests(&self, host: &mut Host, found: &Match, splits: &[Split]) {
        let mut parked = SmallVec::<[(VertexId, VertexId); 2]>::new();
        for &(from, to, scope) in &self.moves {
            for copy in 0..scope.size(&found.counts) {
                let mut target = found.node(to, copy);
                if self.tangled {
                    parked.push((host.add_vertex(VertexKind::Wire), target));
                    target = parked[parked.len() - 1].0;
                }
                host.move_legs(found.node(from, copy), target);
            }
        }
        for (parking, target) in parked {
            host.move_legs(parking, target);
            host.remove_vertex(parking);
        }
        for split in splits {
            let target = found.node(self.rest_targets[split.rest.0], split.copy);
            split.legs.iter().for_each(|leg| host.add_edge(target, leg.to, leg.kind));
        }
    }

    /// Gives the power of √p that the `E` edges bring, other than those that merge.
    #[inline]
    fn write_edges(&self, host: &mut Host, found: &mut Match, limits: &Limits) -> Result<i64, InstanceError> {
        let mut root_p = 0;
        for edge in &self.written.edges {
            let merging = matches!(edge.link, Link::Phase(_));
            edge.scope.for_each_turn(found, |found, turn| {
                let [u, v] = edge.ends.map(|terminal| match terminal {
                    Terminal::Node(node, index) => found.node(node, index.at(turn)),
                    Terminal::End(end, index) => found.end(end, index.at(turn)),
                });
                let wires = edge.link.eval(found, turn, limits)?;
                limits.check(Limit::Edges, (host.sparse_edge_count() + wires.copies) as u64)?;
                match wires.kind {
                    EdgeKind::H(weight) if merging => host.add_phase_edge(u, v, weight),
                    kind => {
                        (0..wires.copies).for_each(|_| host.add_edge(u, v, kind));
                        root_p += i64::from(wires.scaled);
                    }
                }
                Ok(())
            })?;
        }
        Ok(root_p)
    }
}

/// Removed vertices keep their ids and a little memory, so those are bounded too.
fn check_size(host: &Host, limits: &Limits) -> Result<(), LimitExceeded> {
    const IDS_FOR_A_VERTEX: usize = 2;
    const MAX_IDS: usize = 1 << 31;
    // Edges also come out of the dense block, and from the fast path.
    limits.check(Limit::Edges, host.sparse_edge_count() as u64)?;
    let ids = host.id_bound();
    limits.check(Limit::Vertices, if ids > MAX_IDS { u64::MAX } else { (ids / IDS_FOR_A_VERTEX) as u64 })
}

impl Scope {
    /// Like `turns`, but quick for the common scope, and the body may change the match.
    #[inline]
    fn for_each_turn(
        self,
        found: &mut Match,
        mut body: impl FnMut(&mut Match, crate::rule::Turn) -> Result<(), InstanceError>,
    ) -> Result<(), InstanceError> {
        match self {
            Scope::Once => body(found, Default::default()),
            _ if self.size(&found.counts) == 0 => Ok(()),
            _ => self.turns(&found.counts).try_for_each(|turn| body(found, turn)),
        }
    }
}
