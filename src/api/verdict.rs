//! Deciding an equation for every prime and all values.

use std::fmt;

use super::{Equality, Error};
use crate::algebra::{Prime, Zp};
use crate::limits::{Limit, Limits};
use crate::prover::Incomparable;
use crate::semantics::{Correction, Decision, Difference, Equation, GeneralFinding, Point, Sense, WireNames};
use crate::symbolic::{SymbolicDiagram, Values};
use crate::syntax::counted;

/// Whether two diagrams with symbols are equal in every instance. It prints as `zxp equal` prints it.
///
/// ```
/// use zxp::{Equality, SymbolicDiagram};
///
/// let there_and_back: SymbolicDiagram = "prime p; inputs x; outputs y; x -H(w)- wire -H(-w)- y".parse()?;
/// let wire: SymbolicDiagram = "prime p; inputs x; outputs y; x -- y".parse()?;
/// let verdict = there_and_back.compare(&wire, Equality::Exact)?;
/// assert_eq!((verdict.holds(), verdict.condition()), (Some(false), Some("w != 0".to_owned())));
///
/// let verdict = there_and_back.assume("w != 0")?.compare(&wire, Equality::Exact)?;
/// assert_eq!(verdict.to_string(), "equal for every odd prime and all w with w != 0");
/// # Ok::<(), zxp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Verdict {
    pub(crate) equation: Equation,
    pub(crate) finding: GeneralFinding,
    /// What parts the two at the counterexample.
    difference: Option<String>,
}

/// An instance in which two diagrams differ, as the ordinary evaluator has confirmed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counterexample {
    /// The dimension.
    pub prime: Prime,
    /// Each variable with its value.
    pub values: Vec<(String, Zp)>,
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "p = {}", self.prime)?;
        self.values.iter().try_for_each(|(name, value)| write!(f, ", {name} = {value}"))
    }
}

impl SymbolicDiagram {
    /// Decides whether the two are equal at every prime and all values that meet the assumptions of both. Variables of
    /// one name are the same. No rule is used: both are evaluated, with formulas for numbers.
    ///
    /// # Errors
    /// They name different primes, or differ in their numbers of inputs and outputs.
    pub fn compare(&self, other: &SymbolicDiagram, equality: Equality) -> Result<Verdict, Error> {
        let (equation, limits) = (self.equation(other, equality)?, &self.limits);
        let finding = equation.decide(limits);
        let difference = if let Decision::Refuted(point) = &finding.decision {
            Some(difference(&equation, point, limits)?)
        } else {
            None
        };
        Ok(Verdict { equation, finding, difference })
    }

    pub(crate) fn equation(&self, other: &SymbolicDiagram, equality: Equality) -> Result<Equation, Error> {
        let [first, second] = [self, other].map(|side| (side.shape.inputs().len(), side.shape.outputs().len()));
        let primes = self.prime().zip(other.prime()).filter(|(own, other)| own != other);
        let fault = primes.map(|(own, other)| Incomparable::Primes(own, other));
        if let Some(why) = fault.or((first != second).then_some(Incomparable::Shapes(first, second))) {
            return Err(Error::input(why).about("cannot compare the diagrams"));
        }
        let sense = match equality {
            Equality::Exact => Sense::Exact,
            Equality::UpToScalar => Sense::UpToScalar,
            Equality::UpToPauli => Sense::UpToPauli,
        };
        Ok(Equation::new([self.clone(), other.clone()], sense))
    }
}

/// An instance in which a side has no meaning is an error in that side.
fn difference(equation: &Equation, Point { prime, values }: &Point, limits: &Limits) -> Result<String, Error> {
    let at = Counterexample {
        prime: *prime,
        values: equation.domain.variables.iter().cloned().zip(values.clone()).collect(),
    };
    let side = |side: &SymbolicDiagram| {
        let instance = side.checked_at(Values::new(*prime, &equation.domain.variables, values));
        instance.map_err(|error| Error::from(error).reworded(|text| format!("{text}\n  note: at {at}")))
    };
    let (a, b) = (side(&equation.sides[0])?, side(&equation.sides[1])?);
    Ok(Difference::new([&a, &b], &WireNames::of(&a), limits, limits)?.to_string())
}

