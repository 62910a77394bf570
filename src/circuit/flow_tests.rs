//! Flows, extraction, codes and detectors against the exact evaluator.

use fastrand::Rng;

use super::tests::{ALL, UNITARY, random_circuit};
use super::*;
use crate::algebra::{Prime, Scalar, Zp};
use crate::diagram::random::Recipe;
use crate::diagram::{Diagram, Phase};
use crate::limits::Limits;
use crate::semantics::Meaning;

fn flows(diagram: &Diagram) -> Option<Flows> {
    Flows::of(diagram, &Limits::default()).unwrap()
}

fn pauli(f: Prime, qudits: usize, powers: &[(usize, [Zp; 2])]) -> Diagram {
    let mut circuit = Circuit::new(f, qudits);
    for &(qudit, [x, z]) in powers {
        circuit.push(Gate::Phase(Qudit::new(qudit), Phase { a: f.add(z, z), b: Zp::ZERO }));
        circuit.push(Gate::Shift(Qudit::new(qudit), x));
    }
    circuit.to_diagram()
}

/// A flow holds of a pure map K if K · input = ω^c · output · K.
#[track_caller]
fn assert_holds(map: &Diagram, input: &[(usize, [Zp; 2])], output: &[(usize, [Zp; 2])], omega: Zp) {
    let before = pauli(map.prime(), map.inputs().len(), input).compose(map).unwrap();
    let after = map.compose(&pauli(map.prime(), map.outputs().len(), output)).unwrap();
    assert_eq!(Meaning::of(&before).ratio(&Meaning::of(&after)), Some(Scalar::omega(omega)), "{map}");
}

#[test]
fn a_pure_map_has_a_flow_for_each_wire_and_each_holds() {
    let mut rng = Rng::with_seed(1);
    for p in [3, 5, 7].repeat(40) {
        let map = Recipe::new(p).spiders(4).boundaries(rng.usize(..3), rng.usize(..4)).generate(&mut rng);
        let Some(flows) = flows(&map) else { continue };
        assert_eq!(flows.generators().len(), map.inputs().len() + map.outputs().len());
        flows.generators().iter().for_each(|flow| assert_holds(&map, &flow.input, &flow.output, flow.omega));
    }
}

/// Copying to a new qudit in place of each measurement keeps all the outcomes' branches in one pure map.
#[test]
fn flows_with_outcomes_hold_in_every_branch() {
    let (mut rng, mut with_outcomes) = (Rng::with_seed(2), 0);
    for p in [3, 5].repeat(30) {
        let circuit = random_circuit(Prime::new(p).unwrap(), UNITARY + 1, &mut rng);
        let (f, width) = (circuit.prime(), circuit.qudits());
        let mut copying = Circuit::new(f, width);
        for &gate in circuit.gates() {
            let copy = Gate::Sum(gate.qudits().0, Qudit::new(copying.qudits()), Zp::ONE);
            copying.push(if gate.has_record() { copy } else { gate });
        }
        copying.keep_inputs(width);
        let flows = flows(&circuit.to_diagram()).unwrap();
        assert_eq!(flows.names[2].len(), circuit.records());
        for flow in flows.generators() {
            let read = flow.outcomes.iter().map(|&(outcome, k)| (width + outcome, [Zp::ZERO, k]));
            let output: Vec<_> = flow.output.iter().copied().chain(read).collect();
            assert_holds(&copying.to_diagram(), &flow.input, &output, flow.omega);
            with_outcomes += usize::from(!flow.outcomes.is_empty());
        }
    }
    assert!(with_outcomes > 50);
}

#[test]
fn a_diagram_has_a_circuit_exactly_if_it_is_a_multiple_of_an_isometry() {
    let (mut rng, mut counts) = (Rng::with_seed(3), [0, 0]);
    for p in [3, 5, 11, (1 << 31) - 1].repeat(40) {
        let inputs = rng.usize(..3);
        let map = if rng.bool() {
            Recipe::new(p).spiders(6).boundaries(inputs, rng.usize(1..4)).generate(&mut rng)
        } else {
            let mut circuit = random_circuit(Prime::new(p).unwrap(), UNITARY, &mut rng);
            circuit.keep_inputs(rng.usize(..6));
            circuit.to_diagram()
        };
        let identity = Meaning::of(&Circuit::new(map.prime(), map.inputs().len()).to_diagram());
        let is_isometry = Meaning::of(&map.compose(&map.adjoint()).unwrap()).ratio(&identity).is_some();
        counts[usize::from(is_isometry)] += 1;
        let circuit = extract(&map, &Limits::default());
        assert_eq!(circuit.is_ok(), is_isometry, "{map}");
        assert!(circuit.iter().all(|circuit| Meaning::of(&map).ratio(&Meaning::of(&circuit.to_diagram())).is_some()));
    }
    assert!(counts.iter().all(|&count| count > 15), "{counts:?}");
}

