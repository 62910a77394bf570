//! Checks a draft's legs, removes its needless `wire` points, and numbers what is left.

use super::draft::{Draft, DraftEdge, DraftId, DraftTerminal};
use super::table::Mode;
use crate::diagram::VertexKind;
use crate::rule::{Link, NodeId, NodeKind, Pattern, PatternEdge, PatternRest, PatternVertex, Terminal};
use crate::syntax::{Diagnostic, Report, wrong_legs};

/// One end of an edge of a draft.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct HalfEdge {
    edge: usize,
    end: usize,
}

impl Draft<'_> {
    /// `None` when there are errors, which are in the report.
    pub(super) fn into_pattern(mut self, report: &mut Report) -> Option<Pattern> {
        if self.table.mode != Mode::Query {
            let legs = self.legs();
            let faults: Vec<Diagnostic> = self.faults(&legs).take(Report::CAPACITY).collect();
            if !faults.is_empty() {
                faults.into_iter().for_each(|fault| report.add(fault));
                return None;
            }
            self.remove_needless_points(legs);
        }
        let mut pattern = Pattern::default();
        let mut nodes = vec![NodeId(usize::MAX); self.vertices.len()];
        for slot in &self.order {
            let vertex = &self.vertices[slot.0];
            nodes[slot.0] = report.take(self.table.node(vertex.name, vertex.scope))?;
            pattern.vertices.push(PatternVertex { node: nodes[slot.0], kind: vertex.kind.clone() });
        }
        for DraftEdge { scope, mut ends, link, .. } in std::mem::take(&mut self.edges) {
            if let [DraftTerminal::End(..), DraftTerminal::Vertex(..)] = ends {
                ends.reverse();
            }
            let link = match link {
                Link::E(w)
                    if ends[0] != ends[1]
                        && ends.iter().all(|&end| matches!(self.kind_at(end), Some(NodeKind::Z(..)))) =>
                {
                    Link::Phase(w)
                }
                link => link,
            };
            let ends = ends.map(|point| match point {
                DraftTerminal::Vertex(slot, copy) => Terminal::Node(nodes[slot.0], copy),
                DraftTerminal::End(end, copy) => Terminal::End(end, copy),
            });
            pattern.edges.push(PatternEdge { scope, ends, link });
        }
        pattern.rests = self.rests.iter().map(|&(slot, rest, _)| PatternRest { node: nodes[slot.0], rest }).collect();
        pattern.scalars = self.scalars;
        Some(pattern)
    }

    fn kind_at(&self, point: DraftTerminal) -> Option<&NodeKind> {
        match point {
            DraftTerminal::Vertex(slot, _) => Some(&self.vertices[slot.0].kind),
            DraftTerminal::End(..) => None,
        }
    }

    fn legs(&self) -> Vec<Vec<HalfEdge>> {
        let mut legs = vec![Vec::new(); self.vertices.len()];
        for (edge, DraftEdge { ends, .. }) in self.edges.iter().enumerate() {
            for (end, point) in ends.iter().enumerate() {
                if let DraftTerminal::Vertex(slot, _) = point {
                    legs[slot.0].push(HalfEdge { edge, end });
                }
            }
        }
        legs
    }

    fn faults(&self, legs: &[Vec<HalfEdge>]) -> impl Iterator<Item = Diagnostic> {
        let is_spider = |kind: &NodeKind| matches!(kind, NodeKind::Z(..) | NodeKind::X(..));
        let bundles = self.edges.iter().filter(move |edge| {
            matches!(edge.link, Link::Bundle(_))
                && !edge.ends.iter().all(|&end| self.kind_at(end).is_some_and(is_spider))
        });
        let rests = self.rests.iter().filter(move |(slot, ..)| !is_spider(&self.vertices[slot.0].kind));
        let bundles = bundles.map(|edge| Diagnostic::new(edge.span, "`-[n]-` must join two spiders"));
        let rests = rests.map(|(.., span)| Diagnostic::new(span, "a rest must be joined to a spider"));
        bundles.chain(rests).chain(self.order.iter().filter_map(|&slot| self.arity_fault(slot, &legs[slot.0])))
    }

    fn arity_fault(&self, slot: DraftId, legs: &[HalfEdge]) -> Option<Diagnostic> {
        let vertex = &self.vertices[slot.0];
        let kind = match vertex.kind {
            NodeKind::Ground => VertexKind::Ground,
            NodeKind::Star => VertexKind::Star,
            NodeKind::Wire => VertexKind::Wire,
            NodeKind::Z(..) | NodeKind::X(..) | NodeKind::Any => return None,
        };
        let name = vertex.name.map_or("", |name| &name.text);
        let message = if legs.iter().any(|leg| self.edges[leg.edge].scope != vertex.scope) {
            wrong_legs(kind, name, "a number that depends on a family's size")
        } else if kind.arity() != Some(legs.len()) {
            wrong_legs(kind, name, legs.len())
        } else {
            return None;
        };
        Some(Diagnostic::new(vertex.span, message))
    }

    /// A `wire` point beside a plain edge means nothing, unless it is the last point of a circle.
    fn remove_needless_points(&mut self, mut legs: Vec<Vec<HalfEdge>>) {
        let Draft { order, vertices, edges, .. } = self;
        let mut gone = vec![false; edges.len()];
        order.retain(|slot| {
            let (NodeKind::Wire, &[one, other]) = (&vertices[slot.0].kind, &legs[slot.0][..]) else { return true };
            let (plain, kept) = if edges[other.edge].link == Link::Plain { (other, one) } else { (one, other) };
            if one.edge == other.edge || edges[plain.edge].link != Link::Plain {
                return true;
            }
            let far = HalfEdge { edge: plain.edge, end: 1 - plain.end };
            let beyond = edges[far.edge].ends[far.end];
            edges[kept.edge].ends[kept.end] = beyond;
            gone[plain.edge] = true;
            if let DraftTerminal::Vertex(neighbour, _) = beyond
                && vertices[neighbour.0].kind == NodeKind::Wire
            {
                legs[neighbour.0].iter_mut().filter(|leg| **leg == far).for_each(|leg| *leg = kept);
            }
            false
        });
        let mut gone = gone.into_iter();
        edges.retain(|_| gone.next() == Some(false));
    }
}
