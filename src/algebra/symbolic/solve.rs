//! Solving a case's equations. Each step keeps only what the facts imply, so what is not solved is just not known.

use super::Doubt;
use super::case::{Fact, Narrowing, Statement};
use crate::algebra::polynomial::{Computed, Polynomial, Ring, Unknown};
use crate::algebra::{Prime, Undecided, Zp};
use crate::limits::Limits;

/// `unknown` = `above`/`below`, in the unknowns that were free when it was solved for. `below` is not 0.
#[derive(Clone, Debug)]
pub(super) struct Solved {
    pub unknown: Unknown,
    pub above: Polynomial,
    pub below: Polynomial,
}

/// What a case's facts say of its unknowns.
#[derive(Clone, Debug, Default)]
pub(crate) struct Solution {
    pub(super) prime: Option<Prime>,
    /// In the order found.
    pub(super) solved: Vec<Solved>,
    /// Equations that are linear in no unknown, each with its last unknown, the latest first. The coefficient of that
    /// unknown's highest power is not 0.
    pub(super) relations: Vec<(Unknown, Polynomial)>,
    /// Factors that are not 0.
    pub(super) non_zero: Vec<Polynomial>,
}

/// Why solving stops early.
enum Stop {
    Empty,
    PrimeIs(Prime),
    Fault(Undecided),
}

impl From<Undecided> for Stop {
    fn from(fault: Undecided) -> Stop {
        Stop::Fault(fault)
    }
}

struct Solver<'a> {
    ring: &'a Ring,
    narrowing: &'a mut Narrowing,
    doubt: Doubt,
    found: Solution,
    /// The newest last.
    equations: Vec<Polynomial>,
}

impl Solution {
    /// `None` if the case has no instance.
    pub(super) fn of(narrowing: &mut Narrowing, doubt: Doubt, limits: &Limits) -> Computed<Option<Solution>> {
        let prime = narrowing.case.prime();
        let (ring, found) = (&Ring::new(prime, limits), Solution { prime, ..Solution::default() });
        let mut solver = Solver { ring, narrowing, doubt, found, equations: Vec::new() };
        match solver.run() {
            Ok(()) => Ok(Some(solver.found)),
            Err(Stop::Empty) => Ok(None),
            Err(Stop::Fault(fault)) => Err(fault),
            Err(Stop::PrimeIs(prime)) => {
                narrowing.case.add(Fact::prime_is(prime));
                Solution::of(narrowing, doubt, limits)
            }
        }
    }

    /// Whether no equation gives this unknown's value.
    pub fn is_free(&self, unknown: usize) -> bool {
        self.solved.iter().all(|solved| solved.unknown.0 as usize != unknown)
    }

    /// Moves each value that has a relation on to a root of it, if one is near. False if none is.
    pub fn meet_relations(&self, values: &mut [Zp], f: Prime) -> bool {
        const SEARCHED: u32 = 5_000;
        self.relations.iter().rev().all(|(x, relation)| {
            (0..f.get().min(SEARCHED)).any(|_| {
                values[x.0 as usize] = f.add(values[x.0 as usize], Zp::ONE);
                relation.at(values, f).is_zero()
            })
        })
    }

    /// A few primes and values that meet the relations, with no leading coefficient 0. None if there is no relation.
    pub(super) fn witnesses(&self, unknowns: usize) -> Vec<(Prime, Vec<Zp>)> {
        const TRIED: usize = 16;
        let mut rng = fastrand::Rng::with_seed(1);
        let primes = Prime::all().skip(20).take(if self.relations.is_empty() { 0 } else { TRIED });
        let witness = |f: Prime| {
            let mut values: Vec<Zp> = (0..unknowns).map(|_| f.element(rng.i64(..))).collect();
            let is_met = self.meet_relations(&mut values, f);
            let leads = |(x, relation): &(Unknown, Polynomial)| {
                relation.coefficients(*x).pop().is_some_and(|c| !c.at(&values, f).is_zero())
            };
            (is_met && self.relations.iter().all(leads)).then_some((f, values))
        };
        primes.map(|any| self.prime.unwrap_or(any)).filter_map(witness).take(4).collect()
    }

    /// Works out the values that are not free. False if that divides by 0, so that no instance of the case has these.
    pub fn complete(&self, values: &mut [Zp], f: Prime) -> bool {
        self.solved.iter().rev().all(|Solved { unknown, above, below }| {
            f.div(above.at(values, f), below.at(values, f)).map(|value| values[unknown.0 as usize] = value).is_some()
        })
    }
}