#[test]
fn sparse_circuits_do_not_inflate() {
    let mut rng = Rng::with_seed(4);
    for (p, qudits, is_ladder) in [(3, 10, true), (3, 8, false), (5, 6, false), (1009, 6, false)] {
        let mut circuit = Circuit::new(Prime::new(p).unwrap(), qudits);
        for step in 1..if is_ladder { qudits } else { 2 * qudits } {
            let first = if is_ladder { step - 1 } else { rng.usize(..qudits) };
            let second = if is_ladder { step } else { (first + rng.usize(1..qudits)) % qudits };
            circuit.push(Gate::Sum(Qudit::new(first), Qudit::new(second), Zp::ONE));
            circuit.push(Gate::Fourier(Qudit::new(second), if is_ladder { 0 } else { rng.u8(..2) }));
        }
        let extracted = extract(&circuit.to_diagram(), &Limits::default()).unwrap();
        assert!(4 * extracted.two_qudit_gates() <= 5 * circuit.two_qudit_gates(), "{circuit:?}\n{extracted:?}");
        assert_eq!(extracted.without_powers(), extracted);
        assert!(!is_ladder || extracted == circuit, "{extracted:?}");
    }
}

/// With a few single-qudit gates of every kind before each gate on a pair.
fn dressed(p: u64, pairs: impl IntoIterator<Item = [usize; 2]>, rng: &mut Rng) -> Circuit {
    let f = Prime::new(p).unwrap();
    let mut circuit = Circuit::new(f, 1);
    for [q, r] in pairs.into_iter().map(|pair| pair.map(Qudit::new)) {
        for qudit in [q, r] {
            circuit.push(Gate::Phase(qudit, Phase { a: f.element(rng.i64(..)), b: f.element(rng.i64(..)) }));
            circuit.push(Gate::Fourier(qudit, rng.u8(..4)));
            circuit.push(Gate::Shift(qudit, f.element(rng.i64(..))));
        }
        let weight = f.element(rng.i64(1..p as i64));
        circuit.push([Gate::Sum(q, r, weight), Gate::Cz(q, r, weight), Gate::Swap(q, r)][rng.usize(..9) / 4]);
    }
    circuit
}

fn scattered(count: usize, qudits: usize, rng: &mut Rng) -> Vec<[usize; 2]> {
    let pair = |_| {
        let first = rng.usize(..qudits);
        [first, (first + rng.usize(1..qudits)) % qudits]
    };
    (0..count).map(pair).collect()
}

#[track_caller]
fn assert_same_map(first: &Circuit, second: &Circuit) {
    assert!(Meaning::of(&first.to_diagram()).ratio(&Meaning::of(&second.to_diagram())).is_some(), "{first:?}");
}

#[test]
fn shortening_in_places_keeps_the_map() {
    let mut rng = Rng::with_seed(7);
    for (p, inputs) in [(3, 3), (5, 1), (11, 0), ((1 << 31) - 1, 3)] {
        let mut circuit = dressed(p, scattered(16, 3, &mut rng), &mut rng);
        circuit.keep_inputs(inputs);
        let shortened = circuit.shortened_in_places(&Limits::default()).unwrap();
        assert!(shortened.two_qudit_gates() <= 12, "{shortened:?}");
        assert_same_map(&circuit, &shortened);
    }
}

/// In echelon form its stabilisers are heavy, and no product of two is lighter.
#[test]
fn a_sparse_state_at_a_large_prime_does_not_inflate() {
    let mut rng = Rng::with_seed(8);
    let mut circuit = dressed(1009, scattered(72, 36, &mut rng), &mut rng);
    circuit.keep_inputs(2);
    let extracted = extract(&circuit.to_diagram(), &Limits::default()).unwrap();
    assert!(extracted.two_qudit_gates() <= circuit.two_qudit_gates(), "{}", extracted.two_qudit_gates());
    assert_same_map(&circuit, &extracted);
}

