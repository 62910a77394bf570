//! Factors of a polynomial.
//!
//! The search is for primes and for factors that are linear in some unknown, since those can be solved for. What is
//! left counts as one factor. Each factor is found by an exact division, so a missed one costs only a cruder case.

use super::polynomial::{Computed, Polynomial, Ring, Unknown};

/// A unit times powers of distinct factors, each monic over Z_p, or with a positive leading coefficient.
#[derive(Clone, Debug)]
pub(super) struct Factors {
    pub unit: i128,
    pub powers: Vec<(Polynomial, u32)>,
}

/// Trial division stops here, which settles every number below 2^40.
const LARGEST_TRIAL: i128 = 1 << 20;
/// The search for a linear factor is for polynomials of few terms, and tries few candidates.
const SEARCHED_TERMS: usize = 40;
const CANDIDATES: usize = 600;

pub(super) fn gcd(m: i128, n: i128) -> i128 {
    if n == 0 { m.abs() } else { gcd(n, m % n) }
}

impl Ring {
    /// `f` must not be 0. The `likely` factors are tried first.
    pub fn factors(&self, f: &Polynomial, likely: &[Polynomial]) -> Computed<Factors> {
        let mut factors = Factors { unit: self.unit_of(f), powers: Vec::new() };
        let mut pending = vec![f.clone()];
        while let Some(g) = pending.pop() {
            let g = self.normalised(&g)?;
            if g.as_constant() == Some(1) {
                continue;
            }
            if let Some(parts) = self.split(&g, likely)? {
                pending.extend(parts);
            } else if let Some(power) = factors.powers.iter_mut().find(|power| power.0 == g) {
                power.1 += 1;
            } else {
                factors.powers.push((g, 1));
            }
        }
        factors.powers.sort_by(|x, y| x.0.size().cmp(&y.0.size()).then_with(|| y.0.cmp(&x.0)));
        Ok(factors)
    }

    fn unit_of(&self, f: &Polynomial) -> i128 {
        if self.prime.is_some() { f.leading() } else { f.leading().signum() }
    }

    fn normalised(&self, f: &Polynomial) -> Computed<Polynomial> {
        Ok(self.divide(f, &Polynomial::constant(self.unit_of(f)))?.unwrap_or_default())
    }

    /// Two polynomials, neither a unit, whose product is `f`.
    fn split(&self, f: &Polynomial, likely: &[Polynomial]) -> Computed<Option<[Polynomial; 2]>> {
        let first_of = |candidates: &mut dyn Iterator<Item = &Polynomial>| -> Computed<_> {
            for divisor in candidates.filter(|divisor| (1..f.degree()).contains(&divisor.degree())) {
                if let Some(quotient) = self.divide(f, divisor)? {
                    return Ok(Some([divisor.clone(), quotient]));
                }
            }
            Ok(None)
        };
        let content = if self.prime.is_some() { 1 } else { f.0.iter().fold(0, |all, term| gcd(all, term.1)) };
        if content > 1 {
            let trials = (2..=LARGEST_TRIAL).take_while(|d| d * d <= content);
            let divisor = if f.degree() > 0 { Some(content) } else { trials.into_iter().find(|d| content % d == 0) };
            self.spend(if f.degree() > 0 {
                0
            } else {
                divisor.unwrap_or(content.isqrt()).min(LARGEST_TRIAL) as usize
            })?;
            return Ok(divisor.map(|d| [Polynomial::constant(d), f.map_coefficients(|k| k / d)]));
        }
        if f.degree() <= 1 {
            return Ok(None);
        }
        let mut unknowns = f.unknowns();
        let alone: Vec<_> = unknowns.iter().map(|&x| Polynomial::unknown(x)).collect();
        if let Some(parts) = first_of(&mut alone.iter().chain(likely))? {
            return Ok(Some(parts));
        }
        // A factor without x divides every coefficient of a power of x.
        unknowns.sort_by_cached_key(|&x| f.degree_in(x));
        let coefficients = f.coefficients(unknowns[0]);
        if let Some(smallest) = coefficients.iter().filter(|c| !c.is_zero()).min_by_key(|c| c.size())
            && smallest.degree() > 0
            && let Some(parts) = first_of(&mut self.factors(smallest, likely)?.powers.iter().map(|power| &power.0))?
        {
            return Ok(Some(parts));
        }
        if coefficients.len() > 2 && f.0.len() <= SEARCHED_TERMS {
            for x in unknowns {
                if let Some(parts) = first_of(&mut self.linear_candidates(f, x)?.iter())? {
                    return Ok(Some(parts));
                }
            }
        }
        Ok(None)
    }

    /// If u·x + v divides `f`, then u divides its first coefficient and v its last.
    fn linear_candidates(&self, f: &Polynomial, x: Unknown) -> Computed<Vec<Polynomial>> {
        const SMALL_UNITS: i128 = 32;
        let coefficients = f.coefficients(x);
        let (firsts, lasts) = (self.divisors(&coefficients[coefficients.len() - 1])?, self.divisors(&coefficients[0])?);
        let most = self.prime.map_or(1, |prime| SMALL_UNITS.min((prime.get() / 2).into()));
        let pairs = || firsts.iter().flat_map(|u| lasts.iter().map(move |v| (u, v)));
        let choices = (1..=most).flat_map(|k| [k, -k]).flat_map(|unit| pairs().map(move |pair| (pair, unit)));
        let candidate = |((u, v), unit)| self.add(&self.mul(u, &Polynomial::unknown(x))?, &self.scale(v, unit)?);
        choices.take(CANDIDATES).map(candidate).collect()
    }

    fn divisors(&self, f: &Polynomial) -> Computed<Vec<Polynomial>> {
        let mut divisors = vec![Polynomial::constant(1)];
        for (factor, power) in self.factors(f, &[])?.powers {
            for earlier in 0..(divisors.len() * power as usize).min(CANDIDATES.saturating_sub(divisors.len())) {
                divisors.push(self.mul(&divisors[earlier], &factor)?);
            }
        }
        Ok(divisors)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Prime;
    use crate::limits::Limits;

    #[test]
    fn products_of_linear_factors_are_taken_apart_whole() {
        let mut rng = fastrand::Rng::with_seed(1);
        for prime in [None, Prime::new(7).ok()].repeat(100) {
            let ring = Ring::new(prime, &Limits::default());
            let mut linear = || {
                let own = Polynomial::unknown(Unknown(rng.u32(..2)));
                let other = ring.scale(&Polynomial::unknown(Unknown(2)), rng.i128(-1..2)).unwrap();
                ring.add(&ring.add(&own, &other).unwrap(), &ring.constant(rng.i128(-2..3))).unwrap()
            };
            let product = (0..3).fold(ring.constant(-15), |all, _| ring.mul(&all, &linear()).unwrap());
            let Factors { unit, powers } = ring.factors(&product, &[]).unwrap();
            assert!(powers.iter().all(|(factor, _)| factor.degree() <= 1), "{powers:?}");
            let times = |all, (factor, n): &(_, _)| ring.mul(&all, &ring.pow(factor, *n).unwrap()).unwrap();
            assert_eq!(powers.iter().fold(ring.constant(unit), times), product);
        }
    }
}
