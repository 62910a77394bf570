//! These use only what the crate exports.

use crate::{
    Diagram, DiagramBuilder, Direction, Equality, Error, ErrorKind, Library, Limit, Limits, Prime, Proof, Reader,
    Rewriter, Scalar, Session, Side,
};

const CHAIN: &str = "prime 5; inputs a; outputs b; a -- s: Z(1, 0) -- t: Z(2, 0) -- b";

fn diagram(text: &str) -> Diagram {
    text.parse().unwrap()
}

fn same(a: &Diagram, b: &Diagram) -> bool {
    a.same_meaning(b, Limits::default()).unwrap()
}

#[track_caller]
fn assert_error<T: std::fmt::Debug>(result: Result<T, Error>, kind: ErrorKind, message: &str) {
    let error = result.unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(message), "{error:?}");
}

#[test]
fn values_and_errors_cross_threads() {
    fn is_shared<T: Send + Sync + 'static>() {}
    is_shared::<(Diagram, Library, Proof, Error)>();
}

#[test]
fn a_built_diagram_is_the_one_that_its_text_gives() {
    let prime = Prime::new(7).unwrap();
    let mut builder = DiagramBuilder::new(prime);
    let (z, input, x, output, ground) =
        (builder.z(-1, 9), builder.input(), builder.x(2, 3), builder.output(), builder.ground());
    builder.multiplier(input, z, 3).h_edge(z, x, 2).edge(x, output).edge(z, ground).star();
    builder.scalar(Scalar::from_powers(prime, -1, 8, -2).unwrap());
    let built = builder.finish().unwrap();
    let written = "prime 7; inputs a; outputs b; a -M(3)-> z: Z(6, 2) -H(2)- X(2, 3) -- b; z -- ground; star
                   scalar -i * omega * p^-1";
    assert!(built.isomorphism(&diagram(written)).is_some(), "{built}");
    assert_eq!(built.vertex_named(&built.name_of(x).unwrap()), Some(x));
    for text in [built.to_string(), built.to_json()] {
        assert!(built.isomorphism(&diagram(&text)).is_some(), "{text}");
    }
    let proof = Rewriter::default().prove_normalise(&built).unwrap();
    assert!(same(proof.right(), &built));
}

#[test]
fn a_builder_refuses_what_is_no_diagram() {
    let (five, seven) = (Prime::new(5).unwrap(), Prime::new(7).unwrap());
    let mut builder = DiagramBuilder::new(five);
    let (_, stranger) = (builder.input(), builder.wire());
    let both = "the boundary `i0` has 0 edges; it needs exactly one\na `wire` has exactly two legs, but `v0` has 0";
    assert_error(builder.finish(), ErrorKind::Input, both);
    let mut builder = DiagramBuilder::new(five);
    builder.edge(stranger, stranger);
    assert_error(builder.finish(), ErrorKind::Input, "a vertex of another diagram");
    let mut builder = DiagramBuilder::new(five);
    builder.scalar(Scalar::from_powers(seven, 0, 6, 0).unwrap());
    assert_error(builder.finish(), ErrorKind::Input, "belongs to a larger prime than 5");
    assert_error(Scalar::from_powers(five, 1, 0, 0), ErrorKind::Input, "`i` needs p ≡ 3 (mod 4)");
    assert_error(Scalar::from_powers(five, 0, 0, i64::MIN), ErrorKind::Input, "past the fixed limit");
}

#[test]
fn an_error_tells_a_no_from_a_limit_from_bad_input() {
    let (chain, mut rewriter) = (diagram(CHAIN), Rewriter::default());
    assert_error(rewriter.run("g_elim at s", &chain), ErrorKind::No, "wrong label");
    assert_error(rewriter.run("fusoin", &chain), ErrorKind::Input, "did you mean `fusion`?");
    assert_error(rewriter.compare(&chain, &diagram("prime 3"), Equality::Exact), ErrorKind::Input, "primes differ");
    assert_error(Reader::new().diagram_file("-"), ErrorKind::Input, "./-: cannot read it");
    assert_error("zxp proof 1".parse::<Proof>(), ErrorKind::Input, "<text>:");
    let limited = |limit| Limits::default().with(limit, 3);
    for limit in [Limit::FileSize, Limit::Vertices] {
        assert_error(Reader::new().limits(limited(limit)).diagram(CHAIN), ErrorKind::Limit(limit), "limit of 3");
    }
    let endless = Rewriter::new(&Library::built_in(), limited(Limit::Steps)).run("repeat ~g_elim", &chain);
    assert_error(endless, ErrorKind::Limit(Limit::Steps), "has not stopped");
    let proof = rewriter.prove_normalise(&chain).unwrap();
    assert_error(proof.expand_into(&Library::built_in(), &mut [0; 9][..]), ErrorKind::Output, "whole buffer");
}

#[test]
fn each_limit_gives_its_own_kind_whatever_a_message_says() {
    let (chain, library) = (diagram(CHAIN), Library::built_in());
    let limited = |limit| Limits::default().with(limit, 1);
    for (limit, strategy) in [
        (Limit::Vertices, "~g_elim"),
        (Limit::Edges, "skip"),
        (Limit::Recursion, "canonical"),
        (Limit::WorkingMemory, "let all = [1, 2] + [3]; skip"),
        (Limit::Pattern, "fusion"),
        (Limit::Nesting, "((skip))"),
    ] {
        assert_error(Rewriter::new(&library, limited(limit)).run(strategy, &chain), ErrorKind::Limit(limit), "limit");
    }
    let listed = Session::new(chain.clone(), &library, limited(Limit::Matches)).matches("fusion");
    assert_error(listed, ErrorKind::Limit(Limit::Matches), "limit");
    let proof = Rewriter::default().prove_normalise(&chain).unwrap().to_string();
    let expanded = Reader::new().limits(limited(Limit::Expansion)).proof(proof).unwrap().expand(&library);
    assert_error(expanded, ErrorKind::Limit(Limit::Expansion), "limit");
    assert_error(Reader::new().diagram_file("`--limit steps=N`"), ErrorKind::Input, "cannot read it");
}

