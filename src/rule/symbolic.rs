//! The parts of expressions that a symbolic prime evaluates in its own way: integers, which become formulas, and
//! comparisons, which may be open.

use super::{Guard, InstanceError, Integer, Label, Turn, Undefined, Valuation};
use crate::algebra::{Fact, Prime, Scalar, Whole, Zp};
use crate::diagram::{Diagram, EdgeKind, VertexId, VertexKind};

impl Integer {
    /// Its value at a symbolic prime.
    pub fn whole(&self, env: &impl Valuation, turn: Turn) -> Result<Whole, Undefined> {
        let f = env.prime();
        let both = |x: &Integer, y: &Integer| Ok::<_, Undefined>((x.whole(env, turn)?, y.whole(env, turn)?));
        match self {
            Integer::Number(n) => Ok(Whole::number(*n)),
            Integer::Prime => Ok(f.formulas(|table| table.whole_prime())),
            Integer::Count(family) => env.size(*family).ok_or(Undefined::Uncounted(*family)),
            Integer::Representative(z) => z.eval(env, turn).map(|z| f.formulas(|table| table.representative(z))),
            Integer::Chi(z) => z.eval(env, turn).map(|z| f.formulas(|table| table.chi(z))),
            Integer::Neg(x) => Ok(x.whole(env, turn)?.negated()),
            Integer::Add(x, y) => both(x, y).map(|(x, y)| f.formulas(|table| table.whole_sum(&x, &y))),
            Integer::Sub(x, y) => both(x, y).map(|(x, y)| f.formulas(|table| table.whole_sum(&x, &y.negated()))),
            Integer::Mul(x, y) => both(x, y).map(|(x, y)| f.formulas(|table| table.whole_product(&x, &y))),
            Integer::Rem(x, y) => {
                let (x, y) = both(x, y)?;
                if y.as_number() == Some(0) {
                    return Err(Undefined::DivisionByZero);
                }
                f.formulas(|table| table.remainder(&x, &y)).ok_or(Undefined::Open)
            }
        }
    }
}

pub(super) fn residue(n: &Whole, f: Prime) -> Result<Zp, Undefined> {
    f.formulas(|table| table.residue(n)).ok_or(Undefined::Open)
}

/// Whether 0ⁿ is 1 and not 0.
fn is_empty_product(n: &Whole, f: Prime) -> Result<bool, Undefined> {
    if f.formulas(|table| table.is_negative(n)).ok_or(Undefined::Open)? {
        return Err(Undefined::DivisionByZero);
    }
    Ok(!f.formulas(|table| table.is_negative(&n.negated())).ok_or(Undefined::Open)?)
}

/// An unsolved equation can reduce a product to something in which its factors no longer show.
#[cold]
pub(super) fn inverse_by_factors(divisor: &Label, env: &impl Valuation, turn: Turn) -> Option<Zp> {
    let (f, inverse) = (env.prime(), |x| inverse_by_factors(x, env, turn));
    match divisor {
        Label::Mul(x, y) => Some(f.mul(inverse(x)?, inverse(y)?)),
        Label::Pow(x, n) if let Integer::Number(n @ 1..) = **n => Some(f.pow(inverse(x)?, n as u64)),
        _ => f.inv(divisor.eval(env, turn).ok()?),
    }
}

/// `(-1)^chi(z)` factor by factor, for the same reason. `None` if one may be 0.
fn sign_by_factors(z: &Label, env: &impl Valuation, turn: Turn) -> Option<Scalar> {
    let (f, sign) = (env.prime(), |x| sign_by_factors(x, env, turn));
    match z {
        Label::Mul(x, y) => sign(x)?.mul(sign(y)?, f).ok(),
        Label::Neg(x) => sign(x)?.mul(sign_by_factors(&Label::Number(-1), env, turn)?, f).ok(),
        _ => z.eval(env, turn).ok().filter(|&z| f.is_unit(z)).map(|z| f.formulas(|table| table.sign_of(z))),
    }
}

pub(super) fn gauss(b: &Label, env: &impl Valuation, turn: Turn) -> Result<Scalar, Undefined> {
    let f = env.prime();
    match sign_by_factors(b, env, turn) {
        Some(sign) => Ok(sign.mul(Scalar::gauss(Zp::ONE, f), f)?),
        None => Ok(Scalar::gauss(b.eval(env, turn)?, f)),
    }
}

pub(super) fn label_power(x: Zp, n: &Whole, f: Prime) -> Result<Zp, Undefined> {
    let n = match n.as_number() {
        Some(n) => n,
        None if f.vanishes(x).ok_or(Undefined::Open)? => return Ok(f.element(is_empty_product(n, f)?.into())),
        None => f.formulas(|table| table.modulo_group_order(n)).ok_or(Undefined::Open)?,
    };
    f.signed_pow(x, n).ok_or(Undefined::dividing_by(x))
}

pub(super) fn scalar_power(x: Scalar, n: &Integer, env: &impl Valuation, turn: Turn) -> Result<Scalar, Undefined> {
    let f = env.prime();
    if let (Scalar::MINUS_ONE, Integer::Chi(z)) = (x, n) {
        let whole = || z.eval(env, turn).map(|z| f.formulas(|table| table.sign_of(z)));
        return sign_by_factors(z, env, turn).map_or_else(whole, Ok);
    }
    let n = n.whole(env, turn)?;
    if x.is_zero() {
        return Ok(if is_empty_product(&n, f)? { Scalar::ONE } else { Scalar::ZERO });
    }
    f.formulas(|table| table.scalar_power(x, &n)).ok_or(Undefined::Open)
}

