use std::collections::BTreeSet;

use super::{Edge, EdgeKind, Leg, Name, VertexId, VertexKind};
use crate::algebra::{Prime, Scalar, Zp};

/// An open multigraph of spiders with an exact scalar.
///
/// Vertex ids run from 0 without gaps. A vertex keeps its name through rewriting, but not its id.
#[derive(Clone, Debug)]
pub struct Diagram {
    prime: Prime,
    scalar: Scalar,
    mixed: bool,
    pub(super) kinds: Vec<VertexKind>,
    pub(super) names: Vec<Name>,
    /// Above every numbered name in use.
    next_number: u64,
    /// The numbers in names that are too long to count as numbered.
    long_numbers: BTreeSet<u64>,
    pub(super) edges: Vec<Edge>,
    pub(super) inputs: Vec<VertexId>,
    pub(super) outputs: Vec<VertexId>,
}

impl Diagram {
    /// The empty diagram, whose value is 1.
    pub fn empty(prime: Prime) -> Diagram {
        Diagram {
            prime,
            scalar: Scalar::ONE,
            mixed: false,
            kinds: Vec::new(),
            names: Vec::new(),
            next_number: 0,
            long_numbers: BTreeSet::new(),
            edges: Vec::new(),
            inputs: Vec::new(),
            outputs: Vec::new(),
        }
    }

    /// The dimension.
    pub fn prime(&self) -> Prime {
        self.prime
    }

    /// The written scalar factor.
    pub fn scalar(&self) -> Scalar {
        self.scalar
    }

    /// Whether the diagram is a channel.
    pub fn is_mixed(&self) -> bool {
        self.mixed
    }

    /// The input boundaries, in order.
    pub fn inputs(&self) -> &[VertexId] {
        &self.inputs
    }

    /// The output boundaries, in order.
    pub fn outputs(&self) -> &[VertexId] {
        &self.outputs
    }

    /// Every edge.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// Every vertex, boundaries included.
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = (VertexId, VertexKind)> + '_ {
        self.kinds.iter().enumerate().map(|(index, &kind)| (VertexId::new(index), kind))
    }

    /// Inputs, then outputs.
    pub(crate) fn boundaries(&self) -> impl Iterator<Item = VertexId> + '_ {
        self.inputs.iter().chain(&self.outputs).copied()
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.kinds.len()
    }

    pub(crate) fn kind(&self, vertex: VertexId) -> VertexKind {
        self.kinds[vertex.index()]
    }

    /// Ids past the last vertex get fresh names: those of the vertices that rewriting creates.
    pub(crate) fn name(&self, vertex: VertexId) -> Name {
        match vertex.index().checked_sub(self.names.len()) {
            None => self.names[vertex.index()].clone(),
            Some(past) => Name::Numbered(self.next_number + past as u64),
        }
    }

    /// A linear search; build a table for many look-ups.
    pub(crate) fn find(&self, name: &Name) -> Option<VertexId> {
        self.names.iter().position(|n| n == name).map(VertexId::new)
    }

    /// The legs of every vertex, by id. A loop is two legs.
    pub(crate) fn legs(&self) -> Vec<Vec<Leg>> {
        let mut legs = vec![Vec::new(); self.kinds.len()];
        for &Edge { ends: [u, v], kind } in &self.edges {
            legs[u.index()].push(Leg { to: v, kind });
            legs[v.index()].push(Leg { to: u, kind });
        }
        legs
    }

    /// The same graph at another prime, with other labels and the scalar 1.
    pub(crate) fn relabelled(&self, prime: Prime, mut label: impl FnMut(Zp) -> Zp) -> Diagram {
        let mut diagram = Diagram { prime, scalar: Scalar::ONE, ..self.clone() };
        for kind in &mut diagram.kinds {
            if let VertexKind::Z(phase) | VertexKind::X(phase) = kind {
                (phase.a, phase.b) = (label(phase.a), label(phase.b));
            }
        }
        for edge in &mut diagram.edges {
            if let EdgeKind::H(weight) = &mut edge.kind {
                *weight = label(*weight);
            }
        }
        diagram
    }

    pub(crate) fn set_scalar(&mut self, scalar: Scalar) {
        self.scalar = scalar;
    }

    pub(crate) fn make_mixed(&mut self) {
        self.mixed = true;
    }

    /// Adds a vertex under a fresh name. Add named vertices first, or [`Self::reserve_name`] them.
    pub(crate) fn add_vertex(&mut self, kind: VertexKind) -> VertexId {
        self.add_named(kind, Name::Numbered(self.next_number))
    }

    /// The caller keeps names distinct.
    pub(crate) fn add_named(&mut self, kind: VertexKind, name: Name) -> VertexId {
        self.reserve_name(&name);
        self.mixed |= kind == VertexKind::Ground;
        self.kinds.push(kind);
        self.names.push(name);
        VertexId::new(self.kinds.len() - 1)
    }

    /// Keeps fresh names clear of this one.
    pub(crate) fn reserve_name(&mut self, name: &Name) {
        match name {
            Name::Numbered(n) => self.next_number = self.next_number.max(n + 1),
            Name::Text(_) => self.long_numbers.extend(name.long_number()),
        }
        // There are fewer than 2^32 ids, so no fresh name reaches further than that.
        while !self.long_numbers.is_empty()
            && let Some(n) = self.long_numbers.range(self.next_number..self.next_number + (1 << 32)).next_back()
        {
            self.next_number = n + 1;
        }
    }

    pub(crate) fn add_input(&mut self, name: Name) -> VertexId {
        let vertex = self.add_named(VertexKind::Boundary, name);
        self.inputs.push(vertex);
        vertex
    }

    pub(crate) fn add_output(&mut self, name: Name) -> VertexId {
        let vertex = self.add_named(VertexKind::Boundary, name);
        self.outputs.push(vertex);
        vertex
    }

    pub(crate) fn add_edge(&mut self, u: VertexId, v: VertexId, kind: EdgeKind) {
        self.edges.push(Edge { ends: [u, v], kind });
    }
}
