//! Deciding equality, and saying what parts two diagrams.

use std::fmt;
use std::io::Write;

use super::confirm::Task;
use super::{Error, Rewriter};
use crate::algebra::{Scalar, Zp};
use crate::limits::{Limit, LimitExceeded};
use crate::prover::Question;
use crate::semantics::{Difference, Gap, Pauli, WireNames};
use crate::strategy::Options;

/// Unless it is asked for, a Pauli is solved for only in equations with this many terms, which takes a moment.
const TERMS_FOR_A_HINT: u64 = 100_000;

/// What counts as equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Equality {
    /// The same matrix or channel, scalar included.
    Exact,
    /// The same but for a factor other than 0.
    UpToScalar,
    /// The same but for such a factor, and a Pauli on the outputs of the second. A proof ends the second with it.
    UpToPauli,
}

/// Whether two diagrams are equal. It prints as `equal`, or as a sentence that says where they differ.
#[derive(Clone, Debug)]
pub struct Comparison(Result<Sameness, Result<Difference, LimitExceeded>>);

#[derive(Clone, Debug)]
struct Sameness {
    factor: Scalar,
    /// What the factor multiplies the meaning by.
    weight: String,
    /// For each output, and in words.
    pauli: Option<(Vec<[Zp; 2]>, String)>,
}

impl Comparison {
    /// Whether they are equal in the sense asked for.
    pub fn is_equal(&self) -> bool {
        self.0.is_ok()
    }

    /// If they are equal, the c for which the first is c times the second. It multiplies a channel by |c|².
    pub fn factor(&self) -> Option<Scalar> {
        Some(self.0.as_ref().ok()?.factor)
    }

    /// If they are equal only once a Pauli follows the second, the x and z of X^x·Z^z on each output.
    pub fn pauli(&self) -> Option<&[[Zp; 2]]> {
        Some(&self.0.as_ref().ok()?.pauli.as_ref()?.0)
    }

    pub(crate) fn pauli_text(&self) -> Option<&str> {
        Some(&self.0.as_ref().ok()?.pauli.as_ref()?.1)
    }

    /// The factor between the two matrices, or the two channels.
    pub(crate) fn weight(&self) -> Option<&str> {
        Some(&self.0.as_ref().ok()?.weight)
    }

    pub(crate) fn difference(&self) -> Option<String> {
        Some(match self.0.as_ref().err()? {
            Ok(difference) => difference.to_string(),
            Err(over) => {
                format!("their canonical forms are not the same, and finding an entry that shows it is {over}")
            }
        })
    }

    /// If they are different, the weaker sense in which they are known to be equal.
    pub(crate) fn would_be_equal(&self) -> Option<Equality> {
        match self.gap()? {
            Gap::Scalar(_) => Some(Equality::UpToScalar),
            Gap::Pauli(..) => Some(Equality::UpToPauli),
            _ => None,
        }
    }

    /// The verdict, given what to call the two diagrams.
    pub(crate) fn sentence(&self, [first, second]: [&str; 2]) -> String {
        let Ok(Sameness { factor, weight, pauli }) = &self.0 else {
            return format!("different: {}", self.difference().unwrap_or_default());
        };
        let times = if *factor == Scalar::ONE { String::new() } else { format!("{weight} times ") };
        let own = if factor.to_string() == *weight {
            String::new()
        } else {
            format!(" (as a channel; as a diagram, {factor})")
        };
        match pauli {
            Some((_, pauli)) => format!("equal up to a Pauli: {first} is {times}{second} followed by {pauli}{own}"),
            None if times.is_empty() => "equal".to_owned(),
            None => format!("equal up to a scalar: {first} is {times}{second}{own}"),
        }
    }

    fn gap(&self) -> Option<&Gap> {
        Some(&self.0.as_ref().err()?.as_ref().ok()?.gap)
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sentence(["the first", "the second"]))
    }
}

impl Rewriter {
    /// The proof is whole only if the answer is "equal".
    pub(crate) fn decide(
        &mut self,
        question: Question,
        equality: Equality,
        mut proof: Option<&mut dyn Write>,
        mut options: Options,
    ) -> Result<Comparison, Error> {
        let (question, limits) = (question.up_to_scalar(equality != Equality::Exact), self.engine.limits());
        let (first, names) = (question.first(), WireNames::of(question.first()));
        let (mixed, inputs) = (first.is_mixed(), first.inputs().len());
        let equal = |factor: Scalar, pauli: Option<&Pauli>| {
            let pauli = pauli.map(|pauli| {
                let powers = (inputs..names.0.len()).map(|wire| pauli.powers.get(&wire).copied().unwrap_or_default());
                (powers.collect(), pauli.text(&names))
            });
            Comparison(Ok(Sameness { factor, weight: factor.weight(mixed), pauli }))
        };
        // The Pauli is part of the claim, so its proof can start only once it is known.
        let seeks_pauli = equality == Equality::UpToPauli;
        let reached = self.answer(Task::Compare(&question), proof.take_if(|_| !seeks_pauli), options.reborrow())?;
        let (factor, pauli) = match reached.factor {
            Some(factor) => (factor, None),
            None => {
                let hint = limits.with(Limit::Edges, limits.get(Limit::Edges).min(TERMS_FOR_A_HINT));
                let forms = [&reached.forms[0], &reached.forms[1]];
                match Difference::new(forms, &names, &limits, if seeks_pauli { &limits } else { &hint }) {
                    Ok(Difference { gap: Gap::Pauli(pauli, factor), .. }) if seeks_pauli => (factor, Some(pauli)),
                    Ok(Difference { gap: Gap::Paulis(Some(over)), .. }) | Err(over) if seeks_pauli => {
                        return Err(over.into());
                    }
                    difference => return Ok(Comparison(Err(difference))),
                }
            }
        };
        if proof.is_some() {
            let question = question.with_second(|b| pauli.as_ref().map_or_else(|| b.clone(), |pauli| pauli.after(b)));
            if self.answer(Task::Compare(&question), proof, options)?.factor != Some(factor) {
                return Err(Error::input("rewriting and evaluation disagree on the Pauli, which is a fault in zxp"));
            }
        }
        Ok(equal(factor, pauli.as_ref()))
    }
}