pub(super) fn compare(guard: &Guard, env: &impl Valuation) -> Result<bool, Undefined> {
    let (f, turn) = (env.prime(), Turn::default());
    let gap = |x: &Integer, y: &Integer| {
        let (x, y) = (x.whole(env, turn)?, y.whole(env, turn)?);
        Ok::<_, Undefined>(f.formulas(|table| table.whole_sum(&x, &y.negated())))
    };
    let answer = match guard {
        Guard::Congruent(x, y) => f.vanishes(f.sub(x.eval(env, turn)?, y.eval(env, turn)?)),
        Guard::Equal(x, y) => gap(x, y).map(|n| f.formulas(|table| table.is_nought(&n)))?,
        Guard::Less(x, y) => gap(x, y).map(|n| f.formulas(|table| table.is_negative(&n)))?,
        Guard::Not(_) | Guard::And(..) | Guard::Or(..) => Some(guard.holds(env)?),
    };
    answer.ok_or(Undefined::Open)
}

impl Guard {
    /// For a guard that is open: what would have to be assumed for it to come out as `wanted`, or a step towards that.
    pub fn lacking(&self, env: &impl Valuation, wanted: bool) -> Vec<Fact> {
        let (f, turn) = (env.prime(), Turn::default());
        let value = |z: &Label| z.eval(env, turn).ok();
        let own = match self {
            Guard::Not(x) => return x.lacking(env, !wanted),
            Guard::And(x, y) | Guard::Or(x, y) => {
                return if x.holds(env) == Err(Undefined::Open) { x } else { y }.lacking(env, wanted);
            }
            Guard::Congruent(x, y) if wanted => value(x)
                .zip(value(y))
                .map(|(x, y)| f.sub(x, y))
                .map(|gap| f.formulas(|table| table.fact_zero(gap, true))),
            Guard::Equal(Integer::Chi(z), Integer::Number(n @ 0..=1)) => {
                value(z).and_then(|z| f.formulas(|table| table.fact_square(z, (*n == 0) == wanted)))
            }
            _ => self.as_fact_about_p(wanted),
        };
        own.map_or_else(|| f.missed_by(|| _ = self.holds(env)), |fact| vec![fact])
    }

    /// `p == q`, `p != q` or `p % m == r`.
    pub fn as_fact_about_p(&self, is_affirmed: bool) -> Option<Fact> {
        match self {
            Guard::Equal(Integer::Prime, Integer::Number(n)) => {
                let prime = Prime::new((*n).try_into().ok()?).ok()?;
                Some(if is_affirmed { Fact::prime_is(prime) } else { Fact::prime_is_not(prime) })
            }
            Guard::Equal(Integer::Rem(p, modulus), Integer::Number(residue)) => match (&**p, &**modulus) {
                (Integer::Prime, Integer::Number(modulus)) if is_affirmed => Fact::prime_class(*modulus, *residue),
                _ => None,
            },
            _ => None,
        }
    }
}

/// Whether every guard holds; one that is undefined does not. `None` if none fails, but some are open.
pub(crate) fn all_hold<'g>(guards: impl IntoIterator<Item = &'g Guard>, env: &impl Valuation) -> Option<bool> {
    let mut all = Some(true);
    for guard in guards {
        match guard.holds(env) {
            Ok(true) => {}
            Err(Undefined::Open) => all = None,
            Ok(false) | Err(_) => return Some(false),
        }
    }
    all
}

/// Joins two spiders by `n` plain wires, at a symbolic prime. Unless `n` is a small number, what is added is
/// something that means the same: one wire between spiders of one colour, and otherwise √p^(1 - n) times the
/// multiplier by n from the green to the red.
pub(crate) fn add_bundle(diagram: &mut Diagram, [u, v]: [VertexId; 2], n: &Whole) -> Result<(), InstanceError> {
    const FEW: i64 = 64;
    let f = diagram.prime();
    if f.formulas(|table| table.is_negative(n)).ok_or(Undefined::Open)? {
        return Err(InstanceError::NegativeBundle);
    }
    let is_red = |end| matches!(diagram.kind(end), VertexKind::X(_));
    let wires = match n.as_number() {
        Some(few @ ..=FEW) => few,
        _ if is_red(u) == is_red(v) => (!is_empty_product(n, f)?).into(),
        _ => {
            let [green, red] = if is_red(u) { [v, u] } else { [u, v] };
            let point = diagram.add_vertex(VertexKind::Wire);
            diagram.add_edge(green, point, EdgeKind::H(residue(n, f)?));
            diagram.add_edge(point, red, EdgeKind::H(f.neg(Zp::ONE)));
            let scalar = f.formulas(|table| {
                let power = table.whole_sum(&Whole::number(1), &n.negated());
                table.scalar_power(Scalar::ROOT_P, &power).map(|factor| table.scalar_product(diagram.scalar(), factor))
            });
            diagram.set_scalar(scalar.ok_or(Undefined::Open)?);
            0
        }
    };
    (0..wires).for_each(|_| diagram.add_edge(u, v, EdgeKind::Plain));
    Ok(())
}
