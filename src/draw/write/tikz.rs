//! TikZ in the subset that TikZiT edits, with the style names that PyZX uses.

use std::fmt::{self, Display, Write};

use super::Short;
use crate::draw::figure::{Glyph, Stroke};
use crate::draw::formula::{Formula, Piece};
use crate::draw::geometry::{Curve, Point};
use crate::draw::scene::{Facing, Mark, Scene};

/// The styles, in TikZiT's format.
pub(in crate::draw) const STYLES: &str = include_str!("zxp.tikzstyles");
/// What a document needs beside it, by name.
pub(crate) const STYLE_FILES: [(&str, &str); 2] = [("zxp.sty", PACKAGE), ("zxp.tikzstyles", STYLES)];
/// The package that declares the layers and loads the styles.
pub(in crate::draw) const PACKAGE: &str = include_str!("zxp.sty");

/// Pixels in one TikZiT unit, which is half a centimetre.
const UNIT: f64 = 20.0;
/// Pixels in the longest length that TeX can hold, less a margin.
pub(in crate::draw) const LONGEST: f64 = 1100.0 * UNIT;

/// The packages, layers and styles, for a document that needs no other file.
pub(in crate::draw) fn preamble() -> String {
    let setup = PACKAGE.lines().filter(|line| !line.starts_with('%') && !line.starts_with("\\ProvidesPackage"));
    let setup = setup.collect::<Vec<_>>().join("\n").replace("\\RequirePackage", "\\usepackage");
    let styles: Vec<&str> = STYLES.lines().filter(|line| line.starts_with('\\')).collect();
    format!("\\documentclass{{article}}\n{}\n", setup.replace("\\input{zxp.tikzstyles}", &styles.join("\n")))
}

/// A whole document, whose one page fits the picture.
pub(in crate::draw) fn document(scene: &Scene) -> String {
    const SHIP: &str = r"\pdfpagewidth=\dimexpr\wd0+4mm\relax
\pdfpageheight=\dimexpr\ht0+\dp0+4mm\relax
\hoffset=\dimexpr2mm-1in\relax
\voffset=\dimexpr2mm-1in\relax
\shipout\box0
\end{document}
";
    format!("{}\\begin{{document}}\n\\setbox0=\\hbox{{%\n{}\\unskip}}\n{SHIP}", preamble(), Tikz(scene))
}

pub(in crate::draw) struct Tikz<'a>(pub &'a Scene);

impl Display for Tikz<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (marks, spans) = self.0.spans();
        let left = self.0.bounds().min.x;
        // `reset cm` undoes the scale that tikzit.sty sets, so the picture is the same with and without it.
        writeln!(f, "\\begin{{tikzpicture}}[baseline=-0.25em, reset cm, scale=0.5]")?;
        writeln!(f, "\t\\begin{{pgfonlayer}}{{nodelayer}}")?;
        for (index, mark) in marks.iter().enumerate() {
            let (x, y) = (Short((mark.at.x - left) / UNIT), Short(-mark.at.y / UNIT));
            let label = if mark.label.is_empty() { String::new() } else { format!("${}$", Tex(&mark.label)) };
            writeln!(f, "\t\t\\node [style={}] ({index}) at ({x}, {y}) {{{label}}};", style(mark))?;
        }
        writeln!(f, "\t\\end{{pgfonlayer}}\n\t\\begin{{pgfonlayer}}{{edgelayer}}")?;
        for span in spans {
            let stroke = match span.stroke {
                Stroke::Plain => None,
                Stroke::Scaled => Some("style=hadamard edge".to_owned()),
                Stroke::Bundle => Some("style=bundle edge".to_owned()),
            };
            let options: Vec<String> = stroke.into_iter().chain(bend(span.curve)).collect();
            let options = if options.is_empty() { String::new() } else { format!("[{}] ", options.join(", ")) };
            writeln!(f, "\t\t\\draw {options}({}.center) to ({}.center);", span.ends[0], span.ends[1])?;
        }
        writeln!(f, "\t\\end{{pgfonlayer}}\n\\end{{tikzpicture}}")
    }
}

