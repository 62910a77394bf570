//! Closing some of a diagram's wires.

use super::{Diagram, Phase, VertexId, VertexKind};
use crate::algebra::{Scalar, ScalarError};

impl Diagram {
    /// With |0⟩, a red spider over √p, in place of some inputs and a ground in place of some outputs; and the new id of
    /// each vertex. The places must exist, and none may be given twice.
    pub(crate) fn plugged(&self, zero: &[usize], discard: &[usize]) -> Result<(Diagram, Vec<VertexId>), ScalarError> {
        let mut plugged = Diagram::empty(self.prime());
        plugged.set_scalar(self.scalar().mul(Scalar::root_p(-(zero.len() as i64)), self.prime())?);
        if self.is_mixed() {
            plugged.make_mixed();
        }
        let mut kinds = self.kinds.clone();
        zero.iter().for_each(|&place| kinds[self.inputs[place].index()] = VertexKind::X(Phase::ZERO));
        discard.iter().for_each(|&place| kinds[self.outputs[place].index()] = VertexKind::Ground);
        let is_open = |vertex: &VertexId| kinds[vertex.index()] == VertexKind::Boundary;
        let mut ids = vec![VertexId::NONE; self.vertex_count()];
        for input in self.inputs.iter().copied().filter(is_open) {
            ids[input.index()] = plugged.add_input(self.name(input));
        }
        for output in self.outputs.iter().copied().filter(is_open) {
            ids[output.index()] = plugged.add_output(self.name(output));
        }
        for vertex in self.vertices().map(|(vertex, _)| vertex).filter(|vertex| !is_open(vertex)) {
            ids[vertex.index()] = plugged.add_named(kinds[vertex.index()], self.name(vertex));
        }
        for edge in self.edges() {
            plugged.add_edge(ids[edge.ends[0].index()], ids[edge.ends[1].index()], edge.kind);
        }
        Ok((plugged, ids))
    }
}
