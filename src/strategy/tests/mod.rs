//! Seeded property tests of the matcher, the rewriter and the interpreter together.

mod brute_force;
mod every_rule;
mod fast_paths;
mod language;
mod measurements;
mod pipeline;

use std::sync::Arc;

use fastrand::Rng;

use super::{Engine, Options, RunError, Script};
use crate::algebra::Prime;
use crate::diagram::{Diagram, EdgeKind, Phase, VertexId, VertexKind};
use crate::limits::Limits;
use crate::proof::{ProofWriter, replay};
use crate::prover::prove;
use crate::rule::{Item, Library, Rule};
use crate::syntax::{Source, read_diagram};

fn diagram(text: &str) -> Diagram {
    read_diagram(&Source::new("test.zx", text.to_owned()), None, &Limits::default()).unwrap_or_else(|e| panic!("{e}"))
}

fn engine_with(rules: &str, limits: Limits) -> Engine {
    let mut library = Library::built_in();
    library.load_source(&Source::new("test.rules", rules.to_owned()), &limits).unwrap_or_else(|e| panic!("{e}"));
    Engine::new(&library, limits)
}

fn engine() -> Engine {
    engine_with("", Limits::default())
}

fn built_in_rules() -> Vec<Arc<Rule>> {
    let rule = |item| if let Item::Rule(item) = item { Some(item.rule.clone()) } else { None };
    Library::built_in().items().unwrap().into_iter().filter_map(rule).collect()
}

/// Runs a script, and has the checker replay its proof.
fn run_checked(engine: &mut Engine, script: &Script, start: &Diagram, options: Options) -> Result<Diagram, RunError> {
    let mut writer = ProofWriter::new(Vec::new(), start.prime(), start.is_mixed());
    let mut options = options;
    let result = prove(&mut writer, start, options.reborrow(), |options| engine.run(script, start, options))?;
    let proof = writer.finish(None).unwrap();
    if let Err(error) = replay("test.proof", &proof[..], &Default::default()) {
        panic!("{error}\n{}", String::from_utf8_lossy(&proof));
    }
    Ok(result.diagram)
}

fn random_edge(prime: Prime, rng: &mut Rng) -> EdgeKind {
    if rng.bool() { EdgeKind::Plain } else { EdgeKind::H(prime.element(rng.i64(1..i64::from(prime.get())))) }
}

/// A rule's side in an awkward place: its open ends meet each other, or a spider outside, perhaps
/// through H-edges. Its vertices keep their names.
fn planted(side: &Diagram, rng: &mut Rng) -> Diagram {
    let prime = side.prime();
    let mut host = Diagram::empty(prime);
    host.set_scalar(side.scalar());
    if side.is_mixed() {
        host.make_mixed();
    }
    for (vertex, kind) in side.vertices() {
        host.add_named(if kind == VertexKind::Boundary { VertexKind::Wire } else { kind }, side.name(vertex));
    }
    side.edges().iter().for_each(|edge| host.add_edge(edge.ends[0], edge.ends[1], edge.kind));
    let outside = host.add_vertex(VertexKind::Z(Phase::ZERO));
    let output = host.add_output(crate::diagram::Name::new("outside"));
    host.add_edge(outside, output, EdgeKind::Plain);
    let mut ends: Vec<VertexId> = side.boundaries().collect();
    rng.shuffle(&mut ends);
    while let Some(end) = ends.pop() {
        let other = match rng.u8(..3) {
            0 => ends.pop().unwrap_or(outside),
            1 => outside,
            _ => host.add_output(crate::diagram::Name::new(&format!("outside{}", ends.len()))),
        };
        host.add_edge(end, other, random_edge(prime, rng));
    }
    host.dissolve_wire_points();
    host
}
