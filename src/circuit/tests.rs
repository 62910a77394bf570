//! The translations against the exact evaluator.

use fastrand::Rng;

use super::*;
use crate::algebra::Prime;
use crate::diagram::{Phase, VertexKind};
use crate::semantics::Meaning;

pub(crate) fn random_circuit(prime: Prime, kinds: u8, rng: &mut Rng) -> Circuit {
    let mut circuit = Circuit::new(prime, rng.usize(2..5));
    for _ in 0..rng.usize(..20) {
        let (first, offset) = (rng.usize(..circuit.qudits()), rng.usize(1..circuit.qudits()));
        let (q, r) = (Qudit::new(first), Qudit::new((first + offset) % circuit.qudits()));
        let [a, b, unit] = [0, 0, 1].map(|least| prime.element(rng.i64(least..prime.get().into())));
        circuit.push(match rng.u8(..kinds) {
            0 => Gate::Phase(q, Phase { a, b }),
            1 => Gate::Shift(q, a),
            2 => Gate::Fourier(q, rng.u8(..4)),
            3 => Gate::Multiply(q, unit),
            4 => Gate::Cz(q, r, a),
            5 => Gate::Sum(q, r, a),
            6 => Gate::Swap(q, r),
            7 => Gate::Measure(q),
            8 => Gate::MeasureX(q),
            9 => Gate::Reset(q),
            10 => Gate::MeasureReset(q),
            _ if circuit.records() == 0 => Gate::Measure(q),
            11 => Gate::ShiftBy(Record::new(-rng.i32(1..=circuit.records() as i32)), q, a),
            _ => Gate::PhaseBy(Record::new(rng.i32(0..circuit.records() as i32)), q, a),
        });
    }
    circuit
}

pub(crate) const UNITARY: u8 = 7;
pub(crate) const MEASURING: u8 = 9;
pub(crate) const RESETTING: u8 = 10;
pub(crate) const ALL: u8 = 13;

#[test]
fn both_translations_agree() {
    let mut rng = Rng::with_seed(1);
    for p in [3, 5, 7, 65_537].repeat(50) {
        let mut circuit = random_circuit(Prime::new(p).unwrap(), if rng.bool() { ALL } else { UNITARY }, &mut rng);
        if rng.bool() {
            circuit.start_from_zero();
        }
        if rng.bool() {
            circuit.write_to_bits(&(0..circuit.records()).map(|_| rng.u8(..4)).collect::<Vec<_>>());
        }
        let (green, (textbook, positions)) = (circuit.to_diagram(), circuit.to_textbook());
        assert!(green.vertices().all(|(_, kind)| !matches!(kind, VertexKind::X(_))));
        assert_eq!(Meaning::of(&green), Meaning::of(&textbook), "{circuit:?}");
        assert_eq!(positions.iter().collect::<hashbrown::HashSet<_>>().len(), textbook.vertex_count());
        let bound = 2 * circuit.qudits() as u64 + circuit.gates().iter().copied().map(Gate::most_vertices).sum::<u64>();
        assert!(green.vertex_count() as u64 <= bound && green.edges().len() as u64 <= bound + bound / 2);
    }
}

#[test]
fn a_circuit_then_its_inverse_is_the_identity() {
    let mut rng = Rng::with_seed(3);
    for p in [3, 5, 7].repeat(10) {
        let mut circuit = random_circuit(Prime::new(p).unwrap(), UNITARY, &mut rng);
        circuit.inverse().unwrap().gates().iter().for_each(|&gate| circuit.push(gate));
        let identity = Circuit::new(circuit.prime(), circuit.qudits());
        assert_eq!(Meaning::of(&circuit.to_diagram()), Meaning::of(&identity.to_diagram()));
    }
}
