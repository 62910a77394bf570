//! Pictures of diagrams, rules and proofs.
//!
//! A diagram or a side of a rule becomes a figure. A layout places the figure's nodes, the router finds paths for
//! its links, and the labels take the room that is left. The result is a scene, which each writer puts in its format.

mod abbreviation;
mod appendix;
mod canvas;
mod chain;
mod equation;
mod figure;
mod formula;
mod geometry;
mod label;
mod layout;
mod notation;
mod phase_space;
mod picture;
mod route;
mod scene;
mod stepper;
#[cfg(test)]
mod tests;
mod timeline;
mod viewer;
mod write;

pub(crate) use appendix::{Article, Medium, appendix};
pub(crate) use canvas::Canvas;
pub(crate) use chain::{ChainError, tikz_chain};
pub(crate) use equation::left_ports;
pub(crate) use phase_space::{PhaseSpaceError, phase_space_svg};
pub use picture::DrawError;
pub(crate) use picture::{DrawOptions, Picture, PictureFormat};
pub(crate) use stepper::Stepper;
pub(crate) use timeline::StepRange;
pub(crate) use viewer::viewer;
pub(crate) use write::tikz::STYLE_FILES;
