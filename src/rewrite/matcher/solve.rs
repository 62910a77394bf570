//! Equations between a pattern's labels and the host's.

use super::Match;
use crate::algebra::{Prime, Zp};
use crate::rule::{Integer, Label, Turn, Undefined, Valuation};

#[derive(Clone, Copy, Debug)]
pub(super) enum Equation<'a> {
    Label(&'a Label, Zp),
    Integer(&'a Integer, i64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Solved {
    Yes,
    No,
    /// It waits for other variables.
    NotYet,
}

impl From<bool> for Solved {
    fn from(holds: bool) -> Solved {
        if holds { Solved::Yes } else { Solved::No }
    }
}

fn is_waiting(undefined: Undefined) -> bool {
    matches!(undefined, Undefined::Unbound(_) | Undefined::Uncounted(_))
}

/// Whether `n` is its own representative. For every odd prime at once, no smaller number may be the prime.
fn is_below(n: i64, prime: Prime) -> bool {
    match prime.get() {
        0 => n >= 0 && (3..=n).all(|k| prime.vanishes(prime.element(k)) == Some(false)),
        p => (0..p.into()).contains(&n),
    }
}

impl Match {
    /// Tests the equation, or binds its one unknown.
    #[inline(always)]
    pub(super) fn solve(&mut self, equation: Equation, turn: Turn) -> Solved {
        match equation {
            Equation::Label(Label::Var(var, index), target) => match self.value(*var, index.at(turn)) {
                Some(value) => self.agree(value, target),
                None => {
                    self.bind(*var, index.at(turn), target);
                    Solved::Yes
                }
            },
            Equation::Label(Label::Number(0), target) => self.agree(Zp::ZERO, target),
            Equation::Label(label, target) => self.solve_label(label, target, turn),
            Equation::Integer(integer, target) => self.solve_integer(integer, target, turn),
        }
    }

    /// Formulas agree only if they are the same, so a label splits no case.
    #[inline(always)]
    fn agree(&self, value: Zp, target: Zp) -> Solved {
        if value != target && self.hopeful { self.may_agree(value, target) } else { (value == target).into() }
    }

    #[cold]
    fn may_agree(&self, value: Zp, target: Zp) -> Solved {
        if self.prime().is_unit(self.prime().sub(value, target)) { Solved::No } else { Solved::NotYet }
    }

    #[inline(never)]
    fn solve_label(&mut self, label: &Label, target: Zp, turn: Turn) -> Solved {
        match label.eval(self, turn) {
            Ok(value) => return self.agree(value, target),
            Err(undefined) if !is_waiting(undefined) => return Solved::No,
            Err(_) => {}
        }
        let f = self.prime();
        let (x, y) = match label {
            Label::Neg(x) => return self.solve(Equation::Label(x, f.neg(target)), turn),
            Label::Add(x, y) | Label::Sub(x, y) | Label::Mul(x, y) | Label::Div(x, y) => (x, y),
            _ => return Solved::NotYet,
        };
        let (known, unknown, unknown_first) = match (x.eval(self, turn), y.eval(self, turn)) {
            (Ok(known), _) => (known, y, false),
            (_, Ok(known)) => (known, x, true),
            _ => return Solved::NotYet,
        };
        let value = match (label, unknown_first) {
            (Label::Add(..), _) => Some(f.sub(target, known)),
            (Label::Sub(..), true) => Some(f.add(target, known)),
            (Label::Sub(..), false) => Some(f.sub(known, target)),
            (Label::Mul(..), _) => f.div(target, known),
            (_, true) if f.vanishes(known) != Some(false) => return Solved::No,
            (_, true) => Some(f.mul(target, known)),
            (_, false) => f.div(known, target).filter(|&divisor| f.vanishes(divisor) == Some(false)),
        };
        match value {
            Some(value) => self.solve(Equation::Label(unknown, value), turn),
            // Zero times, or over, an unknown is zero, whatever the unknown turns out to be.
            None if known.is_zero() && target.is_zero() => Solved::NotYet,
            None => Solved::No,
        }
    }

    #[inline(never)]
    fn solve_integer(&mut self, integer: &Integer, target: i64, turn: Turn) -> Solved {
        match integer.eval(self, turn) {
            Ok(value) => return (value == target).into(),
            Err(undefined) if !is_waiting(undefined) => return Solved::No,
            Err(_) => {}
        }
        let (unknown, value) = match integer {
            Integer::Representative(label) if is_below(target, self.prime()) => {
                return self.solve(Equation::Label(label, self.prime().element(target)), turn);
            }
            Integer::Representative(_) => return Solved::No,
            Integer::Add(x, y) | Integer::Sub(x, y) => {
                match (matches!(integer, Integer::Add(..)), x.eval(self, turn), y.eval(self, turn)) {
                    (true, Ok(known), _) => (y, target.checked_sub(known)),
                    (true, _, Ok(known)) => (x, target.checked_sub(known)),
                    (false, Ok(known), _) => (y, known.checked_sub(target)),
                    (false, _, Ok(known)) => (x, target.checked_add(known)),
                    _ => return Solved::NotYet,
                }
            }
            _ => return Solved::NotYet,
        };
        value.map_or(Solved::No, |value| self.solve_integer(unknown, value, turn))
    }
}
