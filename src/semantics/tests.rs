use fastrand::Rng;

use super::meaning::Witness;
use super::oracle::{Tensor, tuples};
use super::*;
use crate::algebra::{Prime, Scalar, Zp};
use crate::diagram::random::{Recipe, shuffled};
use crate::diagram::{Diagram, EdgeKind, Name, Phase, VertexKind};
use crate::limits::{Limit, Limits};
use crate::syntax::{Source, read_diagram};

pub(super) fn values(at: &[usize], f: Prime) -> Vec<Zp> {
    at.iter().map(|&j| f.element(j as i64)).collect()
}

fn matrix(diagram: &Diagram) -> Matrix {
    Meaning::of(diagram).matrix(&Limits::default()).unwrap()
}

#[test]
fn the_closed_form_is_the_literal_sum() {
    let mut rng = Rng::with_seed(1);
    for (p, spiders, rounds) in [(3, 5, 250), (5, 4, 120), (7, 3, 80), (11, 2, 30), (13, 2, 30), (17, 2, 20)] {
        let mut checked = 0;
        for _ in 0..rounds {
            let recipe = Recipe::new(p).spiders(spiders).edges(spiders + 1);
            let diagram = recipe.boundaries(rng.usize(..2), rng.usize(..if p < 7 { 3 } else { 2 })).generate(&mut rng);
            let Some(tensor) = Tensor::of(&diagram, 30_000) else { continue };
            let meaning = Meaning::of(&diagram);
            for at in tuples(p as usize, meaning.variable_count()) {
                assert!(tensor.has_entry(&at, meaning.entry(&values(&at, meaning.prime))), "{at:?} of {diagram:?}");
            }
            checked += usize::from(!meaning.is_zero());
        }
        assert!(checked > rounds / 3, "only {checked} at p = {p}");
    }
}

#[test]
fn a_channel_is_the_literal_partial_trace() {
    let mut rng = Rng::with_seed(2);
    for (p, rounds) in [(3, 150), (5, 40), (7, 20)] {
        let mut checked = 0;
        for _ in 0..rounds {
            let recipe = Recipe::new(p).spiders(3).edges(3).grounds(2);
            let diagram = recipe.boundaries(rng.usize(..2), usize::from(p < 7)).generate(&mut rng);
            let Some(tensor) = Tensor::of(&diagram, 30_000) else { continue };
            let meaning = Meaning::of(&diagram);
            for at in tuples(p as usize, meaning.variable_count()) {
                let (kets, bras) = at.split_at(at.len() / 2);
                let entry = meaning.entry(&values(&at, meaning.prime));
                assert!(tensor.has_channel_entry(kets, bras, entry), "{at:?} of {diagram:?}");
            }
            checked += usize::from(!meaning.is_zero());
        }
        assert!(checked > rounds / 3, "only {checked} at p = {p}");
    }
}

#[test]
fn the_form_does_not_depend_on_the_order_of_summing() {
    let mut rng = Rng::with_seed(3);
    let mut zeros = 0;
    for round in 0..400 {
        let recipe = Recipe::new([3, 5, 7, 65_537, (1 << 31) - 1][round % 5]).spiders(round % 80).grounds(round % 3);
        let diagram = recipe.boundaries(round % 4, round % 7).generate(&mut rng);
        let meaning = Meaning::of(&diagram);
        assert_eq!(meaning, Meaning::of(&shuffled(&diagram, &mut rng)));
        zeros += usize::from(meaning.is_zero());
    }
    assert!((1..120).contains(&zeros), "{zeros} of the random diagrams are zero");
}

#[test]
fn unequal_forms_have_a_witness_and_proportional_ones_a_ratio() {
    let mut rng = Rng::with_seed(4);
    for round in 0..1500 {
        let recipe = Recipe::new([3, 3, 5, 7][round % 4]).spiders(3).boundaries(1, round % 3).grounds(round % 5 / 4);
        let [mut a, mut b] = [(); 2].map(|()| recipe.generate(&mut rng));
        let (f, limits) = (a.prime(), Limits::default());
        // With equal scalars, a witness has to come from the support or the phase.
        if let [Some(x), Some(y)] = [&a, &b].map(|d| Meaning::of(d).form.scalar).map(|s| s.powers().map(|_| s))
            && !a.is_mixed()
        {
            b.set_scalar(b.scalar().mul(x.div(y, f).unwrap(), f).unwrap());
        }
        let [x, y] = [&a, &b].map(Meaning::of);
        match x.witness(&y) {
            None => assert_eq!(x, y),
            Some(Witness { at, entries }) => {
                assert!(entries[0] != entries[1] && entries == [x.entry(&at), y.entry(&at)]);
            }
        }
        if let Some(c) = ratio(&a, &b, &limits).unwrap() {
            b.set_scalar(b.scalar().mul(c, f).unwrap());
            assert_eq!(equal(&a, &b, &limits), Ok(true));
        }
        let c = Scalar::new(2, Zp::ONE, -3);
        a.set_scalar(a.scalar().mul(c, f).unwrap());
        let expected = if a.is_mixed() { c.modulus() } else { c };
        assert_eq!(Meaning::of(&a).ratio(&x), Some(if x.is_zero() { Scalar::ONE } else { expected }));
    }
}

