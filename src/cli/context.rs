//! What every command shares: global options, reading inputs and reporting the result.

use std::fmt;

/// The options that every command takes.
#[derive(clap::Args, Debug)]
pub(super) struct Context {}

/// A command's answer: exit 0 or exit 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Answer {
    Yes,
    No,
}

/// Bad input or a limit: exit 2.
#[derive(Debug)]
pub(super) struct Failure(pub String);

impl Failure {
    pub fn new(message: impl fmt::Display) -> Failure {
        Failure(message.to_string())
    }
}

impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Failure {
        Failure::new(error)
    }
}

pub(super) type Outcome = Result<Answer, Failure>;
