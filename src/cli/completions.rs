//! `zxp completions`

use clap::CommandFactory;

use super::context::{Answer, Context, Outcome};
use super::{Cli, output};

#[derive(clap::Args, Debug)]
#[command(after_help = "For bash, add this line to ~/.bashrc:\n  source <(zxp completions bash)")]
pub(super) struct Args {
    /// The shell to complete in
    #[arg(ignore_case = true)]
    shell: clap_complete::Shell,
}

pub(super) fn run(args: Args, context: &Context) -> Outcome {
    // The generator panics if it cannot write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "zxp", &mut script);
    if context.json {
        output::json(
            &serde_json::json!({ "shell": args.shell.to_string(), "script": String::from_utf8_lossy(&script) }),
        );
    } else {
        output::out!("{}", String::from_utf8_lossy(&script));
    }
    Ok(Answer::Yes)
}
