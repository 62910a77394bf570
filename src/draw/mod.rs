//! Layout, pictures and the proof viewer.

mod phase_space;

pub(crate) use phase_space::phase_space_svg;
