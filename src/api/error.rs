//! The one error type.

use std::fmt;

use crate::algebra::{NotAnOddPrime, ScalarError, Undecided};
use crate::circuit::BipartitionError;
use crate::diagram::CombineError;
use crate::draw::{ChainError, DrawError, PhaseSpaceError};
use crate::limits::{Limit, LimitExceeded};
use crate::proof::{Invalid, ReplayError};
use crate::prover::{ExpandError, LemmaError};
use crate::rule::LoadError;
use crate::semantics::Obstacle;
use crate::strategy::RunError;
use crate::syntax::decode::ReadError;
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
    invalid: Option<Box<Invalid>>,
    faults: Vec<Diagnostic>,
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

    pub(crate) fn new(kind: ErrorKind, text: impl fmt::Display) -> Error {
        Error { kind, place: None, text: text.to_string(), invalid: None, faults: Vec::new() }
    }

    pub(crate) fn input(cause: impl fmt::Display) -> Error {
        Error::new(ErrorKind::Input, cause)
    }

    /// Bad input, unless it is past a limit.
    pub(crate) fn past(limit: impl Into<Option<Limit>>, cause: impl fmt::Display) -> Error {
        Error::new(limit.into().map_or(ErrorKind::Input, ErrorKind::Limit), cause)
    }

    pub(crate) fn output(cause: impl fmt::Display) -> Error {
        Error::new(ErrorKind::Output, cause)
    }

    /// Where and why a proof is wrong, if that is what this is about.
    pub(crate) fn invalid_proof(&self) -> Option<&Invalid> {
        self.invalid.as_deref()
    }

    /// The same error in other words.
    pub(crate) fn reworded(self, words: impl FnOnce(&str) -> String) -> Error {
        Error { text: words(&self.text), ..self }
    }

    /// For a "no" that is not the answer to what was asked.
    pub(crate) fn no_answer(self) -> Error {
        Error { kind: if self.kind == ErrorKind::No { ErrorKind::Input } else { self.kind }, ..self }
    }

    /// Says which file or option the error is about.
    pub(crate) fn about(self, subject: impl fmt::Display) -> Error {
        self.reworded(|text| format!("{subject}: {text}"))
    }

    pub(crate) fn with_help(self, help: Option<impl fmt::Display>) -> Error {
        self.reworded(|text| help.map_or(text.to_owned(), |help| format!("{text}\n  help: {help}")))
    }

    /// Both, under the kind and the place of this one.
    pub(crate) fn and(self, other: Error) -> Error {
        self.reworded(|text| format!("{text}\n{other}"))
    }

    /// Each thing that is wrong in a text, with its place.
    pub(crate) fn faults(&self) -> &[Diagnostic] {
        &self.faults
    }

    fn at(mut self, fault: &Diagnostic) -> Error {
        let place = &fault.place;
        self.place.get_or_insert_with(|| Place { file: place.file.clone(), line: place.line, column: place.column });
        self.faults.push(fault.clone());
        self
    }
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

/// For each of the crate's errors, the kind and place of each of its cases.
macro_rules! conversions {
    ($($source:ty { $($case:pat => $error:expr),* $(,)? })*) => {$(
        impl From<$source> for Error {
            fn from(source: $source) -> Error {
                match source { $($case => $error),* }
            }
        }
    )*};
}

conversions! {
    BipartitionError { BipartitionError::Limit(over) => over.into(), cause => Error::input(cause) }
    ChainError {
        ChainError::Picture(cause) => cause.into(),
        cause @ ChainError::TooLong(over) => Error::past(over.limit, cause),
        cause => Error::input(cause),
    }
    CombineError { cause => Error::input(cause) }
    Diagnostics {
        errors => errors.0.iter().fold(Error::past(errors.limit(), &errors), Error::at),
    }
    DrawError { cause @ DrawError::TooLarge { limit, .. } => Error::past(limit.limit, cause), cause => Error::input(cause) }
    ExpandError {
        ExpandError::Replay(cause) => cause.into(),
        ExpandError::Refused(why) => Diagnostics::from(why).into(),
        ExpandError::Io(cause) => Error::output(cause),
    }
    LemmaError { LemmaError::Failed(limit, cause) => Error::past(limit, cause), cause => Error::input(cause) }
    LimitExceeded { over => Error::past(over.limit, over) }
    LoadError {
        LoadError::Invalid(errors) => errors.into(),
        LoadError::Read(cause) => cause.into(),
        cause => Error::input(cause),
    }
    NotAnOddPrime { cause => Error::input(cause) }
    Obstacle { cause => Error::past(cause.limit(), cause) }
    PhaseSpaceError { PhaseSpaceError::Limit(over) => over.into(), cause => Error::input(cause) }
    ReadError { cause => Error::past(cause.limit(), cause) }
    ReplayError {
        ReplayError::Invalid(why) => {
            Error { invalid: Some(Box::new(why.clone())), ..Error::new(ErrorKind::No, &why).at(&why.cause) }
        },
        ReplayError::Unreadable(errors) => errors.into(),
    }
    RunError {
        RunError::Failed(why) => Error::new(ErrorKind::No, &why).at(&why),
        RunError::Stopped(errors) => errors.into(),
        RunError::Io(cause) => Error::output(cause),
    }
    ScalarError { cause => Error::input(cause) }
    Undecided { cause => Error::past(cause.limit(), cause) }
}
