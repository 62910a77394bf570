//! Reads the arithmetic in a detector, which sdim hands to Python, as a sum of multiples of records.

use super::Detector;
use super::nearest::Outcomes;
use crate::algebra::{Affine, Prime, Zp};
use crate::limits::{Limit, Limits, with_stack_room};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unread {
    /// It is arithmetic, and so a function of its records, but not one that is known to be linear.
    NotLinear,
    /// It has more than integers, records, brackets and `+ - * ** % //`.
    NotArithmetic,
}

/// An integer modulo p, if it is linear; and the integer itself, if it is a small constant.
#[derive(Clone, Default)]
struct Value {
    linear: Option<Affine>,
    exact: Option<i64>,
}

struct Parser<'d> {
    detector: &'d Detector,
    records: usize,
    outcomes: &'d Outcomes,
    f: Prime,
    rest: &'d str,
    depth_left: u64,
}

/// The detector modulo p, after so many records. A factor that is the same in every run counts as a constant.
pub(super) fn linear(
    detector: &Detector,
    records: usize,
    outcomes: &Outcomes,
    limits: &Limits,
) -> Result<Affine, Unread> {
    let (rest, depth_left) = (detector.expression.trim_start(), limits.get(Limit::Nesting));
    let mut parser = Parser { detector, records, outcomes, f: outcomes.prime, rest, depth_left };
    let value = parser.sum().filter(|_| parser.rest.is_empty());
    value.ok_or(Unread::NotArithmetic)?.linear.ok_or(Unread::NotLinear)
}

impl Parser<'_> {
    fn eat(&mut self, symbol: &str) -> bool {
        self.rest.strip_prefix(symbol).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    fn constant(&self, exact: Option<i64>) -> Value {
        Value { linear: exact.map(|n| Affine { constant: self.f.element(n), terms: Vec::new() }), exact }
    }

    fn sum(&mut self) -> Option<Value> {
        let (f, mut sign) = (self.f, 1);
        // Terms are gathered and sorted once, since an observable may have thousands.
        let (mut gathered, mut exact) = (Some(Affine::default()), Some(0i64));
        loop {
            let term = self.product()?;
            exact = exact.zip(term.exact).and_then(|(sum, n)| sum.checked_add(n.checked_mul(sign)?));
            gathered = gathered.zip(term.linear).map(|(mut sum, term)| {
                let term = Affine::default().plus(f.element(sign), &term, f);
                sum.terms.extend(term.terms);
                Affine { constant: f.add(sum.constant, term.constant), ..sum }
            });
            sign = match [("+", 1), ("-", -1)].into_iter().find(|(symbol, _)| self.eat(symbol)) {
                Some((_, sign)) => sign,
                None => {
                    return Some(Value {
                        linear: gathered.map(|sum| Affine::collect(sum.constant, sum.terms, f)),
                        exact,
                    });
                }
            };
        }
    }

    fn product(&mut self) -> Option<Value> {
        let mut left = self.signed()?;
        while let Some(symbol) = ["*", "%", "//"].into_iter().find(|symbol| self.eat(symbol)) {
            let right = self.signed()?;
            left = match (symbol, left.exact, right.exact) {
                ("*", ..) => self.times(left, right),
                (_, _, Some(0)) => return None,
                ("%", Some(n), Some(modulus @ 1..)) => self.constant(Some(n.rem_euclid(modulus))),
                ("//", Some(n), Some(divisor @ 1..)) => self.constant(Some(n.div_euclid(divisor))),
                ("%", _, Some(modulus)) if self.f.element(modulus).is_zero() => Value { exact: None, ..left },
                _ => Value::default(),
            };
        }
        Some(left)
    }

    fn times(&self, left: Value, right: Value) -> Value {
        let scaled = |factor: &Affine, other| Some(Affine::default().plus(self.outcomes.fixed(factor)?, other, self.f));
        let linear = left.linear.as_ref().zip(right.linear.as_ref()).and_then(|(left, right)| {
            let [first, second] = if right.terms.is_empty() { [right, left] } else { [left, right] };
            scaled(first, second).or_else(|| scaled(second, first))
        });
        Value { linear, exact: left.exact.zip(right.exact).and_then(|(left, right)| left.checked_mul(right)) }
    }

    fn signed(&mut self) -> Option<Value> {
        self.depth_left = self.depth_left.checked_sub(1)?;
        let value = with_stack_room(|| match [("+", 1), ("-", -1)].into_iter().find(|(symbol, _)| self.eat(symbol)) {
            Some((_, sign)) => self.signed().map(|value| self.times(self.constant(Some(sign)), value)),
            None => self.power(),
        });
        self.depth_left += 1;
        value
    }

    fn power(&mut self) -> Option<Value> {
        let base = self.atom()?;
        if !self.eat("**") {
            return Some(base);
        }
        Some(match self.signed()?.exact.and_then(|exponent| u32::try_from(exponent).ok()) {
            None => Value::default(),
            Some(1) => base,
            Some(exponent) => {
                let fixed = base.linear.and_then(|base| self.outcomes.fixed(&base));
                let linear =
                    fixed.map(|base| Affine { constant: self.f.pow(base, exponent.into()), terms: Vec::new() });
                Value { linear, exact: base.exact.and_then(|base| base.checked_pow(exponent)) }
            }
        })
    }

    fn atom(&mut self) -> Option<Value> {
        if self.eat("(") {
            return self.sum().filter(|_| self.eat(")"));
        }
        let (at, records) = (self.detector.expression.len() - self.rest.len(), &self.detector.records);
        if let Ok(found) = records.binary_search_by_key(&at, |(range, _)| range.start) {
            let (range, record) = &records[found];
            self.rest = self.rest[range.len()..].trim_start();
            let terms = vec![(record.index(self.records) as u32, Zp::ONE)];
            return Some(Value { linear: Some(Affine { constant: Zp::ZERO, terms }), exact: None });
        }
        let digits = &self.rest[..self.rest.bytes().take_while(u8::is_ascii_digit).count()];
        let linear = Some(Affine { constant: self.f.element_of_digits(digits), terms: Vec::new() });
        (!digits.is_empty() && self.eat(digits)).then(|| Value { linear, exact: digits.parse().ok() })
    }
}
