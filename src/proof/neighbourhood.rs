//! The few vertices around a step, before and after it. Their cost does not grow with the diagram or with a degree.

use smallvec::SmallVec;

use super::check::{Slot, Vertex};
use super::{Graph, Step};
use crate::algebra::Scalar;
use crate::diagram::{Edge, EdgeKind, VertexId, VertexKind};
use crate::rule::Scope;

/// Its tables are used again for the next step.
#[derive(Debug, Default)]
pub(crate) struct Neighbourhood {
    pub vertices: Vec<VertexId>,
    /// How many of the first vertices are the rule's own, and not members of a family or bystanders.
    pub own: usize,
    /// Before and after.
    pub views: [View; 2],
}

/// A neighbourhood at one moment.
#[derive(Debug, Default)]
pub(crate) struct View {
    /// The whole diagram's vertices.
    pub vertex_count: usize,
    /// Its edges, unless a large block would have to be settled to count them.
    pub edge_count: Option<usize>,
    /// Its scalar, whose power of √p is right only if the edges are counted.
    pub scalar: Option<Scalar>,
    /// Each vertex that exists at this moment, with its degree unless it is in the block.
    pub vertices: Vec<Option<(VertexKind, Option<usize>)>>,
    /// Their ends are places in the neighbourhood.
    pub edges: Vec<Edge>,
}

impl Neighbourhood {
    /// The most vertices.
    pub const MOST: usize = 24;
    /// The most that are taken from one list, or as neighbours; and the most parallel edges.
    pub const FEW: usize = 8;

    /// Chooses the vertices, on the diagram before the step: those that it names, then some of their neighbours.
    pub(super) fn choose(&mut self, graph: &Graph, step: &Step) {
        self.vertices.clear();
        let nodes = step.application.iter().flat_map(|applied| applied.rule.symbols.nodes.iter().zip(&applied.nodes));
        self.take(nodes.clone().filter(|(symbol, _)| symbol.scope == Scope::Once).flat_map(|(_, ids)| ids).copied());
        self.own = self.vertices.len();
        // Taking members in turn keeps whole those that have several vertices.
        let ends = step.application.iter().flat_map(|applied| &applied.ends);
        let lists = nodes.map(|(_, ids)| ids).chain(ends).filter(|ids| !ids.is_empty());
        let longest = lists.clone().map(|ids| ids.len()).max().unwrap_or(0).min(Self::FEW);
        self.take((0..longest).flat_map(|member| lists.clone().filter_map(move |ids| ids.get(member).copied())));
        let cuts = step.cuts.iter().flat_map(|cut| [cut.point, cut.from, cut.leg.to]);
        self.take(cuts.chain(step.joins.iter().copied()).take(Self::MOST));

        let named = self.vertices.len();
        let centres = if step.joins.is_empty() && self.own > 0 { self.own } else { named };
        for place in 0..centres {
            let Some(vertex) = graph.find(self.vertices[place]).map(|slot| graph.at(slot)) else { continue };
            let share = (Self::FEW.saturating_sub(self.vertices.len() - named) / (centres - place)).max(1);
            let listed = vertex.listed.keys().map(|&(to, _)| to).take(Self::MOST);
            let in_block = vertex.row.into_iter().flat_map(|row| graph.block.legs(Some(row))).map(|(to, _)| to);
            let goal = (self.vertices.len() + share).min(Self::MOST);
            for to in listed.chain(in_block) {
                self.take([graph.at(to).id]);
                if self.vertices.len() >= goal {
                    break;
                }
            }
        }
    }

    fn take(&mut self, ids: impl IntoIterator<Item = VertexId>) {
        for id in ids {
            if self.vertices.len() < Self::MOST && !self.vertices.contains(&id) {
                self.vertices.push(id);
            }
        }
    }

    /// Fills in the view before the step, for 0, or after it.
    pub(super) fn look(&mut self, graph: &Graph, moment: usize) {
        let view = &mut self.views[moment];
        let is_settled = graph.block.is_settled();
        view.vertex_count = graph.vertex_count();
        view.edge_count = is_settled.then(|| graph.edge_count());
        view.scalar = Some(if is_settled { graph.scalar() } else { graph.scalar });
        let slots: SmallVec<[Option<Slot>; Self::MOST]> = self.vertices.iter().map(|&id| graph.find(id)).collect();
        let seen = |vertex: &Vertex| (vertex.kind, vertex.row.is_none().then_some(vertex.listed_degree));
        view.vertices.clear();
        view.vertices.extend(slots.iter().map(|slot| slot.map(|slot| seen(graph.at(slot)))));
        view.edges.clear();
        let present = || slots.iter().enumerate().filter_map(|(place, slot)| Some((place, (*slot)?)));
        for (place, u) in present() {
            let (vertex, earlier) = (graph.at(u), || present().take_while(move |&(other, _)| other <= place));
            let mut add = |other: usize, kind: EdgeKind, legs: u32| {
                let copies = (legs as usize / if other == place { 2 } else { 1 }).min(Self::FEW);
                view.edges.extend((0..copies).map(|_| Edge { ends: [other, place].map(VertexId::new), kind }));
            };
            if vertex.listed.len() <= Self::FEW {
                for (&(to, kind), &legs) in &vertex.listed {
                    slots[..=place].iter().position(|&v| v == Some(to)).into_iter().for_each(|v| add(v, kind, legs));
                }
            } else {
                for (other, v) in earlier() {
                    let from_plain = vertex.listed.range((v, EdgeKind::Plain)..).take(Self::FEW);
                    from_plain.take_while(|leg| leg.0.0 == v).for_each(|(&(_, kind), &legs)| add(other, kind, legs));
                }
            }
            if vertex.row.is_some() {
                let weights = earlier().filter_map(|(other, v)| Some((other, graph.weight_in_block(u, v)?)));
                weights.for_each(|(other, weight)| add(other, EdgeKind::H(weight), 1));
            }
        }
    }
}
