//! Steps made by rows, against the simple method.

use fastrand::Rng;

use super::*;
use crate::algebra::Prime;
use crate::circuit::{Circuit, Gate, Qudit};
use crate::diagram::Phase;
use crate::diagram::random::Recipe;
use crate::proof::{Entry, Replay, Tuning, diagram_of};

/// The primes on each side of each change of word, and the extremes.
const PRIMES: [u32; 8] = [3, 7, 11, 2039, 2053, 134_217_689, 134_217_757, 2_147_483_647];

/// Always in the block and never settled; always settled; often dissolved; never in the block.
pub(super) const TUNINGS: [Tuning; 4] = [
    Tuning { least_pairs: 0, settled_rows: 0, patience: 1 << 20 },
    Tuning { least_pairs: 2, settled_rows: usize::MAX, patience: 1 << 20 },
    Tuning { least_pairs: 2, settled_rows: 0, patience: 0 },
    Tuning { least_pairs: usize::MAX, ..Tuning::DEFAULT },
];

/// Replays by both methods, compares the diagrams after every `stride` steps, and returns the common verdict.
pub(super) fn agreed_verdict(text: &str, tuning: Tuning, stride: u64) -> bool {
    let start = |by_rows| {
        Replay::new("t.proof", text.as_bytes(), &ReplayOptions::default()).ok().map(|mut replay| {
            replay.by_rows = by_rows;
            replay
        })
    };
    let (Some(mut simple), Some(mut by_rows)) = (start(None), start(Some(tuning))) else { return false };
    loop {
        match (simple.next_entry(), by_rows.next_entry()) {
            (Err(_), Err(_)) => return false,
            (Ok(Entry::Qed(_)), Ok(_)) => {
                let [simple, by_rows] = [simple, by_rows].map(Replay::into_report);
                assert!(by_rows.merges_counted || tuning.settled_rows < usize::MAX);
                assert!(by_rows.merges <= simple.merges);
                assert!(by_rows.merges == simple.merges || !by_rows.merges_counted);
                return true;
            }
            (Ok(_), Ok(_)) if simple.steps() % stride == 0 => {
                let [expected, found] = [&simple, &by_rows].map(|replay| diagram_of(replay.graph()));
                let same = expected.edges() == found.edges() && expected.vertices().eq(found.vertices());
                assert!(same && expected.scalar() == found.scalar(), "step {}, {tuning:?}:\n{text}", simple.steps());
                assert_eq!(by_rows.graph().edge_count(), found.edges().len());
            }
            (Ok(_), Ok(_)) => {}
            (simple, by_rows) => panic!("{:?} but {:?}, {tuning:?}:\n{text}", simple.err(), by_rows.err()),
        }
    }
}

fn random_circuit(p: u32, qudits: usize, gates: usize, rng: &mut Rng) -> Diagram {
    let prime = Prime::new(p.into()).unwrap();
    let mut circuit = Circuit::new(prime, qudits);
    for _ in 0..gates {
        let first = rng.usize(..qudits);
        let [q, r] = [first, (first + rng.usize(1..qudits)) % qudits].map(Qudit::new);
        let [a, b] = [(); 2].map(|()| prime.element(rng.i64(1..p.into())));
        circuit.push([Gate::Fourier(q, 1), Gate::Phase(q, Phase { a, b }), Gate::Sum(q, r, a)][rng.usize(..3)]);
    }
    circuit.to_diagram()
}

#[test]
fn the_methods_agree_on_the_normaliser_s_proofs() {
    let mut rng = Rng::with_seed(1);
    for (round, p) in PRIMES.into_iter().enumerate() {
        let tangle =
            Recipe::new(p.into()).spiders(14).edges(36).boundaries(2, 3).grounds(round % 2 * 3).generate(&mut rng);
        for proof in [tangle, random_circuit(p, 5, 60, &mut rng)].iter().map(normalising) {
            assert!(TUNINGS.into_iter().all(|tuning| agreed_verdict(&proof, tuning, 3)));
        }
    }
}

