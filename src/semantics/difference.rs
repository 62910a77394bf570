//! What parts two diagrams, in terms of their matrices and of Paulis.

use std::collections::BTreeMap;

use super::{Axis, Meaning, Pauli, Relation, WireNames};
use crate::algebra::{Scalar, Zp};
use crate::diagram::{Diagram, EdgeKind, Name, Phase, VertexKind};
use crate::limits::{LimitExceeded, Limits};

/// Past this many values, an entry is named by those that are not 0.
const WRITTEN_OUT: usize = 16;

/// How much lies between two diagrams of one shape.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Gap {
    /// This one is zero, and the other is not.
    Zero(usize),
    /// The first is the second with this scalar added.
    Scalar(Scalar),
    /// The first is the second, then this Pauli on the outputs, with this scalar added.
    Pauli(Pauli, Scalar),
    /// Paulis and a scalar. Some must be on the inputs, unless a limit stopped the search for one on the outputs.
    Paulis(Option<LimitExceeded>),
    More,
}

/// It prints as a sentence.
#[derive(Clone, Debug)]
pub(crate) struct Difference {
    pub gap: Gap,
    words: String,
}

impl Difference {
    /// For two diagrams that are not equal. `solving` bounds the search for a Pauli, which takes cubic time.
    pub fn new(
        [a, b]: [&Diagram; 2],
        names: &WireNames,
        limits: &Limits,
        solving: &Limits,
    ) -> Result<Difference, LimitExceeded> {
        let [x, y] = Meaning::of_both(a, b, limits)?;
        let gap = match x.ratio(&y) {
            Some(factor) => Gap::Scalar(factor),
            None if x.is_zero() || y.is_zero() => Gap::Zero(usize::from(y.is_zero())),
            None if !x.has_linear_part_of(&y) => Gap::More,
            None => match output_shift(&x, &y, solving) {
                Ok(Some(pauli)) => {
                    let factor = x.ratio(&Meaning::read_as(&pauli.after(b), x.mixed, limits)?);
                    factor.map_or(Gap::Paulis(None), |factor| Gap::Pauli(pauli, factor))
                }
                other => Gap::Paulis(other.err()),
            },
        };
        let weight = |factor: &Scalar| factor.weight(x.mixed);
        let mut words = match &gap {
            Gap::Zero(0) => "the first is zero and the second is not".to_owned(),
            Gap::Zero(_) => "the second is zero and the first is not".to_owned(),
            Gap::Scalar(factor) => format!("only in the scalar: the first is {} times the second", weight(factor)),
            Gap::Pauli(pauli, Scalar::ONE) => {
                format!("only by a Pauli: the first is the second followed by {}", pauli.text(names))
            }
            Gap::Pauli(pauli, factor) => format!(
                "only by a Pauli and a scalar: the first is {} times the second followed by {}",
                weight(factor),
                pauli.text(names)
            ),
            Gap::Paulis(None) => "only by Paulis and a scalar, but no Pauli on the outputs alone will do".to_owned(),
            Gap::Paulis(Some(_)) => "only by Paulis and a scalar".to_owned(),
            Gap::More => "by more than a Pauli and a scalar".to_owned(),
        };
        if let Some(witness) = x.witness(&y) {
            let (entry, [first, second]) = (entry_name(&x, &witness.at, names), witness.entries);
            words += &format!("; {entry} is {first} in the first and {second} in the second");
        }
        Ok(Difference { gap, words })
    }
}

impl std::fmt::Display for Difference {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.words)
    }
}

fn entry_name(meaning: &Meaning, at: &[Zp], names: &WireNames) -> String {
    if at.len() <= WRITTEN_OUT {
        return meaning.describe_entry(at);
    }
    let set = (0..).zip(at).filter(|(_, value)| !value.is_zero()).map(|(v, k)| format!("{} = {k}, ", names.value(v)));
    match set.collect::<String>() {
        set if set.is_empty() => "the entry with 0 on every wire".to_owned(),
        set => format!("the entry with {set}and 0 on every other wire,"),
    }
}

impl Scalar {
    /// What adding this scalar to a diagram multiplies its meaning by: a channel, by its squared modulus.
    pub(crate) fn weight(self, mixed: bool) -> String {
        match self.powers().filter(|_| mixed) {
            Some((_, _, 0)) => "1".to_owned(),
            Some((_, _, 1)) => "p".to_owned(),
            Some((_, _, power)) => format!("p^{power}"),
            None => self.to_string(),
        }
    }
}

impl Meaning {
    /// Paulis on the wires change the constants, the linear terms of the phase and the scalar, and nothing else.
    fn has_linear_part_of(&self, other: &Meaning) -> bool {
        let [x, y] = [&self.form, &other.form];
        let [x_terms, y_terms] = [x, y].map(|form| form.phase.iter().filter(|term| term.0.1.is_some()));
        let [x_fixed, y_fixed] = [x, y].map(|form| form.fixed.iter().map(|(v, value)| (v, &value.terms)));
        x_terms.eq(y_terms) && x_fixed.eq(y_fixed)
    }
}

