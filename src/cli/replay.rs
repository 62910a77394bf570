use std::path::PathBuf;

use serde_json::json;

use super::context::{Answer, Context, Outcome};
use super::output::{self, note, outln};
use super::viewer;
use crate::api::diagram_json::to_value;
use crate::api::{Basis, Claim, Diagram, Error, GeneralClaim, Reader, Report, RuleUse, counted};

/// A claim's diagram with more vertices and edges than this is described and not printed.
const SHOWN: usize = 20;

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    /// The proof, or `-` for standard input
    proof: PathBuf,
    /// Derive every step from this library's rules, in place of the built-in axioms, and list those used
    #[arg(long, value_name = "LIB", value_hint = clap::ValueHint::AnyPath)]
    axioms: Option<PathBuf>,
    /// Accept only the axioms and definitions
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
    let subjects = args.of.iter().map(|path| Ok((context.reader_for(path)?, path.as_path())));
    let subjects = subjects.collect::<Result<Vec<_>, Error>>()?;
    let theory = args.axioms.as_deref().map(|path| context.theory_of(Some(path), &context.rules)).transpose()?;
    let checked = match (&theory, args.viewer.is_wanted()) {
        (Some(library), keeps_steps) => reader.replay_from(library, &args.proof, args.axioms_only, keeps_steps),
        (None, true) => reader
            .walkable(&args.proof, args.axioms_only)
            .map(|proof| (proof.report().clone(), Vec::new(), Some(proof))),
        (None, false) => reader.replay(&args.proof, args.axioms_only).map(|report| (report, Vec::new(), None)),
    };
    let (report, axioms, proof) = match checked {
        Ok(checked) => checked,
        Err(error) => return reject(error, context),
    };
    if let Some(why) = Reader::mismatch(&report, &subjects)? {
        match context.json {
            true => output::json(&json!({ "valid": false, "step": null, "line": null, "cause": why, "of": false })),
            false => outln!("another claim: every step holds, but {why}"),
        }
        return Ok(Answer::No);
    }
    proof.iter().try_for_each(|proof| args.viewer.show(proof, &args.proof, context))?;
    let used = theory.map(|library| AxiomsUsed { names: axioms, out_of: library.axioms().len() });
    match context.json {
        _ if args.viewer.takes_stdout() => {}
        true => output::json(&to_json(&report, used.as_ref())),
        false => print(&report, used.as_ref(), args.claim),
    }
    Ok(Answer::Yes)
}

/// Those of `--axioms` that a proof uses.
struct AxiomsUsed {
    names: Vec<String>,
    out_of: usize,
}

/// Under `--axioms` a lemma need not be built in.
fn label(basis: Basis, axioms: Option<&AxiomsUsed>) -> &'static str {
    if basis == Basis::Lemma && axioms.is_some() { "derived lemma" } else { basis.label() }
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

/// `A = factor * B`
fn relation(case: &Claim, mixed: bool) -> String {
    match &*case.within(|| case.factor.weight(mixed)) {
        "1" => "A = B".to_owned(),
        factor => format!("A = {factor} * B"),
    }
}

fn print_general(report: &Report, claim: &GeneralClaim, sense: &str, in_full: bool) {
    let relations: Vec<String> = report.cases.iter().map(|case| relation(case, report.mixed)).collect();
    let is_uniform = relations.iter().all(|relation| *relation == relations[0]);
    let (cases, steps) = (counted(report.cases.len(), "case"), counted(report.steps, "step"));
    let relation = if is_uniform { &relations[0] } else { "A = c * B, with c as in each case," };
    outln!("valid: {relation} as {sense}, for {}, in {cases} and {steps}", claim.assumptions.describe());
    for (letter, diagram) in ["A", "B"].iter().zip(&claim.diagrams) {
        let _ = diagram.shown(|diagram| print_diagram(letter, diagram, "", in_full));
    }
    let shown = if in_full { report.cases.len() } else { SHOWN };
    for (number, (case, relation)) in report.cases.iter().zip(&relations).enumerate().take(shown) {
        let is_named = !case.guards().is_empty() || report.cases.len() > 1;
        if is_named {
            let relation = if is_uniform { String::new() } else { format!(": {relation}") };
            let link = if case.guards().is_empty() { "" } else { ", where " };
            outln!("case {}{link}{}{relation}", number + 1, case.condition());
        }
        if !case.equality {
            case.within(|| print_diagram("B", &case.right, if is_named { "  " } else { "" }, in_full));
        }
    }
    if report.cases.len() > shown {
        outln!("and {}; `--claim` prints them", counted(report.cases.len() - shown, "more case"));
    }
}

