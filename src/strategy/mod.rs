//! The strategy interpreter.
