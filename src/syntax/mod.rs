//! Text to syntax trees and back, with source spans.

pub(crate) mod decode;
mod expressions;
pub(crate) mod item;
pub(crate) mod json;
mod outline;
mod parser;
pub(crate) mod pattern;
mod report;
pub(crate) mod script;
mod source;
mod spelling;
mod words;
mod zx;

pub(crate) use expressions::Expressions;
pub(crate) use outline::{Heading, doc_comment, outline};
#[cfg(test)]
pub(crate) use parser::parse_expression;
pub(crate) use parser::{
    is_item_name, is_value_name, parse_equation, parse_expression_at, parse_items, parse_leading_equation,
    parse_library, parse_strategy,
};
#[cfg(test)]
pub(crate) use report::assert_errors;
pub(crate) use report::{Report, found};
pub(crate) use source::{Diagnostic, Diagnostics, Place, Source, Span, closest};
pub(crate) use spelling::box_help;
pub(crate) use words::{counted, suggestion};
pub(crate) use zx::{
    is_letter, is_name, read_diagram, read_diagram_at, read_diagram_with, sketch, write_diagram, wrong_legs,
};
