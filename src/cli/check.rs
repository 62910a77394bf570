//! `zxp check`

use std::collections::BTreeMap;
use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Value, json};

use super::context::{Answer, Context, Failure, Outcome};
use super::options;
use super::output::{self, counted, note, outln};
use crate::algebra::Prime;
use crate::audit::{Audit, AuditOptions, DerivationFault, Finding, Status};
use crate::limits::Limits;
use crate::rule::{Item, Library, Rule};
use crate::semantics::{Counterexample, Flaw, Meaning, instance_sides};
use crate::syntax::{Diagnostic, closest};

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    /// A library file or folder; without it, the `--rules` libraries, or else the built-in one
    #[arg(value_name = "LIB", value_hint = clap::ValueHint::AnyPath)]
    library: Option<PathBuf>,
    /// Check only this item; may repeat
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    only: Vec<String>,
    /// The primes to try [default: 3,5,7,11,13,17, and for soundness 65537 and 2^31 - 1]
    #[arg(long, value_name = "P,Q,…", value_delimiter = ',', value_parser = options::prime)]
    primes: Vec<Prime>,
    /// Instances of each rule at each prime [default: 100 for soundness, 20 for a derivation]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    instances: Option<u32>,
    /// Choose other instances
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

pub(super) fn run(args: Args, context: &Context) -> Outcome {
    let (library, items) = load(&args, context)?;
    let options = audit_options(&args, context);
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {msg}")?;
    let progress = ProgressBar::new(items.len() as u64).with_style(style);
    let audit = Audit::run(&library, &items, &options, |item| {
        progress.set_message(item.name().to_owned());
        progress.inc(1);
    });
    progress.finish_and_clear();
    if context.json {
        output::json(&to_json(&audit, &options.limits));
    } else {
        print(&audit, &options.limits);
    }
    audit.warnings.iter().chain(&audit.errors).for_each(|diagnostic| note!("{diagnostic}"));
    if audit.is_incomplete() {
        return Err(Failure::new("the check is incomplete, because of the errors above"));
    }
    Ok(if audit.findings.iter().any(|finding| finding.status.is_failure()) { Answer::No } else { Answer::Yes })
}

/// The library, and the items of it to check.
fn load(args: &Args, context: &Context) -> Result<(Library, Vec<Item>), Failure> {
    let mut library = context.library()?;
    let mut items = match &args.library {
        Some(path) => library.load_path(path, &context.limits())?,
        None => library.items()?,
    };
    if args.library.is_none() && args.only.is_empty() && !context.rules.is_empty() {
        items.retain(|item| !item.origin().built_in);
    }
    if let Some(name) = args.only.iter().find(|name| items.iter().all(|item| item.name() != *name)) {
        let near = closest(name, items.iter().map(Item::name)).map(|near| format!("; did you mean `{near}`?"));
        return Err(Failure(format!("`--only`: the library has no item `{name}`{}", near.unwrap_or_default())));
    }
    items.retain(|item| args.only.is_empty() || args.only.iter().any(|name| name == item.name()));
    Ok((library, items))
}

fn audit_options(args: &Args, context: &Context) -> AuditOptions {
    let mut options = AuditOptions { seed: args.seed, limits: context.limits(), ..AuditOptions::default() };
    let mut primes: Vec<Prime> = args.primes.iter().copied().chain(context.prime).collect();
    primes.sort_by_key(|prime| prime.get());
    primes.dedup();
    for trials in [&mut options.soundness, &mut options.derivations] {
        trials.instances = args.instances.map_or(trials.instances, |count| count as usize);
        if !primes.is_empty() {
            trials.primes.clone_from(&primes);
        }
    }
    options
}

fn print(audit: &Audit, limits: &Limits) {
    let widest =
        |text: fn(&Finding) -> &str| audit.findings.iter().map(|finding| text(finding).len()).max().unwrap_or(0);
    let (name_width, status_width) = (widest(|f| &f.item.rule.name).min(60), widest(|f| f.status.words()));
    let mut counts = BTreeMap::<Status, usize>::new();
    for finding in &audit.findings {
        let (name, status) = (&finding.item.rule.name, finding.status.words());
        outln!("{name:name_width$}  {status:status_width$}  {}", evidence(finding));
        *counts.entry(finding.status).or_default() += 1;
    }
    for finding in &audit.findings {
        if let Some(found) = &finding.soundness.counterexample {
            outln!("\n{}", refutation(finding, found, limits));
        }
        if let Some(fault) = finding.fault.as_ref().and_then(|fault| fault_text(finding, fault)) {
            outln!("\n{fault}");
        }
    }
    if audit.findings.is_empty() {
        return outln!("There are no rules to test.");
    }
    let counts: Vec<_> = counts.iter().map(|(status, count)| format!("{count} {}", status.words())).collect();
    outln!("\n{}: {}.", counted(audit.findings.len(), "rule"), counts.join(", "));
    let tried = || audit.findings.iter().flat_map(|finding| &finding.soundness.tried);
    let primes: BTreeMap<_, _> = tried().map(|(prime, _)| (prime.get(), prime.to_string())).collect();
    if !primes.is_empty() {
        outln!(
            "Evaluated {} at p = {}, and ran derivations on {}. These are tests of instances, not proofs of all.",
            counted(tried().map(|(_, count)| count).sum::<usize>(), "instance"),
            primes.into_values().collect::<Vec<_>>().join(", "),
            audit.findings.iter().map(|finding| finding.derived_instances).sum::<usize>(),
        );
    }
}

