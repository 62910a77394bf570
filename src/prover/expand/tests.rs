use std::sync::Arc;

use super::*;
use crate::algebra::Prime;
use crate::diagram::random::Recipe;
use crate::diagram::{Diagram, EdgeKind, Leg, Phase, VertexId, VertexKind};
use crate::limits::Limit;
use crate::proof::tests::{assert_true, chain, equating, normalising, run, valid};
use crate::proof::{Application, Basis, Graph, Report, Split, Step, StepTables, diagram_of};
use crate::rule::{Direction, Instance, Item, Rule};
use crate::semantics::instances;
use crate::syntax::Source;

const LIBRARY: &str = "
lemma chain3 { u: Z(a, b) -- v: Z -- w: Z(c, d); u -- xs...; w -- ys... = u: Z(a + c, b + d); u -- xs...; u -- ys... }
  by fusion(u = u, v = v); fusion(u = u, v = w)
lemma straight { x -- X -- X -- Z -- y = x -- y } by g_elim; r_elim
lemma straighter { x -- Z -- X -- X -- Z -- y = x -- y } by straight; g_elim
lemma swap { x -- Z -- y = x -- X -- X -- y } by g_elim meets r_elim
lemma zero_twice { Z(1, 0); Z -- X = Z(1, 0) } by both (zero_scalar; try root_p)
lemma pair_up { u: Z(a, b) -- u; u -- xs... = u: Z(a, b) -[2]- v: Z; u -- xs... } by skip meets fusion(u = u)
lemma broken { x -- Z -- Z -- y = x -- y } by g_elim
lemma atop { x -- Z -- Z -- Z -- y = x -- y } by g_elim; broken
rule tested { x -- Z(1, 0) -- Z(-1, 0) -- y = x -- y }
lemma upon { x -- Z(1, 0) -- Z(-1, 0) -- y = x -- Z -- y } by tested meets g_elim
";

fn library() -> Library {
    let mut library = Library::built_in();
    library.load_source(&Source::new("t.rules", LIBRARY), &Limits::default()).unwrap();
    library
}

/// A proof of what a strategy does.
fn running(strategy: &str, diagram: &str) -> String {
    let diagram =
        crate::syntax::read_diagram(&Source::new("t.zx", format!("prime 5\n{diagram}")), None, &Limits::default());
    crate::proof::tests::running(&library(), strategy, &diagram.unwrap())
}

fn expanded(text: &str, library: &Library, options: ExpandOptions) -> Result<String, String> {
    let mut out = Vec::new();
    expand("t.proof", text.as_bytes(), &mut out, library, &options).map_err(|error| error.to_string())?;
    Ok(String::from_utf8(out).unwrap())
}

/// Expands in full, and checks that the axioms prove the same claim.
#[track_caller]
fn assert_expands(text: &str, library: &Library) -> Report {
    let before = valid(text);
    let mut out = Vec::new();
    let steps = expand("t.proof", text.as_bytes(), &mut out, library, &ExpandOptions::default());
    let steps = steps.unwrap_or_else(|error| panic!("{error}\n{text}"));
    let after = run(std::str::from_utf8(&out).unwrap(), true).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let claim = |report: &Report| (report.claim.left.to_string(), report.claim.right.to_string(), report.claim.factor);
    assert_eq!((claim(&after), after.steps), (claim(&before), steps));
    assert_true(&after, text);
    after
}

#[test]
fn derivations_are_embedded_forwards_and_backwards() {
    let library = library();
    for (strategy, diagram, axioms) in [
        ("chain3", "outputs o q; o -H(2)- u: Z(1, 2) -- Z -- w: Z -- q; u -H- w; u -- w; u -H(3)- u; w -- w", 2),
        (
            "with { s: Z(1, 2) -H(2)- o } do ~chain3(c = 1, d = 2, ys = [o])",
            "outputs o q; o -- u: Z(1, 2) -H(2)- q; u -H- u",
            2,
        ),
        ("straighter", "outputs o q; o -H- Z -- X -- X -- Z -H- q", 3),
        ("straight", "a: X -- X -- Z -- a", 2),
        ("~straighter", "u: Z -H(2)- u", 3),
        ("swap; ~swap", "outputs o q; o -H- Z -- q", 4),
        ("pair_up; ~pair_up", "outputs o; o -H- u: Z(1, 1) -- u", 2),
    ] {
        let report = assert_expands(&running(strategy, diagram), &library);
        assert_eq!(report.steps_by(Basis::Axiom), axioms, "{strategy}");
    }
}

