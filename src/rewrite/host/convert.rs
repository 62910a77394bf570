//! Between a `Diagram` and a `Host`.

use super::{Block, Host, Journal, Retirement, Sorts, Vertex, pack};
use crate::algebra::ScalarError;
use crate::diagram::{Diagram, VertexId, VertexKind};
use crate::proof::{Graph, edges_at};

/// The state of a host as a diagram.
#[derive(Clone, Debug)]
pub(crate) struct HostDiagram {
    pub diagram: Diagram,
    /// For each vertex of `diagram`, its id in the host and so in the steps.
    pub ids: Vec<VertexId>,
}

impl Host {
    pub fn new(diagram: &Diagram) -> Host {
        let mut positions: Vec<_> = diagram.boundaries().zip(0..).collect();
        positions.sort_unstable();
        let mut host = Host {
            prime: diagram.prime(),
            mixed: diagram.is_mixed(),
            vertices: diagram.vertices().map(|(_, kind)| Vertex::new(Some(kind))).collect(),
            sorts: diagram.vertices().map(|(_, kind)| Sorts::of(Some(kind))).collect(),
            live: diagram.vertex_count(),
            ground_legs: vec![Default::default(); diagram.vertex_count()],
            sparse_edges: 0,
            loops: 0,
            zero_edges: 0,
            seen: Default::default(),
            positions,
            inputs: diagram.inputs().len(),
            factor: diagram.scalar(),
            root_p: 0,
            block: Block::new(diagram.prime()),
            retirement: Retirement::default(),
            journal: Journal::new(diagram.vertex_count()),
        };
        diagram.edges().iter().for_each(|edge| host.link(edge.ends[0], edge.ends[1], pack(edge.kind)));
        host
    }

    /// The checker's graph, with its ids. New vertices get ids from `id_bound` on.
    pub fn of_graph(graph: &Graph, id_bound: usize) -> Host {
        let mut host = Host::new(graph.first());
        graph.first().edges().iter().for_each(|edge| host.remove_edge(edge.ends[0], edge.ends[1], edge.kind));
        for id in (0..id_bound).map(VertexId::new) {
            if id.index() == host.id_bound() {
                host.add_vertex(VertexKind::Star);
            }
            match graph.kind(id) {
                Some(kind) => host.relabel(id, kind),
                None => host.remove_vertex(id),
            }
        }
        edges_at(graph, &graph.ids()).iter().for_each(|edge| host.link(edge.ends[0], edge.ends[1], pack(edge.kind)));
        (host.factor, host.root_p) = (graph.scalar(), 0);
        host
    }

    /// Boundaries come first, then the other vertices by age; edges are sorted. `origin` is the
    /// diagram that the host was made from, and gives the names.
    pub fn to_diagram(&self, origin: &Diagram) -> Result<HostDiagram, ScalarError> {
        let mut diagram = Diagram::empty(self.prime);
        diagram.set_scalar(self.scalar()?);
        if self.mixed {
            diagram.make_mixed();
        }
        let mut ids = self.boundaries();
        ids.extend(self.ids().filter(|&vertex| self.kind(vertex) != Some(VertexKind::Boundary)));
        let mut renumbered = vec![VertexId::NONE; self.vertices.len()];
        for (place, &vertex) in ids.iter().enumerate() {
            let name = origin.name(vertex);
            renumbered[vertex.index()] = match self.kind(vertex) {
                Some(VertexKind::Boundary) if place < self.inputs => diagram.add_input(name),
                Some(VertexKind::Boundary) | None => diagram.add_output(name),
                Some(kind) => diagram.add_named(kind, name),
            };
        }
        let mut later = Vec::new();
        for &vertex in &ids {
            let own = renumbered[vertex.index()];
            let legs = self.half_edges(vertex).map(|half| (renumbered[half.leg.to.index()], half));
            later
                .extend(legs.filter(|(to, half)| (own, half.index) < (*to, half.back)).map(|(to, h)| (to, h.leg.kind)));
            later.sort_unstable();
            later.drain(..).for_each(|(to, kind)| diagram.add_edge(own, to, kind));
        }
        Ok(HostDiagram { diagram, ids })
    }
}
