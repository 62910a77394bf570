use std::fmt::Write;

use fastrand::Rng;
use hashbrown::HashMap;

use super::*;
use crate::algebra::Zp;
use crate::diagram::random::{Recipe, shuffled};
use crate::diagram::{EdgeKind, Name, Phase, VertexKind};

#[test]
fn the_reference_pairs_are_decided() {
    let mut stage = Stage::new("canonical");
    for line in include_str!("../../../tests/data/mixed.jsonl").lines() {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let [a, b] = ["left", "right"].map(|side| {
            let mut diagram = parsed(case[side].as_str().unwrap());
            diagram.make_mixed();
            stage.run(&diagram)
        });
        assert_eq!(a.to_string() == b.to_string(), case["equal"], "{case}");
        let is_proportional = a.isomorphism_up_to_scalar(&b).is_some() && a.scalar().is_zero() == b.scalar().is_zero();
        assert_eq!(is_proportional, case["equal_up_to_scalar"], "{case}");
    }
}

#[test]
fn channels_with_one_meaning_get_the_same_bytes() {
    let (mut stage, mut rng) = (Stage::new("canonical"), Rng::with_seed(1));
    for (p, outputs) in [(3, 1), (3, 2), (5, 1), (7, 0), (17, 0), (73, 0)] {
        let mut forms = HashMap::new();
        for _ in 0..300 {
            let diagram = Recipe::new(p).spiders(4).boundaries(0, outputs).grounds(3).generate(&mut rng);
            let form = stage.run(&diagram).to_string();
            assert_eq!(*forms.entry(Meaning::of(&diagram)).or_insert_with(|| form.clone()), form);
        }
        assert!(forms.len() < 250, "too few cases met at p = {p}");
    }
}

/// Discards the first `lost` of its inputs after a random Clifford isometry on them, and keeps the others.
/// Any two purifications of a channel differ by such an isometry.
fn discard(p: u64, lost: usize, kept: usize, gates: usize, rng: &mut Rng) -> Diagram {
    let names = |stem: &str, count: usize| (0..count).map(|k| format!(" {stem}{k}")).collect::<String>();
    let mut text =
        format!("prime {p}; mixed; inputs{}{}; outputs{}\n", names("a", lost), names("b", kept), names("c", kept));
    (0..kept).for_each(|k| writeln!(text, "b{k} -- c{k}").unwrap());
    writeln!(text, "a{lost}: X; scalar sqrt(p)^-1").unwrap();
    let mut wires: Vec<_> = (0..=lost).map(|k| format!("a{k}")).collect();
    for gate in 0..gates {
        let (j, k, w) = (rng.usize(..=lost), rng.usize(..=lost), rng.u64(1..p));
        let (colour, a, b) = (if rng.bool() { "Z" } else { "X" }, rng.u64(..p), rng.u64(..p));
        writeln!(text, "{} -H({w})- {colour}({a}, {b}) -- u{gate}: Z", wires[j]).unwrap();
        wires[j] = format!("u{gate}");
        if j != k {
            writeln!(text, "{} -- v{gate}: Z -H({w})- u{gate}; scalar sqrt(p)", wires[k]).unwrap();
            wires[k] = format!("v{gate}");
        }
    }
    wires.iter().for_each(|wire| writeln!(text, "{wire} -- ground").unwrap());
    let mut diagram = parsed(&text);
    if gates > 0 {
        let f = diagram.prime();
        let phase = Scalar::new(if f.has_i() { rng.u8(..4) } else { 2 * rng.u8(..2) }, f.element(rng.i64(..)), 0);
        diagram.set_scalar(diagram.scalar().mul(phase, f).unwrap());
    }
    diagram
}

/// A random graph state with phases, and Hadamards on some outputs. Each pair has an edge with this chance.
fn graph_state(p: u64, outputs: usize, density: f64, rng: &mut Rng) -> Diagram {
    let mut graph = parsed(&format!("prime {p}"));
    let f = graph.prime();
    let mut spiders = Vec::new();
    for k in 0..outputs {
        let [a, b] = [(); 2].map(|()| if rng.bool() { Zp::ZERO } else { f.element(rng.i64(..)) });
        let spider = graph.add_vertex(VertexKind::Z(Phase { a, b }));
        let output = graph.add_output(Name::new(&format!("o{k}")));
        graph.add_edge(spider, output, if rng.bool() { EdgeKind::Plain } else { EdgeKind::H(Zp::ONE) });
        for &other in &spiders {
            if rng.f64() < density {
                graph.add_edge(spider, other, EdgeKind::H(f.element(rng.i64(..))));
            }
        }
        spiders.push(spider);
    }
    graph
}

fn grounds(diagram: &Diagram) -> usize {
    diagram.vertices().filter(|&(_, kind)| kind == VertexKind::Ground).count()
}

#[test]
fn scrambled_channels_get_the_same_bytes() {
    let (mut stage, mut rng) = (Stage::new("canonical"), Rng::with_seed(2));
    let mut scramble = Stage::new(
        "each { u: Z(_, _) } where degree(u) % 2 == 0 do ~colour_red at u; try unfuse_wire; try ~r_elim;
         try ~ground_hadamard; try ~ground_twice; try ~ground_state",
    );
    let mut with_two_rows = 0;
    for p in [3, 5, 7, 13, 17, 257, 2_147_483_647] {
        for round in 0..24 {
            let (lost, kept) = (rng.usize(2..5), rng.usize(2..7));
            let pure = match round % 2 {
                0 => Recipe::new(p).spiders(14).boundaries(rng.usize(..3), lost + kept).generate(&mut rng),
                _ => graph_state(p, lost + kept, 0.5, &mut rng),
            };
            let form = stage.run(&pure.compose(&discard(p, lost, kept, 0, &mut rng)).unwrap());
            let other = scramble.run(&pure.compose(&discard(p, lost, kept, 8, &mut rng)).unwrap());
            assert_eq!(stage.run(&shuffled(&other, &mut rng)).to_string(), form.to_string());
            assert_eq!(stage.run(&shuffled(&form, &mut rng)).to_string(), form.to_string());
            with_two_rows += usize::from(grounds(&form) > 1);
        }
    }
    assert!(with_two_rows > 40, "only {with_two_rows}");
}

#[test]
fn a_channel_with_many_grounds_gets_the_same_bytes() {
    let (mut stage, mut rng) = (Stage::new("canonical"), Rng::with_seed(3));
    let (lost, kept) = (40, 60);
    let graph = graph_state(3, lost + kept, 1.0, &mut rng);
    let [a, b] = [0, 400].map(|gates| stage.run(&graph.compose(&discard(3, lost, kept, gates, &mut rng)).unwrap()));
    assert_eq!(a.to_string(), b.to_string());
    assert_eq!(grounds(&a), lost);
}

#[test]
fn rows_are_in_reduced_echelon_form_and_their_pivots_are_clear() {
    let outputs = "prime 5; outputs a b c; a -- x; b -- y; c -- z";
    let diagram = parsed(&format!(
        "{outputs}; x: Z(1, 2) -H(3)- y: Z(4, 4); z: Z(2, 1); ground -- u: Z(1, 1) -H- v: Z -- ground
         u -H(2)- x; u -H(2)- y; v -H(3)- y"
    ));
    let expected =
        parsed(&format!("{outputs}; ground -- Z -H- x: Z; ground -- Z -H- y: Z; z: Z(2, 1); scalar sqrt(p)^-3"));
    let form = Stage::new("canonical").run(&diagram);
    assert!(form.isomorphism(&expected).is_some(), "{form}");
}
