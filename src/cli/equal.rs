//! `zxp equal`

use std::path::PathBuf;

use serde_json::{Value, json};

use super::context::{Answer, Context, Outcome};
use super::output::{self, note, outln};
use super::watch::Watch;
use crate::api::{AnyInput, Equality, Error, Question, Rewriter, SymbolicDiagram, Verdict, decode};

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    /// A diagram or a circuit; `-` is standard input
    a: PathBuf,
    /// Another, of the same prime and with as many inputs and outputs
    b: PathBuf,
    /// Allow a factor other than 0, and print it
    #[arg(long)]
    up_to_scalar: bool,
    /// Allow such a factor and a Pauli on the outputs, and print them
    #[arg(long)]
    up_to_pauli: bool,
    /// Follow the paper: reduce both to rGS+LC and move marks until the pair is simplified
    #[arg(long)]
    pairwise: bool,
    #[command(flatten)]
    watch: Watch,
}

pub(super) fn run(args: Args, context: &Context) -> Outcome {
    let names = [&args.a, &args.b].map(|path| decode::display_name(path));
    if args.a.as_os_str() == "-" && args.b.as_os_str() == "-" {
        return Err(Error::input("only one of the two diagrams can come from standard input"));
    }
    let mut rewriter = context.rewriter()?;
    let equality = match (args.up_to_pauli, args.up_to_scalar) {
        (true, _) => Equality::UpToPauli,
        (_, true) => Equality::UpToScalar,
        _ => Equality::Exact,
    };
    let diagrams = match (context.any_input(&args.a), context.any_input(&args.b)) {
        (Ok(AnyInput::Plain(a)), Ok(AnyInput::Plain(b))) => [a.into_diagram(), b.into_diagram()],
        (Ok(a), Ok(b)) => {
            let (a, b) = (a.into_symbolic(context.limits())?, b.into_symbolic(context.limits())?);
            return with_symbols([a, b], equality, &mut rewriter, &names, &args, context);
        }
        // A fault in an option is met by both.
        (Err(a), Err(b)) if a.to_string() != b.to_string() => return Err(a.and(b)),
        (Err(error), _) | (_, Err(error)) => return Err(error),
    };
    let pure = diagrams.iter().position(|diagram| !diagram.is_mixed());
    let question = Question::new(diagrams)
        .map_err(|why| Error::input(format!("cannot compare {} with {}: {why}", names[0], names[1])))?
        .pairwise(args.pairwise);
    if let Some(pure) = pure.filter(|_| question.first().is_mixed()) {
        note!("{} is mixed, so {} is read as a channel too", names[1 - pure], names[pure]);
    }
    let is_mixed = question.first().is_mixed();
    let (comparison, proof) = args.watch.observe(&mut rewriter, context, |rewriter, proof, options| {
        rewriter.decide(question, equality, proof, options)
    })?;
    match proof {
        Some(file) if comparison.is_equal() => file.commit()?,
        Some(_) => note!("there is nothing to prove, so no proof is written"),
        None => {}
    }
    let line = comparison.sentence([&names[0], &names[1]]);
    let flag = comparison.would_be_equal().map(|sense| if sense == Equality::UpToScalar { "scalar" } else { "pauli" });
    let mut value = match comparison.factor() {
        Some(factor) => json!({ "equal": true, "factor": factor.to_string() }),
        None => json!({ "equal": false, "difference": comparison.difference(), "equal_up_to": flag }),
    };
    if let Some(weight) = comparison.weight().filter(|_| is_mixed) {
        value["channel_factor"] = weight.into();
    }
    if args.up_to_pauli && comparison.is_equal() {
        value["pauli"] = comparison.pauli_text().unwrap_or("I").into();
    }
    if args.watch.proof_is_output() {
        note!("{line}");
    } else if context.json {
        output::json(&value);
    } else {
        outln!("{line}");
    }
    flag.iter().filter(|_| !context.json).for_each(|flag| note!("  help: `--up-to-{flag}` allows that"));
    Ok(Answer::of(comparison.is_equal()))
}

fn with_symbols(
    [a, b]: [SymbolicDiagram; 2],
    equality: Equality,
    rewriter: &mut Rewriter,
    names: &[String; 2],
    args: &Args,
    context: &Context,
) -> Outcome {
    if a.is_mixed() != b.is_mixed() {
        let pure = usize::from(a.is_mixed());
        note!("{} is mixed, so {} is read as a channel too", names[1 - pure], names[pure]);
    }
    if args.pairwise {
        return Err(if a.only_prime().is_some() { &b } else { &a }.needs_values("`--pairwise` needs numbers"));
    }
    let verdict = a.compare(&b, equality)?;
    let line = verdict.sentence([&names[0], &names[1]]);
    if args.watch.proof_is_output() {
        verdict.holds().into_iter().for_each(|_| note!("{line}"));
    } else if context.json {
        output::json(&verdict_json(&verdict));
    } else if verdict.holds().is_some() {
        outln!("{line}");
    }
    match verdict.holds().filter(|_| args.watch.wants_proof()) {
        Some(true) => {
            output::flush();
            let ((), proof) = args.watch.observe(rewriter, context, |rewriter, out, options| {
                let proof = rewriter.prove_verdict(&verdict, options)?;
                out.into_iter().try_for_each(|out| write!(out, "{proof}")).map_err(Error::output)
            })?;
            proof.map(|file| file.commit()).transpose()?;
        }
        Some(false) => note!("there is nothing to prove, so no proof is written"),
        None => {}
    }
    verdict.holds().map(Answer::of).ok_or_else(|| Error::past(verdict.limit(), line))
}

fn verdict_json(verdict: &Verdict) -> Value {
    let domain = &verdict.equation.domain;
    let mut value = json!({
        "equal": verdict.holds(),
        "prime": domain.prime.map_or("p".into(), |prime| Value::from(prime.get())),
        "variables": domain.variables,
        "where": domain.guards.iter().map(|guard| guard.text()).collect::<Value>(),
    });
    if let Some(found) = verdict.counterexample() {
        let values: Value = found.values.iter().map(|(name, value)| (name.clone(), value.value())).collect();
        value["counterexample"] = json!({ "prime": found.prime.get(), "values": values });
        value["difference"] = verdict.difference().into();
        value["condition"] = verdict.condition().into();
    } else if let Some(reason) = verdict.reason() {
        (value["reason"], value["tested"]) = (reason.into(), verdict.finding.tested.into());
    } else {
        let cases = verdict.finding.corrections.iter().map(|(guards, correction)| {
            let (factor, pauli) = correction.as_ref().map(|correction| (&correction.factor, &correction.pauli)).unzip();
            json!({ "where": guards, "factor": factor, "pauli": pauli })
        });
        (value["factor"], value["cases"]) = (verdict.factor().into(), cases.collect());
    }
    value
}