fn print(report: &Report, axioms: Option<&AxiomsUsed>, in_full: bool) {
    let sense = if report.mixed { "channels" } else { "pure maps" };
    if let Some(claim) = &report.general {
        print_general(report, claim, sense, in_full);
    } else {
        let (claim, steps) = (&report.claim, counted(report.steps, "step"));
        outln!("valid: {} as {sense}, for p = {}, in {steps}", relation(claim, report.mixed), claim.left.prime());
        print_diagram("A", &claim.left, "", in_full);
        print_diagram("B", &claim.right, "", in_full);
    }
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
            outln!("  {}s, {}: {}", label(basis, axioms), counted(report.steps_by(basis), "step"), rules.join(", "));
        }
    }
    if report.merges > 0 || !report.merges_counted {
        let bound = if report.merges_counted { "" } else { "at least " };
        outln!("  the sum of parallel H-edges, within those steps: {bound}{}", counted(report.merges, "time"));
    }
    if let Some(AxiomsUsed { names, out_of }) = axioms {
        let list = if names.is_empty() { String::new() } else { format!(": {}", names.join(", ")) };
        outln!("in all it uses {} of the {}{list}", names.len(), counted(*out_of, "axiom"));
    }
}

fn print_diagram(letter: &str, diagram: &Diagram, indent: &str, in_full: bool) {
    let (vertices, edges) = (diagram.vertex_count(), diagram.edges().len());
    if in_full || vertices + edges <= SHOWN {
        outln!("{indent}{letter} is");
        diagram.to_string().lines().for_each(|line| outln!("{indent}  {line}"));
    } else {
        let (inputs, outputs) = (diagram.inputs().len(), diagram.outputs().len());
        let parts = [(inputs, "input"), (outputs, "output"), (vertices - inputs - outputs, "vertex"), (edges, "edge")];
        let [inputs, outputs, vertices, edges] = parts.map(|(count, one)| counted(count, one));
        outln!("{indent}{letter} has {inputs}, {outputs}, {vertices} and {edges}; `--claim` prints it");
    }
}

fn to_json(report: &Report, axioms: Option<&AxiomsUsed>) -> serde_json::Value {
    let claim = |case: &Claim| {
        case.within(|| json!({ "left": to_value(&case.left), "right": to_value(&case.right), "factor": case.factor.to_string() }))
    };
    let rule = |used: &RuleUse| json!({ "name": used.name, "basis": label(used.basis, axioms), "steps": used.steps, "statement": used.rule.statement });
    let mut verdict = json!({
        "valid": true,
        "prime": report.claim.left.prime().get(),
        "mixed": report.mixed,
        "chains": if report.claim.equality { 2 } else { 1 },
        "claim": claim(&report.claim),
        "steps": report.steps,
        "merges": report.merges,
        "merges_counted": report.merges_counted,
        "rules": report.uses.iter().map(rule).collect::<Vec<_>>(),
    });
    axioms.iter().for_each(|used| verdict["axioms"] = json!(used.names));
    if let Some(GeneralClaim { assumptions, diagrams }) = report.general.as_deref() {
        let case = |case: &Claim| {
            let mut shown = claim(case);
            shown["where"] = case.guards().iter().map(|guard| guard.text()).collect();
            shown
        };
        let written = |side: usize| diagrams.get(side).and_then(|diagram| diagram.shown(to_value).ok());
        let guards: Vec<&str> = assumptions.guards.iter().map(|guard| guard.text()).collect();
        verdict["prime"] = assumptions.prime.map_or(json!("p"), |prime| json!(prime.get()));
        verdict["claim"] = json!({ "left": written(0), "right": written(1), "where": guards });
        verdict["cases"] = report.cases.iter().map(case).collect();
    }
    verdict
}