#[test]
fn a_derivation_through_zero_restores_the_scalar() {
    for scalar in ["omega^2 * sqrt(p)^3", "0"] {
        let text = running("zero_twice; ~zero_twice", &format!("Z(1, 0); Z -- X; scalar {scalar}"));
        assert_eq!(assert_expands(&text, &library()).steps_by(Basis::Definition), 6);
    }
}

#[test]
fn one_level_or_one_step_can_be_expanded() {
    let text = running("straighter; swap", "outputs o q r s; o -- Z -- X -- X -- Z -- q; r -- Z -- s");
    let rules = |levels, step| {
        let out = expanded(&text, &library(), ExpandOptions { levels, step, ..ExpandOptions::default() }).unwrap();
        valid(&out).uses.iter().map(|used| format!("{} {}", used.name, used.steps)).collect::<Vec<_>>().join(", ")
    };
    assert_eq!(rules(Some(1), None), "straight 1, g_elim 2, r_elim 1");
    assert_eq!(rules(Some(2), None), "g_elim 3, r_elim 2");
    assert_eq!(rules(None, Some(2)), "straighter 1, g_elim 1, r_elim 1");
    assert_eq!(rules(Some(1), Some(1)), "straight 1, g_elim 1, swap 1");
    let past = expanded(&text, &library(), ExpandOptions { step: Some(3), ..ExpandOptions::default() });
    assert!(past.unwrap_err().contains("there is no step 3: the proof has 2"));
}

#[test]
fn a_lemma_is_found_by_its_statement_and_not_its_name() {
    let text = running("straight", "outputs o q; o -- X -- X -- Z -- q").replace("straight", "swap");
    assert_eq!(assert_expands(&text, &library()).steps_by(Basis::Axiom), 2);
    let error = expanded(&text, &Library::built_in(), ExpandOptions::default()).unwrap_err();
    assert!(error.contains("step 1 cannot be expanded: `swap` has no derivation"), "{error}");
}

