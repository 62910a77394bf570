//! A small diagram as the viewer shows it for one step, before and after.

use hashbrown::HashMap;
use indexmap::IndexSet;

use crate::diagram::{Edge, VertexId, VertexKind};
use crate::draw::figure::{Figure, Link, Node, Side, inverse_hadamard};
use crate::draw::formula::{Formula, Piece};
use crate::proof::{Chain, Change, Cursor, Step};
use crate::rule::{Scope, Symbol};

/// A window at one moment. Vertices are numbered by their places in [`Window::vertices`].
#[derive(Default)]
pub(super) struct View {
    /// `None` for a vertex that does not exist at this moment.
    pub kinds: Vec<Option<VertexKind>>,
    /// Each edge, with whether the step changes it.
    pub edges: Vec<(Edge, bool)>,
    /// Whether each vertex is part of the match.
    pub matched: Vec<bool>,
}

pub(super) struct Window {
    pub vertices: IndexSet<VertexId>,
    /// Before and after.
    pub views: [View; 2],
}

/// A step that has just been taken.
pub(super) struct Taken<'a> {
    pub chain: &'a Chain,
    pub step: &'a Step,
    pub change: &'a Change,
    pub after: &'a Cursor<'a>,
}

impl Taken<'_> {
    /// The rule's nodes with their scopes and vertices.
    fn nodes(&self) -> impl Iterator<Item = (&Symbol, &[VertexId])> {
        let applied = self.step.application.iter();
        applied.flat_map(|applied| applied.rule.symbols.nodes.iter().zip(applied.nodes.iter().map(|ids| &ids[..])))
    }

    pub fn whole(&self) -> Window {
        let mut vertices = self.after.vertices();
        vertices.extend(self.change.removed.iter().map(|&(vertex, _)| vertex));
        vertices.sort_unstable();
        let vertices: IndexSet<VertexId> = vertices.into_iter().collect();
        let change = self.change;
        let mut after = View::default();
        let mut edges: Vec<Edge> = Vec::new();
        for (place, &vertex) in vertices.iter().enumerate() {
            after.kinds.push(self.after.kind(vertex));
            let mut loop_ends = 0;
            for leg in self.after.legs(vertex) {
                loop_ends += usize::from(leg.to == vertex);
                match vertices.get_index_of(&leg.to) {
                    Some(other) if other > place || (other == place && loop_ends % 2 == 0) => {
                        edges.push(Edge { ends: [place, other].map(VertexId::new), kind: leg.kind });
                    }
                    _ => {}
                }
            }
        }
        let mut before = View { kinds: after.kinds.clone(), ..View::default() };
        let created = change.created.iter().map(|&(vertex, _)| (vertex, None));
        let removed = change.removed.iter().map(|&(vertex, kind)| (vertex, Some(kind)));
        let relabelled = change.relabelled.iter().map(|&(vertex, old, _)| (vertex, Some(old)));
        for (vertex, kind) in created.chain(removed).chain(relabelled) {
            vertices.get_index_of(&vertex).into_iter().for_each(|place| before.kinds[place] = kind);
        }
        let mut added: HashMap<Edge, usize> = HashMap::new();
        for (changed, was_there) in [(&change.removed_edges, true), (&change.added_edges, false)] {
            for edge in changed {
                if let [Some(u), Some(v)] = edge.ends.map(|end| vertices.get_index_of(&end)) {
                    let edge = Edge { ends: [u.min(v), u.max(v)].map(VertexId::new), kind: edge.kind };
                    if was_there { before.edges.push((edge, true)) } else { *added.entry(edge).or_default() += 1 }
                }
            }
        }
        for edge in edges {
            let is_new = added.get_mut(&edge).filter(|left| **left > 0).map(|left| *left -= 1).is_some();
            after.edges.push((edge, is_new));
            before.edges.extend((!is_new).then_some((edge, false)));
        }
        for (view, declared) in [(&mut before, &change.matched), (&mut after, &change.written)] {
            view.edges.sort_unstable();
            view.matched = vec![false; vertices.len()];
            declared.iter().filter_map(|v| vertices.get_index_of(v)).for_each(|place| view.matched[place] = true);
        }
        Window { vertices, views: [before, after] }
    }

    /// The figure of one view, and the window's place of each of its nodes. Matched vertices carry the rule's names.
    pub fn figure(&self, window: &Window, view: &View, sides: &HashMap<VertexId, Side>) -> (Figure, Vec<usize>) {
        let prime = self.chain.first().prime();
        let (mut figure, mut places) = (Figure::default(), Vec::new());
        let mut nodes = vec![usize::MAX; window.vertices.len()];
        for (place, (&vertex, kind)) in window.vertices.iter().zip(&view.kinds).enumerate() {
            let Some(kind) = *kind else { continue };
            let name = self.chain.name(vertex).to_string();
            let side = sides.get(&vertex).copied();
            let note = if side.is_some() { Formula::words(&name) } else { Formula::default() };
            nodes[place] = figure.add(Node { name, note, side, ..Node::of(kind, prime) });
            places.push(place);
        }
        for (symbol, ids) in self.nodes().filter(|(symbol, _)| !symbol.anonymous) {
            for (member, id) in ids.iter().enumerate() {
                if let Some(place) = window.vertices.get_index_of(id).filter(|&place| view.matched[place]) {
                    let index =
                        (symbol.scope != Scope::Once).then(|| Piece::Subscript(Formula::integer(member as i64 + 1)));
                    figure.nodes[nodes[place]].note =
                        Formula::variable(&symbol.name) + Formula(index.into_iter().collect());
                }
            }
        }
        let link = |(edge, _): &(Edge, bool)| Link::of(edge.ends.map(|end| nodes[end.index()]), edge.kind, prime);
        figure.links = view.edges.iter().map(link).collect();
        let minus_one = inverse_hadamard(prime);
        figure.find_multipliers(|weight| *weight == minus_one);
        (figure, places)
    }
}
