//! The dense block and the listed update against the plain path.

use fastrand::Rng;

use super::{engine_with, run_checked};
use crate::algebra::{Prime, Zp};
use crate::diagram::{Diagram, EdgeKind, Name, Phase, VertexId, VertexKind};
use crate::limits::Limits;
use crate::rewrite::{Applier, Path};
use crate::rule::{Direction, Library};
use crate::semantics::Meaning;
use crate::strategy::Options;

/// Each side of every change of word size, for a weight and for a sum of products.
const PRIMES: [u64; 16] =
    [3, 5, 7, 43, 47, 127, 131, 251, 257, 11_579, 11_587, 65_521, 65_537, 759_250_111, 759_250_133, (1 << 31) - 1];

const PATHS: [Path; 3] = [Path::Plain, Path::Fast { dense_from: 0 }, Path::Fast { dense_from: usize::MAX }];

const RULES: &str = "
rule my_own where beta != 0 {
  for k { far[k]: Z(s[k], t[k]) -E(weight[k])- centre; far[k] -- more[k]... }; centre: Z(alpha, beta)
= for k { far[k]: Z(s[k] - weight[k]*alpha/beta, t[k] - weight[k]*weight[k]/beta); far[k] -- more[k]... }
  for k < l { far[l] -E(-(weight[l]/beta)*weight[k])- far[k] }
  scalar gauss(beta) * omega^(-alpha^2/(8*beta)) }
rule scale where g != 0 {
  v: Z(a, b); for i { v -E(w[i])- n[i]: Z(c[i], d[i]); n[i] -- rest[i]... }
= v: Z(g*a, g^2*b); for i { v -E(g*w[i])- n[i]: Z(c[i], d[i]); n[i] -- rest[i]... } }
rule lopsided {
  v: Z; for i { v -E(w[i])- n[i]: Z(c[i], d[i]); n[i] -- rest[i]... }
= for i { n[i]: Z(c[i], d[i]); n[i] -- rest[i]... }; for i < j { n[i] -E(w[i]*w[j]^2)- n[j] } }
strategy eliminate =
  each { v: Z(_, _) } where inner(v) order by v do (
    try scale(g = 2) at v;
    (my_own(centre = v) | with { v -H(_)- n: Z(_, _) } where inner(n) order by n do pivot at v, n)
  )
";

/// Mostly graph-like, with a few plain, parallel and zero edges for the fast paths to cope with.
fn dense_diagram(prime: Prime, spiders: usize, inner: usize, rng: &mut Rng) -> Diagram {
    let mut diagram = Diagram::empty(prime);
    let label = |rng: &mut Rng| prime.element(if rng.u8(..3) == 0 { 0 } else { rng.i64(..) });
    let vertices: Vec<_> =
        (0..spiders).map(|_| diagram.add_vertex(VertexKind::Z(Phase { a: label(rng), b: label(rng) }))).collect();
    for (at, &u) in vertices.iter().enumerate() {
        for &v in &vertices[..at] {
            let weight = label(rng);
            if !weight.is_zero() {
                diagram.add_edge(u, v, EdgeKind::H(weight));
            }
        }
        if at >= inner {
            let output = diagram.add_output(Name::new(&format!("o{at}")));
            diagram.add_edge(u, output, EdgeKind::Plain);
        }
    }
    for _ in 0..rng.usize(..3) {
        let [u, v] = [(); 2].map(|()| vertices[rng.usize(..spiders)]);
        diagram.add_edge(u, v, if rng.bool() { EdgeKind::Plain } else { EdgeKind::H(label(rng)) });
    }
    diagram
}

#[test]
fn every_path_gives_the_same_diagram_a_valid_proof_and_a_clean_undo() {
    let (mut engine, mut rng) = (engine_with(RULES, Limits::default()), Rng::with_seed(3));
    let [nothing, forward, undone] =
        ["skip", "eliminate", "try (eliminate; fail)"].map(|text| engine.parse(text).unwrap());
    let mut removed = 0;
    for p in PRIMES {
        for (spiders, inner) in [(4, 3), (8, 6), (12, 8), (12, 8), (12, 8), (70, 2)] {
            let start = dense_diagram(Prime::new(p).unwrap(), spiders, inner, &mut rng);
            let mut run = |script, path| {
                run_checked(&mut engine, script, &start, Options { path, ..Options::default() }).unwrap()
            };
            let results = PATHS.map(|path| run(&forward, path));
            removed += start.vertex_count() - results[0].vertex_count();
            for (path, result) in PATHS.into_iter().zip(&results) {
                assert_eq!(result.to_string(), results[0].to_string(), "{path:?}\n{start}");
                assert_eq!(run(&undone, path).to_string(), run(&nothing, path).to_string(), "{path:?}");
            }
        }
    }
    assert!(removed > 200, "{removed}");
}

#[test]
fn a_grounded_family_gives_the_same_diagram_on_every_path() {
    const STEPS: &str = "each { v: Z(_, _) } order by v do (
        try grounded_edges at v;
        try with n in neighbours(v) do ground_determined at v, n;
        if inner(v) then (grounded_sum at v; try complement at v))";
    let (mut engine, mut rng) = (engine_with("", Limits::default()), Rng::with_seed(4));
    let [nothing, forward, undone] =
        ["skip", STEPS, &format!("try ({STEPS}; fail)")].map(|text| engine.parse(text).unwrap());
    for round in 0..120 {
        let spiders = [3, 5, 8, 30][round % 4];
        let mut start = dense_diagram(Prime::new(PRIMES[round % 5]).unwrap(), spiders, spiders - 1, &mut rng);
        for _ in 0..spiders {
            let (spider, ground) = (VertexId::new(rng.usize(..spiders)), start.add_vertex(VertexKind::Ground));
            start.add_edge(spider, ground, if rng.u8(..8) == 0 { EdgeKind::H(Zp::ONE) } else { EdgeKind::Plain });
        }
        let mut run =
            |script, path| run_checked(&mut engine, script, &start, Options { path, ..Options::default() }).unwrap();
        let plain = run(&forward, Path::Plain);
        assert_eq!(Meaning::of(&plain), Meaning::of(&start));
        for path in &PATHS[1..] {
            assert!(run(&forward, *path).isomorphism(&plain).is_some(), "{path:?}\n{start}");
            assert_eq!(run(&undone, *path).to_string(), run(&nothing, *path).to_string(), "{path:?}");
        }
    }
}

#[test]
fn the_fast_path_goes_by_shape_and_not_by_name() {
    let mut library = Library::built_in();
    library.load_source(&crate::syntax::Source::new("test.rules", RULES), &Limits::default()).unwrap();
    for (name, fast) in [
        ("complement", true),
        ("pivot", true),
        ("my_own", true),
        ("grounded_sum", true),
        ("lopsided", false),
        ("fusion", false),
    ] {
        let rule = &library.rule(name).unwrap().unwrap().rule;
        assert_eq!(Applier::new(rule, Direction::Forward, &[]).unwrap().is_low_rank(), fast, "{name}");
    }
}
