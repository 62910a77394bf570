//! Text to syntax trees and back, with source spans.

pub(crate) mod decode;
pub(crate) mod pattern;
mod report;
pub(crate) mod script;
mod source;
mod zx;

pub(crate) use report::{Report, found};
pub(crate) use source::{Diagnostic, Diagnostics, Place, Source, Span, closest};
pub(crate) use zx::{is_name, read_diagram, read_diagram_at, write_diagram, wrong_legs};
