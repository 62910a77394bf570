//! Layout, pictures and the proof viewer.
