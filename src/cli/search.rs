//! `zxp search`

use std::path::PathBuf;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish};
use serde_json::{Value, json};

use super::context::{Answer, Context, Outcome};
use super::output::{self, note, outln};
use crate::api::{AnyInput, Document, Error, ErrorKind, Library, Limits, Search, SearchReport, SearchStop};

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    /// A diagram or a circuit; `-` is standard input
    #[arg(required_unless_present = "rule")]
    a: Option<PathBuf>,
    /// The diagram to reach
    #[arg(required_unless_present = "rule")]
    b: Option<PathBuf>,
    /// Join the two sides of this rule instead, and print a lemma
    #[arg(long, value_name = "NAME", conflicts_with_all = ["a", "b", "proof"])]
    rule: Option<String>,
    /// The rules to use, in either direction [default: the axioms and definitions]
    #[arg(long, value_name = "R1,R2,…", value_delimiter = ',')]
    using: Vec<String>,
    /// Take this library's rules as the axioms
    #[arg(long, value_name = "LIB", value_hint = clap::ValueHint::AnyPath)]
    axioms: Option<PathBuf>,
    /// Write a proof that `zxp replay` can check
    #[arg(long, value_name = "OUT")]
    proof: Option<PathBuf>,
}

pub(super) fn run(args: Args, context: &Context) -> Outcome {
    let library = context.theory_of(args.axioms.as_deref(), &context.rules)?;
    let mut search = searcher(&library, context.limits(), &args.using).map_err(|error| error.about("`--using`"))?;
    let (report, proof) = match (&args.rule, args.a.as_ref().zip(args.b.as_ref())) {
        (_, Some((a, b))) => {
            let (a, b) = (context.any_input(a)?, context.any_input(b)?);
            let proof = args.proof.as_deref().map(|path| context.create(path, Document::Proof)).transpose()?;
            let report = match (a, b) {
                (AnyInput::Plain(a), AnyInput::Plain(b)) => search.between(&a.into_diagram(), &b.into_diagram()),
                (a, b) => {
                    search.between_symbolic(&a.into_symbolic(context.limits())?, &b.into_symbolic(context.limits())?)
                }
            };
            (report?, proof)
        }
        (name, None) => (search.rule(name.as_deref().unwrap_or_default())?, None),
    };
    drop(search);
    let text = report.proof().map(ToString::to_string).or_else(|| report.symbolic_proof().map(ToString::to_string));
    if let Some((mut file, text)) = proof.zip(text) {
        std::io::Write::write_all(&mut file, text.as_bytes()).map_err(Error::output)?;
        file.commit()?;
    }
    let result = report.lemma().map(str::to_owned).or_else(|| report.strategy());
    match result {
        _ if args.proof.is_some_and(|path| path.as_os_str() == "-") => result.iter().for_each(|text| note!("{text}")),
        _ if context.json => output::json(&to_json(&report)),
        Some(text) => outln!("{text}"),
        None => {}
    }
    match report.stop() {
        SearchStop::Found => note!("{report}"),
        SearchStop::Different if context.json => {}
        SearchStop::Different => outln!("{report}"),
        SearchStop::Limit(limit) => return Err(Error::new(ErrorKind::Limit(limit), report)),
        SearchStop::Exhausted => return Err(Error::new(ErrorKind::No, report)),
    }
    Ok(Answer::of(report.stop() == SearchStop::Found))
}

/// A search over the named rules, or the axioms if there are none. On a terminal it shows its progress until dropped.
pub(super) fn searcher(library: &Library, limits: Limits, using: &[String]) -> Result<Search<'static>, Error> {
    const QUIET_FOR: Duration = Duration::from_millis(400);
    let (start, spinner) = (Instant::now(), ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear));
    let search = Search::new(library, limits).on_progress(move |steps, diagrams| {
        if start.elapsed() > QUIET_FOR {
            spinner.set_message(format!("{steps} steps tried, {diagrams} diagrams seen"));
            spinner.tick();
        }
    });
    if using.is_empty() { Ok(search) } else { search.using(using.iter().map(|name| name.trim())) }
}

pub(super) fn to_json(report: &SearchReport) -> Value {
    let (stop, limit) = match report.stop() {
        SearchStop::Found => ("found", None),
        SearchStop::Different => ("different", None),
        SearchStop::Exhausted => ("exhausted", None),
        SearchStop::Limit(limit) => ("limit", Some(limit.name())),
    };
    json!({
        "found": report.stop() == SearchStop::Found,
        "stop": stop,
        "limit": limit,
        "message": report.to_string(),
        "strategy": report.strategy(),
        "lemma": report.lemma(),
        "steps": report.steps(),
        "diagrams": report.diagrams(),
    })
}
