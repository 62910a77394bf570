use super::*;
use crate::algebra::Prime;
use crate::diagram::Diagram;
use crate::rule::{FamilyId, Instance, Item, Library, Scope, Symbol, Symbols, Terminal};
use crate::syntax::script::{ExprKind, Range};
use crate::syntax::{Source, assert_errors};

fn try_rule(text: &str) -> Result<Rule, Diagnostics> {
    let source = Source::new("t.rules", text.to_owned());
    parse_statement(&Span::new(&source, 0..text.len()), &Limits::default())
}

fn rule(text: &str) -> Rule {
    try_rule(text).unwrap_or_else(|errors| panic!("{errors}"))
}

#[test]
fn every_built_in_statement_parses_back_to_its_rule() {
    for item in Library::built_in().items().unwrap().iter().filter_map(|item| item.as_rule()) {
        assert!(!item.rule.statement.contains(['\n', '#']));
        assert_eq!(format!("{:?}", rule(&item.rule.statement)), format!("{:?}", item.rule));
    }
}

/// A side of an instance in which every family and rest has two members, and the variables are 1, 2, 3, ….
fn instance_side(symbols: &Symbols, own: &Symbols, pattern: &Pattern) -> Diagram {
    let prime = Prime::new(11).unwrap();
    let counts = vec![2; own.families.len()];
    let mut next = 1..;
    let mut fill = |var: &Symbol| next.by_ref().take(var.scope.size(&counts)).map(|n| prime.element(n)).collect();
    let values = own.vars.iter().map(&mut fill).collect();
    let arities = own.rests.iter().map(|rest| smallvec::smallvec![2; rest.scope.size(&counts)]).collect();
    Instance { prime, counts, values, arities }.side(symbols, pattern, &Limits::default()).unwrap().diagram
}

#[track_caller]
fn assert_is(diagram: &Diagram, text: &str) {
    let source = Source::new("t.zx", format!("prime 11; {text}"));
    let expected = syntax::read_diagram(&source, None, &Limits::default()).unwrap();
    assert!(diagram.isomorphism(&expected).is_some(), "{diagram}");
}

#[test]
fn sides_mean_what_they_say() {
    for (side, expected) in [
        ("x <-M(a)- y", "outputs x y; y -H- wire -H(-1)- x"),
        ("u: Z; u -M(a + 1)-> xs...", "outputs x y; u: Z -M(2)-> x; u -M(2)-> y"),
        ("for k in xs { u -- X(a[k], 0) -- xs[k] } u: Z", "outputs x y; x -- X(1, 0) -- u: Z -- X(2, 0) -- y"),
        ("x -- wire -- wire -H- wire -- y", "outputs x y; x -H- y"),
        ("a: wire -- wire -- wire -- a; b: wire -H- wire -- b", "a: wire -- a; b: wire -H- b"),
        ("for i { m[i]: Z(a[i], 0) }; for i < j { m[i] -M(a[j])-> m[j] }", "Z(1, 0) -M(2)-> Z(2, 0)"),
        ("for i { m[i]: Z }; for k { n[k]: X }; for i, k { m[i] -H- n[k] }", "a: Z -H- X -H- Z -H- X -H- a"),
        ("Z(i, p + 3^2) -[p % 4]- X; scalar -i / omega^2", "Z(1, 9) -[3]- X; scalar -i * omega^-2"),
        ("Z(100000000000000000000, -1/2); for i { scalar p^count(i) }", "Z(1, 5); scalar p^4"),
        ("x --\n Z(1,\n 2) # why\n -- y", "outputs x y; x -- Z(1, 2) -- y"),
    ] {
        let rule = rule(&format!("rule r {{ {side} = {side} }}"));
        assert_is(&instance_side(&rule.symbols, &rule.symbols, &rule.left), expected);
    }
}

