//! SVG that needs no style sheet, so that editors and converters show it as browsers do.

use std::fmt::{self, Display, Write};

use super::{Short, arrow, colour};
use crate::draw::figure::{Glyph, Stroke};
use crate::draw::formula::{FONT_SIZE, Formula, Piece, SCRIPT};
use crate::draw::geometry::{Curve, Point};
use crate::draw::scene::{Mark, Scene};

const FONTS: &str = "'Latin Modern Roman', 'CMU Serif', 'STIX Two Text', 'Times New Roman', 'Liberation Serif', serif";

/// Text that stays text in XML and HTML, in content and in quoted attributes.
pub(in crate::draw) struct Escaped<'a>(pub &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '&' | '<' | '>' | '"' | '\'' => write!(f, "&#{};", u32::from(c)),
            _ if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => f.write_char(' '),
            _ => f.write_char(c),
        })
    }
}

pub(in crate::draw) struct Svg<'a>(pub &'a Scene);

impl Display for Svg<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Svg(scene) = self;
        let bounds = scene.bounds().grown(8.0);
        let [x, y, width, height] =
            [bounds.min.x.floor(), bounds.min.y.floor(), bounds.size().x.ceil(), bounds.size().y.ceil()].map(Short);
        let size = format!(r#"width="{width}" height="{height}""#);
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="{x} {y} {width} {height}" role="img">"#
        )?;
        writeln!(f, "<title>{}</title>", Escaped(&scene.title))?;
        writeln!(f, r##"<rect x="{x}" y="{y}" {size} fill="#fff"/>"##)?;
        writeln!(f, r##"<g fill="none" stroke="#000">"##)?;
        for wire in &scene.wires {
            let style = match wire.stroke {
                Stroke::Plain => "",
                Stroke::Scaled => r##" stroke="#2f6fdf" stroke-width="1.3" stroke-dasharray="4 2""##,
                Stroke::Bundle => r#" stroke-width="3""#,
            };
            writeln!(f, r#"<path d="{}"{style}/>"#, Outline(&wire.path))?;
        }
        writeln!(f, "</g>")?;
        writeln!(f, r#"<g font-family="{FONTS}" font-size="{FONT_SIZE}" text-anchor="middle">"#)?;
        for mark in scene.marks.iter().filter(|mark| mark.glyph != Glyph::End) {
            write!(f, r#"<g transform="translate({})">"#, Pair(mark.at))?;
            if !mark.name.is_empty() {
                write!(f, "<title>{}</title>", Escaped(&mark.name))?;
            }
            writeln!(f, "{}</g>", Shape(mark))?;
        }
        writeln!(f, "</g>\n</svg>")
    }
}

struct Pair(Point);

impl Display for Pair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", Short(self.0.x), Short(self.0.y))
    }
}

/// The `d` attribute of a path.
struct Outline<'a>(&'a [Curve]);

impl Display for Outline<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "M{}", Pair(self.0[0].start()))?;
        self.0.iter().try_for_each(|curve| match curve.0.map(Pair) {
            [.., end] if curve.is_straight() => write!(f, "L{end}"),
            [_, first, second, end] => write!(f, "C{first} {second} {end}"),
        })
    }
}

/// A mark and its label, centred on the origin.
pub(in crate::draw) struct Shape<'a>(pub &'a Mark);