fn style(mark: &Mark) -> String {
    let name = match (mark.glyph, mark.label.is_empty()) {
        (Glyph::Z, true) => "Z dot",
        (Glyph::Z, false) => "Z phase dot",
        (Glyph::X, true) => "X dot",
        (Glyph::X, false) => "X phase dot",
        (Glyph::Hadamard, _) => "hadamard",
        (Glyph::Multiplier, _) => "multiplier",
        (Glyph::Ground, _) => "ground",
        (Glyph::Star, _) => "star scalar",
        (Glyph::Point, _) => "wire point",
        (Glyph::End, _) => "none",
        (Glyph::Count, _) => "wire count",
        (Glyph::Dots, _) => "ellipsis",
        (Glyph::Text, _) => "formula",
        (Glyph::Note, _) => "note",
    };
    match (mark.glyph, mark.facing) {
        (_, Facing::Right) => name.to_owned(),
        (Glyph::Ground, facing) => format!("{name}, rotate={}", -90 * facing as i32),
        (_, facing) => format!("{name}, signal to={}", ["east", "south", "west", "north"][facing as usize]),
    }
}

/// TikZ puts both control points at one distance, 0.3915 of the chord for a looseness of 1.
fn bend(curve: Curve) -> Option<String> {
    let [start, first, second, end] = curve.0;
    let angle = |handle: Point| Short((-handle.y).atan2(handle.x).to_degrees().round());
    let (out, into) = (first - start, second - end);
    let looseness = f64::midpoint(out.length(), into.length()) / (0.3915 * (end - start).length().max(1.0));
    (!curve.is_straight()).then(|| format!("in={}, out={}, looseness={}", angle(into), angle(out), Short(looseness)))
}

/// A formula in TeX's math mode.
pub(in crate::draw) struct Tex<'a>(pub &'a Formula);

impl Display for Tex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.0.iter().try_for_each(|piece| match piece {
            Piece::Symbols(text) => text.chars().try_for_each(|c| symbol(f, c)),
            Piece::Operator('·') => f.write_str("\\cdot{}"),
            Piece::Operator(sign) => symbol(f, *sign),
            Piece::Variable(name) if name.chars().count() == 1 => name.chars().try_for_each(|c| symbol(f, c)),
            Piece::Variable(name) => write!(f, "\\textit{{{}}}", Words(name)),
            Piece::Words(text) => write!(f, "\\textrm{{{}}}", Words(text)),
            Piece::Comma => f.write_char(','),
            Piece::RootP => f.write_str("\\sqrt{p}"),
            Piece::Subscript(index) => write!(f, "_{{{}}}", Tex(index)),
            Piece::Exponent(power) => write!(f, "^{{{}}}", Tex(power)),
        })
    }
}

fn symbol(f: &mut fmt::Formatter<'_>, c: char) -> fmt::Result {
    match (c, math_command(c)) {
        ('−', _) => f.write_char('-'),
        (_, Some(command)) => write!(f, "\\{command} "),
        _ if c.is_ascii_alphanumeric() || "+/()[]=<>|'".contains(c) => f.write_char(c),
        _ => write!(f, "\\textrm{{{}}}", Words(&c.to_string())),
    }
}

fn math_command(c: char) -> Option<&'static str> {
    const GREEK: &str = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi circ pi rho \
                         varsigma sigma tau upsilon varphi chi psi omega";
    match c {
        'α'..='ω' => GREEK.split(' ').nth(c as usize - 'α' as usize),
        '·' => Some("cdot"),
        '×' => Some("times"),
        '∏' => Some("prod"),
        '≠' => Some("neq"),
        '≤' => Some("leq"),
        '≥' => Some("geq"),
        '≡' => Some("equiv"),
        '∼' => Some("sim"),
        '…' => Some("ldots"),
        _ => None,
    }
}

/// Text that stays text in TeX, has balanced braces, and needs no font beyond the standard ones.
pub(in crate::draw) struct Words<'a>(pub &'a str);

impl Display for Words<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '#' | '$' | '%' | '&' | '_' => write!(f, "\\{c}"),
            '\\' => f.write_str("\\textbackslash{}"),
            '{' => f.write_str("\\textbraceleft{}"),
            '}' => f.write_str("\\textbraceright{}"),
            '^' => f.write_str("\\textasciicircum{}"),
            '~' => f.write_str("\\textasciitilde{}"),
            '<' => f.write_str("\\textless{}"),
            '>' => f.write_str("\\textgreater{}"),
            '|' => f.write_str("\\textbar{}"),
            ' '..='~' => f.write_char(c),
            'À'..='ÿ' if !"ÐÞðþ×÷".contains(c) => f.write_char(c),
            _ if c.is_control() => f.write_char(' '),
            _ => match math_command(c) {
                Some(command) => write!(f, "\\ensuremath{{\\{command}}}"),
                None => write!(f, "[U+{:04X}]", u32::from(c)),
            },
        })
    }
}
