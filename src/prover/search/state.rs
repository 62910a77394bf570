//! A diagram as the search keeps it: without names, and with a hash that ignores the order of its vertices.

use std::hash::{Hash, Hasher};

use crate::algebra::Scalar;
use crate::diagram::{Diagram, Edge, EdgeKind, Name, Phase, VertexId, VertexKind};
use crate::rewrite::Host;

/// The boundaries come first, and then the vertices by colour. So isomorphic diagrams are mostly `==`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct State {
    pub hash: u64,
    scalar: Scalar,
    kinds: Vec<VertexKind>,
    edges: Vec<Edge>,
}

/// What a vertex, an edge and a label add to a diagram's size.
pub(super) const VERTEX: i32 = 4;
pub(super) const H_EDGE: i32 = 2;
pub(super) const PLAIN_EDGE: i32 = 1;
pub(super) const LABEL: i32 = 1;

impl State {
    /// Orders the search. A bundle counts as a few wires, since its width is a label in disguise.
    pub fn size(&self) -> i32 {
        let of_vertex = |kind: &VertexKind| match kind {
            VertexKind::Boundary | VertexKind::Wire => 0,
            VertexKind::Z(Phase { a, b }) | VertexKind::X(Phase { a, b }) => {
                VERTEX + LABEL * (i32::from(!a.is_zero()) + i32::from(!b.is_zero()))
            }
            VertexKind::Ground | VertexKind::Star => VERTEX,
        };
        let of_edges = |alike: &[Edge]| match alike[0].kind {
            EdgeKind::Plain => PLAIN_EDGE * alike.len().min(3) as i32,
            EdgeKind::H(_) => H_EDGE * alike.len() as i32,
        };
        self.kinds.iter().map(of_vertex).chain(self.edges.chunk_by(|x, y| x == y).map(of_edges)).sum()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.kinds[..]) + size_of_val(&self.edges[..])
    }

    /// `end` is either end of the search, which gives the prime and the number of inputs.
    pub fn to_diagram(&self, end: &Diagram) -> Diagram {
        let mut diagram = Diagram::empty(end.prime());
        diagram.set_scalar(self.scalar);
        if end.is_mixed() {
            diagram.make_mixed();
        }
        for (place, &kind) in self.kinds.iter().enumerate() {
            let name = Name::Numbered(place as u64);
            match kind {
                VertexKind::Boundary if place < end.inputs().len() => diagram.add_input(name),
                VertexKind::Boundary => diagram.add_output(name),
                _ => diagram.add_named(kind, name),
            };
        }
        self.edges.iter().for_each(|edge| diagram.add_edge(edge.ends[0], edge.ends[1], edge.kind));
        diagram
    }

    pub fn is_isomorphic(&self, other: &State, end: &Diagram) -> bool {
        self.hash == other.hash && (self == other || self.to_diagram(end).isomorphism(&other.to_diagram(end)).is_some())
    }
}

/// Reads states off hosts by colour refinement, and reuses its memory.
pub(super) struct Colouring {
    state: State,
    /// The host's vertices, the boundaries first, and each one's place among them.
    ids: Vec<VertexId>,
    places: Vec<usize>,
    kinds: Vec<VertexKind>,
    /// Between places.
    edges: Vec<([usize; 2], EdgeKind)>,
    colours: Vec<u64>,
    next: Vec<u64>,
    order: Vec<usize>,
}

impl Colouring {
    pub fn new() -> Colouring {
        let state = State { hash: 0, scalar: Scalar::ONE, kinds: Vec::new(), edges: Vec::new() };
        let (ids, places, kinds, edges, colours, next, order) = Default::default();
        Colouring { state, ids, places, kinds, edges, colours, next, order }
    }