impl Verdict {
    /// `Some(true)` if it is proved, and `Some(false)` if there is a counterexample. `None` if zxp cannot tell, or if
    /// no instance meets the assumptions.
    pub fn holds(&self) -> Option<bool> {
        match self.finding.decision {
            Decision::Proved => Some(true),
            Decision::Refuted(_) => Some(false),
            Decision::Vacuous | Decision::Open(_) => None,
        }
    }

    /// A small instance in which they differ.
    pub fn counterexample(&self) -> Option<Counterexample> {
        let Decision::Refuted(Point { prime, values }) = &self.finding.decision else { return None };
        Some(Counterexample {
            prime: *prime,
            values: self.equation.domain.variables.iter().cloned().zip(values.clone()).collect(),
        })
    }

    /// If there is a counterexample, a further assumption under which they are proved equal, if one was found.
    pub fn condition(&self) -> Option<String> {
        Some(self.finding.condition.as_ref()?.join(" and "))
    }

    /// If they are equal, the c for which the first is c times the second, if one formula serves in every case.
    pub fn factor(&self) -> Option<&str> {
        match &self.finding.corrections[..] {
            [(_, correction)] => correction.as_ref().map(|correction| &*correction.factor),
            _ => None,
        }
    }

    /// The limit that kept zxp from telling, if one did.
    pub fn limit(&self) -> Option<Limit> {
        if let Decision::Open(obstacle) = &self.finding.decision { obstacle.limit() } else { None }
    }

    pub(crate) fn difference(&self) -> Option<&str> {
        self.difference.as_deref()
    }

    /// Why there is no answer.
    pub(crate) fn reason(&self) -> Option<String> {
        match &self.finding.decision {
            Decision::Vacuous => Some("no instance meets the assumptions".to_owned()),
            Decision::Open(obstacle) => Some(obstacle.to_string()),
            Decision::Proved | Decision::Refuted(_) => None,
        }
    }

    /// The verdict, given what to call the two diagrams.
    pub(crate) fn sentence(&self, [first, second]: [&str; 2]) -> String {
        let (domain, corrections) = (self.equation.domain.describe(), &self.finding.corrections);
        let is_mixed = self.equation.sides.iter().any(SymbolicDiagram::is_mixed);
        let relation = |correction: &Option<Correction>| {
            let Some(Correction { factor, pauli }) = correction else {
                return "the factor depends on the values".to_owned();
            };
            let times = match &**factor {
                "1" => String::new(),
                _ if is_mixed => format!("({factor})^2 times "),
                _ => format!("{factor} times "),
            };
            format!(
                "{first} is {times}{second}{}",
                pauli.as_ref().map_or(String::new(), |pauli| format!(" followed by {pauli}"))
            )
        };
        let has_pauli =
            corrections.iter().any(|case| case.1.as_ref().is_none_or(|correction| correction.pauli.is_some()));
        let sense = if has_pauli && self.equation.sense == Sense::UpToPauli { "a Pauli" } else { "a scalar" };
        match (&self.finding.decision, &corrections[..]) {
            (Decision::Proved, _) if self.factor() == Some("1") && !has_pauli => format!("equal for {domain}"),
            (Decision::Proved, [(_, only)]) => format!("equal up to {sense} for {domain}: {}", relation(only)),
            (Decision::Proved, _) => {
                let cases = corrections
                    .iter()
                    .map(|(guards, case)| format!("\n  if {}: {}", guards.join(" and "), relation(case)));
                format!("equal up to {sense} for {domain}:{}", cases.collect::<String>())
            }
            (Decision::Refuted(_), _) => {
                let at = self.counterexample().map(|at| at.to_string()).unwrap_or_default();
                let condition = self.condition().map(|guard| format!("\nThey are equal if also {guard}."));
                let (difference, condition) = (self.difference().unwrap_or_default(), condition.unwrap_or_default());
                format!("different at {at}: {difference}\nThe claim was for {domain}.{condition}")
            }
            (Decision::Vacuous, _) => format!("no instance meets the assumptions, so nothing is shown for {domain}"),
            (Decision::Open(obstacle), _) => format!(
                "cannot tell for {domain}: {obstacle}\nThey are equal in {} tested.",
                format_args!("the {}", counted(self.finding.tested, "instance"))
            ),
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sentence(["the first", "the second"]))
    }
}
