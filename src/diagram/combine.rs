//! Composition, tensor product and adjoint.

use hashbrown::HashSet;

use super::{Diagram, Edge, EdgeKind, Name, Phase, VertexId, VertexKind};
use crate::algebra::{Prime, ScalarError};

/// Why two diagrams cannot be put together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CombineError {
    /// The dimensions differ.
    #[error("the diagrams have different primes, {0} and {1}")]
    Primes(Prime, Prime),
    /// The first diagram's outputs and the second's inputs differ in number.
    #[error("the first diagram has {outputs} output{}, but the second has {inputs} input{}", plural(*outputs), plural(*inputs))]
    Arities {
        /// The outputs of the first.
        outputs: usize,
        /// The inputs of the second.
        inputs: usize,
    },
    /// The product of the scalars is out of range.
    #[error(transparent)]
    Scalar(#[from] ScalarError),
}

fn plural(count: usize) -> &'static str {
    if count == 1 { "" } else { "s" }
}

impl Diagram {
    /// The two diagrams side by side, with the boundaries of `other` after those of `self`.
    /// A vertex of `other` whose name is taken gets a fresh one.
    pub fn tensor(&self, other: &Diagram) -> Result<Diagram, CombineError> {
        let mut both = self.clone();
        let moved = both.append(other)?;
        both.inputs.extend(other.inputs.iter().map(&moved));
        both.outputs.extend(other.outputs.iter().map(&moved));
        Ok(both)
    }

    /// This diagram, then `next`: the outputs are plugged into its inputs, in order.
    /// A vertex of `next` whose name is taken gets a fresh one.
    pub fn compose(&self, next: &Diagram) -> Result<Diagram, CombineError> {
        if self.outputs.len() != next.inputs.len() {
            return Err(CombineError::Arities { outputs: self.outputs.len(), inputs: next.inputs.len() });
        }
        let mut both = self.clone();
        let moved = both.append(next)?;
        both.outputs = next.outputs.iter().map(&moved).collect();
        for (&output, input) in self.outputs.iter().zip(next.inputs.iter().map(&moved)) {
            both.kinds[output.index()] = VertexKind::Wire;
            both.kinds[input.index()] = VertexKind::Wire;
            both.add_edge(output, input, EdgeKind::Plain);
        }
        both.dissolve_wire_points();
        Ok(both)
    }

    /// The conjugate transpose. For a channel, it is the adjoint map on operators.
    #[must_use]
    pub fn adjoint(&self) -> Diagram {
        let f = self.prime();
        let mut adjoint = self.clone();
        std::mem::swap(&mut adjoint.inputs, &mut adjoint.outputs);
        adjoint.set_scalar(self.scalar().conjugate(f));
        for kind in &mut adjoint.kinds {
            match kind {
                VertexKind::Z(phase) => *phase = Phase { a: f.neg(phase.a), b: f.neg(phase.b) },
                // Putting −k for the summed k restores the sign of the legs, and that of `a` with it.
                VertexKind::X(phase) => phase.b = f.neg(phase.b),
                _ => {}
            }
        }
        for edge in &mut adjoint.edges {
            if let EdgeKind::H(weight) = &mut edge.kind {
                *weight = f.neg(*weight);
            }
        }
        adjoint
    }

    /// Copies in everything but the lists of boundaries, and says where each vertex went.
    fn append(&mut self, other: &Diagram) -> Result<impl Fn(&VertexId) -> VertexId + use<>, CombineError> {
        if self.prime() != other.prime() {
            return Err(CombineError::Primes(self.prime(), other.prime()));
        }
        self.set_scalar(self.scalar().mul(other.scalar(), self.prime())?);
        if other.is_mixed() {
            self.make_mixed();
        }
        let offset = self.vertex_count();
        let moved = move |vertex: &VertexId| VertexId::new(offset + vertex.index());
        let taken: HashSet<Name> = self.names.iter().cloned().collect();
        other.names.iter().for_each(|name| self.reserve_name(name));
        for (name, &kind) in other.names.iter().zip(&other.kinds) {
            if taken.contains(name) {
                self.add_vertex(kind);
            } else {
                self.add_named(kind, name.clone());
            }
        }
        self.edges.extend(other.edges.iter().map(|edge| Edge { ends: edge.ends.each_ref().map(moved), ..*edge }));
        Ok(moved)
    }

