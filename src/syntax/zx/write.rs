//! Prints a diagram.

use std::{fmt, io};

use crate::algebra::{Scalar, Zp};
use crate::diagram::{Diagram, EdgeKind, Name, Phase, VertexId, VertexKind};

/// Output is handed on in pieces of about this size, so the writer needs no buffer of its own.
const CHUNK: usize = 1 << 16;

/// Writes the `.zx` form: vertices in id order, then edges in stored order, one a line.
pub(crate) fn write_diagram(diagram: &Diagram, out: &mut (impl io::Write + ?Sized)) -> io::Result<()> {
    print(diagram, |text| out.write_all(text.as_bytes()))
}

/// The `.zx` form.
impl fmt::Display for Diagram {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        print(self, |text| f.write_str(text))
    }
}

fn print<E>(diagram: &Diagram, mut emit: impl FnMut(&str) -> Result<(), E>) -> Result<(), E> {
    let names = Names::new(diagram);
    let mut text = format!("prime {}\n", diagram.prime());
    let mut end_line = |text: &mut String| {
        text.push('\n');
        if text.len() >= CHUNK {
            emit(text)?;
            text.clear();
        }
        Ok(())
    };
    if diagram.is_mixed() {
        text.push_str("mixed\n");
    }
    for (keyword, boundaries) in [("inputs", diagram.inputs()), ("outputs", diagram.outputs())] {
        if !boundaries.is_empty() {
            text.push_str(keyword);
            text.extend(boundaries.iter().flat_map(|&boundary| [" ", names.get(boundary)]));
            end_line(&mut text)?;
        }
    }
    for (vertex, kind) in diagram.vertices() {
        let (word, phase) = match kind {
            VertexKind::Boundary => continue,
            VertexKind::Z(phase) => (": Z", phase),
            VertexKind::X(phase) => (": X", phase),
            VertexKind::Ground => (": ground", Phase::ZERO),
            VertexKind::Star => (": star", Phase::ZERO),
            VertexKind::Wire => (": wire", Phase::ZERO),
        };
        text.push_str(names.get(vertex));
        text.push_str(word);
        if phase != Phase::ZERO {
            text.push('(');
            push_label(&mut text, phase.a);
            text.push_str(", ");
            push_label(&mut text, phase.b);
            text.push(')');
        }
        end_line(&mut text)?;
    }
    for edge in diagram.edges() {
        text.push_str(names.get(edge.ends[0]));
        match edge.kind {
            EdgeKind::Plain => text.push_str(" -- "),
            EdgeKind::H(Zp::ONE) => text.push_str(" -H- "),
            EdgeKind::H(weight) => {
                text.push_str(" -H(");
                push_label(&mut text, weight);
                text.push_str(")- ");
            }
        }
        text.push_str(names.get(edge.ends[1]));
        end_line(&mut text)?;
    }
    if diagram.scalar() != Scalar::ONE {
        text.push_str(&format!("scalar {}\n", diagram.scalar()));
    } else if diagram.vertex_count() == 0 {
        text.push_str("empty\n");
    }
    emit(&text)
}

#[inline]
fn push_label(text: &mut String, label: Zp) {
    match label.value() {
        digit @ 0..10 => text.push(char::from(b'0' + digit as u8)),
        _ if label.handle().is_some() => text.push_str(&label.to_string()),
        value => text.push_str(itoa::Buffer::new().format(value)),
    }
}

/// Every vertex's name, spelt once.
struct Names {
    text: String,
    starts: Vec<usize>,
}

impl Names {
    fn new(diagram: &Diagram) -> Names {
        let mut names = Names { text: String::new(), starts: vec![0] };
        for (vertex, _) in diagram.vertices() {
            match diagram.name(vertex) {
                Name::Numbered(number) => names.text.extend(["v", itoa::Buffer::new().format(number)]),
                Name::Text(text) => names.text.push_str(&text),
            }
            names.starts.push(names.text.len());
        }
        names
    }

    #[inline]
    fn get(&self, vertex: VertexId) -> &str {
        &self.text[self.starts[vertex.index()]..self.starts[vertex.index() + 1]]
    }
}
