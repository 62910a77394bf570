//! Comparing two closed forms whose coefficients are formulas.

use std::collections::BTreeMap;

use crate::algebra::{Prime, Scalar, Zp};
use crate::diagram::Diagram;
use crate::limits::{LimitExceeded, Limits};
use crate::semantics::difference::output_shift;
use crate::semantics::{Meaning, Pauli};

/// The scalar c for which the first is the meaning of the second's diagram times c, in every instance of the case.
///
/// It splits the case on each coefficient that the two do not share, so `None` means that they differ throughout it.
pub(super) fn ratio([first, second]: &[Meaning; 2]) -> Option<Scalar> {
    let (f, x, y) = (first.prime, &first.form, &second.form);
    if first.is_zero() || second.is_zero() {
        return (first.is_zero() == second.is_zero()).then_some(Scalar::ONE);
    }
    let same_support = x.fixed.keys().eq(y.fixed.keys())
        && (x.fixed.values().zip(y.fixed.values()))
            .all(|(u, v)| agree(&[((), u.constant)], &[((), v.constant)], f) && agree(&u.terms, &v.terms, f));
    (same_support && agree(&x.phase, &y.phase, f)).then_some(())?;
    let quotient = x.scalar.div(y.scalar, f).ok()?;
    if first.mixed { f.formulas(|table| table.half_power(quotient)) } else { Some(quotient) }
}

/// A Pauli on the outputs of `second` after which it is proportional to the first, and that factor. The Pauli is only
/// a guess until `ratio` has confirmed it.
pub(super) fn ratio_after_pauli(
    [x, y]: [Meaning; 2],
    second: &Diagram,
    limits: &Limits,
) -> Result<Option<(Scalar, Pauli)>, LimitExceeded> {
    let f = x.prime;
    let [u, v] = [&x, &y]
        .map(|meaning| meaning.form.phase.iter().copied().filter(|term| term.0.1.is_some()).collect::<Vec<_>>());
    let (these, those) = (&x.form.fixed, &y.form.fixed);
    let are_parallel = these.keys().eq(those.keys())
        && these.values().zip(those.values()).all(|(this, that)| agree(&this.terms, &that.terms, f))
        && agree(&u, &v, f);
    let shift = if are_parallel && !f.has_given_up() { output_shift(&x, &y, limits)? } else { None };
    let Some(pauli) = shift else { return Ok(None) };
    let shifted = Meaning::read_as(&pauli.after(second), x.mixed, limits)?;
    Ok(ratio(&[x, shifted]).map(|factor| (factor, pauli)))
}

/// Whether a scalar is 1 in every instance of the case, which it splits so as to know.
pub(crate) fn is_one(scalar: Scalar, f: Prime) -> bool {
    let settled = f.formulas(|table| table.settle(scalar)).and_then(Scalar::powers);
    settled.is_some_and(|(i, omega, root_p)| (i, root_p) == (0, 0) && f.vanishes(omega) == Some(true))
}

fn agree<K: Copy + Ord>(x: &[(K, Zp)], y: &[(K, Zp)], f: Prime) -> bool {
    let mut gaps: BTreeMap<K, Zp> = x.iter().copied().collect();
    for &(key, coefficient) in y {
        let gap = gaps.entry(key).or_default();
        *gap = f.sub(*gap, coefficient);
    }
    !gaps.values().any(|&gap| f.is_unit(gap)) && gaps.values().all(|&gap| f.vanishes(gap) == Some(true))
}
