//! The prover against the ordinary evaluator.

mod closed_forms;
mod seeded;

use super::{Decision, Obstacle, mended_scalar, prove_rule};
use crate::algebra::{Prime, Zp};
use crate::limits::Limits;
use crate::rule::{Instance, Library, Rule, loose, parse_statement};

fn rule(statement: &str) -> Rule {
    parse_statement(&loose("test", statement), &Limits::default())
        .unwrap_or_else(|error| panic!("{statement}\n{error}"))
}

fn decide(statement: &str) -> Decision<Instance> {
    prove_rule(&rule(statement), &Limits::default())
}

/// Every list of so many values.
fn points(length: usize, f: Prime) -> impl Iterator<Item = Vec<Zp>> {
    let p = u64::from(f.get());
    (0..p.pow(length as u32)).map(move |n| (0..length as u32).map(|digit| f.reduce(n / p.pow(digit))).collect())
}

#[test]
fn every_built_in_rule_is_proved() {
    let library = Library::built_in();
    let rules: Vec<_> = library.items().unwrap().into_iter().filter_map(|item| item.as_rule().cloned()).collect();
    assert!(rules.len() > 190);
    for item in rules {
        let decision = prove_rule(&item.rule, &Limits::default());
        assert!(matches!(decision, Decision::Proved), "{}: {decision:?}", item.rule.name);
    }
}

#[test]
fn true_rules_beyond_the_library_are_proved() {
    for statement in [
        "rule r where a^2 == -1 { x -M(a)-> wire -M(a)-> y = x -- X -- y }",
        "rule r where a^2 == -1 { Z(0, -a) = Z(0, a) }",
        "rule r where a^2 == 1 { x -M(a)-> y = x <-M(a)- y }",
        "rule r where a*b == 1 { x -M(a)-> wire -M(b)-> y = x -- y }",
        "rule r where a^2 + b^2 == 1 { x -- Z(a^4 - b^4, 0) = x -- Z(a^2 - b^2, 0) }",
        "rule r { x -- Z(a^p, 0) = x -- Z(a, 0) }",
        "rule r where p == 3 { x -- Z(a^3, 0) = x -- Z(a, 0) }",
        "rule r where p != 23 { Z(0, 529) = Z(0, 1) }",
        "rule r where p > 23 { Z(0, 529) = Z(0, 1) }",
        "rule r where p % 3 == 1 { Z(0, -3) = Z(0, 1) }",
        "rule r where p % 8 == 1 or p % 8 == 7 { Z(0, 2) = Z(0, 1) }",
        "rule r where chi(a) == 1 and chi(b) == 1 { Z(0, a*b) = Z(0, 1) }",
        "rule r where int(a) < 2 { x -- Z(a^2, 0) = x -- Z(a, 0) }",
        "rule r { Z(0, b) = scalar gauss(b) }",
        "rule r { Z(0, 1) = scalar i * sqrt(p) * (-1)^chi(2) }",
        "rule r { x -- Z -[p - int(a)]- X -- y; scalar sqrt(p)^(p - int(a) - 1) = x -M(a)-> y }",
        "rule r where count(i) > 5 { u: Z; for i { u -- x[i] } = u: Z -- u; for i { u -- x[i] } }",
        "rule r { u: Z -- x; for i { u -- Z(a, b) } = Z(count(i)*a, count(i)*b) -- x }",
    ] {
        assert!(matches!(decide(statement), Decision::Proved), "{statement}: {:?}", decide(statement));
    }
}

