//! What the commands that rewrite share: the proof file, the trace, statistics and progress.

use std::io::{IsTerminal, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::context::Context;
use super::file::OutputFile;
use super::output::note;
use crate::api::{Document, Error, Progress, Rewriter, RunOptions};

#[derive(clap::Args, Debug)]
pub(super) struct Watch {
    /// Write a proof that `zxp replay` can check
    #[arg(long, value_name = "OUT")]
    proof: Option<PathBuf>,
    /// Show each choice that the strategy makes, and why a rule does not match
    #[arg(long)]
    trace: bool,
    /// Show each rule's attempts, applications and time
    #[arg(long)]
    stats: bool,
}

impl Watch {
    pub fn wants_proof(&self) -> bool {
        self.proof.is_some()
    }

    /// Whether standard output is taken by the proof, so that the result must stay off it.
    pub fn proof_is_output(&self) -> bool {
        self.proof.as_deref().is_some_and(|path| path.as_os_str() == "-")
    }

    /// Runs `work` with the options asked for, and then prints the statistics. The proof replaces nothing until the
    /// caller commits it.
    pub fn observe<T>(
        &self,
        rewriter: &mut Rewriter,
        context: &Context,
        work: impl FnOnce(&mut Rewriter, Option<&mut dyn Write>, RunOptions) -> Result<T, Error>,
    ) -> Result<(T, Option<OutputFile>), Error> {
        let mut proof = self.proof.as_deref().map(|path| context.create(path, Document::Proof)).transpose()?;
        let mut trace = |line: &str| note!("{line}");
        let mut bar = Bar { start: Instant::now(), shown: None };
        let mut progress = |progress: Progress| bar.update(progress);
        let options = RunOptions {
            trace: self.trace.then_some(&mut trace),
            progress: (!self.trace && std::io::stderr().is_terminal()).then_some(&mut progress),
            timed: self.stats,
            ..RunOptions::default()
        };
        let result = work(rewriter, proof.as_mut().map(|file| file as _), options);
        bar.shown.iter().for_each(ProgressBar::finish_and_clear);
        if self.stats {
            note!("{:>10} {:>12} {:>10}  rule", "attempts", "applications", "time (ms)");
            for (label, tally) in rewriter.statistics() {
                let milliseconds = tally.time.as_secs_f64() * 1000.0;
                note!("{:>10} {:>12} {milliseconds:>10.3}  {label}", tally.attempts, tally.successes);
            }
        }
        Ok((result?, proof))
    }
}

/// Fills once for each long `each`, and names its strategy. Most vertices go early and cheaply, so they are no measure.
struct Bar {
    start: Instant,
    shown: Option<ProgressBar>,
}

impl Bar {
    const QUIET_FOR: Duration = Duration::from_millis(400);

    fn update(&mut self, Progress { steps, vertices, stage }: Progress) {
        if self.start.elapsed() < Self::QUIET_FOR {
            return;
        }
        let bar = self.shown.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{elapsed:>4} [{bar:30}] {msg}");
            ProgressBar::new(0).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> "))
        });
        let (strategy, done, choices) = stage.map_or(("", 0, 1), |stage| (stage.strategy, stage.done, stage.choices));
        bar.set_length(choices as u64);
        bar.set_position(done as u64);
        bar.set_message(format!("{steps} steps, {vertices} vertices left  {strategy}"));
    }
}
