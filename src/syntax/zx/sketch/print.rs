//! Writes the statements that have changed back among those that have not.

use std::fmt::{self, Display, Write};

use super::{Body, Bond, Content, Element, PLACES, Sketch};

const LINE: usize = 80;

/// The text, with the places of its vertices at the end.
impl Display for Sketch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut out, mut copied, mut added) = (String::new(), 0, String::new());
        for statement in &self.statements {
            let written = match &statement.content {
                Content::Places => String::new(),
                _ if !statement.is_changed => continue,
                Content::Elements(elements) => pieces(elements),
                Content::Setting(keyword, text) if !text.is_empty() => format!("{keyword} {text}"),
                Content::Setting(..) | Content::Other => String::new(),
            };
            if statement.range.end == 0 {
                added.extend((!written.is_empty()).then(|| written + "\n"));
                continue;
            }
            out += &self.text[copied..statement.range.start];
            out += if statement.range.is_empty() { "\n" } else { "" };
            out += &written;
            let mut rest = &self.text[statement.range.end..];
            if written.is_empty() {
                rest = close_gap(&mut out, rest);
            }
            copied = self.text.len() - rest.len();
        }
        out += &self.text[copied..];
        let body = out.trim_end();
        write!(f, "{body}{}{added}", if body.is_empty() { "" } else { "\n" })?;
        let (skeleton, mut line) = (self.skeleton(), String::new());
        let mut placed = skeleton.vertices.keys().filter_map(|&name| Some((name, self.places.get(name)?))).peekable();
        if placed.peek().is_some() {
            writeln!(f)?;
        }
        while let Some((name, [x, y])) = placed.next() {
            write!(line, "{} {name} {x} {y}", if line.is_empty() { PLACES } else { "," })?;
            if line.len() > LINE || placed.peek().is_none() {
                writeln!(f, "{}", std::mem::take(&mut line))?;
            }
        }
        Ok(())
    }
}

/// Takes away the `;` or the line of a statement that has gone, and gives what then follows.
fn close_gap<'t>(before: &mut String, after: &'t str) -> &'t str {
    let (after, kept) = (after.trim_start_matches([' ', '\t', '\r']), before.trim_end_matches([' ', '\t']).len());
    if let Some(next) = after.strip_prefix(';') {
        return next.trim_start_matches([' ', '\t']);
    }
    if after.starts_with('#') {
        return after;
    }
    before.truncate(kept);
    if before.ends_with(';') {
        before.pop();
    }
    if before.is_empty() || before.ends_with('\n') { after.strip_prefix('\n').unwrap_or(after) } else { after }
}

fn pieces(elements: &[Element]) -> String {
    if let Some(body) = elements.first().and_then(|first| first.body.as_ref()).filter(|body| body.is_boundary()) {
        return elements.iter().fold(body.to_string(), |list, element| list + " " + &element.name);
    }
    let chains = elements.chunk_by(|_, next| next.bond.is_some());
    let chains = chains.filter(|chain| chain.len() > 1 || chain[0].body.is_some());
    chains.map(chain).collect::<Vec<_>>().join("; ")
}

fn chain(elements: &[Element]) -> String {
    let (mut text, mut rest) = (elements[0].to_string(), &elements[1..]);
    while let [next, later @ ..] = rest {
        let is_point = next.is_folded;
        let (edge, taken) = match (&next.bond, later.first().and_then(|element| element.bond.as_ref())) {
            (Some(Bond::H(w)), Some(Bond::H(last))) if is_point && last == "-1" => (format!("-M({w})->"), 2),
            (Some(Bond::H(first)), Some(Bond::H(w))) if is_point && first == "-1" => (format!("<-M({w})-"), 2),
            (bond, _) => (bond.as_ref().unwrap_or(&Bond::Plain).to_string(), 1),
        };
        text += &format!(" {edge} {}", rest[taken - 1]);
        rest = &rest[taken..];
    }
    text
}

impl Display for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.body {
            Some(body) if self.is_named => write!(f, "{}: {body}", self.name),
            Some(body) => body.fmt(f),
            None => f.write_str(&self.name),
        }
    }
}

impl Display for Body {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Body::Z { .. } => "Z",
            Body::X { .. } => "X",
            Body::Ground => "ground",
            Body::Star => "star",
            Body::Wire => "wire",
            Body::Input => "inputs",
            Body::Output => "outputs",
        })?;
        match self {
            Body::Z { a, b } | Body::X { a, b } if a != "0" || b != "0" => write!(f, "({a}, {b})"),
            _ => Ok(()),
        }
    }
}

impl Display for Bond {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Bond::Plain => f.write_str("--"),
            Bond::H(weight) if weight == "1" => f.write_str("-H-"),
            Bond::H(weight) => write!(f, "-H({weight})-"),
            Bond::E(weight) => write!(f, "-E({weight})-"),
            Bond::Bundle(count) => write!(f, "-[{count}]-"),
            Bond::Multiplier(factor) => write!(f, "-M({factor})->"),
        }
    }
}
