//! Most proofs here are written out by hand, to test the format and the checker apart from the rewriter.

mod format;
mod general;
mod mutation;
mod rows;
mod steps;
mod walking;

use super::{Meeting, ProofWriter, ReplayError, ReplayOptions, Report, replay};
use crate::algebra::{Scalar, Zp};
use crate::diagram::Diagram;
use crate::diagram::random::shuffled;
use crate::limits::Limits;
use crate::rule::Library;
use crate::semantics::Meaning;
use crate::strategy::{Engine, Options};

/// The `use` line of a built-in rule.
pub(crate) fn stating(name: &str) -> String {
    format!("use {name}: {}\n", Library::built_in().rule(name).unwrap().unwrap().rule.statement)
}

/// A chain at prime `p`. Each built-in rule that a step names is stated, unless the steps have a `use` line for it.
pub(crate) fn chain(p: u32, first: &str, steps: &str, last: &str) -> String {
    let mixed = first.contains("mixed") || first.contains("ground");
    format!("{}{}qed\n", header(p, mixed), body(p, first, steps, last))
}

fn header(p: u32, mixed: bool) -> String {
    format!("zxp proof 1\nprime {p}\n{}\n", if mixed { "mixed" } else { "pure" })
}

fn body(p: u32, first: &str, steps: &str, last: &str) -> String {
    let mut uses = String::new();
    for word in steps.split([' ', '\n', '~']) {
        let stated = format!("{uses}{steps}").contains(&format!("use {word}:"));
        if !stated && Library::built_in().rule(word).is_ok_and(|item| item.is_some()) {
            uses.push_str(&stating(word));
        }
    }
    format!("from {{\nprime {p}\n{first}\n}}\n{uses}{steps}\nto {{\nprime {p}\n{last}\n}}\n")
}

pub(crate) fn run(text: &str, axioms_only: bool) -> Result<Report, ReplayError> {
    replay("t.proof", text.as_bytes(), &ReplayOptions { axioms_only, ..ReplayOptions::default() })
}

/// Asserts that the evaluator agrees with a claim.
#[track_caller]
pub(crate) fn assert_true(report: &Report, text: &str) {
    let mut right = (*report.claim.right).clone();
    right.set_scalar(right.scalar().mul(report.claim.factor, report.claim.left.prime()).unwrap());
    assert!(!report.claim.factor.is_zero() && report.claim.left.is_mixed() == right.is_mixed(), "{text}");
    assert!(Meaning::of(&report.claim.left) == Meaning::of(&right), "a false proof was accepted:\n{text}");
}

#[track_caller]
pub(crate) fn valid(text: &str) -> Report {
    let report = run(text, false).unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_true(&report, text);
    report
}

#[track_caller]
fn invalid(text: &str, message: &str) {
    match run(text, false) {
        Err(ReplayError::Invalid(error)) => assert!(error.to_string().contains(message), "{error}"),
        other => panic!("expected `{message}`, found {:?}", other.map(|_| "valid")),
    }
}

#[track_caller]
fn unreadable(text: &str, message: &str) {
    match run(text, false) {
        Err(ReplayError::Unreadable(error)) => assert!(error.to_string().contains(message), "{error}"),
        other => panic!("expected `{message}`, found {:?}", other.map(|_| "valid")),
    }
}

/// Cuts, joins, splits, families read off their root, merged edges and nested strategies.
fn varied() -> String {
    chain(
        5,
        "outputs o q; v: Z(1, 2); m: Z; n: Z(0, 1); v -H- m -- o; v -H(2)- n -H(3)- q; m -H(4)- n",
        "by outer {
           by inner {
             complement v=v a=1 b=2
           }
           ~fusion u=n v=v0 a=4 b=4 ys=[q:3]
         }
         cut v1=q>v0:3; ~g_elim _1=v2 x=q y=v1
         g_elim _1=v2 x=q y=v1; join v1",
        "outputs o q; m: Z(2, 2); n: Z(4, 4); v0: Z; m -- o; m -H(3)- n -- v0 -H(3)- q; scalar omega^4 * sqrt(p)^-1",
    )
}

fn equality(left: &str, right: &str, ending: &str) -> String {
    format!("{}{}{}{ending}\nqed\n", header(7, false), body(7, left, "", left), body(7, right, "", right))
}

fn finished(writer: ProofWriter<Vec<u8>>, meeting: Option<&Meeting>) -> String {
    String::from_utf8(writer.finish(meeting).unwrap()).unwrap()
}

/// The proof of what a strategy does.
pub(crate) fn running(library: &Library, strategy: &str, diagram: &Diagram) -> String {
    let mut engine = Engine::new(library, Limits::default());
    let script = engine.parse(strategy).unwrap();
    let mut writer = ProofWriter::new(Vec::new(), diagram.prime(), diagram.is_mixed());
    writer.begin_chain(diagram).unwrap();
    let last = engine.run(&script, diagram, Options::recording(&mut writer));
    writer.end_chain(&last.unwrap_or_else(|error| panic!("{error}")).diagram).unwrap();
    finished(writer, None)
}

fn normalise_into(writer: &mut ProofWriter<Vec<u8>>, diagram: &Diagram) -> Diagram {
    writer.begin_chain(diagram).unwrap();
    let last = Engine::new(&Library::built_in(), Limits::default()).normalise(diagram, Options::recording(writer));
    let last = last.unwrap_or_else(|error| panic!("{error}\n{diagram}"));
    let renames =
        last.ids.iter().zip(last.diagram.vertices()).map(|(&id, (vertex, _))| (id, last.diagram.name(vertex)));
    writer.end_chain_renamed(&last.diagram, &renames.collect::<Vec<_>>()).unwrap();
    last.diagram
}

pub(crate) fn normalising(diagram: &Diagram) -> String {
    let mut writer = ProofWriter::new(Vec::new(), diagram.prime(), diagram.is_mixed());
    normalise_into(&mut writer, diagram);
    finished(writer, None)
}

/// The proof that a diagram is a multiple of a shuffled copy.
pub(crate) fn equating(diagram: &Diagram, rng: &mut fastrand::Rng) -> String {
    let (prime, mixed) = (diagram.prime(), diagram.is_mixed());
    let factor = Scalar::new(0, if mixed { Zp::ZERO } else { Zp::ONE }, 1);
    let mut other = shuffled(diagram, rng);
    other.set_scalar(other.scalar().div(factor, prime).unwrap());
    let mut writer = ProofWriter::new(Vec::new(), prime, mixed);
    let [left, right] = [diagram, &other].map(|first| normalise_into(&mut writer, first));
    let map = left.isomorphism_up_to_scalar(&right).unwrap();
    finished(writer, Some(&Meeting::new(&left, &right, &map, factor)))
}
