//! Arguments and printing.

mod bipartition;
mod check;
mod completions;
mod context;
mod convert;
mod draw;
mod equal;
mod eval;
mod expand;
mod normalise;
mod relation;
mod repl;
mod replay;
mod rules;
mod run;
mod test;

use std::process::ExitCode;

use clap::Parser;
use context::{Answer, Context, Failure};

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
    Normalise(normalise::Args),
    /// Decide whether two diagrams or circuits are equal
    Equal(equal::Args),
    /// Run a strategy and print the result
    Run(run::Args),
    /// Check a proof, or step through it
    Replay(replay::Args),
    /// Replace a proof's lemmas by their derivations
    Expand(expand::Args),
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
    /// Convert between diagrams, JSON and circuits
    Convert(convert::Args),
    /// List the library, or show some of its items
    Rules(rules::Args),
    /// Rewrite a diagram interactively
    Repl(repl::Args),
    /// Print a shell's completion script
    Completions(completions::Args),
}

/// Runs the `zxp` command on the process's arguments.
#[doc(hidden)]
pub fn main() -> ExitCode {
    let Cli { command, context } = Cli::parse();
    let outcome = match command {
        Command::Normalise(args) => normalise::run(args, &context),
        Command::Equal(args) => equal::run(args, &context),
        Command::Run(args) => run::run(args, &context),
        Command::Replay(args) => replay::run(args, &context),
        Command::Expand(args) => expand::run(args, &context),
        Command::Check(args) => check::run(args, &context),
        Command::Test(args) => test::run(args, &context),
        Command::Draw(args) => draw::run(args, &context),
        Command::Eval(args) => eval::run(args, &context),
        Command::Relation(args) => relation::run(args, &context),
        Command::Bipartition(args) => bipartition::run(args, &context),
        Command::Convert(args) => convert::run(args, &context),
        Command::Rules(args) => rules::run(args, &context),
        Command::Repl(args) => repl::run(args, &context),
        Command::Completions(args) => completions::run(args, &context),
    };
    match outcome {
        Ok(Answer::Yes) => ExitCode::SUCCESS,
        Ok(Answer::No) => ExitCode::from(1),
        Err(Failure(message)) => {
            eprintln!("{message}");
            ExitCode::from(2)
        }
    }
}
