//! Testing a rule on many instances. Passing is evidence, and no proof.

use super::instance_holds;
use super::instances::{Sampler, meets_guards, size};
use crate::algebra::{Prime, Zp};
use crate::limits::{Limit, Limits};
use crate::rule::{FamilyId, Instance, InstanceError, Rule, Scope, Undefined};

/// What is wrong with an instance that meets the guards.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    SidesDiffer,
    /// A side cannot be built.
    Undefined(InstanceError),
}

#[derive(Clone, Debug)]
pub(crate) struct Counterexample {
    pub instance: Instance,
    pub flaw: Flaw,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Soundness {
    /// The number of instances evaluated at each prime that has any.
    pub tried: Vec<(Prime, usize)>,
    pub counterexample: Option<Counterexample>,
}

/// Instances with wider bundles are passed over, unless the user sets the limit.
const BUNDLE_WIRES: u64 = 1000;
/// The instances searched at each prime for a counterexample smaller than one that was found.
const SECOND_LOOK: usize = 1000;
/// One for each usual size of a family, twice.
const IN_A_CORNER: usize = 8;

impl Soundness {
    /// Evaluates both sides of up to `wanted` instances at each prime, which must be in order, and
    /// stops at the first prime with a counterexample.
    pub fn test(rule: &Rule, primes: &[Prime], wanted: usize, seed: u64, limits: &Limits) -> Soundness {
        let tester = InstanceTester::new(rule, seed, limits);
        let mut soundness = Soundness::default();
        for (index, &prime) in primes.iter().enumerate() {
            let (tried, found) = tester.search(prime, wanted, 0);
            soundness.tried.extend((tried > 0).then_some((prime, tried)));
            if let Some(found) = found {
                let second = primes[..=index].iter().find_map(|&prime| tester.search(prime, SECOND_LOOK, 0).1);
                soundness.counterexample = second.into_iter().chain([found]).map(|x| tester.shrink(x)).min_by_key(rank);
                break;
            }
        }
        soundness
    }

    /// Looks for a counterexample among a few instances at each of these primes, with families that much larger than
    /// usual. They count as tried only if one is found.
    pub fn look_further(&mut self, rule: &Rule, corners: &[(Prime, usize)], seed: u64, limits: &Limits) {
        let tester = InstanceTester::new(rule, seed, limits);
        for &(prime, extra_members) in corners {
            if let (tried, Some(found)) = tester.search(prime, IN_A_CORNER, extra_members) {
                self.tried.extend(self.tried.iter().all(|at| at.0 != prime).then_some((prime, tried)));
                self.counterexample = Some(tester.shrink(found));
                return;
            }
        }
    }

    /// Takes an instance that is known to fail as the counterexample, if there is none yet.
    pub fn adopt(&mut self, rule: &Rule, instance: &Instance, limits: &Limits) {
        let tester = InstanceTester { rule, limits: *limits, seed: 0 };
        if let (None, Some(Err(flaw))) = (&self.counterexample, tester.verdict(instance)) {
            self.counterexample = Some(tester.shrink(Counterexample { instance: instance.clone(), flaw }));
        }
    }

    pub fn total(&self) -> usize {
        self.tried.iter().map(|&(_, count)| count).sum()
    }
}

/// At one prime, sides that differ say more than a side that is undefined.
fn rank(found: &Counterexample) -> (u32, bool, (u32, usize, u64)) {
    (found.instance.prime.get(), found.flaw != Flaw::SidesDiffer, size(&found.instance))
}

struct InstanceTester<'a> {
    rule: &'a Rule,
    limits: Limits,
    seed: u64,
}

impl<'a> InstanceTester<'a> {
    fn new(rule: &'a Rule, seed: u64, limits: &Limits) -> InstanceTester<'a> {
        let limits = limits.with(Limit::ParallelWires, limits.chosen(Limit::ParallelWires).unwrap_or(BUNDLE_WIRES));
        InstanceTester { rule, limits, seed }
    }

    /// `None` for an instance that is too large, or that needs an `i` which its prime lacks.
    fn verdict(&self, instance: &Instance) -> Option<Result<(), Flaw>> {
        match instance_holds(self.rule, instance, &self.limits) {
            Ok(true) => Some(Ok(())),
            Ok(false) => Some(Err(Flaw::SidesDiffer)),
            Err(
                InstanceError::Limit(_) | InstanceError::Undefined(Undefined::Overflow | Undefined::NoImaginaryUnit),
            ) => None,
            Err(error) => Some(Err(Flaw::Undefined(error))),
        }
    }

    /// The number of instances tried, and the least that fails.
    fn search(&self, prime: Prime, wanted: usize, extra_members: usize) -> (usize, Option<Counterexample>) {
        let mut least: Option<Counterexample> = None;
        let mut sampler = Sampler::new(self.rule, prime, self.seed);
        sampler.extra_members = extra_members;
        let tried = sampler.sample(wanted, |instance| {
            let verdict = self.verdict(instance);
            if let Some(Err(flaw)) = verdict {
                least = least
                    .take()
                    .into_iter()
                    .chain([Counterexample { instance: instance.clone(), flaw }])
                    .min_by_key(rank);
            }
            verdict.is_some()
        });
        (tried.len(), least)
    }

    /// Takes away legs and lowers labels for as long as the flaw stays.
    fn shrink(&self, mut found: Counterexample) -> Counterexample {
        let flaw = Some(Err(found.flaw));
        let fails = |instance: &Instance| meets_guards(self.rule, instance) && self.verdict(instance) == flaw;
        while let Some(smaller) = self.smaller(&found.instance).into_iter().find(fails) {
            found.instance = smaller;
        }
        found
    }

    fn smaller(&self, instance: &Instance) -> Vec<Instance> {
        let mut smaller = Vec::new();
        let mut with = |change: &dyn Fn(&mut Instance)| {
            let mut changed = instance.clone();
            change(&mut changed);
            smaller.push(changed);
        };
        for (family, &count) in instance.counts.iter().enumerate() {
            (0..count).for_each(|member| with(&|changed| self.remove_member(changed, FamilyId(family), member)));
        }
        for (rest, arities) in instance.arities.iter().enumerate() {
            for (copy, &arity) in arities.iter().enumerate() {
                (0..arity).for_each(|fewer| with(&|changed| changed.arities[rest][copy] = fewer));
            }
        }
        for (var, values) in instance.values.iter().enumerate() {
            for (copy, &value) in values.iter().enumerate() {
                let lower = (0..value.value().min(16)).chain((value.value() > 32).then_some(value.value() / 2));
                for lower in lower.map(Zp::from_reduced) {
                    with(&|changed| changed.values[var][copy] = lower);
                    // The flaw, or a guard, may need equal labels to stay equal.
                    with(&|changed| {
                        changed.values.iter_mut().flatten().filter(|z| **z == value).for_each(|z| *z = lower)
                    });
                }
            }
        }
        smaller
    }

    fn remove_member(&self, instance: &mut Instance, family: FamilyId, member: usize) {
        let (symbols, scope) = (&self.rule.symbols, Scope::Each(family));
        instance.counts[family.0] -= 1;
        for (_, values) in symbols.vars.iter().zip(&mut instance.values).filter(|(var, _)| var.scope == scope) {
            values.remove(member);
        }
        for (_, arities) in symbols.rests.iter().zip(&mut instance.arities).filter(|(rest, _)| rest.scope == scope) {
            arities.remove(member);
        }
    }
}
