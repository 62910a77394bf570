//! Inputs for the rules and strategies that no `test` item gives one.

use fastrand::Rng;

use crate::algebra::Prime;
use crate::limits::{Limit, Limits};
use crate::rule::{Instance, Rule, Scope, Symbol};
use crate::semantics::instance_sides;

/// What every strategy without parameters is run on.
pub(super) const DIAGRAMS: [(&str, &str); 6] = [
    (
        "pure",
        "prime 5; inputs a b; outputs c d; star
         a -- u: Z(1, 2) -- v: X(3, 1) -H(2)- w: Z(4, 0) -H- c; b -M(2)-> w -H(3)- w; u -- X -- t: Z -H(4)- v
         t -- t -- Z(2, 0) -- u; t -H(2)- u -H(3)- t; t -H- Z(1, 0) -H(3)- d",
    ),
    ("one qupit", "prime 7; inputs a; outputs b; a -- Z(1, 3) -H(2)- X(4, 5) -M(3)-> Z(2, 6) -- b"),
    ("graph state", "prime 3; outputs a b c; a -H(-1)- u: Z(1, 0) -H(2)- v: Z(2, 1) -H- w: Z -- c; v -- b; u -H- w"),
    ("closed", "prime 7; Z(1, 2) -H(3)- X(2, 1); Z(0, 3); scalar -i * omega^2 * sqrt(p)^-3"),
    ("zero", "prime 3; inputs a; outputs b; a -H- Z(1, 1) -H(2)- Z(2, 0) -- b; Z(2, 0)"),
    (
        "mixed",
        "prime 5; inputs a b; outputs c d; scalar omega
         a -- u: Z(1, 1) -- c; b -- v: X(2, 0) -H- d; u -- v -- ground; u -H(2)- Z(3, 0) -H- ground; X -H- u",
    ),
];

/// An instance whose families and rests have about `size` members, and whose labels are not 0, where the guards
/// allow. It depends only on the rule, and tries the primes in order.
pub(super) fn instance(rule: &Rule, primes: [u64; 5], size: usize) -> Option<Instance> {
    const ATTEMPTS: usize = 200;
    let limits = Limits::default().with(Limit::ParallelWires, 64);
    let symbols = &rule.symbols;
    let mut rng =
        Rng::with_seed(rule.name.bytes().fold(size as u64, |hash, byte| hash.wrapping_mul(31) ^ u64::from(byte)));
    let attempts = primes.into_iter().flat_map(Prime::new).flat_map(|prime| (0..ATTEMPTS).map(move |n| (prime, n)));
    let mut instances = attempts.map(|(prime, attempt)| {
        let (lowest, spread) = if attempt < ATTEMPTS / 2 { (1, 0) } else { (0, 6) };
        let counts: Vec<usize> = symbols.families.iter().map(|_| (size + usize::from(rng.u8(..=spread))) % 7).collect();
        let mut value = || prime.element(rng.u32(lowest..prime.get()).into());
        let values = symbols.vars.iter().map(|var| var.scope.turns(&counts).map(|_| value()).collect()).collect();
        let arity = |rest: &Symbol| if rest.scope == Scope::Once { size } else { 1 };
        let arities =
            symbols.rests.iter().map(|rest| rest.scope.turns(&counts).map(|_| arity(rest)).collect()).collect();
        Instance { prime, counts, values, arities }
    });
    instances.find(|instance| {
        rule.guards.iter().all(|guard| guard.holds(instance) == Ok(true))
            && instance_sides(rule, instance, &limits).is_ok()
    })
}