#[test]
fn adjoint_and_tensor_act_on_the_entries() {
    let mut rng = Rng::with_seed(5);
    for round in 0..100 {
        let recipe = Recipe::new([3, 5][round % 2]).boundaries(1, 1);
        let (a, b) = (recipe.grounds(round % 3).generate(&mut rng), recipe.generate(&mut rng));
        let (f, x, adjoint) = (a.prime(), matrix(&a), matrix(&a.adjoint()));
        let n = x.columns;
        assert!((0..n * n).all(|k| adjoint.entries[k] == x.entries[k % n * n + k / n].conjugate(f)));
        if !a.is_mixed() {
            let (y, both) = (matrix(&b), matrix(&a.tensor(&b).unwrap()));
            for (at, &entry) in tuples(n, 4).zip(&both.entries) {
                assert_eq!(Ok(entry), x.entries[at[0] * n + at[2]].mul(y.entries[at[1] * n + at[3]], f));
            }
        }
    }
}

#[test]
fn composing_is_joining_the_wires() {
    let mut rng = Rng::with_seed(6);
    for round in 0..300 {
        let recipe = Recipe::new([3, 5, 7][round % 3]).spiders(round % 4).grounds(round % 2);
        let (a, b) = (recipe.boundaries(1, 3).generate(&mut rng), recipe.boundaries(3, 1).generate(&mut rng));
        let mut joined = Diagram::empty(a.prime());
        let [first, second] = [&a, &b].map(|d| {
            let solid = |kind| if kind == VertexKind::Boundary { VertexKind::Z(Phase::ZERO) } else { kind };
            let image: Vec<_> = d.vertices().map(|(_, kind)| joined.add_vertex(solid(kind))).collect();
            d.edges().iter().for_each(|e| joined.add_edge(image[e.ends[0].index()], image[e.ends[1].index()], e.kind));
            d.boundaries().map(|v| image[v.index()]).collect::<Vec<_>>()
        });
        let (input, output) = (joined.add_input(Name::new("x")), joined.add_output(Name::new("y")));
        for (&u, &v) in first.iter().zip([input].iter().chain(&second)).chain([(&second[3], &output)]) {
            joined.add_edge(u, v, EdgeKind::Plain);
        }
        joined.set_scalar(a.scalar().mul(b.scalar(), a.prime()).unwrap());
        assert_eq!(equal(&a.compose(&b).unwrap(), &joined, &Limits::default()), Ok(true));
    }
}

/// Random gates H, S and CZ.
fn circuit(f: Prime, qudits: usize, gates: usize, rng: &mut Rng) -> Diagram {
    let mut diagram = Diagram::empty(f);
    let mut ends: Vec<_> = (0..qudits).map(|q| diagram.add_input(Name::new(&format!("a{q}")))).collect();
    for _ in 0..gates {
        let (q, gate) = (rng.usize(..qudits), rng.u8(..3));
        let mut extend = |q: usize, b, kind| {
            let spider = diagram.add_vertex(VertexKind::Z(Phase { a: Zp::ZERO, b }));
            diagram.add_edge(std::mem::replace(&mut ends[q], spider), spider, kind);
            spider
        };
        let u =
            extend(q, f.element((gate == 1).into()), if gate == 0 { EdgeKind::H(Zp::ONE) } else { EdgeKind::Plain });
        if gate == 2 {
            let v = extend((q + rng.usize(1..qudits)) % qudits, Zp::ZERO, EdgeKind::Plain);
            diagram.add_edge(u, v, EdgeKind::H(Zp::ONE));
            diagram.set_scalar(diagram.scalar().mul(Scalar::ROOT_P, f).unwrap());
        }
    }
    for (q, end) in ends.into_iter().enumerate() {
        let output = diagram.add_output(Name::new(&format!("b{q}")));
        diagram.add_edge(end, output, EdgeKind::Plain);
    }
    diagram
}

#[test]
fn a_large_circuit_then_its_adjoint_is_the_identity() {
    let mut rng = Rng::with_seed(7);
    for (p, qudits, gates) in [(3, 50, 5000), ((1 << 31) - 1, 10, 1000)] {
        let f = Prime::new(p).unwrap();
        let unitary = circuit(f, qudits, gates, &mut rng);
        let identity = circuit(f, qudits, 0, &mut rng);
        assert_eq!(Meaning::of(&unitary.compose(&unitary.adjoint()).unwrap()), Meaning::of(&identity));
    }
}

#[test]
fn limits_bound_the_matrix_and_the_polynomial() {
    let unitary = circuit(Prime::new(3).unwrap(), 30, 600, &mut Rng::with_seed(8));
    assert_eq!(Meaning::of(&unitary).matrix(&Limits::default()).unwrap_err().limit, Limit::Matrix);
    assert_eq!(Meaning::new(&unitary, &Limits::default().with(Limit::Edges, 100)).unwrap_err().limit, Limit::Edges);
}

fn cases(lines: &str, keys: [&str; 2]) -> Vec<(serde_json::Value, [Diagram; 2])> {
    let case = |line| {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let diagrams = keys.map(|key| parsed(case[key].as_str().unwrap()));
        (case, diagrams)
    };
    lines.lines().map(case).collect()
}

pub(super) fn parsed(text: &str) -> Diagram {
    read_diagram(&Source::new("test", text.to_owned()), None, &Limits::default()).unwrap()
}

#[test]
fn the_reference_cases_hold() {
    let limits = Limits::default();
    let equations = cases(include_str!("../../tests/data/equations.jsonl"), ["left", "right"]);
    let forms = cases(include_str!("../../tests/data/canonical.jsonl"), ["diagram", "canonical"]);
    for (case, [a, b]) in equations.iter().chain(&forms) {
        assert_eq!(equal(a, b, &limits), Ok(true), "{case}");
    }
    for (case, [a, b]) in cases(include_str!("../../tests/data/mixed.jsonl"), ["left", "right"]) {
        assert_eq!(equal(&a, &b, &limits).unwrap(), case["equal"], "{case}");
        assert_eq!(ratio(&a, &b, &limits).unwrap().is_some(), case["equal_up_to_scalar"], "{case}");
    }
}
