//! Writes a scene in each format.

pub(super) mod dot;
pub(super) mod svg;
pub(super) mod tikz;

use std::fmt;

use super::figure::Glyph;
use super::geometry::{Point, point};
use super::scene::{Facing, Mark};

/// A number with at most two decimals, and no more than it needs.
#[derive(Clone, Copy)]
struct Short(f64);

impl fmt::Display for Short {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Adding zero turns −0 into 0.
        write!(f, "{}", (self.0 * 100.0).round() / 100.0 + 0.0)
    }
}

/// The fill of a glyph.
fn colour(glyph: Glyph) -> &'static str {
    match glyph {
        Glyph::Z => "#d4f7d0",
        Glyph::X => "#f29a96",
        Glyph::Hadamard | Glyph::Star => "#ffe94d",
        Glyph::Multiplier => "#e4e4e4",
        Glyph::Point => "#000000",
        _ => "#ffffff",
    }
}

/// The corners of a multiplier, from its centre.
fn arrow(mark: &Mark) -> [Point; 5] {
    let (ahead, text) = (mark.facing.unit(), mark.label.width());
    let sideways = matches!(mark.facing, Facing::Left | Facing::Right);
    let (long, wide) = if sideways { (text / 2.0 + 3.0, 8.0) } else { (7.0, (text / 2.0 + 4.0).max(8.0)) };
    [point(-long - 1.0, -wide), point(long, -wide), point(long + 6.0, 0.0), point(long, wide), point(-long - 1.0, wide)]
        .map(|corner| ahead * corner.x + ahead.normal() * corner.y)
}
