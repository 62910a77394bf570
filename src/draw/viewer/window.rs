//! The part of a diagram that the viewer shows for one step, before and after it.

use hashbrown::{HashMap, HashSet};
use indexmap::IndexSet;

use crate::diagram::{Edge, Leg, VertexId, VertexKind};
use crate::draw::figure::{Figure, Link, Node, Side, inverse_hadamard};
use crate::draw::formula::{Formula, Piece};
use crate::proof::{Chain, Change, Cursor, Step};
use crate::rule::{Scope, Symbol};

/// The most vertices in a neighbourhood.
const NEARBY: usize = 24;
/// The most, besides the rule's own, in a neighbourhood where nearly all are joined.
const NEARBY_IF_DENSE: usize = 7;
/// The most parallel edges in a neighbourhood.
const NEARBY_PARALLEL: usize = 8;

/// A window at one moment. Vertices are numbered by their places in [`Window::vertices`].
#[derive(Default)]
pub(super) struct View {
    /// `None` for a vertex that does not exist at this moment.
    pub kinds: Vec<Option<VertexKind>>,
    /// Each edge, with whether the step changes it.
    pub edges: Vec<(Edge, bool)>,
    /// Whether each vertex is part of the match.
    pub matched: Vec<bool>,
    /// The number of each vertex's legs that leave the window.
    pub hidden: Vec<usize>,
}

pub(super) struct Window {
    pub vertices: IndexSet<VertexId>,
    /// How many of the first vertices are the step's own, and not members of a family or bystanders.
    pub roots: usize,
    pub is_dense: bool,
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

impl View {
    /// Hides the parallel edges past the first few.
    fn thin(&mut self) {
        let mut kept: Vec<(Edge, bool)> = Vec::new();
        for parallel in self.edges.chunk_by(|a, b| a.0.ends == b.0.ends) {
            let shown = parallel.len().min(NEARBY_PARALLEL);
            kept.extend(&parallel[..shown]);
            parallel[0].0.ends.iter().for_each(|end| self.hidden[end.index()] += parallel.len() - shown);
        }
        self.edges = kept;
    }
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
        self.window(vertices.into_iter().collect(), 0, false)
    }

    /// The match, then the vertices nearest to it.
    pub fn neighbourhood(&self) -> Window {
        let change = self.change;
        let gone: HashSet<VertexId> = change.removed.iter().map(|&(vertex, _)| vertex).collect();
        let exists = |vertex: &VertexId| gone.contains(vertex) || self.after.kind(*vertex).is_some();
        let own =
            self.nodes().filter(|(symbol, _)| symbol.scope == Scope::Once).flat_map(|(_, ids)| ids.iter().copied());
        let mut vertices: IndexSet<VertexId> = own.filter(exists).take(NEARBY).collect();
        let roots = vertices.len();
        // Taking members in turn keeps whole those that have several vertices.
        let families: Vec<&[VertexId]> = self.nodes().map(|(_, ids)| ids).collect();
        let members = (0..NEARBY).flat_map(|member| families.iter().filter_map(move |ids| ids.get(member).copied()));
        let touched = change.removed_edges.iter().chain(&change.added_edges).flat_map(|edge| edge.ends);
        for vertex in members.chain(touched).filter(exists) {
            if vertices.len() < NEARBY {
                vertices.insert(vertex);
            }
        }
        for place in 0..vertices.len() {
            for leg in self.legs(vertices[place]).take(NEARBY - vertices.len()) {
                vertices.insert(leg.to);
            }
        }
        let window = self.window(vertices, roots, false);
        if window.views.iter().all(|view| view.edges.len() <= window.vertices.len() * 3 / 2 + 2) {
            return window;
        }
        let mut window = self.window(window.vertices.into_iter().take(roots + NEARBY_IF_DENSE).collect(), roots, true);
        window.views.iter_mut().for_each(View::thin);
        window
    }

    fn legs(&self, vertex: VertexId) -> impl Iterator<Item = Leg> {
        self.after.kind(vertex).map(|_| self.after.legs(vertex)).into_iter().flatten()
    }

    fn window(&self, vertices: IndexSet<VertexId>, roots: usize, is_dense: bool) -> Window {
        let change = self.change;
        let mut after = View { hidden: vec![0; vertices.len()], ..View::default() };
        let mut edges: Vec<Edge> = Vec::new();
        for (place, &vertex) in vertices.iter().enumerate() {
            after.kinds.push(self.after.kind(vertex));
            let mut loop_ends = 0;
            for leg in self.legs(vertex) {
                loop_ends += usize::from(leg.to == vertex);
                match vertices.get_index_of(&leg.to) {
                    None => after.hidden[place] += 1,
                    Some(other) if other > place || (other == place && loop_ends % 2 == 0) => {
                        edges.push(Edge { ends: [place, other].map(VertexId::new), kind: leg.kind });
                    }
                    Some(_) => {}
                }
            }
        }
        let mut before = View { kinds: after.kinds.clone(), hidden: after.hidden.clone(), ..View::default() };
        let created = change.created.iter().map(|&(vertex, _)| (vertex, None));
        let removed = change.removed.iter().map(|&(vertex, kind)| (vertex, Some(kind)));
        let relabelled = change.relabelled.iter().map(|&(vertex, old, _)| (vertex, Some(old)));
        for (vertex, kind) in created.chain(removed).chain(relabelled) {
            vertices.get_index_of(&vertex).into_iter().for_each(|place| before.kinds[place] = kind);
        }
        let mut added: HashMap<Edge, usize> = HashMap::new();
        for (changed, was_there) in [(&change.removed_edges, true), (&change.added_edges, false)] {
            for edge in changed {
                match edge.ends.map(|end| vertices.get_index_of(&end)) {
                    [Some(u), Some(v)] => {
                        let edge = Edge { ends: [u.min(v), u.max(v)].map(VertexId::new), kind: edge.kind };
                        if was_there { before.edges.push((edge, true)) } else { *added.entry(edge).or_default() += 1 }
                    }
                    [Some(place), None] | [None, Some(place)] if was_there => before.hidden[place] += 1,
                    [Some(place), None] | [None, Some(place)] => before.hidden[place] -= 1,
                    [None, None] => {}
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
        Window { vertices, roots, is_dense, views: [before, after] }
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
        for (node, &place) in figure.nodes.iter_mut().zip(&places).filter(|&(_, &place)| view.hidden[place] > 0) {
            let count =
                Formula::words(format!("{}+{}", if node.note.is_empty() { "" } else { " " }, view.hidden[place]));
            node.note = std::mem::take(&mut node.note) + count;
        }
        let link = |(edge, _): &(Edge, bool)| Link::of(edge.ends.map(|end| nodes[end.index()]), edge.kind, prime);
        figure.links = view.edges.iter().map(link).collect();
        let minus_one = inverse_hadamard(prime);
        figure.find_multipliers(|weight| *weight == minus_one);
        (figure, places)
    }
}
