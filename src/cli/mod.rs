//! Arguments and printing.

mod bipartition;
mod check;
mod combine;
mod completions;
mod context;
mod convert;
mod deadline;
mod derive;
mod draw;
mod edit;
mod equal;
mod eval;
mod expand;
mod file;
mod flows;
mod options;
mod output;
mod relation;
mod repl;
mod replay;
mod rules;
mod run;
mod search;
mod temporary;
mod test;
mod viewer;
mod watch;
mod wires;

use std::ffi::OsString;
use std::io;
use std::process::ExitCode;
use std::sync::mpsc;
use std::thread;

use clap::Parser;
use context::{Answer, Context, Outcome};
use deadline::Deadline;
use output::{note, out};

use crate::api::{Error, Limit, decode};

/// Rewrite diagrams of the stabiliser ZX-calculus in odd prime dimensions.
#[derive(Parser, Debug)]
#[command(name = "zxp", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    context: Context,
}

#[derive(clap::Subcommand, Debug)]
enum Command {
    /// Print the canonical form of a diagram or circuit
    #[command(visible_alias = "normalize")]
    Normalise(run::Subject),
    /// Decide whether two diagrams or circuits are equal
    Equal(equal::Args),
    /// Run a strategy and print the result
    Run(run::Args),
    /// Look for a chain of given rules between two diagrams, or the sides of a rule
    Search(search::Args),
    /// Check a proof, or step through it
    Replay(replay::Args),
    /// Replace a proof's lemmas by their derivations
    Expand(expand::Args),
    /// Show a lemma's own derivation, or write a library's as one document
    Derive(derive::Args),
    /// Test a library's rules and run its derivations
    Check(check::Args),
    /// Run a library's snapshot tests
    Test(test::Args),
    /// Draw a diagram or a rule as SVG, TikZ or DOT
    Draw(draw::Args),
    /// Compute the exact meaning without rewriting
    Eval(eval::Args),
    /// Print the affine Lagrangian or co-isotropic relation
    Relation(relation::Args),
    /// Split a state into Bell pairs and a Clifford circuit on each side
    Bipartition(bipartition::Args),
    /// Print what becomes of Paulis, or check a circuit's detectors
    Flows(flows::Args),
    /// Print an isometry onto a code's space, as a diagram or a circuit
    Encoder(convert::Subject),
    /// Join diagrams end to end; the first acts first
    Compose(combine::Several),
    /// Put diagrams side by side
    Tensor(combine::Several),
    /// Print the conjugate transpose
    Adjoint(convert::Subject),
    /// Put |0⟩ into some inputs, and discard some outputs
    Plug(combine::Plugs),
    /// Convert between diagrams, JSON, circuits and codes
    Convert(convert::Args),
    /// List the library, or show some of its items
    Rules(rules::Args),
    /// Rewrite a diagram interactively
    Repl(repl::Args),
    /// Draw, rewrite and prove on a canvas in the browser
    Edit(edit::Args),
    /// Print a shell's completion script
    Completions(completions::Args),
}

/// Runs the `zxp` command on the process's arguments.
#[doc(hidden)]
pub fn main() -> ExitCode {
    ExitCode::from(run_with(std::env::args_os()))
}

/// The exit code.
pub(crate) fn run_with(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    match Cli::try_parse_from(arguments) {
        Ok(Cli { command, context }) => within_limits(&context, || finish(dispatch(command, &context))),
        Err(error) => finish(usage(&error)),
    }
}

fn finish(outcome: Outcome) -> u8 {
    /// What a shell reports for a command that a closed pipe cut short.
    const CUT_SHORT: u8 = 141;
    match (outcome, output::finish()) {
        (_, Err(error)) if error.kind() != io::ErrorKind::BrokenPipe => {
            note!("cannot write to standard output: {}", decode::describe(&error));
            2
        }
        (Ok(Answer::Yes), _) => 0,
        (Ok(Answer::No), _) => 1,
        (Err(_), Err(_)) => CUT_SHORT,
        (Err(error), Ok(())) => {
            note!("{error}");
            2
        }
    }
}

/// Prints the help that was asked for, or what is wrong with the arguments.
fn usage(error: &clap::Error) -> Outcome {
    if error.use_stderr() {
        return Err(Error::input(error.to_string().trim_end()));
    }
    if error.print().is_err() {
        // Fails again, this time where the failure is reported.
        out!("{error}");
    }
    Ok(Answer::Yes)
}

/// Gives the work a stack deep enough for the limits, whose untouched pages cost nothing, and times it.
fn within_limits(context: &Context, work: impl FnOnce() -> u8 + Send) -> u8 {
    const BYTES_PER_LEVEL: u64 = 24 << 10;
    let levels = context.limits().get(Limit::Recursion).saturating_add(context.limits().get(Limit::Nesting));
    let bytes = levels.saturating_mul(BYTES_PER_LEVEL).clamp(256 << 20, 1 << 46);
    let deadline = context.time_limit().map(Deadline::new);
    let (running, ended) = mpsc::channel::<()>();
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(usize::try_from(bytes).unwrap_or(usize::MAX / 2));
        let Ok(worker) = builder.spawn_scoped(scope, move || (work(), running).0) else {
            let help = "allow more, or lower `--limit recursion` or `--limit nesting`";
            return finish(Err(Error::input(format!("there is no memory for a stack of {} MB; {help}", bytes >> 20))));
        };
        deadline.iter().for_each(|deadline| deadline.enforce(&ended));
        worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn dispatch(command: Command, context: &Context) -> Outcome {
    match command {
        Command::Normalise(subject) => run::run(None, subject, context),
        Command::Equal(args) => equal::run(args, context),
        Command::Run(args) => run::run(Some(&args.strategy), args.subject, context),
        Command::Search(args) => search::run(args, context),
        Command::Replay(args) => replay::run(args, context),
        Command::Expand(args) => expand::run(args, context),
        Command::Derive(args) => derive::run(args, context),
        Command::Check(args) => check::run(args, context),
        Command::Test(args) => test::run(args, context),
        Command::Draw(args) => draw::run(args, context),
        Command::Eval(args) => eval::run(args, context),
        Command::Relation(args) => relation::run(args, context),
        Command::Bipartition(args) => bipartition::run(args, context),
        Command::Flows(args) => flows::run(args, context),
        Command::Encoder(args) => convert::encoder(args, context),
        Command::Compose(args) => combine::compose(args, context),
        Command::Tensor(args) => combine::tensor(args, context),
        Command::Adjoint(args) => combine::adjoint(args, context),
        Command::Plug(args) => combine::plug(args, context),
        Command::Convert(args) => convert::run(args, context),
        Command::Rules(args) => rules::run(args, context),
        Command::Repl(args) => repl::run(args, context),
        Command::Edit(args) => edit::run(args, context),
        Command::Completions(args) => completions::run(args, context),
    }
}
