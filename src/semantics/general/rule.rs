//! Deciding a rule for every prime, all labels and all sizes.

use super::arity::Cutoff;
use super::decide::{Decider, Decision, Obstacle, Sense};
use super::sized::SizedRule;
use crate::algebra::{Case, Prime};
use crate::limits::{Limit, Limits};
use crate::rule::{Instance, Rule};
use crate::semantics::instances;

/// The most members, and the most choices of sizes, that a cutoff may call for.
const MOST_MEMBERS: usize = 12;
const MOST_SIZES: usize = 400;

pub(crate) fn prove_rule(rule: &Rule, limits: &Limits) -> Decision<Instance> {
    let decision = match Cutoff::of(rule, limits) {
        Ok(cutoff) => decide_up_to(&cutoff, rule, limits),
        Err(obstacle) => Decision::Open(obstacle),
    };
    let is_met = || Prime::all().take(8).any(|prime| !instances(rule, prime, 1, 0).is_empty());
    match decision {
        // Every case is proved, and the guards may call for larger sizes than those.
        Decision::Open(Obstacle::NoInstance) if is_met() => Decision::Proved,
        Decision::Open(_) => suspicious_sizes(rule, limits).map_or(decision, Decision::Refuted),
        _ => decision,
    }
}

/// Each way to give the families sizes up to their own bounds, with at most `total` members in those that `count`.
fn sizes(bounds: &[(usize, bool)], total: usize) -> Option<Vec<Vec<usize>>> {
    let mut all = vec![(Vec::new(), 0)];
    for &(bound, counts) in bounds {
        let longer = all.iter().flat_map(|(sizes, used): &(Vec<usize>, usize)| {
            (0..=bound).map(move |size| ([&sizes[..], &[size]].concat(), used + if counts { size } else { 0 }))
        });
        all = longer.filter(|(_, used)| *used <= total).collect();
        (all.len() <= MOST_SIZES).then_some(())?;
    }
    all.sort_by_key(|(sizes, _)| sizes.iter().sum::<usize>());
    Some(all.into_iter().map(|(sizes, _)| sizes).collect())
}

fn decide_up_to(Cutoff { alike, others, members }: &Cutoff, rule: &Rule, limits: &Limits) -> Decision<Instance> {
    let is_other = |family| others.iter().any(|other| other.0 == family);
    let bounds =
        (0..rule.symbols.families.len()).map(|family| if is_other(family) { (*members, true) } else { (1, false) });
    let Some(all) = (*members <= MOST_MEMBERS).then(|| sizes(&bounds.collect::<Vec<_>>(), *members)).flatten() else {
        return Decision::Open(Obstacle::Arity("too many sizes would have to be decided"));
    };
    let mut so_far = Decision::Vacuous;
    for counts in all {
        let mut sized = SizedRule::new(rule, counts, 1, alike);
        sized.unguarded.clone_from(others);
        so_far = match (Decider::new(&sized, Sense::Exact, limits).decide(&Case::default()), so_far) {
            (Decision::Refuted(point), _) => return Decision::Refuted(sized.instance(&point)),
            (Decision::Vacuous, earlier) | (Decision::Open(Obstacle::NoInstance), earlier @ Decision::Proved) => {
                earlier
            }
            (Decision::Open(Obstacle::NoInstance), _) => Decision::Open(Obstacle::NoInstance),
            (Decision::Open(obstacle), _) => return Decision::Open(obstacle),
            (Decision::Proved, _) => Decision::Proved,
        };
    }
    so_far
}

/// Looks for a counterexample at the small sizes, and at those near a number that the rule writes.
fn suspicious_sizes(rule: &Rule, limits: &Limits) -> Option<Instance> {
    const SMALL: usize = 4;
    const LARGEST: usize = 64;
    const CASES: u64 = 40;
    let families = rule.symbols.families.len();
    if families + rule.symbols.rests.len() == 0 {
        return None;
    }
    let limits = limits.with(Limit::Cases, limits.get(Limit::Cases).min(CASES));
    let written =
        rule.statement.split(|c: char| !c.is_ascii_digit()).flat_map(str::parse::<usize>).filter(|&n| n < LARGEST);
    let mut larger: Vec<_> =
        written.flat_map(|n| [n.saturating_sub(1), n, n + 1]).chain(5..=7).filter(|&n| n > SMALL).collect();
    larger.sort_unstable();
    larger.dedup();
    let alone =
        |size| (0..families).map(move |own| (0..families).map(|other| if other == own { size } else { 1 }).collect());
    let all = sizes(&vec![(SMALL, true); families], SMALL).unwrap_or_default().into_iter();
    let arities: &[usize] = match (families, rule.symbols.rests.len()) {
        (0, _) => &[0, 1, 2, 3],
        (_, 0) => &[1],
        _ => &[0, 1],
    };
    all.chain(larger.into_iter().flat_map(alone)).find_map(|counts: Vec<usize>| {
        arities.iter().find_map(|&arity| {
            let sized = SizedRule::new(rule, counts.clone(), arity, &[]);
            let Decision::Refuted(point) = Decider::new(&sized, Sense::Exact, &limits).decide(&Case::default()) else {
                return None;
            };
            Some(sized.instance(&point))
        })
    })
}
