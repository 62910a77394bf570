//! Text to syntax trees and back, with source spans.

pub(crate) mod decode;
pub(crate) mod pattern;
pub(crate) mod script;
mod source;

pub(crate) use source::{Diagnostic, Diagnostics, Place, Source, Span, closest};