#[test]
fn an_encoder_is_an_isometry_onto_the_space_that_the_rows_fix() {
    let mut rng = Rng::with_seed(5);
    for p in [3, 5, 7, 65_537].repeat(15) {
        let mut circuit = random_circuit(Prime::new(p).unwrap(), UNITARY, &mut rng);
        let (f, qudits, logical) = (circuit.prime(), circuit.qudits(), rng.usize(..=circuit.qudits()));
        circuit.keep_inputs(logical);
        let flows = flows(&circuit.to_diagram()).unwrap();
        let mut rows: Vec<_> = flows.generators()[2 * logical..].iter().map(|flow| flow.output.clone()).collect();
        rows.extend(rows.first().cloned());
        let code = Code::new(f, qudits, rows, &Limits::default()).unwrap();
        let encoder = code.encoding_circuit(&Limits::default()).unwrap().to_diagram();
        let identity = Circuit::new(f, logical).to_diagram();
        assert_eq!(Meaning::of(&encoder.compose(&encoder.adjoint()).unwrap()), Meaning::of(&identity));
        assert_eq!(Meaning::of(&encoder.adjoint().compose(&encoder).unwrap()), Meaning::of(&code.to_diagram()));
        code.rows().iter().for_each(|row| assert_holds(&encoder, &[], row, flows::twist(row, f)));
    }
}

/// Against every sum of the records, each judged by whether it is constant on the outcomes that can happen.
#[test]
fn a_suggestion_is_deterministic_and_none_is_nearer() {
    let (f, mut rng, mut suggested) = (Prime::new(3).unwrap(), Rng::with_seed(6), 0);
    for _ in 0..150 {
        let mut circuit = random_circuit(f, ALL, &mut rng);
        (0..2).for_each(|_| circuit.push(Gate::Measure(Qudit::new(rng.usize(..circuit.qudits())))));
        let records = circuit.records();
        if records > 5 || circuit.gates().iter().any(|gate| matches!(gate, Gate::MeasureReset(_))) {
            continue;
        }
        circuit.start_from_zero();
        let meaning = Meaning::of(&circuit.to_diagram().plugged(&[], &Vec::from_iter(0..circuit.qudits())).unwrap().0);
        let digits = |n: i64| (0..records as u32).map(|place| f.element(n / 3i64.pow(place))).collect::<Vec<_>>();
        let all: Vec<_> = (0..3i64.pow(records as u32)).map(digits).collect();
        let possible: Vec<_> = all.iter().filter(|outcomes| !meaning.entry(&outcomes.repeat(2)).is_zero()).collect();
        let value =
            |sum: &[Zp], at: &[Zp]| sum.iter().zip(at).fold(Zp::ZERO, |total, (&k, &m)| f.add(total, f.mul(k, m)));
        let is_fixed = |sum: &[Zp]| possible.iter().all(|at| value(sum, at) == value(sum, possible[0]));

        let given = rng.choice(&all).unwrap();
        let (mut expression, mut places) = (String::new(), Vec::new());
        for (index, k) in given.iter().enumerate() {
            expression += &format!("+{k}*rec[{index}]");
            places.push((expression.len() - "rec[0]".len()..expression.len(), Record::new(index as i32)));
        }
        let (kind, parameters) = (DetectorKind::Detector, String::new());
        circuit.push_detector(Detector { kind, expression, records: places, parameters, line: 1 });
        let check = circuit.judge_detectors(&Limits::default()).unwrap().remove(0);
        assert_eq!(check.is_deterministic(), Some(is_fixed(given)), "{circuit:?}");
        let Some(text) = check.suggestion() else { continue };
        let mut sum = vec![Zp::ZERO; records];
        for term in text.replace("- ", "-").replace("+ ", "").split(' ') {
            let index: usize = term.trim_matches(|c: char| !c.is_ascii_digit()).parse().unwrap();
            sum[index] = f.element(if term.starts_with('-') { -1 } else { 1 });
        }
        let distance = |sum: &[Zp]| sum.iter().zip(given).filter(|(a, b)| a != b).count();
        let keeps_one = |sum: &[Zp]| sum.iter().zip(given).any(|(a, b)| !a.is_zero() && !b.is_zero());
        let nearest = all.iter().filter(|sum| is_fixed(sum) && keeps_one(sum)).map(|sum| distance(sum)).min();
        assert!(is_fixed(&sum) && Some(distance(&sum)) == nearest, "{text} for {circuit:?}");
        suggested += 1;
    }
    assert!(suggested > 10, "{suggested}");
}
