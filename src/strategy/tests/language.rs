//! Each form of the strategy language, and each of its errors.

use super::{diagram, engine_with, run_checked};
use crate::limits::{Limit, Limits};
use crate::strategy::{Options, RunError};

const CHAIN: &str = "prime 5; inputs x; outputs y; x -- u: Z(1, 0) -- v: Z(2, 1) -- w: Z -H(2)- r: X(0, 3) -- y";

const RULES: &str = "
strategy forever = forever
strategy grow(n, o) = if n > 0 then (~g_elim(x = o); grow(n - 1, o))
shape endless(v) = endless(v)
rule halve { u: Z(a, b); u -- xs... = u: Z(a / b, b); u -- xs... }
rule trade { u: Z(1, 0) -- v: Z(2, 1); u -- xs...; v -- ys... = u: Z(2, 1) -- v: Z(1, 0); u -- ys...; v -- xs... }
";

fn run_on(start: &str, strategy: &str, limits: Limits) -> Result<String, RunError> {
    let mut engine = engine_with(RULES, limits);
    let script = engine.parse(strategy)?;
    let result = run_checked(&mut engine, &script, &diagram(start), Options::default())?.to_string();
    Ok(result.lines().skip_while(|line| !line.contains([':', '-'])).collect::<Vec<_>>().join("; "))
}

fn run(strategy: &str) -> String {
    run_on(CHAIN, strategy, Limits::default()).unwrap_or_else(|error| panic!("{error}"))
}

/// With the chain's vertices in sight by their names.
fn named(strategy: &str) -> String {
    format!("with {{ x -- u: Z(1, 0) -- v -- w -H(_)- r -- y }} do ({strategy})")
}

#[test]
fn a_failure_leaves_nothing_behind() {
    for strategy in
        ["try (fusion; fusion; fusion)", "(repeat fusion; ~colour; fail) | skip", "if can fusion then skip else fail"]
    {
        assert_eq!(run(strategy), run("skip"), "{strategy}");
    }
}

#[test]
fn strategies_choose_as_they_are_told() {
    let fused_first = "u: Z(3, 1); w: Z; r: X(0, 3); x -- u; y -- r; u -- w; w -H(2)- r";
    for strategy in [
        "fusion where a == 1".into(),
        "fusion where a + c == 3 order by a".into(),
        "any fusion; if no { _u: Z(3, 1) -- _x } where boundary(_x) then fail".into(),
        "with { n: Z(_, _) -- m: Z(_, _) } order by position(n) do fusion at n, m".into(),
        named("fusion(v = v, u = u)"),
        named("fusion(xs = [x], ys = [w])"),
        named("let both = neighbours(v) - [w]; each n in both do fusion at n"),
    ] {
        assert_eq!(run(&strategy), fused_first, "{strategy}");
    }
}

#[test]
fn a_step_takes_parameters_and_names_what_it_makes() {
    let split = named(
        "~fusion(c = 2, d = 0, ys = [w]) at v as (v = fresh); assert degree(fresh) == 2 and member(w, neighbours(fresh))",
    );
    assert!(run(&split).contains("v: Z(0, 1); w: Z; r: X(0, 3); v0: Z(2, 0)"), "{}", run(&split));
    assert_eq!(run(&named("grow(3, x); repeat g_elim where no { _z }")).matches(": Z;").count(), 4);
    assert_eq!(run("trade"), "u: Z(2, 1); v: Z(1, 0); w: Z; r: X(0, 3); x -- v; y -- r; u -- v; u -- w; w -H(2)- r");
}

#[test]
fn expressions_have_their_documented_values() {
    run(&named(
        "assert 7 % p == 2 and 1/2 == 3 and 2^10 == 1024 and int(-1) == 4 and chi(2) == 1 and root(4) == 2;
         assert [k*k for k in range(4) where k > 0 order by -k] == [9, 4, 1] and tail([1, 2])[0] == 2;
         assert weight(w, r) == 2 and position(r) == 1 and position(v) == 2 and outer_degree(u) == 1;
         assert inner(v) and not inner(u) and not grounded(u) and not is_mixed and not is_zero and scalar_root == 0;
         assert min([3, 1, 2]) == 1 and max([u, w, v]) == w and -w < -u and grounded_degree(v) == 0;
         assert edges_among([u, v, w, u]) == 2 and edges_among([u, w]) == 0;
         assert sweep(u) < sweep(v) and sweep(v) < sweep(w); fusion at u, v; assert not exists(v)",
    ));
}

#[test]
fn open_ends_may_meet_in_the_host() {
    for (start, strategy, expected) in [
        ("prime 3; u: Z -[2]- v: Z", "fusion", "u: Z; u -- u"),
        ("prime 3; u: Z -- u", "g_elim", "v0: wire; v0 -- v0"),
        ("prime 3; u: X -H(2)- u", "~colour", "u: Z; v0: wire; v1: wire; u -H- v0; u -H- v1; v0 -H(2)- v1"),
    ] {
        assert_eq!(run_on(start, strategy, Limits::default()).unwrap(), expected);
    }
    let error = run_on("prime 3; u: Z -H- u", "colour", Limits::default()).unwrap_err();
    assert!(error.to_string().contains("dangling edge"), "{error}");
}

