use super::*;
use crate::semantics::Flaw;
use crate::syntax::Source;

fn audit(text: &str) -> Audit {
    let mut library = Library::built_in();
    let items = library.load_source(&Source::new("test.rules", text.to_owned()), &Limits::default()).unwrap();
    Audit::run(&library, &items, &AuditOptions::default(), |_| {})
}

fn statuses(audit: &Audit) -> Vec<Status> {
    audit.findings.iter().map(|finding| finding.status).collect()
}

/// The smallest counterexample to a rule.
fn refutation(rule: &str) -> (String, Flaw) {
    let finding = audit(rule).findings.remove(0);
    assert_eq!(finding.status, Status::Unsound, "{rule}");
    let found = finding.soundness.counterexample.unwrap();
    (found.instance.describe(&finding.item.rule.symbols), found.flaw)
}

#[test]
fn the_built_in_library_is_sound_and_its_derivations_run() {
    let library = Library::built_in();
    let mut options = AuditOptions::default();
    options.soundness.instances = 20;
    options.derivations.instances = 8;
    options.derivations.primes.truncate(3);
    let audit = Audit::run(&library, &library.items().unwrap(), &options, |_| {});
    assert_eq!((&audit.errors, &audit.warnings), (&Vec::new(), &Vec::new()));
    for finding in &audit.findings {
        let Finding { item, status, soundness, fault, .. } = finding;
        let name = &item.rule.name;
        assert!(*status <= Status::Derived, "{name}: {:?} {fault:?}", soundness.counterexample);
        assert_eq!(item.derived, finding.derived_instances > 0, "{name}");
    }
}

#[test]
fn a_false_rule_gets_its_smallest_counterexample() {
    for (rule, instance) in [
        ("rule r { x -- X -- y = x -- y }", "p = 3"),
        ("rule r { Z(0, 1); Z(0, 1) = Z; star }", "p = 5"),
        ("rule r where p % 8 != 3 and p % 8 != 5 { Z(0, 1) = Z(0, 3) }", "p = 7"),
        ("rule r where p > 20 { Z = empty }", "p = 23"),
        ("rule r { Z(a, b) -- x = Z(a^3, b) -- x }", "p = 5, a = 2, b = 0"),
        ("rule r { u: Z; u -- xs... = u: X; u -- xs... }", "p = 3, legs of xs = 1"),
        ("rule r { Z(0, a - b); Z(0, b - a) = Z }", "p = 3, a = 0, b = 0"),
        (
            "rule r where count(i) > 5 { for i { Z(a[i], 0) } = scalar 0 }",
            "p = 3, count(i) = 6, a = [0, 0, 0, 0, 0, 0]",
        ),
        (
            "rule r { for i { Z } = for i { Z }; scalar p^(count(i) * (count(i) - 1) * (count(i) - 2)) }",
            "p = 3, count(i) = 3",
        ),
    ] {
        assert_eq!(refutation(rule), (instance.to_owned(), Flaw::SidesDiffer), "{rule}");
    }
}

#[test]
fn a_rule_about_channels_is_compared_as_channels() {
    assert_eq!(statuses(&audit("mixed rule r { star = empty }")), [Status::OnlyTested]);
    assert_eq!(refutation("rule r { star = empty }").0, "p = 3");
    assert_eq!(refutation("mixed rule r { Z = empty }").0, "p = 3");
}

#[test]
fn a_division_by_zero_is_shown_on_an_instance() {
    let (instance, flaw) = refutation("rule r { x -M(z)-> y = x <-M(1/z)- y }");
    assert_eq!(instance, "p = 3, z = 0");
    assert_eq!(flaw, Flaw::Undefined(crate::rule::Undefined::DivisionByZero.into()));
}

#[test]
fn trust_goes_by_statement_and_never_by_name_or_keyword() {
    let audit = audit(
        "rule renamed { x -- Z -- y = x -- y }
         axiom mine { x -- Z -- Z -- y = x -- y }
         lemma good { x -- Z -- X -- X -- y = x -- y } by renamed; r_elim
         lemma leaning { x -- Z -- Z -- Z -- y = x -- y } by mine; renamed
         lemma above { x -- Z -- Z -- Z -- Z -- y = x -- y } by leaning; renamed
         rule never where a != a { Z(a, 0) = empty }",
    );
    use Status::*;
    assert_eq!(statuses(&audit), [Axiom, OnlyTested, Derived, PartlyDerived, PartlyDerived, Untested]);
    assert_eq!(audit.findings[4].rests_on, [("mine".to_owned(), OnlyTested)]);
}

#[test]
fn a_lemma_may_not_rest_on_itself_or_on_a_failure() {
    let audit = audit(
        "lemma a { x -- Z -- Z -- y = x -- y } by through
         strategy through = b
         lemma b { x -- Z -- Z -- y = x -- y } by a
         lemma own { x -- Z -- Z -- y = x -- y } by own
         lemma short { x -- Z -- Z -- y = x -- y } by g_elim
         lemma above { x -- Z -- Z -- y = x -- y } by short",
    );
    use Status::*;
    assert_eq!(statuses(&audit), [BadDerivation, BadDerivation, BadDerivation, BadDerivation, PartlyDerived]);
    assert!(matches!(&audit.findings[0].fault, Some(DerivationFault::Circular(names)) if names == &["a", "b", "a"]));
    assert!(matches!(&audit.findings[2].fault, Some(DerivationFault::Circular(names)) if names == &["own", "own"]));
    assert_eq!(audit.findings[4].rests_on, [("short".to_owned(), BadDerivation)]);
}