#[test]
fn a_controlled_phase_may_be_absent_only_between_distinct_green_spiders() {
    let rule = rule("rule r { x -E(1)- u: Z -E(1)- u -E(1)- Z -E(1)- X = x -- Z }");
    let absent: Vec<bool> =
        rule.left.edges.iter().map(|edge| matches!(edge.link, crate::rule::Link::Phase(_))).collect();
    assert_eq!(absent, [false, false, true, false]);
    assert!(matches!(rule.left.edges[0].ends, [Terminal::Node(..), Terminal::End(..)]));
}

#[test]
fn a_rest_that_is_labelled_on_one_side_is_a_family_on_both() {
    let rule = rule("rule r { u: Z -- xs...; _1: X = u: X -H- xs...; X }");
    assert_eq!((&*rule.symbols.families, rule.symbols.rests.len()), (&["xs".to_owned()][..], 0));
    assert_eq!(rule.left.edges[0].scope, Scope::Each(FamilyId(0)));
    assert_eq!(rule.symbols.nodes.iter().map(|node| &*node.name).collect::<Vec<_>>(), ["u", "_1", "_2"]);
}

#[test]
fn guards_compare_in_the_field_unless_they_speak_of_integers() {
    let holds = |guard: &str| {
        let rule = rule(&format!("rule r where {guard} {{ Z(a, 0) = Z }}"));
        let prime = Prime::new(3).unwrap();
        let instance =
            Instance { prime, counts: vec![], values: vec![smallvec::smallvec![prime.element(2)]], arities: vec![] };
        rule.guards.iter().all(|guard| guard.holds(&instance).unwrap())
    };
    for guard in ["a == -1", "3 == 0", "p % 4 == 3", "p != 0", "int(a) != -1 and int(a) >= 2", "p < 3 or not a == 0"] {
        assert!(holds(guard), "{guard}");
        assert!(!holds(&format!("not ({guard})")), "{guard}");
    }
}

#[test]
fn a_statement_is_the_same_under_other_names_only() {
    let original = rule("axiom a where z != 0 { u: Z(z, 0); for i { u -H- x[i] } = u: X; for i { u -- x[i] } }");
    let renamed = "rule b where y != 0 { v: Z(y, 0); for k { v -H(1)- o[k] } = v: X(0, 0); for k { o[k] -- v } }";
    assert!(original.same_statement(&rule(renamed)));
    assert_eq!(original.key(), rule(renamed).key());
    for (old, new) in
        [("rule", "mixed rule"), ("where y != 0", ""), ("!=", "=="), ("H(1)", "H(2)"), ("= v: X", "= v: Z")]
    {
        assert!(!original.same_statement(&rule(&renamed.replace(old, new))), "{new}");
    }
}

fn load(text: &str) -> Result<Vec<Item>, Diagnostics> {
    Library::built_in().load_source(&Source::new("t.rules", text.to_owned()), &Limits::default())
}

#[test]
fn each_diagram_of_a_derivation_has_its_own_vertices() {
    let text = "lemma l { u: Z(a, 0) -- xs...; X -- y = u: X -- xs...; Z -- y } by s
        = { u: X(a, a) -H- xs...; m: Z -- y } by s
        = { for k in xs { m[k]: Z -- xs[k]; m[k] -- u }; u: Z -- y; scalar p^count(xs) } by s";
    let item = load(text).unwrap()[0].as_rule().unwrap().clone();
    let derivation = Library::built_in().derivation(&item).unwrap().unwrap();
    let expected = [
        "outputs y a b; a -H- X(1, 1) -H- b; Z -- y",
        "outputs y a b; a -- Z -- u: Z -- Z -- b; u -- y; scalar p^2",
        "outputs y a b; a -- X -- b; Z -- y",
    ];
    assert_eq!(derivation.links.len(), expected.len());
    for (link, expected) in derivation.links.iter().zip(expected) {
        assert_is(&instance_side(&derivation.symbols, &item.rule.symbols, &link.goal), expected);
    }
    assert_eq!((item.rule.symbols.families.len(), item.rule.symbols.rests.len()), (0, 1));
}

