//! How a run ends without a result.

use std::io;

use crate::syntax::{Diagnostic, Diagnostics};

#[derive(Debug, thiserror::Error)]
pub(crate) enum RunError {
    /// A clean "no": the strategy failed, or one of its assertions did.
    #[error(transparent)]
    Failed(Diagnostic),
    /// A mistake in the strategy, or a limit.
    #[error(transparent)]
    Stopped(#[from] Diagnostics),
    /// The proof could not be written.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl From<Diagnostic> for RunError {
    fn from(diagnostic: Diagnostic) -> RunError {
        RunError::Stopped(diagnostic.into())
    }
}