impl Display for Shape<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Shape(mark) = self;
        let (size, fill) = (mark.area().size(), colour(mark.glyph));
        let paint = format!(r##"fill="{fill}" stroke="#000" stroke-width=".8""##);
        let mut rectangle = |inset: f64, round: bool, paint: &str| {
            let (width, height) = (size.x - 2.0 * inset, size.y - 2.0 * inset);
            let radius = if round { height / 2.0 } else { 0.0 };
            let [x, y, width, height, radius] = [-width / 2.0, -height / 2.0, width, height, radius].map(Short);
            write!(f, r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="{radius}" {paint}/>"#)
        };
        match mark.glyph {
            Glyph::Z | Glyph::Point => rectangle(0.0, true, &paint)?,
            Glyph::X => {
                rectangle(0.0, true, &paint.replace(fill, "#fff"))?;
                rectangle(1.8, true, &paint)?;
            }
            Glyph::Hadamard => rectangle(0.0, false, &paint)?,
            Glyph::Count => rectangle(0.0, false, r##"fill="#fff""##)?,
            Glyph::Multiplier => {
                let corners = arrow(mark).map(|corner| Pair(corner).to_string()).join(" ");
                write!(f, r#"<polygon points="{corners}" {paint}/>"#)?;
            }
            Glyph::Ground => {
                let turn = 90 * mark.facing as u32;
                write!(
                    f,
                    r##"<path d="M0-8V8M3.5-5V5M7-2V2" stroke="#000" stroke-width="1.3" transform="rotate({turn})"/>"##
                )?;
            }
            Glyph::Star => {
                let corner =
                    |k: u32| Point::polar(f64::from(k) * 36.0 - 90.0) * if k.is_multiple_of(2) { 8.0 } else { 3.4 };
                let corners: Vec<String> = (0..10).map(|k| Pair(corner(k)).to_string()).collect();
                write!(f, r#"<polygon points="{}" {paint}/>"#, corners.join(" "))?;
            }
            Glyph::Dots => [-4.5, 0.0, 4.5].iter().try_for_each(|y| write!(f, r#"<circle cy="{y}" r=".9"/>"#))?,
            Glyph::End | Glyph::Text | Glyph::Note => {}
        }
        if mark.label.is_empty() {
            return Ok(());
        }
        let grey = if mark.glyph == Glyph::Note { r##" fill="#555""## } else { "" };
        write!(f, r#"<text y="3.7" xml:space="preserve"{grey}>"#)?;
        Typesetter { out: f, baseline: 0.0, back: 0.0 }.formula(&mark.label, 1.0, 0.0)?;
        write!(f, "</text>")
    }
}

/// Sets scripts by shifting the baseline from one run to the next, which every renderer supports.
struct Typesetter<'a, 'b> {
    out: &'a mut fmt::Formatter<'b>,
    baseline: f64,
    /// How far the next run moves back, to stand above a subscript.
    back: f64,
}

impl Typesetter<'_, '_> {
    fn formula(&mut self, formula: &Formula, scale: f64, baseline: f64) -> fmt::Result {
        let (script, em) = ((scale * SCRIPT).max(0.55), FONT_SIZE * scale);
        formula.0.iter().enumerate().try_for_each(|(place, piece)| match piece {
            Piece::Symbols(text) | Piece::Words(text) => self.run(text, "", scale, baseline),
            Piece::Variable(name) => self.run(name, r#" font-style="italic""#, scale, baseline),
            Piece::Operator(sign) if scale < 1.0 => self.run(&sign.to_string(), "", scale, baseline),
            Piece::Operator(sign) => self.run(&format!("\u{2009}{sign}\u{2009}"), "", scale, baseline),
            Piece::Comma => self.run(",\u{200a}", "", scale, baseline),
            Piece::RootP => {
                self.run("√", r#" font-family="'Times New Roman', 'Liberation Serif', serif""#, scale, baseline)?;
                let style = r#" font-family="'Times New Roman', 'Liberation Serif', serif" font-style="italic""#;
                self.run("p", &format!(r#"{style} text-decoration="overline""#), scale, baseline)
            }
            Piece::Subscript(index) => self.formula(index, script, baseline + 0.22 * em),
            Piece::Exponent(power) => {
                if let Some(Piece::Subscript(index)) = formula.0[..place].last() {
                    self.back = 0.8 * script * index.width().min(power.width());
                }
                self.formula(power, script, baseline - 0.4 * em)
            }
        })
    }

    fn run(&mut self, text: &str, style: &str, scale: f64, baseline: f64) -> fmt::Result {
        let mut attributes = style.to_owned();
        if scale < 1.0 {
            write!(attributes, r#" font-size="{}""#, Short(FONT_SIZE * scale))?;
        }
        if baseline != self.baseline {
            write!(attributes, r#" dy="{}""#, Short(baseline - self.baseline))?;
            self.baseline = baseline;
        }
        if self.back > 0.0 {
            write!(attributes, r#" dx="{}""#, Short(-std::mem::take(&mut self.back)))?;
        }
        if attributes.is_empty() {
            write!(self.out, "{}", Escaped(text))
        } else {
            write!(self.out, "<tspan{attributes}>{}</tspan>", Escaped(text))
        }
    }
}

/// A formula in HTML, and whether it is in a script. It has one level of scripts, which is all that Graphviz has.
pub(in crate::draw) struct Markup<'a>(pub &'a Formula, pub bool);

impl Display for Markup<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.0.iter().try_for_each(|piece| match (piece, self.1) {
            (Piece::Subscript(index), false) => write!(f, "<sub>{}</sub>", Markup(index, true)),
            (Piece::Exponent(power), false) => write!(f, "<sup>{}</sup>", Markup(power, true)),
            _ => write!(f, "{}", Escaped(&Formula::from(piece.clone()).to_string())),
        })
    }
}