#[test]
fn a_failure_says_which_condition_failed() {
    for (strategy, message) in [
        ("fusion at r", "wrong kind: `u` must be a green spider, but r is X(0, 3)"),
        ("g_elim at u", "wrong label: u is Z(1, 0), which does not fit an unnamed green spider"),
        ("fusion at u, w", "missing edge: nothing at u fits the plain edge from `u` to `v`"),
        ("complement at w", "the guard fails: `b != 0`"),
        ("complement at v", "dangling edge: v has a leg that the pattern does not give `v`"),
        ("fusion at u, v where a == 0", "the `where` condition is false"),
        ("~zero_scalar", "`scalar 0` matches only a diagram whose scalar is 0"),
        ("ground_hadamard", "holds only for channels"),
        ("assert graph_like", "`(no { v: X(_, _) })` at rules/pipeline.rules"),
        ("fail", "the strategy reached `fail`"),
    ] {
        let error = run_on(CHAIN, &named(strategy), Limits::default()).unwrap_err();
        assert!(matches!(error, RunError::Failed(_)) && error.to_string().contains(message), "{strategy}: {error}");
    }
}

#[test]
fn the_nearest_miss_is_not_at_a_boundary() {
    for (strategy, message) in [
        ("fusion", "nearest: wrong kind: `v` must be a green spider, but r is X(0, 0)"),
        ("minus_one", "does not match: wrong kind: the pattern has a star, and the diagram has none"),
        ("with { r: X } do g_elim at r", "wrong kind: the pattern has a green spider here, but r is X(0, 0)"),
    ] {
        let error = run_on("prime 3; inputs a; a -- Z -- r: X", strategy, Limits::default()).unwrap_err();
        assert!(error.to_string().contains(message), "{strategy}: {error}");
    }
}

#[test]
fn a_long_pattern_is_found_again_after_a_change_and_needs_little_stack() {
    let chain = |last: &str| format!("x -- Z(1, 1) {}-- {last} -- y", "-- Z ".repeat(1500));
    let rules = format!("rule long {{ {} = x -- Z(3, 3) -- y }}", chain("Z(2, 0)"));
    let start = diagram(&format!("prime 5; inputs x; outputs y; {}", chain("Z(1, 0) -- Z(1, 0)")));
    let run = move || {
        let mut engine = engine_with(&rules, Limits::default());
        let script = engine.parse("repeat (long | fusion where a == 1 and c == 1)").unwrap();
        engine.run(&script, &start, Options::default()).unwrap().diagram.vertex_count()
    };
    assert_eq!(std::thread::Builder::new().stack_size(512 << 10).spawn(run).unwrap().join().unwrap(), 3);
}

#[test]
fn a_mistake_or_a_limit_stops_the_run_with_its_place_and_cause() {
    let limits = Limits::default().with(Limit::Steps, 50_000);
    for (strategy, message) in [
        ("fusoin", "<strategy>:1:1: there is no rule or strategy `fusoin`"),
        ("fusoin", "did you mean `fusion`?"),
        ("rescale", "`rescale` is used without its parameters: a match does not determine g"),
        ("bigebra_mn", "the family `i` has no root"),
        ("fusion(q = 1)", "`fusion` has nothing called `q`"),
        ("fusion(1)", "a rule's argument needs its name"),
        ("fusion(a = 1, a = 2)", "gives the same thing a second time"),
        ("fusion as v", "`fusion` leaves no vertex `v`"),
        ("grow(1)", "`grow` takes the arguments (n, o)"),
        ("~grow", "only a rule takes `~`"),
        ("assert iner(1)", "did you mean `inner`?"),
        ("assert degree(1) == 0", "expected a vertex, but this is an integer"),
        ("assert [1][1] == 0", "index 1 is outside a list of 1"),
        ("assert 1/5 == 0", "division by zero"),
        ("assert 2^64 == 0", "past the fixed limit of 64 bits"),
        ("assert root(2) == 0", "2 is not a square"),
        ("halve where b == 0", "in a step by `halve`: division by zero"),
        ("forever", "`forever` recurses without end"),
        ("with { v } do assert endless(v)", "`endless` recurses without end"),
        ("skip; repeat skip", "<strategy>:1:7: the strategy has not stopped, and this loop was in round 50001"),
        ("repeat (try fusion; repeat (~g_elim; try fusion))", "<strategy>:1:21: the strategy has not stopped"),
        ("repeat ~g_elim", "over the limit of 50000 steps; raise it with `--limit steps=N`"),
    ] {
        let error = run_on(CHAIN, strategy, limits).unwrap_err();
        assert!(matches!(error, RunError::Stopped(_)) && error.to_string().contains(message), "{strategy}: {error}");
    }
}

#[test]
fn repeat_finds_the_matches_that_its_own_steps_make_possible() {
    // Each colour change lets a spider that was already searched be removed.
    let start = "prime 5; outputs o; a: Z(0, 1) -H- b: Z(0, 1) -H- c: Z(0, 2) -H- d: X -- o";
    let result =
        run_on(start, "repeat (complement | ~colour | with { k: wire } do ~g_elim(x = k))", Limits::default()).unwrap();
    let again = format!("prime 5; outputs o; {result}");
    assert!(matches!(run_on(&again, "complement", Limits::default()), Err(RunError::Failed(_))), "{result}");
}
