//! Reads a circuit off a canonical form.
//!
//! Each boundary has one spider. The edges from inputs to outputs are a matrix A, which is invertible exactly when
//! the map is unitary up to a scalar. The circuit is then: the inputs' phases and edges, x ↦ Ax, H on every qudit,
//! the outputs' phases and edges, and H⁻¹ on the marked outputs, which turns their phases into X and their edges
//! into SUM.

use super::{Circuit, Gate, Qudit};
use crate::algebra::{Affine, Echelon, Inserted, Scalar, ScalarError, Zp};
use crate::diagram::{Diagram, EdgeKind, Phase, VertexKind};
use crate::limits::{LimitExceeded, Limits};

/// The diagram is `factor` times `circuit`.
#[derive(Clone, Debug)]
pub(crate) struct Extraction {
    pub circuit: Circuit,
    pub factor: Scalar,
}

/// Why a diagram gives no circuit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum NoCircuit {
    #[error("it is not unitary: its numbers of inputs and outputs are {inputs} and {outputs}")]
    Shape { inputs: usize, outputs: usize },
    #[error("it is not unitary: it is zero")]
    Zero,
    #[error("it is not unitary: it is not invertible")]
    Singular,
    #[error("it is not unitary: it is a channel that discards or measures something")]
    Grounded,
    #[error("the strategy `canonical` did not reach the canonical form")]
    NotCanonical,
    #[error(transparent)]
    Scalar(#[from] ScalarError),
    #[error(transparent)]
    Limit(#[from] LimitExceeded),
}

/// A canonical form by boundary: inputs, then outputs.
struct Form {
    phases: Vec<Phase>,
    marked: Vec<bool>,
    /// The earlier end, the later end and the weight, in order.
    edges: Vec<(usize, usize, Zp)>,
}

/// The circuit of a unitary in canonical form. With `from_zero`, the one that makes a state from |0…0⟩.
pub(crate) fn extract(canonical: &Diagram, from_zero: bool, limits: &Limits) -> Result<Extraction, NoCircuit> {
    let prime = canonical.prime();
    let (inputs, outputs) = (canonical.inputs().len(), canonical.outputs().len());
    if inputs != if from_zero { 0 } else { outputs } {
        return Err(NoCircuit::Shape { inputs, outputs });
    }
    if canonical.scalar().is_zero() {
        return Err(NoCircuit::Zero);
    }
    if canonical.vertices().any(|(_, kind)| kind == VertexKind::Ground) {
        return Err(NoCircuit::Grounded);
    }
    let Form { phases, marked, edges } = Form::of(canonical).ok_or(NoCircuit::NotCanonical)?;
    if marked[..inputs].contains(&true) {
        return Err(NoCircuit::Singular);
    }

    let mut circuit = Circuit::new(prime, outputs);
    for (index, &phase) in phases[..inputs].iter().enumerate() {
        circuit.push(Gate::Phase(Qudit::new(index), phase));
    }
    for &(u, v, weight) in edges.iter().filter(|&&(_, v, _)| v < inputs) {
        circuit.push(Gate::Cz(Qudit::new(u), Qudit::new(v), weight));
    }
    if from_zero {
        circuit.start_from_zero();
    } else {
        let mut matrix = vec![Affine::default(); inputs];
        for &(u, v, weight) in edges.iter().filter(|&&(u, v, _)| u < inputs && v >= inputs) {
            matrix[v - inputs].terms.push((u as u32, weight));
        }
        push_matrix(&mut circuit, &matrix, limits)?;
    }
    let output = |index: usize| Qudit::new(index - inputs);
    for (index, &phase) in phases.iter().enumerate().skip(inputs) {
        if marked[index] {
            circuit.push(Gate::Shift(output(index), prime.half(phase.a)));
        } else {
            circuit.push(Gate::Fourier(output(index), 1));
            circuit.push(Gate::Phase(output(index), phase));
        }
    }
    for &(u, v, weight) in edges.iter().filter(|&&(u, ..)| u >= inputs) {
        let gate = if marked[v] { Gate::Sum } else { Gate::Cz };
        circuit.push(gate(output(u), output(v), weight));
    }
    // Each edge is a controlled phase over √p, and each H gate is a sum over √p.
    let factor = canonical.scalar().mul(Scalar::root_p(outputs as i64 - edges.len() as i64), prime)?;
    Ok(Extraction { circuit, factor })
}

impl Form {
    /// `None` for a diagram of any other shape.
    fn of(diagram: &Diagram) -> Option<Form> {
        let mark = EdgeKind::H(diagram.prime().neg(Zp::ONE));
        let mut place = vec![None; diagram.vertex_count()];
        diagram.boundaries().enumerate().for_each(|(index, boundary)| place[boundary.index()] = Some(index));
        let count = diagram.boundaries().count();
        let mut form = Form { phases: vec![Phase::ZERO; count], marked: vec![false; count], edges: Vec::new() };
        let is_boundary = |vertex| diagram.kind(vertex) == VertexKind::Boundary;
        for edge in diagram.edges().iter().filter(|edge| edge.ends.into_iter().any(is_boundary)) {
            let [u, v] = edge.ends;
            let (boundary, spider) = if is_boundary(u) { (u, v) } else { (v, u) };
            let (VertexKind::Z(phase), index) = (diagram.kind(spider), place[boundary.index()]?) else { return None };
            let fits = edge.kind == EdgeKind::Plain || edge.kind == mark && phase.b.is_zero();
            if !fits || place[spider.index()].replace(index).is_some() {
                return None;
            }
            (form.phases[index], form.marked[index]) = (phase, edge.kind == mark);
        }
        for edge in diagram.edges().iter().filter(|edge| !edge.ends.into_iter().any(is_boundary)) {
            let EdgeKind::H(weight) = edge.kind else { return None };
            let (u, v) = (place[edge.ends[0].index()]?, place[edge.ends[1].index()]?);
            form.edges.push((u.min(v), u.max(v), weight));
        }
        form.edges.sort_unstable();
        let simple = form.edges.is_sorted_by(|a, b| (a.0, a.1) < (b.0, b.1));
        let marks_last = form.edges.iter().all(|&(u, v, _)| u < v && !form.marked[u]);
        (simple && marks_last && diagram.vertex_count() == 2 * count).then_some(form)
    }
}

/// Adds the gates of x ↦ Ax: the rows' echelon form, and then the elimination backwards.
fn push_matrix(circuit: &mut Circuit, rows: &[Affine], limits: &Limits) -> Result<(), NoCircuit> {
    let mut echelon = Echelon::new(circuit.prime(), limits);
    let (mut backwards, mut pivots) = (Vec::new(), Vec::new());
    // A pivot is a last variable, so in this order a triangular matrix needs no swaps.
    for row in rows.iter().rev() {
        let mut subtracted = Vec::new();
        let Inserted::Pivot((pivot, scale)) = echelon.insert_noting(row, |term| subtracted.push(term))? else {
            return Err(NoCircuit::Singular);
        };
        let q = Qudit::new(pivot as usize);
        backwards.extend(subtracted.into_iter().map(|(other, k)| Gate::Sum(Qudit::new(other as usize), q, k)));
        backwards.push(Gate::Multiply(q, scale));
        pivots.push(q.index());
    }
    circuit.push_equations(&echelon);
    backwards.into_iter().rev().for_each(|gate| circuit.push(gate));
    circuit.gather(pivots.into_iter().rev());
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Prime;
    use crate::diagram::Name;
    use crate::semantics::Meaning;

    fn random_form(prime: Prime, inputs: usize, outputs: usize, rng: &mut fastrand::Rng) -> Diagram {
        let mut label = || prime.element(rng.i64(..));
        let mut diagram = Diagram::empty(prime);
        diagram.set_scalar(Scalar::new(2, label(), label().value().into()));
        let mut unmarked = Vec::new();
        for index in 0..inputs + outputs {
            let add = if index < inputs { Diagram::add_input } else { Diagram::add_output };
            let boundary = add(&mut diagram, Name::new(&format!("b{index}")));
            let marked = label().is_zero();
            let spider =
                diagram.add_vertex(VertexKind::Z(Phase { a: label(), b: if marked { Zp::ZERO } else { label() } }));
            diagram.add_edge(spider, boundary, if marked { EdgeKind::H(prime.element(-1)) } else { EdgeKind::Plain });
            for (earlier, weight) in unmarked.iter().map(|&earlier| (earlier, label())).filter(|edge| !edge.1.is_zero())
            {
                diagram.add_edge(spider, earlier, EdgeKind::H(weight));
            }
            unmarked.extend((!marked).then_some(spider));
        }
        diagram
    }

    #[test]
    fn a_form_is_its_circuit_times_the_factor_or_is_not_unitary() {
        let (mut rng, mut counts) = (fastrand::Rng::with_seed(1), [0, 0]);
        for p in [3, 5, 7].repeat(100) {
            let (prime, outputs, from_zero) = (Prime::new(p).unwrap(), rng.usize(1..5), rng.u8(..4) == 0);
            let form = random_form(prime, if from_zero { 0 } else { outputs }, outputs, &mut rng);
            let extracted = extract(&form, from_zero, &Limits::default());
            counts[usize::from(extracted.is_ok())] += 1;
            match extracted {
                Ok(Extraction { circuit, factor }) => {
                    assert_eq!(Meaning::of(&form).ratio(&Meaning::of(&circuit.to_diagram())), Some(factor), "{form}");
                }
                Err(cause) => {
                    assert_eq!(cause, NoCircuit::Singular);
                    let identity = Meaning::of(&Circuit::new(prime, outputs).to_diagram());
                    assert_eq!(Meaning::of(&form.compose(&form.adjoint()).unwrap()).ratio(&identity), None, "{form}");
                }
            }
        }
        assert!(counts.iter().all(|&count| count > 50), "{counts:?}");
    }
}
