//! Pictures of diagrams, rules and proofs.
//!
//! A diagram or a side of a rule becomes a figure. A layout places the figure's nodes, the router finds paths for
//! its links, and the labels take the room that is left. The result is a scene, which each writer puts in its format.

mod equation;
mod figure;
mod formula;
mod geometry;
mod label;
mod layout;
mod notation;
mod picture;
mod route;
mod scene;
#[cfg(test)]
mod tests;
mod write;

pub use picture::DrawError;
pub(crate) use picture::{DrawOptions, Picture, PictureFormat};
pub(crate) use write::tikz::{PACKAGE, STYLES};
mod phase_space;
pub(crate) use phase_space::phase_space_svg;