    /// `None` if the scalar has overflowed.
    pub fn state_of(&mut self, host: &Host) -> Option<&State> {
        self.state.scalar = host.scalar().ok()?;
        self.read(host);
        let boundaries = host.boundary_count();
        self.refine(|place, kind| if place < boundaries { hash(place) } else { hash(kind) }, hash);
        let Colouring { state, places, kinds, edges, colours, order, .. } = self;
        state.hash = colours.iter().fold(hash(state.scalar), |sum, &colour| sum.wrapping_add(colour));
        order.clear();
        order.extend(0..kinds.len());
        order[boundaries..].sort_unstable_by_key(|&place| (colours[place], place));
        order.iter().enumerate().for_each(|(rank, &place)| places[place] = rank);
        state.kinds.clear();
        state.kinds.extend(order.iter().map(|&place| kinds[place]));
        state.edges.clear();
        state.edges.extend(edges.iter().map(|&(ends, kind)| {
            let [u, v] = ends.map(|place| VertexId::new(places[place]));
            Edge { ends: [u.min(v), u.max(v)], kind }
        }));
        state.edges.sort_unstable();
        Some(state)
    }

    /// Whether the boundaries of each group look alike from within the diagram, labels aside. The groups' ids are
    /// their positions.
    pub fn treats_alike(&mut self, host: &Host, groups: &[Vec<VertexId>]) -> bool {
        self.read(host);
        let first_of_group = |place| groups.iter().find(|group| group.contains(&VertexId::new(place))).map(|g| g[0]);
        let colour = |place, kind| match kind {
            VertexKind::Boundary => hash(first_of_group(place).map_or(place, VertexId::index)),
            _ => hash((std::mem::discriminant(&kind), u8::MAX)),
        };
        self.refine(colour, |kind| hash(kind == EdgeKind::Plain));
        groups.iter().all(|group| group.iter().all(|id| self.colours[id.index()] == self.colours[group[0].index()]))
    }

    fn read(&mut self, host: &Host) {
        let Colouring { ids, places, kinds, edges, .. } = self;
        *ids = host.boundaries();
        ids.extend(host.ids().filter(|&id| host.kind(id) != Some(VertexKind::Boundary)));
        places.resize(places.len().max(host.id_bound()), 0);
        ids.iter().enumerate().for_each(|(place, id)| places[id.index()] = place);
        kinds.clear();
        kinds.extend(ids.iter().filter_map(|&id| host.kind(id)));
        edges.clear();
        for &id in &*ids {
            let once = host.half_edges(id).filter(|half| (id, half.index) < (half.leg.to, half.back));
            edges.extend(once.map(|half| ([places[id.index()], places[half.leg.to.index()]], half.leg.kind)));
        }
    }

    fn refine(&mut self, of_vertex: impl Fn(usize, VertexKind) -> u64, of_edge: impl Fn(EdgeKind) -> u64) {
        let Colouring { kinds, edges, colours, next, .. } = self;
        colours.clear();
        colours.extend(kinds.iter().enumerate().map(|(place, &kind)| of_vertex(place, kind)));
        for _ in 0..(2 + kinds.len() / 6).min(8) {
            next.clone_from(colours);
            for &([u, v], kind) in &*edges {
                let edge = of_edge(kind);
                next[u] = next[u].wrapping_add(scramble(edge ^ colours[v]));
                next[v] = next[v].wrapping_add(scramble(edge ^ colours[u]));
            }
            colours.iter_mut().zip(&*next).for_each(|(colour, &sum)| *colour = scramble(sum));
        }
    }
}

/// The order of the search follows the colours, so they must be the same on every run and machine.
fn hash(value: impl Hash) -> u64 {
    struct Stable(u64);
    impl Hasher for Stable {
        fn write(&mut self, bytes: &[u8]) {
            bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
        }
        fn write_u32(&mut self, word: u32) {
            self.write_u64(word.into());
        }
        fn write_usize(&mut self, word: usize) {
            self.write_u64(word as u64);
        }
        fn write_u64(&mut self, word: u64) {
            self.0 = scramble(self.0 ^ word);
        }
        fn finish(&self) -> u64 {
            self.0
        }
    }
    let mut hasher = Stable(0);
    value.hash(&mut hasher);
    hasher.finish()
}

fn scramble(word: u64) -> u64 {
    let product = u128::from(word ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}
