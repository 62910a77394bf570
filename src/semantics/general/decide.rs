//! Deciding a claim case by case. Equal closed forms prove a case; only the ordinary evaluator refutes one.

use hashbrown::HashSet;

use super::compare::{is_one, ratio, ratio_after_pauli};
use crate::algebra::{Case, Cases, Formulas, Leaf, Prime, Undecided, Zp};
use crate::diagram::Diagram;
use crate::limits::{Limit, Limits};
use crate::rule::{InstanceError, Undefined};
use crate::semantics::{Difference, Gap, Meaning, WireNames};

/// That two diagrams are equal, for all the values of some variables that meet some guards.
pub(super) trait Claim {
    fn variables(&self) -> &[String];

    /// `None` if a guard fails. At a symbolic prime a guard that is open is left out, which claims more.
    fn sides(&self, prime: Prime, values: &[Zp], limits: &Limits) -> Result<Option<[Diagram; 2]>, InstanceError>;

    /// Whether a prime and the values fix an instance, so that one prime has finitely many.
    fn is_finite(&self) -> bool {
        true
    }

    /// At a symbolic prime.
    fn values(&self, prime: Prime) -> Vec<Zp> {
        prime.formulas(|table| self.variables().iter().map(|name| table.variable(name)).collect())
    }
}

/// What counts as equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sense {
    Exact,
    UpToScalar,
    UpToPauli,
}

/// What makes the second side equal to the first, as text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Correction {
    pub factor: String,
    /// It follows the second side.
    pub pauli: Option<String>,
}

/// A prime, and a value for each variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Point {
    pub prime: Prime,
    pub values: Vec<Zp>,
}

