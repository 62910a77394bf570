//! A state cut in two, as Bell pairs and |0⟩s under a Clifford circuit on each side.
//!
//! The gates that take the state apart are found first, and the answer is their inverse.

use super::{Circuit, Gate, Qudit};
use crate::algebra::{Affine, Echelon, Inserted, Prime, Scalar, ScalarError, Zp};
use crate::diagram::{Diagram, Phase};
use crate::limits::{Limit, LimitExceeded, Limits};
use crate::semantics::{Meaning, Monomial};

/// The state is `scalar` times the two circuits, applied to Σₖ |k, k⟩/√p on the qudit j of both
/// sides for each j below `pairs`, and to |0⟩ on the others.
#[derive(Clone, Debug)]
pub(crate) struct Bipartition {
    pub pairs: usize,
    pub scalar: Scalar,
    pub sides: [Side; 2],
}

#[derive(Clone, Debug)]
pub(crate) struct Side {
    /// For each qudit of the circuit, its place among the state's outputs.
    pub outputs: Vec<usize>,
    pub circuit: Circuit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum BipartitionError {
    #[error("only a state can be cut, and this has inputs; `--state` starts a circuit from |0…0⟩")]
    HasInputs,
    #[error("only a pure state can be cut into Bell pairs, and this one is mixed")]
    Mixed,
    #[error("the state is zero, so it has no number of Bell pairs")]
    Zero,
    #[error("the cut must leave at least one output on each side")]
    OneSided,
    #[error(transparent)]
    Limit(#[from] LimitExceeded),
    #[error(transparent)]
    Scalar(#[from] ScalarError),
}

impl Bipartition {
    /// Why no cut of this diagram has an answer, if its shape shows it.
    pub fn check_state(state: &Diagram) -> Result<(), BipartitionError> {
        match state {
            _ if !state.inputs().is_empty() => Err(BipartitionError::HasInputs),
            _ if state.is_mixed() => Err(BipartitionError::Mixed),
            _ => Ok(()),
        }
    }

    /// `is_left` says, of each output's place, which side it is on.
    pub fn new(state: &Diagram, is_left: impl Fn(usize) -> bool, limits: &Limits) -> Result<Self, BipartitionError> {
        Bipartition::check_state(state)?;
        let (f, width) = (state.prime(), state.outputs().len());
        let outputs: [Vec<usize>; 2] = <(Vec<_>, Vec<_>)>::into((0..width).partition(|&place| is_left(place)));
        if outputs.iter().any(Vec::is_empty) {
            return Err(BipartitionError::OneSided);
        }
        let meaning = Meaning::new(state, limits)?;
        if meaning.is_zero() {
            return Err(BipartitionError::Zero);
        }
        let mut undo = outputs.each_ref().map(|outputs| Circuit::new(f, outputs.len()));
        let crossing = strip_local_gates(&meaning, &outputs, &mut undo);
        let pairs = pair_off(crossing, f, &mut undo, limits)?;
        for (side, circuit) in undo.iter_mut().enumerate() {
            circuit.gather(pairs.iter().map(|pair| pair[side]));
            // Σ ω^(jk) |j, k⟩ is a Bell pair with one H, and Σ |k⟩ is H |0⟩.
            let first = if side == 0 { pairs.len() } else { 0 };
            (first..circuit.qudits()).for_each(|q| circuit.push(Gate::Fourier(Qudit::new(q), 3)));
        }
        let scalar = meaning.form.scalar.mul(Scalar::root_p((width - meaning.form.fixed.len()) as i64), f)?;
        let sides = [0, 1].map(|side| Side {
            outputs: outputs[side].clone(),
            circuit: undo[side].inverse().expect("every gate is unitary"),
        });
        Ok(Bipartition { pairs: pairs.len(), scalar, sides })
    }

    /// The parts put back together, which is the state exactly.
    pub fn to_diagram(&self) -> Result<Diagram, ScalarError> {
        let f = self.sides[0].circuit.prime();
        let mut whole = Circuit::new(f, self.sides.iter().map(|side| side.outputs.len()).sum());
        whole.start_from_zero();
        for pair in 0..self.pairs {
            let [q, r] = self.sides.each_ref().map(|side| Qudit::new(side.outputs[pair]));
            whole.push(Gate::Fourier(q, 1));
            whole.push(Gate::Sum(q, r, Zp::ONE));
        }
        for side in &self.sides {
            let place = |q: Qudit| Qudit::new(side.outputs[q.index()]);
            side.circuit.gates().iter().for_each(|&gate| whole.push(gate.moved(place)));
        }
        let mut diagram = whole.to_diagram();
        diagram.set_scalar(diagram.scalar().mul(self.scalar, f)?);
        Ok(diagram)
    }
}

/// Leaves the graph state of the edges that cross the cut, and gives their weights: a row for each
/// qudit on the left, over the qudits on the right.
fn strip_local_gates(meaning: &Meaning, outputs: &[Vec<usize>; 2], undo: &mut [Circuit; 2]) -> Vec<Affine> {
    let f = meaning.prime;
    let mut homes = vec![(0, Qudit::new(0)); meaning.outputs];
    for (side, outputs) in outputs.iter().enumerate() {
        outputs.iter().enumerate().for_each(|(q, &output)| homes[output] = (side, Qudit::new(q)));
    }
    // Under an inverse H, the condition x = L becomes the phase −x·L.
    let mut terms = meaning.form.phase.clone();
    for (&v, value) in &meaning.form.fixed {
        let (side, q) = homes[v as usize];
        undo[side].push(Gate::Fourier(q, 3));
        terms.push((Monomial(v, None), f.neg(value.constant)));
        terms.extend(value.terms.iter().map(|&(u, k)| (Monomial(u, Some(v)), f.neg(k))));
    }
    let mut phases = vec![Phase::ZERO; meaning.outputs];
    let mut crossing = vec![Vec::new(); outputs[0].len()];
    for (Monomial(u, v), k) in terms {
        let (minus, (side, q)) = (f.neg(k), homes[u as usize]);
        match v.map(|v| homes[v as usize]) {
            None => phases[u as usize].a = f.add(minus, minus),
            Some(home) if home == (side, q) => phases[u as usize].b = f.add(minus, minus),
            Some((other, r)) if other == side => undo[side].push(Gate::Cz(q, r, minus)),
            Some((_, r)) => {
                let (left, right) = if side == 0 { (q, r) } else { (r, q) };
                crossing[left.index()].push((right.index() as u32, k));
            }
        }
    }
    homes.into_iter().zip(phases).for_each(|((side, q), phase)| undo[side].push(Gate::Phase(q, phase)));
    crossing.into_iter().map(|terms| Affine::collect(Zp::ZERO, terms, f)).collect()
}

/// Takes the edges by gates down to disjoint edges of weight 1. It gives their two ends.
fn pair_off(
    rows: Vec<Affine>,
    f: Prime,
    [left, right]: &mut [Circuit; 2],
    limits: &Limits,
) -> Result<Vec<[usize; 2]>, LimitExceeded> {
    let (mut echelon, mut pairs) = (Echelon::new(f, limits), Vec::new());
    let mut partners = vec![Qudit::new(0); right.qudits()];
    for (index, row) in rows.iter().enumerate() {
        let q = Qudit::new(index);
        let inserted = echelon.insert_noting(row, |(r, k)| left.push(Gate::Sum(q, partners[r as usize], k)))?;
        if let Inserted::Pivot((r, weight)) = inserted {
            left.push(Gate::Multiply(q, weight));
            partners[r as usize] = q;
            pairs.push([index, r as usize]);
        }
        limits.check(Limit::Edges, left.gates().len() as u64)?;
    }
    right.push_equations(&echelon);
    Ok(pairs)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagram::random::Recipe;

    #[test]
    fn the_parts_put_together_are_the_state() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut by_pairs = [0; 6];
        for round in 0..600 {
            let width = 2 + round % 9;
            let recipe = Recipe::new([3, 5, 7, (1 << 31) - 1][round % 4]).spiders(2 * width);
            let state = recipe.boundaries(0, width).generate(&mut rng);
            let cut: Vec<bool> = (0..width).map(|_| rng.bool()).collect();
            match Bipartition::new(&state, |place| cut[place], &Limits::default()) {
                Ok(parts) => {
                    assert_eq!(Meaning::of(&parts.to_diagram().unwrap()), Meaning::of(&state), "{state}");
                    by_pairs[parts.pairs] += 1;
                }
                Err(BipartitionError::Zero) => assert!(Meaning::of(&state).is_zero()),
                Err(error) => assert!(error == BipartitionError::OneSided && cut.iter().all(|&side| side == cut[0])),
            }
        }
        assert!(by_pairs[..4].iter().all(|&count| count > 5), "{by_pairs:?}");
    }
}
