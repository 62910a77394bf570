//! The canonical form.

use fastrand::Rng;

use super::{diagram, engine, run_checked};
use crate::algebra::Scalar;
use crate::diagram::Diagram;
use crate::diagram::random::{Recipe, shuffled};
use crate::proof::{ProofWriter, replay};
use crate::prover::{Question, Verdict, normalise};
use crate::rewrite::Host;
use crate::semantics::Meaning;
use crate::strategy::{Engine, Options, Script};

const PRIMES: [u64; 6] = [3, 5, 7, 13, 65_537, (1 << 31) - 1];

#[test]
fn the_reference_cases_have_their_expected_forms() {
    for line in include_str!("../../../tests/data/canonical.jsonl").lines() {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let [start, expected] = ["diagram", "canonical"].map(|key| diagram(case[key].as_str().unwrap()));
        let result = normalise(&start);
        assert!(result.isomorphism(&expected).is_some(), "{start}\ngave\n{result}\nnot\n{expected}");
    }
}

#[test]
fn every_stage_takes_any_diagram_keeps_its_meaning_and_has_a_valid_proof() {
    let (mut engine, mut rng) = (engine(), Rng::with_seed(4));
    let stages = ["graph_like", "gs_lc", "rgs_lc", "canonical"].map(|name| engine.parse(name).unwrap());
    for round in 0..600 {
        let recipe = Recipe::new(PRIMES[round % PRIMES.len()]).spiders(1 + round % 14).grounds(round % 5 / 3 * 3);
        let start = recipe.generate(&mut rng);
        let result = run_checked(&mut engine, &stages[round / 6 % 4], &start, Options::default());
        let result = result.unwrap_or_else(|error| panic!("{error}\n{start}"));
        assert_eq!(Meaning::of(&result), Meaning::of(&start), "{start}");
        assert_eq!(normalise(&result).to_string(), normalise(&start).to_string(), "{start}");
    }
}

const SCRAMBLES: [&str; 14] = [
    "~g_elim",
    "~r_elim",
    "g_elim",
    "colour",
    "~colour",
    "unfuse_wire",
    "~fusion(c = 1, d = 2)",
    "fusion",
    "~loop",
    "~h_loop(w = 1)",
    "~h_sum(s = 1)",
    "rescale(g = 2)",
    "complement",
    "pivot",
];

fn scrambled(engine: &mut Engine, scripts: &[Script], start: &Diagram, rng: &mut Rng) -> Diagram {
    let mut host = Host::new(start);
    for _ in 0..12 {
        let script = &scripts[rng.usize(..scripts.len())];
        let matches = engine.matches(script, &host, start, &[]).unwrap().len();
        if matches > 0 {
            let options = Options { pick: Some(rng.usize(..matches)), ..Options::default() };
            engine.resume(script, &mut host, start, options).unwrap();
        }
    }
    shuffled(&host.to_diagram(start).unwrap().diagram, rng)
}

#[test]
fn scrambled_diagrams_normalise_to_the_same_bytes() {
    let (mut engine, mut rng) = (engine(), Rng::with_seed(5));
    let scripts = SCRAMBLES.map(|text| engine.parse(text).unwrap());
    for round in 0..300 {
        let start = Recipe::new(PRIMES[round % PRIMES.len()]).grounds(round % 5 / 4 * 2).generate(&mut rng);
        let other = diagram(&scrambled(&mut engine, &scripts, &start, &mut rng).to_string());
        assert_eq!(normalise(&other).to_string(), normalise(&start).to_string(), "{start}\n{other}");
    }
}

/// The factor, if they are equal up to one. The proof of that must replay.
fn factor(engine: &mut Engine, diagrams: [&Diagram; 2], pairwise: bool) -> (Option<Scalar>, String) {
    let question = Question::new(diagrams.map(Diagram::clone)).unwrap().up_to_scalar(true).pairwise(pairwise);
    let mut writer = ProofWriter::new(Vec::new(), question.first().prime(), question.first().is_mixed());
    let Verdict::Equal(meeting) = engine.compare(&question, Some(&mut writer), Options::default()).unwrap() else {
        return (None, String::new());
    };
    let proof = String::from_utf8(writer.finish(Some(&meeting)).unwrap()).unwrap();
    replay("test.proof", proof.as_bytes(), &Default::default()).unwrap_or_else(|error| panic!("{error}\n{proof}"));
    (Some(meeting.factor), proof)
}

#[test]
fn both_ways_to_compare_agree_with_the_evaluator() {
    let (mut engine, mut rng) = (engine(), Rng::with_seed(6));
    let move_marks =
        "rgs_lc; each { m -H(-1)- o } where boundary(o) do with { m -H(_)- n: Z(_, _) } do move_mark(m, n)";
    let move_marks = engine.parse(move_marks).unwrap();
    let (mut different, mut moved) = (0, 0);
    for round in 0..300 {
        let recipe =
            Recipe::new(PRIMES[round % 2]).boundaries(round % 3, 2).spiders(3).grounds(usize::from(round % 7 == 0));
        let a = recipe.generate(&mut rng);
        let b = if round % 3 == 0 { recipe.generate(&mut rng) } else { a.clone() };
        let b = engine.run(&move_marks, &b, Options::default()).unwrap().diagram;
        let expected = crate::semantics::ratio(&a, &b, &Default::default()).unwrap();
        let (plain, (pairwise, proof)) = (factor(&mut engine, [&a, &b], false).0, factor(&mut engine, [&a, &b], true));
        assert_eq!((plain, pairwise), (expected, expected), "{a}\n{b}");
        different += usize::from(expected.is_none());
        moved += usize::from(!a.is_mixed() && proof.contains("by move_mark"));
    }
    assert!(different > 50 && moved > 20, "{different} different, {moved} with marks moved");
}