#[test]
fn faults_in_a_side_have_their_messages_and_places() {
    let cases = [
        (
            "x -- Z = Z -- y",
            "2:1: the open end `x` is on the left side but not on the right\n2:15: the open end `y` is on the right side but not on the left",
        ),
        ("Z -- x -- Z = empty", "2:6: the open end `x` is used twice on one side"),
        ("x = empty", "2:1: the open end `x` has no edge"),
        ("u: Z; u: X = empty", "2:7: `u` is declared twice on one side"),
        ("u: Z = u -- Z", "2:8: `u` is an open end here, but a vertex elsewhere"),
        ("a: Z(a, 0) = empty", "2:1: `a` is a vertex here, but a variable elsewhere"),
        (
            "Z -- ground -- Z = star -- Z",
            "2:6: a `ground` has exactly one leg, but this one has 2\n2:20: a `star` has no legs, but this one has 1",
        ),
        (
            "w: wire; for i { w -- Z } = empty",
            "2:1: a `wire` has exactly two legs, but `w` has a number that depends on a family's size",
        ),
        ("x -[2]- Z = x -- Z", "2:3: `-[n]-` must join two spiders"),
        ("x -- xs... = empty", "2:6: a rest must be joined to a spider"),
        ("u: Z; for i { u -- xs... } = empty", "2:20: a rest and its spider need the index of the `for` round them"),
        ("for i { Z -H- xs[i]... } = empty", "2:11: the edge to a rest inside a `for` must be plain"),
        ("for i { Z -- x } = empty", "2:14: the open end `x` would get an edge on every pass of this `for`"),
        ("for i { u: Z } = empty", "2:9: `u` is declared inside a `for`, so it needs the index"),
        ("for i < j { u[i]: Z } = empty", "2:13: `u` cannot be declared in a `for` with two indices"),
        ("for i { for k { Z } } = empty", "2:9: a `for` cannot stand inside another"),
        ("for i, i { Z } = empty", "2:8: the two indices of a `for` need different names"),
        ("for i, k in xs { Z } = empty", "2:13: `in` goes with one index, or with a pair `i < j`"),
        ("Z(w[i], 0) = empty", "2:5: `i` is not the index of a `for` round this"),
        (
            "for i { u[i]: Z } = for k { u[k]: Z }",
            "2:29: `u` belongs to the family `k` here, but belongs to the family `i` elsewhere",
        ),
        ("for i { Z(w[i], w) } = empty", "2:17: `w` has no index here, but belongs to the family `i` elsewhere"),
        ("for i { scalar i } = empty", "2:16: `i` is an index here, and has no value of its own"),
        ("Z -[n]- X = empty", "2:5: `n` is in Z_p, but an integer is needed here"),
        ("scalar p^(1/2) = empty", "2:10: `/` divides in Z_p, but an integer is needed here"),
        ("scalar p^(2^2) = empty", "2:10: an integer in a rule has no powers; write the product out"),
        ("scalar p^99999999999999999999 = empty", "2:10: this integer is past the fixed limit of 64 bits"),
        ("scalar p^count(i) = empty", "2:16: `i` is not the index of a family of this rule"),
        ("scalar 2 = scalar gaus(1)", "2:8: expected a scalar\n2:19: unknown function `gaus`"),
        (
            "scalar sqrt(2) = scalar int(1)",
            "2:8: the only square root is `sqrt(p)`\n2:25: `int(…)` is an integer, not a scalar",
        ),
        ("Z(int(), 0) = Z(1 == 1, 0)", "2:3: `int` takes one argument\n2:17: expected an element of Z_p"),
    ];
    assert_errors(&cases, |text| try_rule(&format!("rule r {{\n{text} }}")));
}