#[test]
fn a_rule_that_fails_at_one_prime_or_size_is_refuted_there() {
    let sizes = "(count(i) * (count(i) - 1) * (count(i) - 2) * (count(i) - 3) * (count(i) - 4))";
    for (statement, prime, members) in [
        ("rule r { Z(0, 529) = Z(0, 1) }", 23, 0),
        ("rule r { Z -M(1000003)-> x = Z -- x }", 1_000_003, 0),
        ("rule r where p > 5 { Z -M(a^2 + 1)-> x = Z -- x }", 13, 0),
        ("rule r where p % 8 != 3 and p % 8 != 5 { Z(0, -1) = Z(0, 1) }", 7, 0),
        (&format!("rule r {{ for i {{ Z -- x[i] }} = for i {{ Z -- x[i] }}; scalar p^{sizes} }}"), 3, 5),
        ("rule r where count(i) == 11 { for i { Z -- x[i] } = for i { X -- x[i] } }", 3, 11),
        ("rule r where p == 3 and count(i) > 8 { for i { Z -- x[i] } = for i { X -- x[i] } }", 3, 9),
    ] {
        let Decision::Refuted(instance) = decide(statement) else { panic!("{statement}: {:?}", decide(statement)) };
        assert_eq!((instance.prime.get(), instance.counts.iter().sum::<usize>()), (prime, members), "{statement}");
    }
}

#[test]
fn guards_that_nothing_meets_are_no_proof() {
    for guard in [
        "a == 1 and a == 2",
        "a != a",
        "p % 4 == 1 and chi(-1) == 1",
        "p == 9",
        "a^2 == -1 and p % 4 == 3",
        "p == 3 and a^2 == -1",
    ] {
        let decision = decide(&format!("rule r where {guard} {{ x -- Z(a, 0) = x -- X }}"));
        assert!(matches!(decision, Decision::Vacuous), "{guard}: {decision:?}");
    }
    let decision = decide("rule r where a^4 == -1 and p % 8 == 3 { x -- Z(a, 0) = x -- Z(a, 0) }");
    assert!(matches!(decision, Decision::Open(Obstacle::NoInstance)), "{decision:?}");
}

#[test]
fn a_true_rule_outside_the_arguments_is_left_open() {
    let joined = "for i { n[i]: Z(0, d[i]) }; for i < j { n[i] -H- n[j] }";
    assert!(matches!(decide(&format!("rule r {{ {joined} = {joined} }}")), Decision::Open(Obstacle::Arity(_))));
}

#[test]
fn members_with_grounds_are_covered_only_if_both_sides_tie_their_ends_alike() {
    let grounded = "for i { n[i]: Z -- ground; n[i] -- x[i] }";
    let claim = |right: &str| decide(&format!("rule r {{ {grounded} = {right} }}"));
    assert!(matches!(claim(&format!("{grounded}; for i < j {{ n[i] -E(1)- n[j] }}")), Decision::Proved));
    assert!(matches!(claim("for i { n[i]: Z -- x[i] }"), Decision::Refuted(_)));
    let from_four = "scalar p^(count(i) * (count(i) - 1) * (count(i) - 2) * (count(i) - 3))";
    assert!(matches!(claim(&format!("{grounded}; {from_four}")), Decision::Refuted(_)));
}

#[test]
fn a_wrong_scalar_is_mended_for_all_instances() {
    for (statement, line) in [
        ("rule r { x -- Z -H- wire -H(0)- y = x -- X; Z -- y; scalar p }", "scalar sqrt(p)^-1"),
        ("rule r where b != 0 { Z(a, b) = empty }", "scalar gauss(b) * omega^(-a^2/(8*b))"),
        ("rule r { Z(0, b) = scalar sqrt(p) }", "scalar gauss(b)"),
        ("rule r where z != 0 { Z(0, z) = Z(0, 1) }", "scalar (-1)^chi(z)"),
        ("rule r { x -- Z -[int(w)]- X -- X -- y = x -M(w)-> y }", "scalar sqrt(p)^(1 - int(w))"),
        ("rule r { X -- u: Z; for i { u -- y[i] } = for i { X -- y[i] } }", "scalar sqrt(p) * sqrt(p)^-count(i)"),
        (
            "rule r { for i { Z(0, w[i]); Z -- x[i] } = for i { Z -- x[i]; scalar p } }",
            "scalar 1; for i { scalar gauss(w[i]) }",
        ),
    ] {
        assert_eq!(mended_scalar(&rule(statement), &Limits::default()).as_deref(), Some(line), "{statement}");
    }
    assert_eq!(mended_scalar(&rule("rule r { x -- Z = x -- X }"), &Limits::default()), None);
}