    /// Removes each `wire` point that is beside a plain edge, but not the last point of a circle.
    pub(crate) fn dissolve_wire_points(&mut self) {
        // Each point's two half-edges, as an edge's index and which of its ends.
        let mut halves = vec![Vec::new(); self.vertex_count()];
        for (index, edge) in self.edges.iter().enumerate() {
            for end in (0..2).filter(|&end| self.kind(edge.ends[end]) == VertexKind::Wire) {
                halves[edge.ends[end].index()].push((index, end));
            }
        }
        let mut edge_stays = vec![true; self.edges.len()];
        let mut vertex_stays = vec![true; self.vertex_count()];
        for point in 0..self.vertex_count() {
            let &[first, second] = &halves[point][..] else { continue };
            let (plain, kept) =
                if self.edges[first.0].kind == EdgeKind::Plain { (first, second) } else { (second, first) };
            if plain.0 == kept.0 || self.edges[plain.0].kind != EdgeKind::Plain {
                continue;
            }
            let far = self.edges[plain.0].ends[1 - plain.1];
            self.edges[kept.0].ends[kept.1] = far;
            halves[far.index()].iter_mut().filter(|half| half.0 == plain.0).for_each(|half| *half = kept);
            (edge_stays[plain.0], vertex_stays[point]) = (false, false);
        }
        keep(&mut self.edges, &edge_stays);
        keep(&mut self.kinds, &vertex_stays);
        keep(&mut self.names, &vertex_stays);
        let mut renumbered = Vec::with_capacity(vertex_stays.len());
        vertex_stays.iter().fold(0, |next, &stays| {
            renumbered.push(VertexId::new(next));
            next + usize::from(stays)
        });
        let ends = self.edges.iter_mut().flat_map(|edge| &mut edge.ends);
        for vertex in ends.chain(&mut self.inputs).chain(&mut self.outputs) {
            *vertex = renumbered[vertex.index()];
        }
    }
}

fn keep<T>(items: &mut Vec<T>, stays: &[bool]) {
    let mut stays = stays.iter();
    items.retain(|_| stays.next() == Some(&true));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagram::random::Recipe;

    #[test]
    fn combined_diagrams_have_distinct_names_and_no_needless_points() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let [a, b] = [(); 2].map(|()| Recipe::new(5).spiders(2).boundaries(3, 3).generate(&mut rng));
            for both in [a.compose(&b).unwrap(), a.compose(&a.adjoint()).unwrap(), a.tensor(&b).unwrap()] {
                assert_eq!(both.names.iter().collect::<HashSet<_>>().len(), both.vertex_count());
                for ((vertex, kind), legs) in both.vertices().zip(both.legs()) {
                    assert!(kind.arity().is_none_or(|arity| arity == legs.len()));
                    let needless = legs.iter().any(|leg| leg.kind == EdgeKind::Plain && leg.to != vertex);
                    assert!(!(kind == VertexKind::Wire && needless));
                }
            }
        }
    }

    #[test]
    fn diagrams_that_do_not_fit_are_refused() {
        let mut rng = fastrand::Rng::with_seed(2);
        let [a, b] = [3, 5].map(|p| Recipe::new(p).boundaries(3, 2).generate(&mut rng));
        assert_eq!(a.tensor(&b).unwrap_err().to_string(), "the diagrams have different primes, 3 and 5");
        let message = a.compose(&a).unwrap_err().to_string();
        assert_eq!(message, "the first diagram has 2 outputs, but the second has 3 inputs");
    }
}