#[test]
fn faults_in_guards_derivations_and_queries_have_their_messages_and_places() {
    let guards = [
        ("b != 0", "2:1: `b` is not a variable of either side of the rule"),
        ("a", "2:1: expected a comparison, such as `z != 0`"),
        ("a < 2", "2:1: `a` is in Z_p, but an integer is needed here"),
        ("w[i] != 0", "2:3: a guard cannot use the variables of a family"),
    ];
    assert_errors(&guards, |text| try_rule(&format!("rule r where\n{text} {{ for i {{ Z(a, w[i]) }} = empty }}")));
    let middles = [
        ("{ Z }", "2:3: this diagram lacks the lemma's open end `x`"),
        ("{ x -- y }", "2:8: `y` is not an open end of either side of the rule"),
        ("{ x -- Z(b, 0) }", "2:10: `b` is not a variable of either side of the rule"),
        ("{ x -- Z(_, 0) }", "2:10: `_` cannot stand here, since nothing could give it a value"),
        ("{ for i { Z } }", "2:7: `i` is not the index of a family of this rule"),
    ];
    assert_errors(&middles, |text| load(&format!("lemma l {{ x -- Z = x -- X }} by s =\n{text} by s")));
    let queries = [
        ("u -- xs...", "1:13: a strategy's pattern has no rests, since its vertices may have other legs anyway"),
        ("u -E(1)- v", "1:10: a strategy's pattern has no `-E(w)-` or `-[n]-` edges"),
        ("scalar p", "1:8: a strategy's pattern has no `for` or `scalar`"),
    ];
    assert_errors(&queries, query);
}

fn query(pattern: &str) -> Result<Query, Diagnostics> {
    let expr = syntax::parse_expression(&Source::new("t", format!("some {{ {pattern} }}")), &Limits::default())?;
    let ExprKind::Some(selection) = expr.kind else { panic!("not a selection") };
    let Range::Pattern(side) = selection.range else { panic!("not a pattern") };
    Query::compile(&side)
}

#[test]
fn a_query_takes_any_vertex_and_any_label() {
    let Query { symbols, pattern } = query("n -H(_)- v: Z(_, b) -- w: wire; v -- _").unwrap();
    let names = |symbols: &[Symbol]| symbols.iter().map(|symbol| symbol.name.clone()).collect::<Vec<_>>();
    assert_eq!(names(&symbols.vars), ["_1", "_2", "b"]);
    assert_eq!(names(&symbols.nodes), ["n", "v", "w", "_3"]);
    assert_eq!(pattern.vertices.iter().filter(|vertex| vertex.kind == NodeKind::Any).count(), 2);
    assert_eq!(pattern.edges.len(), 3);
}

#[test]
fn a_divisor_that_can_be_zero_is_reported_with_a_witness() {
    let lints = |text: &str| {
        let (guard, side) = text.split_once('|').unwrap();
        let items = load(&format!("rule r {guard} {{ Z(a, b) =\n{side} }}"))?;
        Err::<(), _>(Diagnostics(items[0].as_rule().unwrap().lints()))
    };
    let cases = [
        ("|Z(1/a, 2/a)", "2:5: possible division by zero: `a` can be 0, for example at p = 3, a = 0"),
        (
            "where a != 0|Z(1/(8*a^2), b^-1)",
            "2:14: possible division by zero: `b` can be 0, for example at p = 3, b = 0",
        ),
        (
            "where a != 0|Z(1/(a - 1), 0)",
            "2:5: possible division by zero: `(a - 1)` can be 0, for example at p = 3, a = 1",
        ),
        ("|Z(1/202, 0)", "2:5: possible division by zero: `202` can be 0, for example at p = 101"),
        ("|scalar p^(1 % int(a))", "2:15: possible division by zero: `int(a)` can be 0, for example at p = 3, a = 0"),
        ("|scalar 1/0", "2:10: possible division by zero: `0` can be 0, for example at p = 3"),
        ("where a*b != 0 and a != b|Z(1/a, 1/(b - a))", ""),
        ("where p != 3|Z(1/3, a^int(b)); scalar gauss(a)^-1", ""),
    ];
    assert_errors(&cases, lints);
}
