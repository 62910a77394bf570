use std::collections::BTreeSet;

use fastrand::Rng;

use super::*;
use crate::diagram::Diagram;
use crate::diagram::random::Recipe;
use crate::semantics::oracle::{Tensor, tuples};
use crate::semantics::tests::{parsed, values};

fn relation(diagram: &Diagram) -> Relation {
    Relation::new(&Meaning::of(diagram), &Limits::default()).unwrap()
}

/// Each point is the inputs' x and m, then the outputs'.
fn points(diagram: &Diagram) -> BTreeSet<Vec<usize>> {
    let (relation, f) = (relation(diagram), diagram.prime());
    let all = tuples(f.get() as usize, 2 * diagram.boundaries().count());
    all.filter(|point| relation.contains(&values(point, f))).collect()
}

#[test]
fn the_generators_have_their_known_relations() {
    let check = |text: &str, related: &dyn Fn(&[i64]) -> Vec<i64>| {
        let diagram = parsed(&format!("prime 5; {text}"));
        let holds = |point: &Vec<usize>| {
            related(&point.iter().map(|&z| z as i64).collect::<Vec<_>>()).iter().all(|zero| zero % 5 == 0)
        };
        assert_eq!(points(&diagram), tuples(5, 2 * diagram.boundaries().count()).filter(holds).collect(), "{text}");
    };
    check("inputs a; outputs b c; a -- u: Z -- b; u -- c", &|v| vec![v[0] - v[2], v[0] - v[3], v[1] - v[4] - v[5]]);
    check("inputs a; outputs b c; a -- u: X -- b; u -- c", &|v| vec![v[1] + v[4], v[1] + v[5], v[0] + v[2] + v[3]]);
    check("outputs b; Z(2, 3) -- b", &|v| vec![v[1] + 1 + 3 * v[0]]);
    check("outputs b; X(2, 3) -- b", &|v| vec![v[0] - 1 - 3 * v[1]]);
    check("inputs a; outputs b; a -H- b", &|v| vec![v[3] + v[0], v[2] - v[1]]);
    check("inputs a; outputs b; a -M(2)-> b", &|v| vec![2 * v[3] - v[1], v[2] - 2 * v[0]]);
    check("inputs a; a -- ground", &|_| vec![]);
    check("inputs a; a -- Z; Z(1, 0)", &|_| vec![1]);
}

#[test]
fn the_relation_is_the_support_of_the_wigner_function() {
    let mut rng = Rng::with_seed(1);
    let mut mixed = 0;
    for round in 0..150 {
        let (p, inputs, outputs) = [(3, 1, 1), (3, 0, 2), (3, 2, 0), (5, 1, 1), (7, 0, 1)][round % 5];
        let recipe = Recipe::new(p as u64).spiders(3).edges(3).grounds(round % 3);
        let diagram = recipe.boundaries(inputs, outputs).generate(&mut rng);
        let Some(tensor) = Tensor::of(&diagram, 5000) else { continue };
        let relation = relation(&diagram);
        for point in tuples(p, 2 * (inputs + outputs)) {
            let along =
                |axis| (0..inputs + outputs).map(|wire| point[relation.variable(wire, axis) as usize]).collect();
            let (x, mut m): (Vec<_>, Vec<_>) = (along(Axis::X), along(Axis::M));
            m[..inputs].iter_mut().for_each(|m| *m = p - *m);
            assert_eq!(relation.contains(&values(&point, relation.prime)), !tensor.wigner_vanishes(&x, &m));
        }
        assert!(diagram.is_mixed() || relation.is_lagrangian() || relation.equations.is_none());
        mixed += usize::from(relation.dimension() > Some(inputs + outputs));
    }
    assert!(mixed > 10, "only {mixed} relations are not Lagrangian");
}

#[test]
fn relations_compose_as_their_diagrams_do() {
    let mut rng = Rng::with_seed(2);
    for round in 0..200 {
        let (p, middle) = [(3, 1), (3, 2), (5, 1)][round % 3];
        let recipe = Recipe::new(p).spiders(4).grounds(round % 4 / 2);
        let a = recipe.boundaries(1, middle).generate(&mut rng);
        let b = recipe.boundaries(middle, 1).generate(&mut rng);
        let seconds = points(&b);
        let mut composite = BTreeSet::new();
        for first in points(&a) {
            let onwards = seconds.iter().filter_map(|second| second.strip_prefix(&first[2..]));
            composite.extend(onwards.map(|end| [&first[..2], end].concat()));
        }
        assert_eq!(points(&a.compose(&b).unwrap()), composite);
    }
}

#[test]
fn stabilisers_fix_the_state() {
    let mut rng = Rng::with_seed(3);
    for round in 0..200 {
        let recipe = Recipe::new([3, 5, 7, 65_537][round % 4]).grounds(round % 3);
        let state = recipe.boundaries(0, 3).generate(&mut rng);
        let (meaning, f) = (Meaning::of(&state), state.prime());
        let Some(generators) = relation(&state).stabilisers() else {
            assert!(meaning.is_zero());
            continue;
        };
        assert!(state.is_mixed() || generators.len() == 3);
        for Pauli { omega, powers } in generators {
            // S·ρ = ρ, on a point of the support: the operator acts on the kets alone.
            let mut at: Vec<Zp> = (0..meaning.variable_count()).map(|_| f.element(rng.i64(..))).collect();
            meaning.form.fixed.iter().for_each(|(&v, value)| at[v as usize] = value.at(&at, f));
            let (before, mut phase) = (meaning.entry(&at), omega);
            for (wire, [x, z]) in powers {
                phase = f.add(phase, f.mul(z, at[wire]));
                at[wire] = f.add(at[wire], x);
            }
            assert_eq!(before.mul(crate::algebra::Scalar::omega(phase), f), Ok(meaning.entry(&at)));
        }
    }
}