#[test]
fn equality_is_exact_or_up_to_a_scalar() {
    let (a, b, mut rewriter) = (diagram(&format!("{CHAIN}; scalar omega")), diagram(CHAIN), Rewriter::default());
    assert!(!same(&a, &b) && !rewriter.compare(&a, &b, Equality::Exact).unwrap().is_equal());
    assert_error(rewriter.prove_equal(&a, &b, Equality::Exact), ErrorKind::No, "only in the scalar");
    assert_eq!(rewriter.compare(&a, &b, Equality::UpToScalar).unwrap().factor(), Some(a.scalar()));
    assert_eq!(rewriter.prove_equal(&a, &b, Equality::UpToScalar).unwrap().factor(), a.scalar());
}

#[test]
fn a_walk_goes_through_both_chains_and_keeps_the_meaning() {
    let (a, b) = (diagram(CHAIN), diagram("prime 5; inputs x; outputs y; x -- X -- X -- Z(3, 0) -- y"));
    let proof: Proof = Rewriter::default().prove_equal(&a, &b, Equality::Exact).unwrap().to_string().parse().unwrap();
    let steps: Vec<_> = proof.steps().collect();
    assert_eq!(steps.len(), proof.steps().len());
    assert!(steps.iter().all(|step| same(step.before(), &a) && same(step.after(), &a)));
    let chains: Vec<_> = steps.chunk_by(|x, y| x.side() == y.side()).collect();
    assert_eq!([chains[0][0].side(), chains[1][0].side()], [Side::Left, Side::Right]);
    assert!(chains[1][0].before().isomorphism(&b).is_some());
    for pair in chains.iter().flat_map(|chain| chain.windows(2)) {
        assert_eq!(pair[0].after().to_string(), pair[1].before().to_string());
    }
    let last = proof.steps().nth(steps.len() - 1).unwrap();
    assert_eq!(last.after().to_string(), steps[steps.len() - 1].after().to_string());
    assert!(proof.steps().nth(usize::MAX).is_none());
}

#[test]
fn a_step_gives_its_rule_and_values() {
    let proof = Rewriter::default().prove_run("fusion at t, s", &diagram(CHAIN)).unwrap();
    let step = proof.steps().next().unwrap();
    assert_eq!((step.rule(), step.direction()), (Some("fusion"), Some(Direction::Forward)));
    assert_eq!(step.vertices(), [("u", vec!["t".to_owned()]), ("v", vec!["s".to_owned()])]);
    let values: Vec<_> = step.values().into_iter().map(|(name, values)| (name, values[0].value())).collect();
    assert!(values.contains(&("a", 2)) && values.contains(&("c", 1)), "{values:?}");
    proof.check_axioms_only().unwrap();
    assert_error(proof.to_string().replace("Z(3, 0)", "Z(4, 0)").parse::<Proof>(), ErrorKind::No, "invalid");
}

#[test]
fn a_false_rule_rewrites_and_proves_nothing() {
    let mut library = Library::built_in();
    assert_error(Reader::new().rules(&mut library, "rule drop {"), ErrorKind::Input, "<text>:1:");
    Reader::new().rules(&mut library, "rule drop { x -- Z(1, 0) -- y = x -- y }").unwrap();
    let (chain, mut rewriter) = (diagram(CHAIN), Rewriter::new(&library, Limits::default()));
    assert!(!same(&rewriter.run("drop", &chain).unwrap(), &chain));
    assert_error(rewriter.prove_run("drop", &chain), ErrorKind::No, "step 1 is invalid");
}

#[test]
fn random_moves_keep_the_meaning_and_always_have_a_proof() {
    let calls = ["fusion", "~g_elim", "~r_elim", "colour", "~colour", "g_elim", "complement", "pivot"];
    for seed in 0..20 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let recipe = crate::diagram::random::Recipe::new([3, 5, 7][seed as usize % 3]);
        let first = recipe.spiders(5).generate(&mut rng);
        let mut session = Session::new(first.clone(), &Library::built_in(), Limits::default());
        for _ in 0..25 {
            match rng.usize(..8) {
                0 => _ = session.undo(),
                1 => _ = session.redo(),
                2 => _ = session.run(["graph_like", "canonical"][rng.usize(..2)]).unwrap(),
                _ => {
                    let matches = session.matches(rng.choice(calls).unwrap()).unwrap();
                    rng.choice(&matches).into_iter().for_each(|found| session.apply(found).unwrap());
                }
            }
        }
        let proof = session.proof().unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert!(same(session.diagram(), &first), "seed {seed}");
        assert!(proof.left().isomorphism(&first).is_some() && proof.right().isomorphism(session.diagram()).is_some());
    }
}

#[test]
fn an_interrupt_stops_a_run_and_changes_nothing() {
    let mut session = Session::new(diagram(CHAIN), &Library::built_in(), Limits::default());
    session.stop_at(std::sync::Arc::new(true.into()));
    assert_error(session.run("repeat ~g_elim"), ErrorKind::Input, "interrupted");
    assert!(!session.undo());
}
