//! The canonical form, with its vertices in an order and under names that depend on nothing else.

use crate::diagram::{Diagram, Name, VertexId, VertexKind};
use crate::rewrite::HostDiagram;
use crate::strategy::{Engine, Options, RunError};

/// Boundary spiders, grounded spiders, grounds.
const ROUNDS: usize = 3;

impl Engine {
    /// Runs the library's `canonical` strategy, and renumbers the result.
    pub fn normalise(&mut self, diagram: &Diagram, options: Options) -> Result<HostDiagram, RunError> {
        let script = self.parse_for_kind_of("canonical", diagram)?;
        Ok(renumbered(&self.run(&script, diagram, options)?))
    }
}

/// Boundaries come first, then their spiders in the same order. Each later round takes the vertices
/// next to those so far, sorted by those legs, which tells apart all that a canonical form has.
pub(super) fn renumbered(HostDiagram { diagram, ids }: &HostDiagram) -> HostDiagram {
    let mut order: Vec<VertexId> = diagram.boundaries().collect();
    let mut places = vec![usize::MAX; diagram.vertex_count()];
    order.iter().enumerate().for_each(|(place, vertex)| places[vertex.index()] = place);
    for _ in 0..ROUNDS {
        if order.len() == places.len() {
            break;
        }
        let mut legs = Vec::new();
        for edge in diagram.edges() {
            let [u, v] = edge.ends.map(|end| (places[end.index()], end));
            let (near, far) = (u.min(v), u.max(v));
            if near.0 != usize::MAX && far.0 == usize::MAX {
                legs.push((far.1, (near.0, edge.kind)));
            }
        }
        legs.sort_unstable();
        let mut round: Vec<_> = legs.chunk_by(|a, b| a.0 == b.0).collect();
        round.sort_by(|a, b| a.iter().map(|leg| leg.1).cmp(b.iter().map(|leg| leg.1)));
        let first = order.len();
        order.extend(round.iter().map(|legs| legs[0].0));
        order[first..].iter().zip(first..).for_each(|(vertex, place)| places[vertex.index()] = place);
    }
    // A user's own `canonical` may leave anything. What is further away keeps its order.
    for (vertex, place) in places.iter_mut().enumerate().filter(|(_, place)| **place == usize::MAX) {
        *place = order.len();
        order.push(VertexId::new(vertex));
    }
    let mut result = Diagram::empty(diagram.prime());
    result.set_scalar(diagram.scalar());
    if diagram.is_mixed() {
        result.make_mixed();
    }
    for input in 0..diagram.inputs().len() {
        result.add_input(Name::new(&format!("i{input}")));
    }
    for output in 0..diagram.outputs().len() {
        result.add_output(Name::new(&format!("o{output}")));
    }
    for kind in order.iter().map(|&vertex| diagram.kind(vertex)).filter(|&kind| kind != VertexKind::Boundary) {
        result.add_vertex(kind);
    }
    let mut rows = vec![Vec::new(); places.len()];
    for edge in diagram.edges() {
        let [u, v] = edge.ends.map(|end| VertexId::new(places[end.index()]));
        rows[u.min(v).index()].push((u.max(v), edge.kind));
    }
    for (u, mut row) in rows.into_iter().enumerate() {
        row.sort_unstable();
        row.into_iter().for_each(|(v, kind)| result.add_edge(VertexId::new(u), v, kind));
    }
    HostDiagram { diagram: result, ids: order.iter().map(|vertex| ids[vertex.index()]).collect() }
}

/// The canonical form by the built-in library.
#[cfg(test)]
pub(crate) fn normalise(diagram: &Diagram) -> Diagram {
    use std::cell::RefCell;
    thread_local! {
        static ENGINE: RefCell<(Engine, crate::strategy::Script)> = RefCell::new({
            let mut engine = Engine::new(&crate::rule::Library::built_in(), Default::default());
            let script = engine.parse("canonical").unwrap_or_else(|error| panic!("{error}"));
            (engine, script)
        });
    }
    let result = ENGINE.with_borrow_mut(|(engine, script)| engine.run(script, diagram, Options::default()));
    renumbered(&result.unwrap_or_else(|error| panic!("{error}\n{diagram}"))).diagram
}
