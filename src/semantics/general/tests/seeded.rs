//! Seeded rules, true and nearly true, against evaluation at small primes and sizes.

use fastrand::Rng;

use super::closed_forms::label;
use super::{Decision, points, prove_rule, rule};
use crate::algebra::{Prime, Zp};
use crate::limits::{Limit, Limits};
use crate::rule::{Instance, InstanceError, Library, Rule, Undefined, all_hold, loose, parse_statement};
use crate::semantics::instance_holds;

/// `ZXP_ROUNDS=20` makes these tests twenty times as long.
pub(super) fn rounds(usual: usize) -> usize {
    usual * std::env::var("ZXP_ROUNDS").map_or(1, |factor| factor.parse().unwrap())
}

fn fails(rule: &Rule, instance: &Instance) -> bool {
    all_hold(&rule.guards, instance) == Some(true)
        && !matches!(
            instance_holds(rule, instance, &Limits::default()),
            Ok(true) | Err(InstanceError::Undefined(Undefined::NoImaginaryUnit | Undefined::Overflow))
        )
}

/// Tries each small prime and size, with every value where there are few, and otherwise with random ones.
fn failing_instance(rule: &Rule, rng: &mut Rng) -> Option<Instance> {
    const EVERY: f64 = 130.0;
    let symbols = &rule.symbols;
    let sizes = if symbols.families.is_empty() { 1 } else { 8 };
    for (prime, size) in Prime::all().take(4).flat_map(|prime| (0..sizes).map(move |size| (prime, size))) {
        let counts: Vec<_> =
            (0..symbols.families.len()).map(|family| if family == 0 { size } else { rng.usize(..5) }).collect();
        let length: usize = symbols.vars.iter().map(|var| var.scope.size(&counts)).sum();
        let all: Vec<Vec<Zp>> = if f64::from(prime.get()).powi(length as i32) * sizes as f64 <= EVERY {
            points(length, prime).collect()
        } else {
            let mut value = || if rng.u8(..4) == 0 { Zp::ZERO } else { prime.element(rng.i64(..)) };
            (0..16 / sizes).map(|_| (0..length).map(|_| value()).collect()).collect()
        };
        for point in all {
            let mut point = point.into_iter();
            let values =
                symbols.vars.iter().map(|var| point.by_ref().take(var.scope.size(&counts)).collect()).collect();
            let arities = symbols.rests.iter().map(|rest| rest.scope.turns(&counts).map(|_| rng.usize(..4)).collect());
            let instance = Instance { prime, counts: counts.clone(), values, arities: arities.collect() };
            if fails(rule, &instance) {
                return Some(instance);
            }
        }
    }
    None
}

#[derive(Debug, Default)]
struct Tally {
    proved: usize,
    refuted: usize,
    open: usize,
    /// Left open, though small instances fail.
    missed: usize,
}

impl Tally {
    fn judge(&mut self, rule: &Rule, rng: &mut Rng) {
        match prove_rule(rule, &Limits::default().with(Limit::Cases, 300)) {
            Decision::Refuted(instance) => {
                assert!(fails(rule, &instance), "{} holds of {instance:?}", rule.statement);
                self.refuted += 1;
            }
            Decision::Proved | Decision::Vacuous => {
                assert_eq!(failing_instance(rule, rng), None, "{} is said to be proved", rule.statement);
                self.proved += 1;
            }
            Decision::Open(_) if failing_instance(rule, rng).is_some() => self.missed += 1,
            Decision::Open(_) => self.open += 1,
        }
    }

    fn expect(&self, proved: usize, refuted: usize) {
        let is_sharp = self.missed * 100 <= self.refuted && self.open * 4 <= self.proved;
        assert!(self.proved >= proved && self.refuted >= refuted && is_sharp, "{self:?}");
        println!("{self:?}");
    }
}

/// One small change, which may or may not change the meaning.
fn mutate(statement: &str, rng: &mut Rng) -> String {
    const CHANGES: [(&str, &str); 34] = [
        ("Z", "X"),
        ("X", "Z"),
        (" + ", " - "),
        (" - ", " + "),
        ("(-", "("),
        ("/", "*"),
        ("*", "/"),
        ("^2", ""),
        ("^2", "^4"),
        ("--", "-H-"),
        ("--", "-- X --"),
        ("--", "-- Z --"),
        ("--", "-M(4)->"),
        ("--", "-M(a)-> wire -M(1/a)->"),
        ("-H-", "-H(-1)-"),
        ("-E(", "-H("),
        ("-H(", "-E("),
        (" != 0", " != 1"),
        (" != 0", " == 0"),
        (" != 0", " != 0 or p == 5"),
        ("1", "2"),
        ("1", "16"),
        ("2", "5"),
        ("0", "3"),
        ("(a", "(b"),
        ("b)", "a)"),
        ("a", "a^p"),
        ("(a,", "(a^3,"),
        ("[i]", "[j]"),
        ("[j]", "[i]"),
        ("count(i)", "(count(i) % p)"),
        ("count(i)", "(count(i) * count(i))"),
        ("sqrt(p)", "gauss(1)"),
        ("[i])", "[i] * count(i))"),
    ];
    let start =
        statement.find(" where ").or(statement.find('{')).unwrap() + 6 * usize::from(statement.contains(" where "));
    loop {
        let (old, new) = CHANGES[rng.usize(..CHANGES.len())];
        let places: Vec<_> = statement.match_indices(old).map(|found| found.0).filter(|&at| at > start).collect();
        match rng.choice(places) {
            // The same change everywhere often leaves a rule true.
            Some(_) if rng.u8(..4) == 0 => {
                return statement[..start].to_owned() + &statement[start..].replace(old, new);
            }
            Some(at) => return format!("{}{new}{}", &statement[..at], &statement[at + old.len()..]),
            None if rng.u8(..50) == 0 => return statement.to_owned(),
            None => {}
        }
    }
}

