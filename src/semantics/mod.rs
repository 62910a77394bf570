//! Exact meaning, computed without the rewriter.
