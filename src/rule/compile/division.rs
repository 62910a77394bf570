//! Looks for values that pass a rule's guards and yet make it divide by zero.

use crate::algebra::{Prime, Zp};
use crate::rule::{FamilyId, Index, Integer, Label, Rule, ScalarExpr, Turn, Valuation, VarId};
use crate::syntax::{Diagnostic, Span};

/// A place where a rule divides.
#[derive(Clone, Debug)]
pub(crate) struct Division {
    divisor: Divisor,
    /// For the base of a power, which divides only when this is negative.
    exponent: Option<Integer>,
    span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Divisor {
    Label(Label),
    Integer(Integer),
    Scalar(ScalarExpr),
}

impl Division {
    pub(super) fn by_label(divisor: &Label, span: &Span) -> Division {
        Division { divisor: Divisor::Label(divisor.clone()), exponent: None, span: span.clone() }
    }

    pub(super) fn by_integer(divisor: &Integer, span: &Span) -> Division {
        Division { divisor: Divisor::Integer(divisor.clone()), exponent: None, span: span.clone() }
    }

    pub(super) fn by_scalar(divisor: &ScalarExpr, span: &Span) -> Division {
        Division { divisor: Divisor::Scalar(divisor.clone()), exponent: None, span: span.clone() }
    }

    pub(super) fn in_power(self, exponent: &Integer) -> Option<Division> {
        (!matches!(exponent, Integer::Number(0..))).then(|| Division { exponent: Some(exponent.clone()), ..self })
    }

    fn is_by_zero(&self, sample: &Sample) -> bool {
        let zero = match &self.divisor {
            Divisor::Label(label) => label.eval(sample, TURN).map(Zp::is_zero),
            Divisor::Integer(integer) => integer.eval(sample, TURN).map(|n| n == 0),
            Divisor::Scalar(scalar) => scalar.eval(sample, TURN).map(|scalar| scalar.is_zero()),
        };
        zero == Ok(true) && self.exponent.iter().all(|exponent| exponent.eval(sample, TURN).is_ok_and(|n| n < 0))
    }

    /// The small primes, and those that a number written in the divisor is a multiple of.
    fn primes(&self) -> impl Iterator<Item = Prime> {
        let mut candidates = vec![3, 5, 7, 11, 13];
        for mut number in self.span.text().split(|c: char| !c.is_ascii_digit()).flat_map(str::parse::<u64>) {
            for factor in (2..1 << 16).take_while({
                let root = number.isqrt();
                move |factor| *factor <= root
            }) {
                while number.is_multiple_of(factor) {
                    candidates.push(factor);
                    number /= factor;
                }
            }
            candidates.push(number);
        }
        candidates.sort_unstable();
        candidates.dedup();
        candidates.into_iter().flat_map(Prime::new)
    }

    fn witness(&self, rule: &Rule) -> Option<Sample> {
        let mut samples = self.primes().flat_map(|prime| (0..SAMPLES).map(move |seed| Sample { prime, seed }));
        samples
            .find(|sample| self.is_by_zero(sample) && rule.guards.iter().all(|guard| guard.holds(sample) == Ok(true)))
    }

    fn report(&self, rule: &Rule, sample: &Sample) -> Diagnostic {
        let mut values = vec![format!("p = {}", sample.prime)];
        let mut mention = |var: VarId, index: Index| {
            let suffix = if index == Index::Only { String::new() } else { format!("[{}]", index.at(TURN)) };
            let value = sample.value(var, index.at(TURN)).unwrap_or_default();
            let text = format!("{}{suffix} = {value}", rule.symbols.vars[var.0].name);
            if !values.contains(&text) {
                values.push(text);
            }
        };
        match &self.divisor {
            Divisor::Label(label) => label.visit_vars(&mut mention),
            Divisor::Integer(integer) => integer.visit_vars(&mut mention),
            Divisor::Scalar(scalar) => scalar.visit_vars(&mut mention),
        }
        let (text, values) = (self.span.text(), values.join(", "));
        Diagnostic::new(
            &self.span,
            format_args!("possible division by zero: `{text}` can be 0, for example at {values}"),
        )
        .with_help("rule that out with a guard, as in `where z != 0`")
    }
}

/// One report for each distinct divisor that can be zero.
pub(crate) fn unguarded(divisions: &[Division], rule: &Rule) -> Vec<Diagnostic> {
    let is_first = |&(at, this): &(usize, &Division)| {
        divisions[..at].iter().all(|other| (&other.divisor, &other.exponent) != (&this.divisor, &this.exponent))
    };
    let distinct = divisions.iter().enumerate().filter(is_first);
    distinct.filter_map(|(_, division)| Some(division.report(rule, &division.witness(rule)?))).collect()
}

const SAMPLES: u64 = 1_000;
const TURN: Turn = Turn { first: 0, second: 1, number: 0 };

/// Values drawn from a seed. Seed 0 makes everything zero.
struct Sample {
    prime: Prime,
    seed: u64,
}

impl Sample {
    fn draw(&self, key: usize) -> u32 {
        let mut rng = fastrand::Rng::with_seed(self.seed << 32 | key as u64);
        if self.seed == 0 { 0 } else { rng.u32(..self.prime.get().min(16)) }
    }
}

impl Valuation for Sample {
    fn prime(&self) -> Prime {
        self.prime
    }

    fn value(&self, var: VarId, copy: usize) -> Option<Zp> {
        Some(self.prime.element(self.draw(3 * var.0 + copy).into()))
    }

    fn count(&self, family: FamilyId) -> Option<usize> {
        Some((self.draw(3 * family.0 + 2) + self.seed as u32 % 2) as usize)
    }
}
