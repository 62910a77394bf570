use std::path::PathBuf;

use serde_json::json;

use super::context::{Answer, Context, Outcome};
use super::output::{self, note, outln};
use super::viewer;
use crate::api::diagram_json::to_value;
use crate::api::{Basis, Claim, Diagram, Error, Report, RuleUse, counted, decode};

/// A claim's diagram with more vertices and edges than this is described and not printed.
const SHOWN: usize = 20;

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    /// The proof, or `-` for standard input
    proof: PathBuf,
    /// Accept only the built-in axioms and definitions
    #[arg(long)]
    axioms_only: bool,
    /// Exit 1 unless the claim is about this diagram or circuit, or these two in this order
    #[arg(long, action = clap::ArgAction::Set, value_names = ["A", "B"], num_args = 1..=2, value_hint = clap::ValueHint::FilePath)]
    of: Vec<PathBuf>,
    /// Print the claim's two diagrams in full, however large
    #[arg(long)]
    claim: bool,
    #[command(flatten)]
    viewer: viewer::Args,
}

pub(super) fn run(args: Args, context: &Context) -> Outcome {
    args.viewer.check(&args.proof)?;
    let reader = context.reader_for(&args.proof)?;
    let subjects = args.of.iter().map(|path| Ok((decode::display_name(path), context.diagram(path)?)));
    let subjects = subjects.collect::<Result<Vec<_>, Error>>()?;
    let checked = match args.viewer.is_wanted() {
        true => reader.walkable(&args.proof, args.axioms_only).map(|proof| (proof.report().clone(), Some(proof))),
        false => reader.replay(&args.proof, args.axioms_only).map(|report| (report, None)),
    };
    let (report, proof) = match checked {
        Ok(checked) => checked,
        Err(error) => return reject(error, context),
    };
    if let Some(why) = report.claim.mismatch(&subjects) {
        match context.json {
            true => output::json(&json!({ "valid": false, "step": null, "line": null, "cause": why, "of": false })),
            false => outln!("another claim: every step holds, but {why}"),
        }
        return Ok(Answer::No);
    }
    proof.iter().try_for_each(|proof| args.viewer.show(proof, &args.proof, context))?;
    match context.json {
        _ if args.viewer.takes_stdout() => {}
        true => output::json(&to_json(&report)),
        false => print(&report, args.claim),
    }
    Ok(Answer::Yes)
}

/// An invalid proof is a clean no, and an unreadable one is bad input.
pub(super) fn reject(error: Error, context: &Context) -> Outcome {
    let Some(invalid) = error.invalid_proof() else { return Err(error) };
    if context.json {
        let (line, cause) = (invalid.cause.place.line, &invalid.cause.message);
        output::json(&json!({ "valid": false, "step": invalid.step, "line": line, "cause": cause }));
    } else {
        outln!("invalid");
    }
    note!("{invalid}");
    Ok(Answer::No)
}

fn print(report: &Report, in_full: bool) {
    let Claim { left, right, factor, .. } = &report.claim;
    let factor = factor.weight(report.mixed);
    let times = if factor == "1" { String::new() } else { format!("{factor} * ") };
    let sense = if report.mixed { "channels" } else { "pure maps" };
    outln!("valid: A = {times}B as {sense}, for p = {}, in {}", report.prime, counted(report.steps, "step"));
    print_diagram("A", left, in_full);
    print_diagram("B", right, in_full);
    if report.uses.is_empty() {
        outln!("rests on no rule");
        return;
    }
    outln!("rests on");
    for basis in Basis::ALL {
        let mut uses: Vec<&RuleUse> = report.uses.iter().filter(|used| used.basis == basis).collect();
        uses.sort_by_key(|used| std::cmp::Reverse(used.steps));
        let rules: Vec<String> = uses.iter().map(|used| format!("{} {}", used.name, used.steps)).collect();
        if !rules.is_empty() {
            outln!("  {}s, {}: {}", basis.label(), counted(report.steps_by(basis), "step"), rules.join(", "));
        }
    }
    if report.merges > 0 || !report.merges_counted {
        let bound = if report.merges_counted { "" } else { "at least " };
        outln!("  the sum of parallel H-edges, within those steps: {bound}{}", counted(report.merges, "time"));
    }
}

fn print_diagram(letter: &str, diagram: &Diagram, in_full: bool) {
    let (vertices, edges) = (diagram.vertex_count(), diagram.edges().len());
    if in_full || vertices + edges <= SHOWN {
        outln!("{letter} is");
        diagram.to_string().lines().for_each(|line| outln!("  {line}"));
    } else {
        let (inputs, outputs) = (diagram.inputs().len(), diagram.outputs().len());
        let parts = [(inputs, "input"), (outputs, "output"), (vertices - inputs - outputs, "vertex"), (edges, "edge")];
        let [inputs, outputs, vertices, edges] = parts.map(|(count, one)| counted(count, one));
        outln!("{letter} has {inputs}, {outputs}, {vertices} and {edges}; `--claim` prints it");
    }
}

fn to_json(report: &Report) -> serde_json::Value {
    let Claim { left, right, factor, equality } = &report.claim;
    let rule = |used: &RuleUse| json!({ "name": used.name, "basis": used.basis.label(), "steps": used.steps, "statement": used.rule.statement });
    json!({
        "valid": true,
        "prime": report.prime.get(),
        "mixed": report.mixed,
        "chains": if *equality { 2 } else { 1 },
        "claim": { "left": to_value(left), "right": to_value(right), "factor": factor.to_string() },
        "steps": report.steps,
        "merges": report.merges,
        "merges_counted": report.merges_counted,
        "rules": report.uses.iter().map(rule).collect::<Vec<_>>(),
    })
}
