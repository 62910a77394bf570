//! `zxp check`

use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Value, json};

use super::context::{Answer, Context, Outcome};
use super::options;
use super::output::{self, note, out};
use crate::api::{Audit, AuditOptions, Completeness, Diagnostic, Error, Finding, Library, Prime, Requirement, Status};

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    /// A library file or folder; without it, the `--axioms` and `--rules` libraries, or else the built-in one
    #[arg(value_name = "LIB", value_hint = clap::ValueHint::AnyPath)]
    library: Option<PathBuf>,
    /// Take this library's rules as the axioms; all else must be derived from them
    #[arg(long, value_name = "LIB", value_hint = clap::ValueHint::AnyPath)]
    axioms: Option<PathBuf>,
    /// Check only this item; may repeat
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    only: Vec<String>,
    /// The primes to try [default: 3,5,7,11,13,17, and for soundness 65537 and 2^31 - 1]
    #[arg(long, value_name = "P,Q,…", value_delimiter = ',', value_parser = options::prime)]
    primes: Vec<Prime>,
    /// Instances of each rule at each prime [default: 100 for soundness, 20 for a derivation]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    instances: Option<u32>,
    /// Exit 1 if some rule is less than this; may repeat
    #[arg(long, value_name = "LEVEL", value_delimiter = ',', ignore_case = true)]
    require: Vec<Requirement>,
    /// Choose other instances
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

pub(super) fn run(args: Args, context: &Context) -> Outcome {
    let mut library = context.unchecked_theory_of(args.axioms.as_deref(), &context.rules)?;
    let items = match &args.library {
        Some(path) => Library::only(context.load(&mut library, path)?, &args.only)?,
        None => library.to_check(&args.only)?,
    };
    let options = AuditOptions { seed: args.seed, limits: context.limits(), ..AuditOptions::default() }
        .choosing(args.primes.into_iter().chain(context.prime).collect(), args.instances.map(|n| n as usize));
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {msg}").map_err(Error::output)?;
    let progress = ProgressBar::new(items.len() as u64).with_style(style);
    let audit = Audit::run(&library, &items, &options, |item| {
        progress.set_message(item.name().to_owned());
        progress.inc(1);
    });
    progress.finish_and_clear();
    if context.json {
        output::json(&to_json(&audit))
    } else {
        out!("{audit}")
    }
    audit.warnings.iter().chain(&audit.errors).for_each(|diagnostic| note!("{diagnostic}"));
    audit.shortfalls(&args.require).for_each(|line| note!("{line}"));
    audit.passes(&args.require).map(Answer::of)
}

fn to_json(audit: &Audit) -> Value {
    let diagnostic = |Diagnostic { place, message, .. }: &Diagnostic| json!({ "file": place.file, "line": place.line, "column": place.column, "message": message });
    let theory = |found: &Completeness| {
        json!({
            "axioms": found.axioms,
            "unsound": found.unsound,
            "derived": found.derived,
            "missing": found.missing(),
            "complete": found.holds(),
            "complete_for_pure_maps": found.holds_for_pure_maps(),
        })
    };
    json!({
        "theory": audit.completeness.as_ref().map(theory),
        "rules": audit.findings.iter().map(finding_json).collect::<Value>(),
        "warnings": audit.warnings.iter().map(diagnostic).collect::<Value>(),
        "errors": audit.errors.iter().map(diagnostic).collect::<Value>(),
    })
}

fn finding_json(finding: &Finding) -> Value {
    let counterexample = finding.refutation.as_ref().map(|found| match (&found.undefined, &found.sides) {
        (Some(cause), _) => json!({ "instance": found.instance, "cause": cause }),
        (_, Some(([left, right], cause))) => {
            json!({ "instance": found.instance, "cause": cause, "left": left, "right": right })
        }
        (_, None) => json!({ "instance": found.instance }),
    });
    let leaning = |(name, status): &(String, Status)| (name.clone(), status.words());
    json!({
        "name": finding.item.rule.name,
        "status": finding.status.words(),
        "proved": finding.proved,
        "not_proved": finding.obstacle.as_ref().map(ToString::to_string),
        "scalar": finding.refutation.as_ref().map(|found| &found.scalar),
        "evaluated": finding.soundness.tried.iter().map(|&(prime, count)| (prime.to_string(), count)).collect::<Value>(),
        "derived": finding.derived_instances,
        "rests_on": finding.rests_on.iter().map(leaning).collect::<Value>(),
        "axioms": finding.axioms,
        "assumes": finding.assumes,
        "counterexample": counterexample,
        "derivation_error": finding.fault_text(),
    })
}
