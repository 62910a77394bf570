//! Proof files and the small checker, which never calls the matcher.

mod step;

pub(crate) use step::*;