fn evidence(finding: &Finding) -> String {
    let mut text = match finding.soundness.total() {
        0 => "found no instance that meets its guards and is small enough".to_owned(),
        total => format!("{} evaluated", counted(total, "instance")),
    };
    if finding.item.derived {
        text += &format!(", {} derived", finding.derived_instances);
    }
    let mut by_status = BTreeMap::<Status, Vec<&str>>::new();
    finding.rests_on.iter().for_each(|(name, status)| by_status.entry(*status).or_default().push(name));
    for (status, names) in by_status {
        text += &format!("; rests on {} ({})", names.join(", "), status.words());
    }
    match &finding.assumes[..] {
        [] => text,
        [_, _, _, _, ..] => format!("{text}; assumes the derivations of {} other lemmas", finding.assumes.len()),
        names => format!("{text}; assumes the derivation of {}", names.join(", ")),
    }
}

/// The two sides as diagrams, and an entry at which they differ.
fn sides_and_entry(rule: &Rule, found: &Counterexample, limits: &Limits) -> Option<([String; 2], String)> {
    let [left, right] = instance_sides(rule, &found.instance, limits).ok()?;
    let [x, y] = Meaning::of_both(&left, &right, limits).ok()?;
    let witness = x.witness(&y)?;
    let [on_left, on_right] = witness.entries;
    let mut difference =
        format!("{} is {on_left} on the left and {on_right} on the right", x.describe_entry(&witness.at));
    if let Some(ratio) = x.ratio(&y) {
        difference += &format!("; the right side lacks only `scalar {ratio}`");
    }
    Some(([left.to_string(), right.to_string()], difference))
}

fn refutation(finding: &Finding, found: &Counterexample, limits: &Limits) -> String {
    let (rule, span) = (&finding.item.rule, &finding.item.origin.name.span);
    let (name, instance) = (&rule.name, found.instance.describe(&rule.symbols));
    let headline = match found.flaw {
        Flaw::SidesDiffer => format!("`{name}` is false at {instance}"),
        Flaw::Undefined(cause) => format!("`{name}` has no meaning at {instance}: {cause}"),
    };
    let details = sides_and_entry(rule, found, limits)
        .map(|([left, right], difference)| format!("\n{difference}\n\n# left\n{left}\n# right\n{}", right.trim_end()));
    format!("{}{}", Diagnostic::new(span, headline), details.unwrap_or_default())
}

/// `None` if the errors say it all.
fn fault_text(finding: &Finding, fault: &DerivationFault) -> Option<String> {
    let (rule, place) = (&finding.item.rule, finding.item.origin.name.span.place());
    let cause = match fault {
        DerivationFault::DoesNotCompile => return None,
        DerivationFault::Circular(names) => format!("is circular: {}", names.join(" uses ")),
        DerivationFault::Fails(instance, error) => format!("fails at {}\n{error}", instance.describe(&rule.symbols)),
    };
    Some(format!("{place:?}: the derivation of `{}` {cause}", rule.name))
}

fn to_json(audit: &Audit, limits: &Limits) -> Value {
    let diagnostic = |Diagnostic { place, message, .. }: &Diagnostic| json!({ "file": place.file, "line": place.line, "column": place.column, "message": message });
    json!({
        "rules": audit.findings.iter().map(|finding| finding_json(finding, limits)).collect::<Value>(),
        "warnings": audit.warnings.iter().map(diagnostic).collect::<Value>(),
        "errors": audit.errors.iter().map(diagnostic).collect::<Value>(),
    })
}

fn finding_json(finding: &Finding, limits: &Limits) -> Value {
    let rule = &finding.item.rule;
    let counterexample = |found: &Counterexample| {
        let instance = found.instance.describe(&rule.symbols);
        match (found.flaw, sides_and_entry(rule, found, limits)) {
            (Flaw::Undefined(cause), _) => json!({ "instance": instance, "cause": cause.to_string() }),
            (_, Some(([left, right], cause))) => {
                json!({ "instance": instance, "cause": cause, "left": left, "right": right })
            }
            (_, None) => json!({ "instance": instance }),
        }
    };
    let leaning = |(name, status): &(String, Status)| (name.clone(), status.words());
    json!({
        "name": rule.name,
        "status": finding.status.words(),
        "evaluated": finding.soundness.tried.iter().map(|&(prime, count)| (prime.to_string(), count)).collect::<Value>(),
        "derived": finding.derived_instances,
        "rests_on": finding.rests_on.iter().map(leaning).collect::<Value>(),
        "assumes": finding.assumes,
        "counterexample": finding.soundness.counterexample.as_ref().map(counterexample),
        "derivation_error": finding.fault.as_ref().and_then(|fault| fault_text(finding, fault)),
    })
}