#[test]
fn a_missing_or_failing_derivation_is_named() {
    for (strategy, diagram, message) in [
        (
            "upon",
            "outputs o q; o -- Z(1, 0) -- Z(-1, 0) -- q",
            "in the derivation of `upon`: `tested` has no derivation",
        ),
        ("atop", "outputs o q; o -- Z -- Z -- Z -- q", "in the derivation of `atop`, which uses `broken`: "),
    ] {
        let error = expanded(&running(strategy, diagram), &library(), ExpandOptions::default()).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn expansion_stops_at_its_limit() {
    let text = running("repeat straight", "outputs o q; o -- X -- X -- Z -- X -- X -- Z -- q");
    let within = |steps| {
        let limits = Limits::default().with(Limit::Expansion, steps);
        expanded(&text, &library(), ExpandOptions { limits, ..ExpandOptions::default() })
    };
    let steps = valid(&within(100).unwrap()).steps;
    assert!(within(steps).is_ok());
    let error = within(steps - 1).unwrap_err();
    assert!(
        error.contains("step 2 cannot be expanded: over the limit of") && error.contains("--limit expansion=N"),
        "{error}"
    );
}

#[test]
fn merged_and_dropped_edges_become_rule_steps() {
    let first = "v: Z(0, 1); m: Z; n: Z; k: Z; v -H- m; v -H- n; m -H- n; v -H(0)- k";
    let text = chain(3, first, "complement v=v b=1", "m: Z(0, 2); n: Z(0, 2); k: Z; scalar -i * sqrt(p)^-3");
    let out =
        expanded(&text, &Library::built_in(), ExpandOptions { levels: Some(1), ..ExpandOptions::default() }).unwrap();
    valid(&out);
    let groups: Vec<&str> = out.lines().filter_map(|line| line.strip_prefix("by ")?.strip_suffix(" {")).collect();
    assert_eq!(groups, ["h_zero_edge", "complement", "h_sum", "h_zero_edge"]);
    assert_expands(&text, &Library::built_in());
}

/// A proof of one step, in a host where the instance's boundaries meet one another and carry H-boxes.
fn one_step(rule: &Arc<Rule>, direction: Direction, instance: &Instance, rng: &mut fastrand::Rng) -> String {
    let (prime, limits, (matched, written)) = (instance.prime, Limits::default(), rule.sides(direction));
    let side = instance.side(&rule.symbols, matched, &limits).unwrap();
    let boundaries = side.diagram.outputs().len();
    let mut host = Diagram::empty(prime);
    host.set_scalar(side.diagram.scalar().mul(Scalar::new(2, prime.element(1), 3), prime).unwrap());
    if rule.mixed {
        host.make_mixed();
    }
    for (_, kind) in side.diagram.vertices() {
        host.add_vertex(if kind == VertexKind::Boundary { VertexKind::Z(Phase::ZERO) } else { kind });
    }
    // Each boundary becomes one of two spiders.
    let mut image: Vec<Leg> = side.diagram.vertices().map(|(to, _)| Leg { to, kind: EdgeKind::Plain }).collect();
    image[..boundaries].iter_mut().for_each(|leg| leg.to = VertexId::new(rng.usize(..boundaries.min(2))));
    let mut splits = Vec::new();
    for (at, held) in matched.rests.iter().enumerate() {
        for (copy, legs) in side.rests[held.rest.0].iter().enumerate() {
            for leg in legs.iter().filter(|_| rng.bool()) {
                image[leg.index()].kind = EdgeKind::H(prime.element(leg.index() as i64 + 1));
            }
            if matched.rests[..at].iter().any(|other| other.node == held.node) {
                splits.push(Split { rest: held.rest, copy, legs: legs.iter().map(|leg| image[leg.index()]).collect() });
            }
        }
    }
    for edge in side.diagram.edges() {
        let [u, v] = edge.ends.map(|end| image[end.index()]);
        host.add_edge(u.to, v.to, edge.kind.max(u.kind).max(v.kind));
    }
    let holders: Vec<VertexId> = matched.rests.iter().flat_map(|held| &side.nodes[held.node.0]).copied().collect();
    for kind in [EdgeKind::Plain, EdgeKind::H(prime.element(1))].into_iter().filter(|_| !holders.is_empty()) {
        host.add_edge(holders[rng.usize(..holders.len())], holders[rng.usize(..holders.len())], kind);
    }
    let (mut nodes, mut fresh) = (side.nodes, host.vertex_count()..);
    for node in written.vertices.iter().map(|vertex| vertex.node.0) {
        let missing = rule.symbols.nodes[node].scope.size(&instance.counts) - nodes[node].len();
        nodes[node].extend(fresh.by_ref().take(missing).map(VertexId::new));
    }
    let application = Application {
        rule: rule.clone(),
        direction,
        apart: false,
        counts: instance.counts.iter().copied().map(Some).collect(),
        values: instance.values.clone(),
        nodes,
        ends: side.ends.iter().map(|ends| ends.iter().map(|end| image[end.index()].to).collect()).collect(),
        splits,
        quotient: Scalar::ONE,
    };
    let mut step = Step { application: Some(application), ..Step::default() };
    let mut graph = Graph::new(Arc::new(host));
    StepTables::default().perform(&mut graph, &mut step, &limits, None).unwrap();
    let mut writer = ProofWriter::new(Vec::new(), prime, rule.mixed);
    writer.begin_chain(graph.first()).and_then(|()| writer.step(&step)).unwrap();
    writer.end_chain(&diagram_of(&graph)).unwrap();
    String::from_utf8(writer.finish(None).unwrap()).unwrap()
}

#[test]
fn every_derived_lemma_expands_in_a_tangled_host() {
    let (library, mut rng, mut expansions) = (Library::built_in(), fastrand::Rng::with_seed(4), 0);
    for item in library.items().unwrap().iter().filter_map(Item::as_rule).filter(|item| item.derived) {
        let cases = instances(&item.rule, Prime::new(3).unwrap(), 8, 1);
        if let Some(instance) = rng.choice(&cases) {
            let direction = if rng.bool() { Direction::Forward } else { Direction::Backward };
            assert_expands(&one_step(&item.rule, direction, instance, &mut rng), &library);
            expansions += 1;
        }
    }
    assert!(expansions > 40);
}

#[test]
fn normalising_random_diagrams_rests_on_the_axioms_alone() {
    let (library, mut rng) = (Library::built_in(), fastrand::Rng::with_seed(4));
    for p in [3, 5, 7] {
        for (spiders, grounds) in [(2, 0), (4, 0), (6, 0), (3, 1), (6, 2)] {
            let diagram = Recipe::new(p).spiders(spiders).grounds(grounds).generate(&mut rng);
            let proof = if spiders == 2 { equating(&diagram, &mut rng) } else { normalising(&diagram) };
            assert_expands(&proof, &library);
        }
    }
}
