//! The page's data, read back as its script would. The script itself is tested in a browser, by `.ci/browser`.

use std::collections::BTreeMap;

use base64::Engine as _;
use serde_json::Value;

use super::viewer;
use crate::algebra::{Prime, Zp};
use crate::circuit::{Circuit, Gate, Qudit};
use crate::diagram::random::Recipe;
use crate::diagram::{Diagram, Leg, Phase};
use crate::limits::Limits;
use crate::proof::{CheckedProof, Neighbourhood, ProofWriter, ReplayOptions};
use crate::prover::prove;
use crate::rule::Library;
use crate::strategy::{Engine, Options};

fn normalising(diagram: &Diagram) -> CheckedProof {
    let mut engine = Engine::new(&Library::built_in(), Limits::default());
    let mut writer = ProofWriter::new(Vec::new(), diagram.prime(), diagram.is_mixed());
    prove(&mut writer, diagram, Options::default(), |options| engine.normalise(diagram, options)).unwrap();
    CheckedProof::read("test", &writer.finish(None).unwrap()[..], &ReplayOptions::default()).unwrap()
}

/// The pages of the steps, without those of the claim and the end.
fn steps(html: &str) -> Vec<Value> {
    let data = html.split_once("type=\"text/plain\">\n").unwrap().1.split_once("\n</script>").unwrap().0;
    let unpack = |line: &str| -> Value {
        let packed = base64::engine::general_purpose::STANDARD.decode(line).unwrap();
        serde_json::from_slice(&miniz_oxide::inflate::decompress_to_vec_zlib(&packed).unwrap()).unwrap()
    };
    let drawn = data.lines().skip(1).map(|line| line.split_once(',').unwrap().0);
    let pages: Vec<Value> = drawn.flat_map(|line| unpack(line)["pages"].as_array().unwrap().clone()).collect();
    pages[1..pages.len() - 1].to_vec()
}

fn places(pane: &Value) -> BTreeMap<String, [i64; 2]> {
    let at = |index: usize| [0, 1].map(|axis| pane["scene"]["places"][2 * index + axis].as_i64().unwrap());
    let names = pane["scene"]["names"].as_array().unwrap().iter();
    names.enumerate().map(|(index, name)| (name.as_str().unwrap().to_owned(), at(index))).collect()
}

/// Each wire as the names of its ends, in order.
fn wires(pane: &Value) -> Vec<[String; 2]> {
    let name = |end: &Value| pane["scene"]["names"][end.as_u64().unwrap() as usize].as_str().unwrap().to_owned();
    sorted(pane["scene"]["wires"].as_array().unwrap().iter().map(|wire| [name(&wire[0]), name(&wire[1])]))
}

fn sorted(pairs: impl Iterator<Item = [String; 2]>) -> Vec<[String; 2]> {
    let mut pairs: Vec<_> = pairs.map(|[u, v]| if u <= v { [u, v] } else { [v, u] }).collect();
    pairs.sort();
    pairs
}

/// Checks each pane against the checker's diagram.
fn check(proof: &CheckedProof, pages: &[Value]) {
    let mut cursor = proof.chains()[0].cursor();
    let mut known: BTreeMap<String, [i64; 2]> = BTreeMap::new();
    assert_eq!(pages.len(), proof.chains()[0].len());
    for (index, page) in pages.iter().enumerate() {
        for (moment, pane) in page["panes"].as_array().unwrap().iter().enumerate() {
            cursor.seek(index + moment);
            let (diagram, shown) = (cursor.diagram(), places(pane));
            let edges = diagram.edges().iter().map(|edge| edge.ends.map(|end| diagram.name(end).to_string()));
            assert_eq!(wires(pane), sorted(edges));
            assert_eq!(pane["size"][0], diagram.vertex_count());
            assert_eq!(shown.len(), diagram.vertex_count());
            let mut spots: Vec<_> = shown.values().collect();
            spots.sort();
            assert!(spots.windows(2).all(|pair| pair[0] != pair[1]), "two vertices share a place at step {index}");
            for (name, at) in shown {
                assert_eq!(*known.entry(name).or_insert(at), at, "a vertex moved at step {index}");
            }
        }
    }
}

#[test]
fn each_step_shows_the_checkers_diagrams_and_moves_no_vertex() {
    let mut rng = fastrand::Rng::with_seed(4);
    for case in 0..6 {
        let recipe = Recipe::new([3, 5, 65_537][case % 3]).spiders(6).edges(9).boundaries(1, 2).grounds(case % 2);
        let proof = normalising(&recipe.generate(&mut rng));
        let pages = steps(&viewer(&proof, "test", ""));
        check(&proof, &pages);
        assert!(pages.len() > 3);
    }
}

#[test]
fn a_dense_step_keeps_only_its_neighbourhood() {
    let (mut rng, prime) = (fastrand::Rng::with_seed(5), Prime::new(3).unwrap());
    let mut circuit = Circuit::new(prime, 20);
    for _ in 0..250 {
        let first = rng.usize(..20);
        let [q, r] = [first, (first + rng.usize(1..20)) % 20].map(Qudit::new);
        let gates = [Gate::Fourier(q, 1), Gate::Phase(q, Phase { a: Zp::ZERO, b: Zp::ONE }), Gate::Sum(q, r, Zp::ONE)];
        circuit.push(gates[rng.usize(..3)]);
    }
    let proof = normalising(&circuit.to_diagram());
    let (chain, html) = (&proof.chains()[0], viewer(&proof, "test", ""));
    assert!(html.len() < 100_000 + 400 * chain.len(), "{} bytes for {} steps", html.len(), chain.len());
    let (mut cursor, mut reference, mut near) = (chain.cursor(), chain.cursor(), Neighbourhood::default());
    for index in 0..chain.len() {
        cursor.look_before(&mut near);
        cursor.seek(index + 1);
        cursor.look_after(&mut near);
        assert!(near.own > 0 && near.vertices.len() > near.own);
        for (moment, view) in near.views.iter().enumerate() {
            reference.seek(index + moment);
            assert_eq!((view.edge_count, view.scalar), (Some(reference.edge_count()), Some(reference.scalar())));
            for (place, (&id, seen)) in near.vertices.iter().zip(&view.vertices).enumerate() {
                let mut legs = reference.legs(id);
                assert_eq!(seen.map(|seen| seen.0), reference.kind(id));
                assert!(seen.and_then(|seen| seen.1).is_none_or(|degree| degree == legs.len()));
                legs.retain(|leg| near.vertices.contains(&leg.to));
                let ways =
                    view.edges.iter().flat_map(|edge| [0, 1].map(|k| (edge.ends[k], edge.ends[1 - k], edge.kind)));
                let own = ways.filter(|way| way.0.index() == place);
                let mut shown: Vec<Leg> =
                    own.map(|(_, to, kind)| Leg { to: near.vertices[to.index()], kind }).collect();
                shown.sort();
                assert_eq!(shown, legs);
            }
        }
    }
}