impl Solver<'_> {
    fn run(&mut self) -> Result<(), Stop> {
        self.learn(&self.ring.constant(2))?;
        for Fact(statement) in self.narrowing.case.facts.clone() {
            match statement {
                Statement::Zero(f) => self.equations.push(self.ring.import(&f)),
                Statement::NonZero(f) | Statement::Square(f, false) => self.learn(&self.ring.import(&f))?,
                Statement::Square(..) | Statement::Class(_) => {}
            }
        }
        loop {
            // Each equation, as its factors that may be 0.
            let mut open = Vec::new();
            for equation in std::mem::take(&mut self.equations) {
                let equation = self.reduced(equation)?;
                if !equation.is_zero() {
                    let factors = self.doubtful_factors(&equation)?;
                    let one = Polynomial::constant(1);
                    self.equations.push(factors.iter().try_fold(one, |all, factor| self.ring.mul(&all, factor))?);
                    open.push(factors);
                }
            }
            if open.iter().any(Vec::is_empty) {
                return Err(Stop::Empty);
            }
            if open.is_empty() {
                return Ok(());
            }
            if !self.solve_one(&open)? {
                self.force_newest(&open[open.len() - 1])?;
            }
        }
    }

    /// Solves an equation that needs nothing to be assumed, if there is one.
    fn solve_one(&mut self, open: &[Vec<Polynomial>]) -> Result<bool, Stop> {
        for (place, factors) in open.iter().enumerate() {
            let [equation] = &factors[..] else { continue };
            if let Some(n) = equation.as_constant() {
                let prime = n.try_into().ok().and_then(|n| Prime::new(n).ok());
                return Err(prime.map_or(Stop::Fault(Undecided::LargePrime(n)), Stop::PrimeIs));
            }
            for (x, [rest, slope]) in linear_forms(equation) {
                // If slope·x = -rest, and that is not 0, then neither is the slope.
                if self.is_unit(&slope)? || self.is_unit(&rest)? {
                    self.learn(&slope)?;
                    self.equations.remove(place);
                    self.substitute(Solved { unknown: x, above: self.ring.neg(&rest), below: slope })?;
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Splits so that the newest equation comes nearer to being solved, or else keeps it as a relation.
    fn force_newest(&mut self, factors: &[Polynomial]) -> Result<(), Stop> {
        let equation = self.equations.pop().unwrap_or_default();
        let last = equation.unknowns().pop();
        let leading = last.and_then(|x| equation.coefficients(x).pop());
        if self.doubt == Doubt::Split {
            let doubtful = match (factors, linear_forms(&equation).first(), &leading) {
                ([first, _, ..], ..) => Some(first.clone()),
                (_, Some((_, [_, coefficient])), _) | (_, _, Some(coefficient)) => {
                    self.doubtful_factors(coefficient)?.into_iter().next()
                }
                _ => None,
            };
            if let Some(factor) = doubtful {
                self.narrowing.assume_non_zero(&factor);
                self.equations.push(equation);
                return self.learn(&factor);
            }
        }
        if let Some((x, leading)) = last.zip(leading)
            && self.is_unit(&leading)?
        {
            if self.has_no_root(&equation, x) {
                return Err(Stop::Empty);
            }
            let relations = &mut self.found.relations;
            self.equations.extend(relations.extract_if(.., |relation| relation.0 == x).map(|relation| relation.1));
            relations.push((x, equation));
            relations.sort_by_key(|relation| std::cmp::Reverse(relation.0));
            self.found.non_zero.clone().iter().try_for_each(|factor| self.learn(factor))?;
        }
        Ok(())
    }

    /// Whether it is in x alone, and no element of a small field makes it 0.
    fn has_no_root(&self, equation: &Polynomial, x: Unknown) -> bool {
        const LARGEST: u32 = 1000;
        let field = self.found.prime.filter(|f| f.get() <= LARGEST && equation.unknowns() == [x]);
        field.is_some_and(|f| f.elements().all(|z| !equation.at(&vec![z; x.0 as usize + 1], f).is_zero()))
    }

    fn substitute(&mut self, solved: Solved) -> Result<(), Stop> {
        let ring = self.ring;
        let put = |f: &Polynomial| ring.substitute(f, solved.unknown, &solved.above, &solved.below);
        let relations = self.found.relations.drain(..).map(|relation| relation.1);
        self.equations = relations.chain(self.equations.drain(..)).map(|f| put(&f)).collect::<Computed<_>>()?;
        let changed: Vec<_> = self.found.non_zero.extract_if(.., |f| f.degree_in(solved.unknown) > 0).collect();
        for factor in &changed {
            self.learn(&put(factor)?)?;
        }
        self.found.solved.push(solved);
        Ok(())
    }

    /// Notes that `f` is not 0.
    fn learn(&mut self, f: &Polynomial) -> Result<(), Stop> {
        let reduced = self.reduced(f.clone())?;
        if reduced.is_zero() {
            return Err(Stop::Empty);
        }
        for form in [f].into_iter().chain((reduced != *f).then_some(&reduced)) {
            let new = self.doubtful_factors(form)?;
            self.found.non_zero.extend(new);
        }
        Ok(())
    }

    /// A polynomial that is 0 just where `f` is.
    fn reduced(&self, f: Polynomial) -> Computed<Polynomial> {
        self.found.relations.iter().try_fold(f, |f, (x, relation)| Ok(self.ring.remainder(f, relation, *x)?.0))
    }

    fn doubtful_factors(&self, f: &Polynomial) -> Computed<Vec<Polynomial>> {
        let known = &self.found.non_zero;
        let factors = self.ring.factors(f, known)?.powers.into_iter().map(|power| power.0);
        Ok(factors.filter(|factor| !known.contains(factor)).collect())
    }

    fn is_unit(&self, f: &Polynomial) -> Computed<bool> {
        Ok(!f.is_zero() && self.doubtful_factors(f)?.is_empty())
    }
}

/// Each unknown in which `f` is linear, with the rest and the slope: the simplest slope first, then the last unknown.
fn linear_forms(f: &Polynomial) -> Vec<(Unknown, [Polynomial; 2])> {
    let forms = f.unknowns().into_iter().rev().filter_map(|x| Some((x, f.coefficients(x).try_into().ok()?)));
    let mut forms: Vec<(Unknown, [Polynomial; 2])> = forms.collect();
    forms.sort_by_key(|(_, [_, slope])| slope.size());
    forms
}
