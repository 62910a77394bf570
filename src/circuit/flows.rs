//! What a map does to Paulis: the equations of its relation, solved for the inputs first.

use std::collections::BTreeMap;
use std::fmt;

use super::synthesis::Image;
use crate::algebra::{Affine, Echelon, Prime, Zp};
use crate::diagram::Diagram;
use crate::limits::{LimitExceeded, Limits};
use crate::semantics::{Axis, Meaning, Pauli, Relation, WireNames, affine_text};

/// "This Pauli in becomes that Pauli out, times ω to this sum of outcomes".
///
/// If the map acts as K when it gives certain outcomes, then K · input = ω^(`omega` + sum) · output · K.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Flow {
    /// Inputs by their place, each with the x and z of its X^x Z^z.
    pub input: Vec<(usize, [Zp; 2])>,
    /// The same for the outputs that are not outcomes.
    pub output: Vec<(usize, [Zp; 2])>,
    /// The constant in the power of ω.
    pub omega: Zp,
    /// Outcomes by their place among the outcome outputs, each with its coefficient.
    pub outcomes: Vec<(usize, Zp)>,
}

/// Independent generators of all the flows of a map. They depend only on the map, and print one a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Flows {
    prime: Prime,
    /// Of the inputs, the other outputs and the outcomes.
    pub(crate) names: [Vec<String>; 3],
    generators: Vec<Flow>,
}

impl Flow {
    /// By which of its sides are 1, in the order that flows are listed.
    fn group(&self) -> usize {
        2 * usize::from(self.input.is_empty()) + usize::from(self.output.is_empty())
    }

    /// The output, with the phase that it has once both sides are written as ω^(xz/2) X^x Z^z.
    pub(super) fn image(&self, f: Prime) -> Image {
        let phase = f.add(self.omega, f.sub(twist(&self.input, f), twist(&self.output, f)));
        Image { powers: self.output.clone(), phase }
    }
}

/// x·z/2
pub(super) fn twist(powers: &[(usize, [Zp; 2])], f: Prime) -> Zp {
    f.half(powers.iter().fold(Zp::ZERO, |sum, &(_, [x, z])| f.add(sum, f.mul(x, z))))
}

impl Flows {
    /// `None` for zero, of which every flow holds. The outcomes are the outputs `m0`, `m1`, … at the end, if they are
    /// classical.
    pub(crate) fn of(diagram: &Diagram, limits: &Limits) -> Result<Option<Flows>, LimitExceeded> {
        let (f, relation) = (diagram.prime(), Relation::new(&Meaning::new(diagram, limits)?, limits)?);
        let Some(equations) = &relation.equations else { return Ok(None) };
        let vanishing = || equations.iter().map(|(&v, value)| Affine::variable(v).plus(f.neg(Zp::ONE), value, f));
        let WireNames(mut names) = WireNames::of(diagram);
        let (inputs, first) = (relation.inputs, names.iter().rposition(|name| name == "m0").unwrap_or(0));
        let is_quantum = |&(v, _): &(u32, Zp)| matches!(relation.coordinate(v), (wire, Axis::M) if wire >= first);
        let has_outcomes = first >= inputs
            && names[first..].iter().enumerate().all(|(index, name)| *name == format!("m{index}"))
            && !vanishing().any(|row| row.terms.iter().any(is_quantum));
        let qudits = if has_outcomes { first } else { names.len() };
        let outcomes = names.len() - qudits;

        // The last variable is solved for first: the first input's X, and so on, and the outcomes from the latest.
        let variable = |v: u32| match relation.coordinate(v) {
            (wire, _) if wire >= qudits => (wire - qudits) as u32,
            (wire, axis) => (outcomes + 2 * (qudits - 1 - wire) + usize::from(axis == Axis::M)) as u32,
        };
        let mut rows: Vec<_> = vanishing()
            .map(|row| Affine::collect(row.constant, row.terms.iter().map(|&(v, k)| (variable(v), k)).collect(), f))
            .collect();
        rows.sort_by_key(|row| row.terms.len());
        let mut echelon = Echelon::new(f, limits);
        rows.iter().try_for_each(|row| echelon.insert(row).map(drop))?;

        // Where β·m + α·x vanishes, ω^(α·β/2) X^β Z^α acts as the identity. An input's part changes sides.
        let flow = |(pivot, value): (u32, Affine)| {
            let has_input = pivot as usize >= outcomes + 2 * (qudits - inputs);
            let row = Affine::variable(pivot).plus(f.neg(Zp::ONE), &value, f);
            let sign = |k: Zp| if has_input { f.neg(k) } else { k };
            let (mut sides, mut sum) = ([BTreeMap::<usize, [Zp; 2]>::new(), BTreeMap::new()], Vec::new());
            for (v, k) in row.terms {
                match (v as usize).checked_sub(outcomes).map(|place| (qudits - 1 - place / 2, 1 - place % 2)) {
                    None => sum.push((v as usize, sign(k))),
                    Some((wire, which)) if wire < inputs => sides[0].entry(wire).or_default()[which] = k,
                    Some((wire, which)) => sides[1].entry(wire - inputs).or_default()[which] = sign(k),
                }
            }
            let [input, output] = sides.map(Vec::from_iter);
            let omega = f.add(sign(row.constant), f.sub(twist(&output, f), twist(&input, f)));
            Flow { input, output, omega, outcomes: sum }
        };
        let mut reduced = echelon.into_reduced()?;
        let of_qudits = reduced.split_off(&(outcomes as u32));
        let mut generators: Vec<_> = of_qudits.into_iter().rev().chain(reduced).map(flow).collect();
        generators.sort_by_key(Flow::group);
        let (outcomes, outputs) = (names.split_off(qudits), names.split_off(inputs));
        Ok(Some(Flows { prime: f, names: [names, outputs, outcomes], generators }))
    }

