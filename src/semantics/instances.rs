//! Concrete cases of a rule: choosing them, and judging one.

use fastrand::Rng;
use indexmap::IndexSet;

use super::equal;
use crate::algebra::{Prime, Zp};
use crate::diagram::Diagram;
use crate::limits::{Limit, Limits};
use crate::rule::{Instance, InstanceError, Rule};

/// Both sides as diagrams; channels, if the rule is `mixed`. The guards are not looked at.
pub(crate) fn instance_sides(rule: &Rule, instance: &Instance, limits: &Limits) -> Result<[Diagram; 2], InstanceError> {
    let side = |pattern| {
        let mut diagram = instance.side(&rule.symbols, pattern, limits)?.diagram;
        if rule.mixed {
            diagram.make_mixed();
        }
        Ok::<_, InstanceError>(diagram)
    };
    Ok([side(&rule.left)?, side(&rule.right)?])
}

/// Whether the two sides of this instance mean exactly the same. The guards are not looked at.
pub(crate) fn instance_holds(rule: &Rule, instance: &Instance, limits: &Limits) -> Result<bool, InstanceError> {
    let [left, right] = instance_sides(rule, instance, limits)?;
    Ok(equal(&left, &right, limits)?)
}

/// Up to `wanted` distinct instances that meet the guards and whose sides can be built, smallest
/// first. They have arities from 0 to 3, corner values, and bundles of at most 64 wires.
pub(crate) fn instances(rule: &Rule, prime: Prime, wanted: usize, seed: u64) -> Vec<Instance> {
    let limits = Limits::default().with(Limit::ParallelWires, 64);
    Sampler::new(rule, prime, seed).sample(wanted, |instance| instance_sides(rule, instance, &limits).is_ok())
}

pub(super) fn meets_guards(rule: &Rule, instance: &Instance) -> bool {
    rule.guards.iter().all(|guard| guard.holds(instance) == Ok(true))
}

/// Orders instances: by prime, then legs, then labels.
pub(super) fn size(instance: &Instance) -> (u32, usize, u64) {
    let legs = instance.counts.iter().chain(instance.arities.iter().flatten()).sum();
    (instance.prime.get(), legs, instance.values.iter().flatten().map(|z| u64::from(z.value())).sum())
}

/// Draws instances. The draws take the sizes of the families in turn, so a few cover them all.
pub(super) struct Sampler<'a> {
    rule: &'a Rule,
    prime: Prime,
    rng: Rng,
    /// The variables that the guards read.
    guarded: Vec<usize>,
    /// Added to the size of each family.
    pub extra_members: usize,
}

impl<'a> Sampler<'a> {
    const FAMILY_SIZES: usize = 4;
    const GUARD_ATTEMPTS: usize = 40;

    pub fn new(rule: &'a Rule, prime: Prime, seed: u64) -> Sampler<'a> {
        let mut guarded = Vec::new();
        rule.guards.iter().for_each(|guard| guard.visit_vars(&mut |var, _| guarded.push(var.0)));
        Sampler { rule, prime, rng: Rng::with_seed(seed ^ u64::from(prime.get()) << 32), guarded, extra_members: 0 }
    }

    /// Up to `wanted` distinct instances that meet the guards and are accepted, smallest first.
    pub fn sample(&mut self, wanted: usize, mut accept: impl FnMut(&Instance) -> bool) -> Vec<Instance> {
        let (mut seen, mut chosen) = (IndexSet::new(), Vec::new());
        let mut barren = 0;
        for draw in 0.. {
            // A long run with nothing new means that there is little or nothing left to find.
            if chosen.len() == wanted || barren > 60 + 4 * chosen.len() {
                break;
            }
            barren += 1;
            if let Some(instance) = self.draw(draw)
                && seen.insert(instance.clone())
                && accept(&instance)
            {
                chosen.push(instance);
                barren = 0;
            }
        }
        chosen.sort_by_key(size);
        chosen
    }

    fn draw(&mut self, draw: usize) -> Option<Instance> {
        let families = self.rule.symbols.families.len();
        // Five styles of labels and four sizes have no common factor, so every pairing comes up.
        let (round, first) = (draw / Self::FAMILY_SIZES, draw % Self::FAMILY_SIZES);
        let counts = (0..families).map(|family| match family {
            0 => first,
            1 => (first + round) % Self::FAMILY_SIZES,
            _ if round == 0 => first,
            _ => self.rng.usize(..Self::FAMILY_SIZES),
        });
        let counts = counts.map(|count| count + self.extra_members).collect();
        let mut instance = self.with_counts(counts, draw);
        for attempt in 0..Self::GUARD_ATTEMPTS {
            if meets_guards(self.rule, &instance) {
                return Some(instance);
            }
            if families > 0 && attempt >= Self::GUARD_ATTEMPTS / 2 {
                // A guard may ask for larger families.
                let most = attempt - Self::GUARD_ATTEMPTS / 2 + 1;
                let counts = (0..families).map(|_| self.rng.usize(..=most)).collect();
                instance = self.with_counts(counts, draw);
            }
            let mut earlier = Vec::new();
            for index in 0..self.guarded.len() {
                let value = self.corner(&mut earlier);
                instance.values[self.guarded[index]].fill(value);
            }
        }
        None
    }

    fn with_counts(&mut self, counts: Vec<usize>, draw: usize) -> Instance {
        let (f, symbols) = (self.prime, &self.rule.symbols);
        let mut arity = || if draw < 3 { draw } else { [0, 1, 1, 1, 2, 2, 3][self.rng.usize(..7)] };
        let arities = symbols.rests.iter().map(|rest| rest.scope.turns(&counts).map(|_| arity()).collect()).collect();
        let shared = [0, 1, -1].get(draw / 5).map_or_else(|| self.any(), |&n| f.element(n));
        let mut earlier = Vec::new();
        let mut value = || match draw % 5 {
            0 => shared,
            1 | 4 => self.corner(&mut earlier),
            2 => self.any(),
            _ => f.element(self.rng.i64(1..f.get().into())),
        };
        let values = symbols.vars.iter().map(|var| var.scope.turns(&counts).map(|_| value()).collect()).collect();
        Instance { prime: f, counts, values, arities }
    }

    fn any(&mut self) -> Zp {
        self.prime.reduce(self.rng.u64(..))
    }

    /// A value that is likely to be special, alone or beside an earlier one.
    fn corner(&mut self, earlier: &mut Vec<Zp>) -> Zp {
        let f = self.prime;
        let other = self.rng.choice(&*earlier).copied().unwrap_or_else(|| self.any());
        let value = match self.rng.u8(..12) {
            0 | 1 => Zp::ZERO,
            2 => Zp::ONE,
            3 => f.neg(Zp::ONE),
            4 | 5 => other,
            6 => f.neg(other),
            7 => f.inv(other).unwrap_or(Zp::ONE),
            8 | 9 => f.element(self.rng.i64(2..12)),
            _ => self.any(),
        };
        earlier.push(value);
        value
    }
}
