//! Replaces a proof's lemmas by their derivations.
//!
//! A step is first taken apart into plain pushouts (`plain`). The derivation of each lemma among them is run on that
//! instance and joined into one forward chain (`chain`), whose own lemmas are treated alike (`unfold`). The result is
//! an expansion, which is kept, and written out under new names wherever the instance occurs (`expansion`).

mod chain;
mod derivation;
mod expansion;
mod instance;
mod lemmas;
mod plain;
mod sized;
mod survey;
#[cfg(test)]
mod tests;
mod unfold;

use std::io::{self, BufRead, Write};

pub(crate) use self::derivation::{LemmaError, LemmaProof, LemmaProver};
use self::expansion::{Fresh, Op, Output, Renaming};
pub(crate) use self::instance::{Point, instance};
use self::plain::Flattener;
pub(crate) use self::sized::Sizes;
pub(crate) use self::survey::{Applied, rules_under_proof};
use self::unfold::{Depth, Unfolder};
use crate::algebra::Scalar;
use crate::limits::{Limit, LimitExceeded, Limits};
use crate::proof::{Entry, Fault, ProofWriter, Replay, ReplayError, ReplayOptions, StepSink};
use crate::rule::Library;
use crate::syntax::{Diagnostic, Diagnostics};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ExpandOptions {
    /// How many levels of lemmas to replace; all of them if `None`.
    pub levels: Option<u32>,
    /// The only step to expand, counted from 1 through both chains.
    pub step: Option<u64>,
    pub limits: Limits,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum ExpandError {
    #[error(transparent)]
    Replay(#[from] ReplayError),
    /// A lemma cannot be derived, or the result is past a limit.
    #[error(transparent)]
    Refused(Diagnostic),
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Why a step cannot be expanded, before it is known where the step stands.
#[derive(Debug)]
enum Obstacle {
    Cause(String),
    Limit(Limit, String),
    Io(io::Error),
}

impl From<io::Error> for Obstacle {
    fn from(error: io::Error) -> Obstacle {
        Obstacle::Io(error)
    }
}

impl From<LimitExceeded> for Obstacle {
    fn from(over: LimitExceeded) -> Obstacle {
        Obstacle::Limit(over.limit, over.to_string())
    }
}

macro_rules! causes {
    ($($error:ty),*) => {$(
        impl From<$error> for Obstacle {
            fn from(cause: $error) -> Obstacle {
                Obstacle::Cause(cause.to_string())
            }
        }
    )*};
}
causes!(
    Diagnostic,
    Diagnostics,
    ReplayError,
    crate::algebra::ScalarError,
    crate::rule::Undefined,
    crate::rule::InstanceError
);

macro_rules! limited_causes {
    ($($error:ty),*) => {$(
        impl From<$error> for Obstacle {
            fn from(cause: $error) -> Obstacle {
                cause.limit().map_or_else(|| Obstacle::Cause(cause.to_string()), |limit| Obstacle::Limit(limit, cause.to_string()))
            }
        }
    )*};
}
limited_causes!(crate::algebra::Undecided, crate::prover::DeriveError);

impl From<Fault> for Obstacle {
    fn from(fault: Fault) -> Obstacle {
        match fault {
            Fault::TooLarge(Some(limit), cause) => Obstacle::Limit(limit, cause),
            Fault::TooLarge(None, cause) | Fault::Wrong(cause) => Obstacle::Cause(cause),
        }
    }
}

impl Obstacle {
    /// At the line last read.
    fn at(self, replay: &Replay<impl BufRead>, subject: &str) -> ExpandError {
        let refusal = |cause| replay.diagnostic(format_args!("{subject}: {cause}"));
        match self {
            Obstacle::Io(error) => ExpandError::Io(error),
            Obstacle::Cause(cause) => ExpandError::Refused(refusal(cause)),
            Obstacle::Limit(limit, cause) => ExpandError::Refused(refusal(cause).limited(limit)),
        }
    }
}

/// Checks a proof and streams its expansion, which has the same end diagrams. Returns the number of steps written.
pub(crate) fn expand(
    name: &str,
    input: impl BufRead,
    out: impl Write,
    library: &Library,
    options: &ExpandOptions,
) -> Result<u64, ExpandError> {
    expand_rest(
        Replay::new(name, input, &ReplayOptions { axioms_only: false, limits: options.limits })?,
        out,
        library,
        options,
    )
}

/// The same, for a proof whose header has been read.
pub(crate) fn expand_rest(
    mut replay: Replay<impl BufRead>,
    out: impl Write,
    library: &Library,
    options: &ExpandOptions,
) -> Result<u64, ExpandError> {
    let limits = options.limits;
    let mut writer = ProofWriter::new(out, replay.prime(), replay.is_mixed());
    let mut unfolder = Unfolder::new(library, limits);
    let (mut names, mut fresh, mut written) = (Renaming::default(), Fresh::from(0), 0);
    // It follows the chain only while there is a step to expand.
    let mut flattener = None;
    loop {
        match replay.next_entry()? {
            Entry::First(first) => {
                writer.begin_chain(&first)?;
                (names, fresh, flattener) = (Renaming::default(), Fresh::from(first.vertex_count()), None);
            }
            Entry::Enter(strategy) => writer.enter(&strategy)?,
            Entry::Leave => writer.leave()?,
            Entry::Step => {
                let step = replay.step().clone();
                let ops = match &mut flattener {
                    Some(flattener) => unfolder.unfold_outermost(flattener, step, Depth(options.levels)),
                    None => Ok(vec![Op::Step(step)]),
                };
                let mut output = Output { sink: &mut writer, fresh: &mut fresh, prime: replay.prime() };
                let outcome = ops.and_then(|ops| {
                    written = expansion::count_steps(written, &ops, &limits)?;
                    output.play(&ops, &mut names, Scalar::ONE)
                });
                outcome
                    .map_err(|obstacle| obstacle.at(&replay, &format!("step {} cannot be expanded", replay.steps())))?;
            }
            Entry::Last(last, ids) => {
                let first = replay.graph().first();
                let named = last.vertices().zip(ids).map(|((vertex, _), id)| (names.get(id), last.name(vertex)));
                let renames: Vec<_> = named.filter(|(id, name)| first.name(*id) != *name).collect();
                writer.end_chain_renamed(&last, &renames)?;
            }
            Entry::Qed(meeting) => {
                if let Some(step) = options.step.filter(|&step| step > replay.steps()) {
                    let message = format!("there is no step {step}: the proof has {}", replay.steps());
                    return Err(ExpandError::Refused(replay.diagnostic(message)));
                }
                writer.finish(meeting.as_ref())?;
                return Ok(written);
            }
        }
        if options.step.is_some_and(|step| step != replay.steps() + 1) {
            flattener = None;
        } else if flattener.is_none() {
            flattener = Some(Flattener::new(replay.graph().clone(), limits));
        }
    }
}