/// A Pauli on the outputs that moves the relation of `y` onto that of `x`, which is parallel to it.
///
/// Each equation is solved for its last variable, and the outputs come last. So one that is solved for an input holds
/// no output and must already agree, and each of the others is put right by shifting its own variable.
pub(super) fn output_shift(x: &Meaning, y: &Meaning, limits: &Limits) -> Result<Option<Pauli>, LimitExceeded> {
    let (f, to, from) = (x.prime, Relation::new(x, limits)?, Relation::new(y, limits)?);
    let mut powers = BTreeMap::<usize, [Zp; 2]>::new();
    for ((&variable, wanted), (_, found)) in to.equations.iter().flatten().zip(from.equations.iter().flatten()) {
        let shift = f.sub(wanted.constant, found.constant);
        match to.coordinate(variable) {
            _ if shift.is_zero() => {}
            // Asking splits a symbolic case, so that the values at which it is 0 get one of their own.
            (wire, _) if wire < to.inputs => return Ok(f.vanishes(shift).and(None)),
            (wire, Axis::X) => powers.entry(wire).or_default()[0] = shift,
            (wire, Axis::M) => powers.entry(wire).or_default()[1] = f.neg(shift),
        }
    }
    Ok(Some(Pauli { omega: Zp::ZERO, powers }))
}

impl Pauli {
    /// The diagram, then this operator without its power of ω. Its wires must be outputs.
    pub fn after(&self, diagram: &Diagram) -> Diagram {
        let f = diagram.prime();
        let mut layer = Diagram::empty(f);
        for (place, &wire) in diagram.outputs().iter().enumerate() {
            let mut last = layer.add_input(Name::new(&format!("{}_before", diagram.name(wire))));
            let mut leg = EdgeKind::Plain;
            if let Some(&[x, z]) = self.powers.get(&(diagram.inputs().len() + place)) {
                // X is Z between Fourier transforms.
                for (power, edge) in [(z, EdgeKind::Plain), (x, EdgeKind::H(Zp::ONE))] {
                    let spider = layer.add_vertex(VertexKind::Z(Phase { a: f.add(power, power), b: Zp::ZERO }));
                    layer.add_edge(std::mem::replace(&mut last, spider), spider, edge);
                }
                leg = EdgeKind::H(f.neg(Zp::ONE));
            }
            let output = layer.add_output(Name::new(&format!("{}_after", diagram.name(wire))));
            layer.add_edge(last, output, leg);
        }
        diagram.compose(&layer).expect("the layer has the diagram's prime, an input for each output, and the scalar 1")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagram::random::Recipe;

    fn gap(a: &Diagram, b: &Diagram) -> Gap {
        Difference::new([a, b], &WireNames::of(a), &Limits::default(), &Limits::default()).unwrap().gap
    }

    #[test]
    fn a_pauli_is_the_shift_after_the_clock() {
        let wire: Diagram = "prime 5; inputs a; outputs b; a -- b".parse().unwrap();
        let f = wire.prime();
        let pauli = Pauli { omega: Zp::ZERO, powers: [(1, [f.element(2), f.element(3)])].into() };
        let meaning = Meaning::of(&pauli.after(&wire));
        for k in 0..5 {
            assert_eq!(meaning.entry(&[f.element(k), f.element(k + 2)]), Scalar::omega(f.element(3 * k)));
        }
        assert_eq!(gap(&pauli.after(&wire), &wire), Gap::Pauli(pauli, Scalar::ONE));
    }

    #[test]
    fn a_pauli_on_the_outputs_is_found_whenever_there_is_one() {
        let (mut found, mut absent) = (0, 0);
        for seed in 0..300 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut b = Recipe::new([3, 5, 7][seed as usize % 3]).spiders(5).generate(&mut rng);
            if seed % 2 == 0 {
                b.make_mixed();
            }
            let f = b.prime();
            let mut random = |diagram: &Diagram| {
                let wires = diagram.inputs().len()..diagram.inputs().len() + diagram.outputs().len();
                let powers = wires.map(|wire| (wire, [0; 2].map(|_| f.reduce(rng.u64(..))))).collect();
                Pauli { omega: Zp::ZERO, powers }.after(diagram)
            };
            let (after, before) = (random(&b), random(&b.adjoint()).adjoint());
            match gap(&after, &b) {
                Gap::Pauli(..) => found += 1,
                other => assert!(matches!(other, Gap::Scalar(_)), "seed {seed}: {other:?}"),
            }
            let gap = gap(&before, &b);
            assert!(!matches!(gap, Gap::More | Gap::Zero(_)), "seed {seed}");
            absent += usize::from(gap == Gap::Paulis(None));
        }
        assert!(found > 50 && absent > 10, "{found} {absent}");
    }
}