fn library_statements() -> Vec<String> {
    Library::built_in()
        .items()
        .unwrap()
        .into_iter()
        .filter_map(|item| Some(item.as_rule()?.rule.statement.clone()))
        .collect()
}

#[test]
fn near_misses_of_the_built_in_rules_get_the_verdict_of_evaluation() {
    let (mut rng, mut tally, statements) = (Rng::with_seed(1), Tally::default(), library_statements());
    for statement in statements.iter().cycle().take(rounds(1_600)) {
        if let Ok(rule) = parse_statement(&loose("test", &mutate(statement, &mut rng)), &Limits::default()) {
            tally.judge(&rule, &mut rng);
        }
    }
    tally.expect(200, 900);
}

/// Each member is joined to `u` and `v` in some way, and perhaps to the other members.
#[test]
fn random_families_get_the_verdict_of_evaluation() {
    const MEMBERS: [&str; 20] = [
        "u -- x[i]",
        "u -H- x[i]",
        "u -E(w[i])- x[i]",
        "u -M(w[i])-> x[i]",
        "u -- X -- x[i]",
        "u -- Z -- x[i]",
        "Z -- x[i]",
        "u -H- n[i]: Z -- x[i]",
        "u -E(w[i])- n[i]: Z -H- v; n[i] -- x[i]",
        "u -- n[i]: X -- v; n[i] -- x[i]",
        "u -- Z(0, 1) -- x[i]",
        "u -- Z(w[i], 0) -- x[i]",
        "u -H- v; Z -- x[i]",
        "u -- v; X -- x[i]",
        "u -H(w[i])- n[i]: Z(0, 1) -H- x[i]",
        "u -- v",
        "u -H- v",
        "u -- X -- v",
        "u -- Z(1, 2)",
        "u -H- n[i]: Z(0, 1) -H- v",
    ];
    const PAIRS: [&str; 3] = ["n[i] -E(1)- n[j]", "n[i] -- n[j]", "n[i] -E(w[i]*w[j])- n[j]"];
    let (mut rng, mut tally) = (Rng::with_seed(2), Tally::default());
    for _ in 0..rounds(250) {
        let mut spider = || {
            format!(
                "{}({}, {})",
                ["Z", "X"][rng.usize(..2)],
                ["0", "a"][rng.usize(..2)],
                ["0", "1", "b"][rng.usize(..3)]
            )
        };
        let mut side = format!("u: {}; v: {}; for i {{ {} }}", spider(), spider(), MEMBERS[rng.usize(..MEMBERS.len())]);
        side += ["", "; u -- y", "; u -H- v -- y", "; u -- ground"][rng.usize(..4)];
        if side.contains("n[i]") && rng.bool() {
            side += &format!("; for i < j {{ {} }}", PAIRS[rng.usize(..PAIRS.len())]);
        }
        let guard = ["", "", "", "where count(i) > 1", "where count(i) < 3", "where p == 3"][rng.usize(..6)];
        let other = mutate(&format!("{{ {side} }}"), &mut rng);
        let statement = format!("rule r {guard} {{ {side} = {}", &other[1..]);
        if let Ok(rule) = parse_statement(&loose("test", &statement), &Limits::default()) {
            tally.judge(&rule, &mut rng);
        }
    }
    assert!(tally.proved >= 20 && tally.refuted >= 100 && tally.missed * 50 <= tally.refuted, "{tally:?}");
    println!("{tally:?}");
}

/// `Z(0, t^2) = Z(0, 1)` just where t is not 0, so it makes a true rule fail wherever we like.
#[test]
fn rules_built_to_fail_at_one_prime_value_or_size_are_never_proved() {
    let (mut rng, statements) = (Rng::with_seed(3), library_statements());
    let (mut refuted, total) = (0, rounds(400));
    for statement in statements.iter().cycle().take(total) {
        let own = rule(statement).symbols;
        let trap = match (rng.u8(..3), own.families.first()) {
            (0 | 1, Some(family)) => format!("count({family}) - {}", rng.u8(4..12)),
            (0, None) => format!(
                "fresh - ({}) - {}",
                label(&mut rng).replace('c', "fresh2").replace("fresh2hi", "chi"),
                rng.u8(..100)
            ),
            _ => Prime::all().nth(rng.usize(2..200)).unwrap().to_string(),
        };
        let (left, right) = statement.split_once("  =  ").unwrap();
        let Ok(trapped) = parse_statement(
            &loose("test", &format!("{left}; Z(0, ({trap})^2) = Z(0, 1); {right}")),
            &Limits::default(),
        ) else {
            continue;
        };
        match prove_rule(&trapped, &Limits::default().with(Limit::Cases, 300)) {
            Decision::Refuted(instance) => refuted += usize::from(fails(&trapped, &instance)),
            // A side that is 0 hides the trap, and a guard on the prime may avoid it.
            Decision::Proved => {
                let is_excused = statement.contains("p % 4") || statement.contains(" zero");
                assert!(is_excused, "{} is said to be proved", trapped.statement);
            }
            _ => {}
        }
    }
    assert!(refuted * 100 > total * 88, "{refuted} of {total}");
}
