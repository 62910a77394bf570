use super::context::{Context, Failure, Outcome};

#[derive(clap::Args, Debug)]
pub(super) struct Args {}

pub(super) fn run(_args: Args, _context: &Context) -> Outcome {
    Err(Failure::new("this command is not built yet"))
}
