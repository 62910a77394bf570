//! Moves through a checked chain, and says what each step changes.

use std::sync::Arc;

use super::{Chain, Graph, Neighbourhood, Step, StepTables, Tuning};
use crate::algebra::Scalar;
use crate::diagram::{Diagram, Edge, Leg, VertexId, VertexKind};
use crate::rule::Pattern;

/// A place in a chain, with the diagram there. Its vertices have the chain's ids.
#[derive(Clone, Debug)]
pub(crate) struct Cursor<'a> {
    chain: &'a Chain,
    position: usize,
    graph: Graph,
    tables: StepTables,
    /// The diagram at each multiple of the stride that has been reached. None are kept until the cursor first goes back.
    checkpoints: Vec<Arc<Graph>>,
    stride: usize,
}

/// What one step did, its cuts and joins included.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Change {
    /// The vertices that the rule's matched side declares.
    pub matched: Vec<VertexId>,
    /// The vertices that its written side declares.
    pub written: Vec<VertexId>,
    pub removed: Vec<(VertexId, VertexKind)>,
    pub created: Vec<(VertexId, VertexKind)>,
    /// With the old kind and the new.
    pub relabelled: Vec<(VertexId, VertexKind, VertexKind)>,
    pub removed_edges: Vec<Edge>,
    pub added_edges: Vec<Edge>,
    /// The scalar after over the scalar before, unless that was 0.
    pub factor: Option<Scalar>,
    /// The scalar after.
    pub scalar: Scalar,
}

impl<'a> Cursor<'a> {
    const CHECKPOINTS: usize = 16;
    const LEAST_STRIDE: usize = 64;

    pub(super) fn new(chain: &'a Chain) -> Cursor<'a> {
        let graph = Graph::new(chain.first.clone());
        let stride = Self::LEAST_STRIDE.max(chain.len().div_ceil(Self::CHECKPOINTS));
        let mut tables = StepTables::default();
        tables.by_rows = Some(Tuning::DEFAULT);
        Cursor { chain, position: 0, graph, tables, checkpoints: Vec::new(), stride }
    }

    /// Goes to the diagram after that many steps, or to the last.
    pub fn seek(&mut self, position: usize) {
        let position = position.min(self.chain.len());
        if position < self.position && self.checkpoints.is_empty() {
            self.checkpoints.push(Arc::new(Graph::new(self.chain.first.clone())));
        }
        let nearest = (position / self.stride).min(self.checkpoints.len().saturating_sub(1));
        if !(nearest * self.stride..=position).contains(&self.position) {
            self.graph = Graph::clone(&self.checkpoints[nearest]);
            self.position = nearest * self.stride;
        }
        while self.position < position {
            self.make_step();
        }
    }

    /// The next step, with its families filled in.
    pub fn step(&self) -> Option<&'a Step> {
        let (chain, step) = (self.chain, self.chain.steps().get(self.position)?);
        if step.application.as_ref().is_none_or(|application| !application.counts.contains(&None)) {
            return Some(step);
        }
        let fill_in = || step.filled_in(&self.graph, &chain.limits).expect("the chain has been checked").into();
        Some(chain.filled_in[self.position].get_or_init(fill_in))
    }

    fn make_step(&mut self) {
        let mut step = self.chain.steps()[self.position].clone();
        let made = self.tables.perform(&mut self.graph, &mut step, &self.chain.limits, None);
        made.expect("the chain has been checked");
        self.position += 1;
        if self.position == self.checkpoints.len() * self.stride {
            self.checkpoints.push(Arc::new(self.graph.clone()));
        }
    }

    /// Notes what is near the next step, which there must be.
    pub fn look_before(&self, near: &mut Neighbourhood) {
        near.choose(&self.graph, &self.chain.steps()[self.position]);
        near.look(&self.graph, 0);
    }

    /// Notes what has become of that, once the step is made.
    pub fn look_after(&self, near: &mut Neighbourhood) {
        near.look(&self.graph, 1);
    }

