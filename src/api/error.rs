//! The one error type.

use std::{fmt, io};

use crate::algebra::{NotAnOddPrime, ScalarError};
use crate::diagram::CombineError;
use crate::draw::DrawError;
use crate::limits::{Limit, LimitExceeded};
use crate::proof::ReplayError;
use crate::prover::ExpandError;
use crate::rule::LoadError;
use crate::strategy::RunError;
use crate::syntax::{Diagnostic, Diagnostics};

/// Why something has no result. It prints as the command would print it, with every fault that was found.
///
/// The crate's few small errors, such as [`CombineError`], convert to this one with `?`.
///
/// ```
/// use zxp::{Diagram, ErrorKind};
///
/// let error = "prime 5\ninputs a\na -- b".parse::<Diagram>().unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Input);
/// assert_eq!(error.place().map(|place| (place.line, place.column)), Some((3, 6)));
/// ```
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    place: Option<Place>,
    text: String,
}

/// What sort of thing an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A clean "no": a strategy failed, a proof is invalid, or there is no equality to prove.
    No,
    /// The work is past this limit, and may succeed if it is raised.
    Limit(Limit),
    /// The input is wrong, or cannot be read.
    Input,
    /// The output cannot be written.
    Output,
}

/// A place in a text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The file's path, or a name such as `<text>` for what came from no file.
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    /// Counted in characters, from 1.
    pub column: usize,
}

impl Error {
    /// Whether this is a clean "no", a limit or bad input.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Where the first fault is, if it is in a text.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }

    pub(super) fn new(kind: ErrorKind, text: impl fmt::Display) -> Error {
        Error { kind, place: None, text: text.to_string() }
    }

    /// Bad input, unless the cause names a limit.
    pub(super) fn refusal(cause: impl fmt::Display) -> Error {
        let text = cause.to_string();
        Error::new(kind_of(&text), text)
    }

    pub(super) fn of_text(errors: Diagnostics) -> Error {
        match errors.0.first() {
            Some(first) => Error::new(kind_of(&first.message), &errors).at(first),
            None => Error::refusal(errors),
        }
    }

    pub(super) fn of_load(error: LoadError) -> Error {
        if let LoadError::Invalid(errors) = error { Error::of_text(errors) } else { Error::refusal(error) }
    }

    pub(super) fn of_run(error: RunError) -> Error {
        match error {
            RunError::Failed(why) => Error::new(ErrorKind::No, &why).at(&why),
            RunError::Stopped(errors) => Error::of_text(errors),
            RunError::Io(error) => Error::of_output(error),
        }
    }

    pub(super) fn of_replay(error: ReplayError) -> Error {
        match error {
            ReplayError::Invalid(invalid) => Error::new(ErrorKind::No, &invalid).at(&invalid.cause),
            ReplayError::Unreadable(errors) => Error::of_text(errors),
        }
    }

    pub(super) fn of_expand(error: ExpandError) -> Error {
        match error {
            ExpandError::Replay(error) => Error::of_replay(error),
            ExpandError::Refused(why) => Error::of_text(why.into()),
            ExpandError::Io(error) => Error::of_output(error),
        }
    }

    pub(super) fn of_output(error: io::Error) -> Error {
        Error::new(ErrorKind::Output, error)
    }

    fn at(self, Diagnostic { place, .. }: &Diagnostic) -> Error {
        Error { place: Some(Place { file: place.file.clone(), line: place.line, column: place.column }), ..self }
    }
}

/// A diagnostic keeps only words, and every refusal at a limit says how to raise it.
fn kind_of(message: &str) -> ErrorKind {
    let is_named = |limit: &Limit| message.contains(&format!("`--limit {}=N`", limit.name()));
    Limit::all().find(is_named).map_or(ErrorKind::Input, ErrorKind::Limit)
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// This is what `unwrap` and `main` print, so it keeps the message readable.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {}", self.kind, self.text)
    }
}

impl std::error::Error for Error {}

macro_rules! refusals {
    ($($error:ty),*) => {$(
        impl From<$error> for Error {
            fn from(cause: $error) -> Error {
                Error::refusal(cause)
            }
        }
    )*};
}
refusals!(CombineError, DrawError, LimitExceeded, NotAnOddPrime, ScalarError);
