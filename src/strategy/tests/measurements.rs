//! Circuits with many measurements, which are what narrows rows and retires spiders from the block.

use std::fmt::Write;

use fastrand::Rng;

use super::{diagram, engine, engine_with, run_checked};
use crate::diagram::Diagram;
use crate::diagram::random::shuffled;
use crate::limits::Limits;
use crate::prover::normalise;
use crate::semantics::Meaning;
use crate::strategy::Options;

/// One gate in `rarity` is a measurement or a reset.
fn monitored(p: u64, qudits: usize, gates: usize, rarity: usize, rng: &mut Rng) -> Diagram {
    let mut text = format!("#\nd {p} qudits={qudits}\n");
    for _ in 0..gates {
        let first = rng.usize(..qudits);
        let second = (first + rng.usize(1..qudits)) % qudits;
        match (rng.usize(..rarity), rng.usize(..6)) {
            (0, kind) => writeln!(text, "{} {first}", ["M", "M", "M", "M", "M_X", "RESET"][kind]),
            (_, kind @ ..3) => writeln!(text, "{} {first}", ["H", "P", "X"][kind]),
            (_, kind) => writeln!(text, "{} {first} {second}", ["CZ", "CNOT"][kind % 2]),
        }
        .unwrap();
    }
    text.parse().unwrap()
}

#[test]
fn measured_circuits_keep_their_meaning_and_get_one_form() {
    let (mut engine, mut rng) = (engine(), Rng::with_seed(1));
    let script = engine.parse("canonical").unwrap();
    for (p, qudits, gates, rarity) in [(3, 3, 200, 2), (5, 4, 300, 3), (3, 24, 3000, 8), (7, 12, 1500, 6)] {
        let channel = monitored(p, qudits, gates, rarity, &mut rng);
        let names: String = (0..qudits).map(|k| format!(" o{k}")).collect();
        let zeros: String = (0..qudits).map(|k| format!("; X -- o{k}")).collect();
        let state = diagram(&format!("prime {p}; outputs{names}{zeros}")).compose(&channel).unwrap();
        for start in [channel, state] {
            let form = run_checked(&mut engine, &script, &start, Options::default()).unwrap();
            assert_eq!(Meaning::of(&form), Meaning::of(&start));
            assert_eq!(normalise(&shuffled(&start, &mut rng)).to_string(), normalise(&form).to_string());
        }
    }
    assert!(engine.statistics().iter().any(|(rule, tally)| rule == "grounded_sum" && tally.successes > 20));
}

#[test]
fn the_steps_for_a_measured_ghz_state_grow_as_its_qudits_do() {
    let steps = |qudits: usize| {
        let sums: String = (1..qudits).map(|k| format!("CNOT {} {k}\n", k - 1)).collect();
        let [resets, measurements] =
            ["RESET", "M"].map(|gate| (0..qudits).map(|k| format!("{gate} {k}\n")).collect::<String>());
        let mut engine = engine();
        let circuit = format!("#\nd 3\n{resets}H 0\n{sums}{measurements}").parse().unwrap();
        engine.normalise(&circuit, Options::default()).unwrap();
        engine.statistics().iter().map(|(_, tally)| tally.attempts).sum::<u64>()
    };
    assert!(steps(400) <= 11 * steps(40));
}

#[test]
fn a_library_may_use_the_names_of_private_items_and_of_functions() {
    let rules = "strategy sweep_channel = fail\nrule grounded_edges { star; star = empty }\nshape max(x) = x == 0";
    let (mut engine, start) = (engine_with(rules, Limits::default()), monitored(3, 3, 40, 3, &mut Rng::with_seed(2)));
    assert_eq!(
        engine.normalise(&start, Options::default()).unwrap().diagram.to_string(),
        normalise(&start).to_string()
    );
    let own = engine.parse("assert max(0); sweep_channel").unwrap();
    assert!(matches!(engine.run(&own, &start, Options::default()), Err(crate::strategy::RunError::Failed(_))));
}