/// Why a claim is neither proved nor refuted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Obstacle {
    #[error(transparent)]
    Undecided(#[from] Undecided),
    #[error("it compares, divides or raises to integers in a way that the method does not cover")]
    Integers,
    #[error("the closed forms differ{}, but no instance was found that shows it", wherever(.0))]
    Unconfirmed(Vec<String>),
    #[error("it is undefined{}: {}", wherever(.1), .0)]
    Undefined(InstanceError, Vec<String>),
    #[error("no instance was found that meets the guards")]
    NoInstance,
    #[error("no argument for all sizes covers it: {0}")]
    Arity(&'static str),
}

impl Obstacle {
    pub fn limit(&self) -> Option<Limit> {
        if let Obstacle::Undecided(fault) = self { fault.limit() } else { None }
    }
}

fn wherever(guards: &[String]) -> String {
    if guards.is_empty() { String::new() } else { format!(" where {}", guards.join(" and ")) }
}

#[derive(Clone, Debug)]
pub(crate) enum Decision<Counterexample> {
    /// It holds in every instance, and there is one.
    Proved,
    /// No instance meets the guards.
    Vacuous,
    Refuted(Counterexample),
    Open(Obstacle),
}

/// How the two sides stand in one case.
#[derive(Clone, Debug)]
pub(super) enum Standing {
    /// The guards fail.
    Excluded,
    Equal(Correction),
    /// They differ or are undefined, unless the case is empty after all.
    Suspect,
    Open(Obstacle),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Trial {
    Excluded,
    Holds,
    Fails,
    TooLarge,
}

pub(super) struct Decider<'a> {
    pub claim: &'a dyn Claim,
    pub sense: Sense,
    pub limits: Limits,
    /// The instances that the ordinary evaluator has found to hold.
    pub tested: usize,
    /// Each case that was proved, with its correction unless it was proved instance by instance.
    pub proved: Vec<(Case, Option<Correction>)>,
}

/// The most instances of one case that are tried one by one.
const EXHAUSTIBLE: u64 = 30_000;
/// The suspect cases that are searched for a counterexample.
const SEARCHED_CASES: usize = 60;

impl<'a> Decider<'a> {
    pub fn new(claim: &'a dyn Claim, sense: Sense, limits: &Limits) -> Decider<'a> {
        Decider { claim, sense, limits: *limits, tested: 0, proved: Vec::new() }
    }

    pub fn cases(&self, first: &Case) -> Cases {
        Cases::new(self.claim.variables(), first.clone(), &self.limits)
    }

    /// At a symbolic prime that splits.
    pub fn standing(&self, prime: Prime) -> Standing {
        match self.correction(prime) {
            Ok(standing) => standing,
            Err(InstanceError::Undefined(Undefined::NoImaginaryUnit)) => Standing::Excluded,
            Err(InstanceError::Undefined(Undefined::Open)) => Standing::Open(Obstacle::Integers),
            Err(InstanceError::Limit(exceeded)) => Standing::Open(Undecided::from(exceeded).into()),
            Err(_) => Standing::Suspect,
        }
    }

    fn correction(&self, prime: Prime) -> Result<Standing, InstanceError> {
        let limits = &self.limits;
        let Some([left, right]) = self.claim.sides(prime, &self.claim.values(prime), limits)? else {
            return Ok(Standing::Excluded);
        };
        let meanings = Meaning::of_both(&left, &right, limits)?;
        let found = match self.sense {
            Sense::Exact => ratio(&meanings).filter(|&factor| is_one(factor, prime)).map(|_| ("1".to_owned(), None)),
            Sense::UpToPauli if !meanings.iter().any(Meaning::is_zero) => ratio_after_pauli(meanings, &right, limits)?
                .map(|(factor, pauli)| {
                    (factor.to_string(), (!pauli.powers.is_empty()).then(|| pauli.text(&WireNames::of(&left))))
                }),
            _ => ratio(&meanings).map(|factor| (factor.to_string(), None)),
        };
        Ok(found.map_or(Standing::Suspect, |(factor, pauli)| Standing::Equal(Correction { factor, pauli })))
    }

    /// Decides the claim within a case.
    pub fn decide(&mut self, first: &Case) -> Decision<Point> {
        let (mut cases, mut obstacle, mut searched, mut is_met) = (self.cases(first), None, 0, false);
        self.proved.clear();
        while let Some(Leaf { case, outcome, formulas }) = cases.next(|prime| self.standing(prime)) {
            let hindrance = match outcome.unwrap_or_else(|fault| Standing::Open(fault.into())) {
                Standing::Excluded => continue,
                Standing::Equal(correction) => {
                    if !is_met && self.proved.len() < SEARCHED_CASES {
                        match self.search(&case, &formulas, 1, |trial| trial != Trial::Excluded) {
                            Some((point, Trial::Fails)) => return self.refuted(point, first),
                            found => is_met = found.is_some(),
                        }
                    }
                    self.proved.push((case, Some(correction)));
                    continue;
                }
                Standing::Suspect => Obstacle::Unconfirmed(case.guards(self.claim.variables())),
                Standing::Open(hindrance) => hindrance,
            };
            searched += 1;
            match self.exhaust(&case, &formulas) {
                Some(Err(point)) => return self.refuted(point, first),
                Some(Ok(0)) => {}
                Some(Ok(_)) => {
                    is_met = true;
                    self.proved.push((case, None));
                }
                None if obstacle.is_some() && searched > SEARCHED_CASES => break,
                None => match self.search(&case, &formulas, 24, |trial| trial == Trial::Fails) {
                    Some((point, _)) => return self.refuted(point, first),
                    None => drop(obstacle.get_or_insert(hindrance)),
                },
            }
        }
        match obstacle {
            None if is_met => Decision::Proved,
            None if self.proved.is_empty() => Decision::Vacuous,
            None => Decision::Open(Obstacle::NoInstance),
            Some(obstacle) => match self.search(first, &Formulas::default(), 40, |trial| trial == Trial::Fails) {
                Some((point, _)) => self.refuted(point, first),
                None => Decision::Open(obstacle),
            },
        }
    }

    fn trial(&mut self, prime: Prime, values: &[Zp], limits: &Limits) -> Trial {
        let trial = match self.claim.sides(prime, values, limits) {
            Ok(Some([left, right])) => match Meaning::of_both(&left, &right, limits) {
                Ok([x, y]) if x == y || (self.sense != Sense::Exact && x.ratio(&y).is_some()) => Trial::Holds,
                Ok(_) if self.sense == Sense::UpToPauli => {
                    match Difference::new([&left, &right], &WireNames::of(&left), limits, limits).map(|found| found.gap)
                    {
                        Ok(Gap::Pauli(..)) => Trial::Holds,
                        Ok(Gap::Paulis(Some(_))) | Err(_) => Trial::TooLarge,
                        Ok(_) => Trial::Fails,
                    }
                }
                Ok(_) => Trial::Fails,
                Err(_) => Trial::TooLarge,
            },
            Ok(None) | Err(InstanceError::Undefined(Undefined::NoImaginaryUnit)) => Trial::Excluded,
            Err(InstanceError::Limit(_) | InstanceError::Undefined(Undefined::Overflow)) => Trial::TooLarge,
            Err(_) => Trial::Fails,
        };
        self.tested += usize::from(trial == Trial::Holds);
        trial
    }

    /// Tries every instance of a case, if it names its prime and has few: gives their number, or one that fails.
    fn exhaust(&mut self, case: &Case, formulas: &Formulas) -> Option<Result<usize, Point>> {
        const WIRES: u64 = 1_000;
        let prime = case.prime().filter(|_| self.claim.is_finite())?;
        let (p, solution) = (u64::from(prime.get()), formulas.solution());
        let mut values = vec![Zp::ZERO; self.claim.variables().len()];
        let free: Vec<_> = (0..values.len()).filter(|&variable| solution.is_free(variable)).collect();
        let total = p.checked_pow(free.len().try_into().ok()?).filter(|&total| total <= EXHAUSTIBLE)?;
        let wires = self.limits.get(Limit::ParallelWires);
        let limits = self.limits.with(Limit::ParallelWires, if total > 1 { wires.min(WIRES) } else { wires });
        let mut met = 0;
        for number in 0..total {
            (0..).zip(&free).for_each(|(digit, &variable)| values[variable] = prime.reduce(number / p.pow(digit)));
            if solution.complete(&mut values, prime) && case.contains(&values, prime) {
                match self.trial(prime, &values, &limits) {
                    Trial::Excluded => {}
                    Trial::Holds => met += 1,
                    Trial::Fails => return Some(Err(Point { prime, values })),
                    Trial::TooLarge => return None,
                }
            }
        }
        Some(Ok(met))
    }

    /// Looks through instances of a case, small ones first, for one with a wanted outcome.
    fn search(
        &mut self,
        case: &Case,
        formulas: &Formulas,
        each: usize,
        wanted: fn(Trial) -> bool,
    ) -> Option<(Point, Trial)> {
        const SMALL_PRIMES: usize = 16;
        let small = Prime::all().take(2_000).filter(|&prime| case.admits(prime)).take(SMALL_PRIMES);
        let large = [65_537, (1 << 31) - 1].into_iter().flat_map(Prime::new).filter(|&prime| case.admits(prime));
        let mut primes: Box<dyn Iterator<Item = Prime>> = match case.prime() {
            Some(prime) => Box::new([prime].into_iter()),
            None => Box::new(small.chain(large)),
        };
        primes.find_map(|prime| self.search_at(prime, case, formulas, each, wanted))
    }

    /// Stops after `each` instances that meet the guards.
    fn search_at(
        &mut self,
        prime: Prime,
        case: &Case,
        formulas: &Formulas,
        mut each: usize,
        wanted: fn(Trial) -> bool,
    ) -> Option<(Point, Trial)> {
        const DRAWS: u32 = 160;
        let (mut rng, mut seen) = (fastrand::Rng::with_seed(prime.get().into()), HashSet::new());
        let (solution, limits) = (formulas.solution(), self.limits);
        for draw in 0..DRAWS {
            let bound = if draw % 2 == 0 { prime.get().min(2 + draw / 8) } else { prime.get() };
            let mut values: Vec<_> =
                self.claim.variables().iter().map(|_| Zp::from_reduced(rng.u32(..bound))).collect();
            if !(solution.meet_relations(&mut values, prime) || draw < DRAWS / 8) {
                return None;
            }
            if !(solution.complete(&mut values, prime) && case.contains(&values, prime) && seen.insert(values.clone()))
            {
                continue;
            }
            match self.trial(prime, &values, &limits) {
                trial if wanted(trial) => return Some((Point { prime, values }, trial)),
                Trial::Excluded => {}
                _ if each == 1 => return None,
                _ => each -= 1,
            }
        }
        None
    }

    /// Looks for a counterexample at a smaller prime, and then lowers the values for as long as it stays one.
    fn refuted(&mut self, found: Point, first: &Case) -> Decision<Point> {
        const SMALL: u32 = 16;
        let (limits, anywhere) = (self.limits, Formulas::default());
        let mut smaller = Prime::all().take(6).filter(|prime| prime.get() < found.prime.get() && first.admits(*prime));
        let earlier =
            smaller.find_map(|prime| self.search_at(prime, first, &anywhere, 80, |trial| trial == Trial::Fails));
        let Point { prime, mut values } = earlier.map_or(found, |(point, _)| point);
        for variable in 0..values.len() {
            let own = values[variable];
            for lower in (0..own.value().min(SMALL)).map(Zp::from_reduced) {
                values[variable] = lower;
                if first.contains(&values, prime) && self.trial(prime, &values, &limits) == Trial::Fails {
                    break;
                }
                values[variable] = own;
            }
        }
        Decision::Refuted(Point { prime, values })
    }
}
