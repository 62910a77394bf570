//! Graphviz's DOT, with the places and curves of the scene.

use std::fmt::{self, Display, Write};

use super::{Short, colour};
use crate::draw::figure::{Glyph, Stroke};
use crate::draw::formula::FONT_SIZE;
use crate::draw::geometry::Point;
use crate::draw::scene::{Facing, Mark, Scene};
use crate::draw::write::svg::Markup;

pub(in crate::draw) struct Dot<'a>(pub &'a Scene);

impl Display for Dot<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (marks, spans) = self.0.spans();
        writeln!(f, "graph {} {{", Quoted(&self.0.title))?;
        writeln!(f, "  // `nop2` keeps these places. Without this line, Graphviz chooses its own.")?;
        writeln!(f, "  layout=nop2;\n  rankdir=LR;\n  outputorder=edgesfirst;\n  pad=0.1;")?;
        writeln!(
            f,
            "  node [fontname=\"Times\", fontsize={FONT_SIZE}, fixedsize=shape, style=filled, penwidth=0.8, margin=0];"
        )?;
        for (index, mark) in marks.iter().enumerate() {
            write!(f, "  n{index} [pos=\"{}\", ", Place(mark.at))?;
            node(f, mark)?;
            if !mark.name.is_empty() {
                write!(f, ", tooltip={}", Quoted(&mark.name))?;
            }
            writeln!(f, "];")?;
        }
        for span in spans {
            let [a, b, c, d] = span.curve.0.map(Place);
            let style = match span.stroke {
                Stroke::Plain => "",
                Stroke::Scaled => ", style=dashed, color=\"#2f6fdf\"",
                Stroke::Bundle => ", penwidth=3",
            };
            writeln!(f, "  n{} -- n{} [pos=\"{a} {b} {c} {d}\"{style}];", span.ends[0], span.ends[1])?;
        }
        writeln!(f, "}}")
    }
}

fn node(f: &mut fmt::Formatter<'_>, mark: &Mark) -> fmt::Result {
    let mut size = mark.area().size();
    let turn = [270, 180, 90, 0][mark.facing as usize];
    let (shape, text) = match mark.glyph {
        Glyph::Z => ("ellipse".to_owned(), ""),
        Glyph::X => ("ellipse, penwidth=2.4".to_owned(), ""),
        Glyph::Hadamard => ("box".to_owned(), ""),
        Glyph::Multiplier => {
            if matches!(mark.facing, Facing::Left | Facing::Right) {
                size.y = 20.0;
            }
            (format!("house, orientation={turn}"), "")
        }
        Glyph::Ground => (format!("triangle, orientation={turn}"), ""),
        Glyph::Star => ("star".to_owned(), ""),
        Glyph::Point => ("point".to_owned(), ""),
        Glyph::Count => ("box, penwidth=0".to_owned(), ""),
        Glyph::Dots => ("none, style=solid".to_owned(), "⋮"),
        Glyph::End | Glyph::Text => ("none, style=solid".to_owned(), ""),
        Glyph::Note => ("none, style=solid, fontcolor=\"#555555\"".to_owned(), ""),
    };
    let inches = |pixels: f64| Short(pixels / 72.0);
    write!(
        f,
        "shape={shape}, width={}, height={}, fillcolor=\"{}\", ",
        inches(size.x),
        inches(size.y),
        colour(mark.glyph)
    )?;
    if mark.label.is_empty() {
        write!(f, "label=\"{text}\"")
    } else {
        // Graphviz does not make scripts smaller by itself.
        let label = Markup(&mark.label, false).to_string().replace("</su", "</font></su");
        let label = ["<sub>", "<sup>"]
            .iter()
            .fold(label, |text, tag| text.replace(tag, &format!("{tag}<font point-size=\"8\">")));
        write!(f, "label=<{label}>")
    }
}

struct Place(Point);

impl Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", Short(self.0.x), Short(-self.0.y))
    }
}

struct Quoted<'a>(&'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        self.0.chars().try_for_each(|c| match c {
            '"' | '\\' => write!(f, "\\{c}"),
            _ => f.write_char(if c.is_control() { ' ' } else { c }),
        })?;
        f.write_char('"')
    }
}
