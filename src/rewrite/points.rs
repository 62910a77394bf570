//! `wire` points: put on edges so that every open end leads out of the match, and taken away again.

use smallvec::SmallVec;

use super::host::Host;
use super::matcher::{Match, Role};
use crate::diagram::{EdgeKind, Leg, VertexId, VertexKind};
use crate::proof::Cut;

/// Turns `from -kind- to` into `from -- point -kind- to`.
pub(super) fn cut(host: &mut Host, from: VertexId, leg: Leg, cuts: &mut Vec<Cut>) -> VertexId {
    let point = host.add_vertex(VertexKind::Wire);
    host.remove_edge(from, leg.to, leg.kind);
    host.add_edge(from, point, EdgeKind::Plain);
    host.add_edge(point, leg.to, leg.kind);
    cuts.push(Cut { point, from, leg });
    point
}

/// Cuts each leg of an open end or a listed rest that leads back into the match, and each that
/// carries an H label which its open end does not take. The claims are changed to suit.
pub(super) fn cut_open_ends(host: &mut Host, found: &mut Match, is_listed: impl Fn(Role) -> bool, cuts: &mut Vec<Cut>) {
    // Looked up first, since a cut makes the indices of legs stale.
    let partners: SmallVec<[_; 8]> = found.claims.iter().map(|claim| found.claim_on(claim.half.opposite())).collect();
    for (at, partner) in partners.into_iter().enumerate() {
        let (half, role) = (found.claims[at].half, found.claims[at].role);
        let returns = found.is_declared(half.leg.to);
        let (own_kind, far_kind, from) = match role {
            Role::End { takes_label: true, .. } if returns => (half.leg.kind, EdgeKind::Plain, half.opposite()),
            Role::End { takes_label: false, .. } if returns || half.leg.kind != EdgeKind::Plain => {
                (EdgeKind::Plain, half.leg.kind, half)
            }
            Role::Rest { .. } if returns && is_listed(role) => (EdgeKind::Plain, half.leg.kind, half),
            _ => continue,
        };
        let point = cut(host, from.vertex, from.leg, cuts);
        found.claims[at].half.leg = Leg { to: point, kind: own_kind };
        // Once an edge has been cut, its two ends are no longer partners.
        if let Some(partner) = partner.filter(|_| returns) {
            found.claims[partner].half.leg = Leg { to: point, kind: far_kind };
        }
    }
}

/// Removes each of these vertices that is a point beside a plain edge, unless it closes a circle.
/// No other point becomes removable by that, as no edge becomes plain.
pub(crate) fn join_points(host: &mut Host, candidates: impl Iterator<Item = VertexId>, joins: &mut Vec<VertexId>) {
    for point in candidates {
        if host.kind(point) != Some(VertexKind::Wire) || !host.has_plain_leg(point) {
            continue;
        }
        let legs: SmallVec<[Leg; 2]> = host.sparse_legs(point).collect();
        let [first, second] = legs[..] else { continue };
        if first.to != point {
            host.remove_edge(point, first.to, first.kind);
            host.remove_edge(point, second.to, second.kind);
            host.remove_vertex(point);
            host.add_edge(first.to, second.to, first.kind.max(second.kind));
            joins.push(point);
        }
    }
}