    /// Those from inputs to outputs, then those with no output, no input, and neither. For an encoder, the first are
    /// the logical X and Z of each input in turn, and the rest are the stabilisers.
    pub fn generators(&self) -> &[Flow] {
        &self.generators
    }

    pub(crate) fn prime(&self) -> Prime {
        self.prime
    }

    /// The text of each generator.
    pub(crate) fn lines(&self) -> impl Iterator<Item = String> {
        let [inputs, outputs] = [0, 1].map(|side| WireNames(self.names[side].clone()));
        let or_one = |text: String| if text.is_empty() { "1".to_owned() } else { text };
        self.generators.iter().map(move |flow| {
            let pauli =
                |powers: &[_], names| Pauli { omega: Zp::ZERO, powers: powers.iter().copied().collect() }.text(names);
            let terms = flow.outcomes.iter().rev().map(|&(outcome, k)| (outcome as u32, k)).collect();
            let name = |outcome: u32| self.names[2][outcome as usize].clone();
            let phase = match flow.omega {
                constant if !flow.outcomes.is_empty() => {
                    format!("omega^({})", affine_text(&Affine { constant, terms }, name, self.prime))
                }
                omega => Pauli { omega, powers: BTreeMap::new() }.text(&outputs),
            };
            let factors = [phase, pauli(&flow.output, &outputs)].into_iter().filter(|text| !text.is_empty());
            let right = factors.collect::<Vec<_>>().join(" * ");
            format!("{} -> {}", or_one(pauli(&flow.input, &inputs)), or_one(right))
        })
    }
}

impl fmt::Display for Flows {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const HEADINGS: [&str; 4] = [
            "From inputs to outputs (an encoder's logical operators)",
            "Inputs that are measured or fixed",
            "Stabilisers of the outputs",
            "Sums of outcomes that are always 0",
        ];
        let mut lines = self.lines();
        for group in self.generators.chunk_by(|a, b| a.group() == b.group()) {
            writeln!(f, "{}", HEADINGS[group[0].group()])?;
            lines.by_ref().take(group.len()).try_for_each(|line| writeln!(f, "  {line}"))?;
        }
        if self.generators.is_empty() {
            writeln!(f, "No flows: no Pauli gets through, and none is fixed")
        } else {
            Ok(())
        }
    }
}
