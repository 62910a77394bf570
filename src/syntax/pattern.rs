//! Syntax trees of patterns.

use super::Span;

/// The statements of one side of a rule, or of a strategy's pattern.
#[derive(Clone, Debug)]
pub(crate) struct Side {
    pub span: Span,
}