    /// Makes the next step, if there is one. The cost is that of the legs around it.
    pub fn advance(&mut self) -> Option<Change> {
        let step = self.step()?;
        let around = self.surroundings(step);
        let kinds: Vec<Option<VertexKind>> = around.iter().map(|&vertex| self.kind(vertex)).collect();
        let (edges_before, scalar_before) = (edges_at(&self.graph, &around), self.scalar());
        self.make_step();
        let (edges_after, scalar) = (edges_at(&self.graph, &around), self.scalar());
        let mut change = Change {
            matched: Vec::new(),
            written: Vec::new(),
            removed: Vec::new(),
            created: Vec::new(),
            relabelled: Vec::new(),
            removed_edges: without(&edges_before, &edges_after),
            added_edges: without(&edges_after, &edges_before),
            factor: scalar.div(scalar_before, self.graph.prime()).ok(),
            scalar,
        };
        if let Some(application) = &step.application {
            let (matched, written) = application.rule.sides(application.direction);
            let declared = |side: &Pattern| -> Vec<VertexId> {
                side.vertices.iter().flat_map(|vertex| &application.nodes[vertex.node.0]).copied().collect()
            };
            (change.matched, change.written) = (declared(matched), declared(written));
        }
        for (&vertex, before) in around.iter().zip(kinds) {
            match (before, self.kind(vertex)) {
                (Some(old), None) => change.removed.push((vertex, old)),
                (None, Some(new)) => change.created.push((vertex, new)),
                (Some(old), Some(new)) if old != new => change.relabelled.push((vertex, old, new)),
                _ => {}
            }
        }
        Some(change)
    }

    /// In order, every vertex that the step changes and an end of every edge that it changes.
    fn surroundings(&self, step: &Step) -> Vec<VertexId> {
        let mut around: Vec<VertexId> = step.cuts.iter().flat_map(|cut| [cut.point, cut.from, cut.leg.to]).collect();
        if let Some(application) = &step.application {
            around.extend(application.nodes.iter().chain(&application.ends).flatten());
        }
        for &point in &step.joins {
            around.push(point);
            around.extend(self.legs(point).iter().map(|leg| leg.to));
        }
        around.sort_unstable();
        around.dedup();
        around
    }

    /// The whole diagram, with the chain's names. Its vertices are those of [`Self::vertices`], numbered from 0.
    pub fn diagram(&self) -> Diagram {
        diagram_of(&self.graph)
    }

    /// In order.
    pub fn vertices(&self) -> Vec<VertexId> {
        self.graph.ids()
    }

    pub fn vertex_count(&self) -> usize {
        self.graph.vertex_count()
    }

    pub fn edge_count(&self) -> usize {
        self.graph.edge_count()
    }

    /// `None` for a vertex that is not in the diagram here.
    pub fn kind(&self, vertex: VertexId) -> Option<VertexKind> {
        self.graph.kind(vertex)
    }

    /// In order. A loop is two legs.
    pub fn legs(&self, vertex: VertexId) -> Vec<Leg> {
        self.graph.legs(vertex)
    }

    pub fn scalar(&self) -> Scalar {
        self.graph.scalar()
    }
}

/// In order, the edges with an end in a sorted list of vertices.
pub(crate) fn edges_at(graph: &Graph, vertices: &[VertexId]) -> Vec<Edge> {
    let mut edges = Vec::new();
    for &vertex in vertices {
        let mut on_loop = false;
        for Leg { to, kind } in graph.legs(vertex) {
            on_loop ^= to == vertex;
            if on_loop || vertex < to || vertices.binary_search(&to).is_err() {
                edges.push(Edge { ends: [vertex.min(to), vertex.max(to)], kind });
            }
        }
    }
    edges.sort_unstable();
    edges
}

/// The boundaries come first, in their order.
pub(crate) fn diagram_of(graph: &Graph) -> Diagram {
    let (first, vertices) = (graph.first(), graph.ids());
    let mut diagram = Diagram::empty(first.prime());
    diagram.set_scalar(graph.scalar());
    if first.is_mixed() {
        diagram.make_mixed();
    }
    let place = |vertex| vertices.partition_point(|&other| other < vertex);
    let mut ids = vec![VertexId::NONE; vertices.len()];
    first.inputs().iter().for_each(|&input| ids[place(input)] = diagram.add_input(first.name(input)));
    first.outputs().iter().for_each(|&output| ids[place(output)] = diagram.add_output(first.name(output)));
    for (id, &vertex) in ids.iter_mut().zip(&vertices) {
        if let Some(kind) = graph.kind(vertex).filter(|&kind| kind != VertexKind::Boundary) {
            *id = diagram.add_named(kind, first.name(vertex));
        }
    }
    for Edge { ends: [u, v], kind } in edges_at(graph, &vertices) {
        diagram.add_edge(ids[place(u)], ids[place(v)], kind);
    }
    diagram
}

/// The difference of two sorted multisets.
fn without(edges: &[Edge], others: &[Edge]) -> Vec<Edge> {
    let mut others = others.iter().peekable();
    let unmatched = edges.iter().filter(|edge| {
        while others.next_if(|other| other < edge).is_some() {}
        others.next_if_eq(edge).is_none()
    });
    unmatched.copied().collect()
}
