//! Other tools' circuit formats.