/// A complete graph but for the edges among the first `roots` spiders. Every weight is the largest there is.
fn complete_graph(p: u32, spiders: usize, roots: usize) -> String {
    let mut text = format!("prime {p}\n");
    for u in 0..spiders {
        text += &format!("s{u}: Z({u}, {})\n", if u < roots { 1 } else { u });
        text.extend((roots.max(u + 1)..spiders).map(|v| format!("s{u} -H(-1)- s{v}\n")));
    }
    text
}

#[test]
fn no_word_overflows_when_the_most_products_wait() {
    for p in PRIMES {
        let diagram: Diagram = complete_graph(p, 34 + if p < 2053 { 67 } else { 35 }, 34).parse().unwrap();
        let steps: String = (0..34).map(|u| format!("complement v=s{u} a={u} b=1\n")).collect();
        let start = format!("{}from {{\n{diagram}}}\n{}{steps}", header(p, false), stating("complement"));
        let mut replay = Replay::new("t.proof", start.as_bytes(), &ReplayOptions::default()).unwrap();
        replay.by_rows = Some(TUNINGS[0]);
        (0..=34).for_each(|_| drop(replay.next_entry().unwrap()));
        let (reached, prime) = (diagram_of(replay.graph()), diagram.prime());
        assert!(Meaning::of(&reached) == Meaning::of(&diagram));
        let weight = Some(prime.element(-35)).filter(|weight| !weight.is_zero());
        assert!(reached.edges().iter().all(|edge| edge.kind.weight() == weight));
    }
}

#[test]
fn a_wide_circuit_s_proof_reaches_its_last_diagram() {
    for p in [3, 251, 2_147_483_647] {
        let proof = normalising(&random_circuit(p, 70, 1200, &mut Rng::with_seed(2)));
        let report = run(&proof, false).unwrap();
        assert!(report.merges > 0 && !report.merges_counted);
    }
}

#[test]
fn the_simple_method_takes_over_from_the_block() {
    let first = "outputs o; u: Z(0, 1); v: Z(1, 2); a: Z; b: Z; c: Z -- o; u -H- a; u -H(2)- b; u -H- c; u -H- v";
    for (more, steps) in [
        ("", "complement v=u b=1\ncomplement v=v a=1 b=1 apart"),
        ("; a -H- b; a -H(3)- b", "complement v=u b=1\ncomplement v=v a=1 b=1"),
        ("; a -H(0)- v", "complement v=u b=1\ncomplement v=v a=1 b=1"),
        ("; a -- b", "complement v=u b=1\nfusion u=a v=b b=4 d=1"),
        ("", "complement v=u b=1\ncut v0=a>b:3\njoin v0\n~fusion u=a v=v1 b=4 ys=[b:3]"),
        ("; z: Z(1, 0)", "zero_scalar _1=z\ncomplement v=u b=1\n~zero_scalar _1=v0 quotient(p)"),
    ] {
        let unfinished = chain(5, &format!("{first}{more}"), steps, "empty");
        assert!(run(&unfinished, false).unwrap_err().to_string().contains("do not reach the last diagram"), "{steps}");
        assert!(TUNINGS.into_iter().all(|tuning| !agreed_verdict(&unfinished, tuning, 1)));
    }
}

/// It would take hours if a pivot looked at every pair of the hub's neighbours.
#[test]
fn a_pivot_at_a_hub_costs_only_the_pairs_that_change() {
    let spokes = |hub: &str, weight| (0..20_000).map(|n| format!("{hub} -H({weight})- n{n}: Z\n")).collect::<String>();
    let first = format!("m: Z -H- u: Z -H- v: Z\n{}", spokes("v", 1));
    let last = format!("m: Z; scalar 1\n{}", spokes("m", 2));
    assert_eq!(run(&chain(3, &first, "pivot u=u v=v e=1", &last), false).unwrap().steps, 1);
}
