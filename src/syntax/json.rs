//! The JSON form of a diagram.

mod read;
#[cfg(test)]
mod tests;

use std::io::{self, Write};

pub(crate) use read::read;
use serde_json::{Value, json};

use crate::algebra::{Scalar, Zp};
use crate::diagram::{Diagram, Edge, EdgeKind, VertexId, VertexKind};

const FORMAT: &str = "zxp-diagram";
const VERSION: u64 = 1;

/// The form as a value, to put inside a larger result.
pub(crate) fn to_value(diagram: &Diagram) -> Value {
    let lists = [("vertices", vertices(diagram).collect()), ("edges", edges(diagram).collect())];
    heading(diagram).into_iter().chain(lists).collect()
}

/// Writes the form with one vertex or edge a line.
pub(crate) fn write(diagram: &Diagram, out: impl Write) -> io::Result<()> {
    let mut out = io::BufWriter::new(out);
    writeln!(out, "{{")?;
    for (key, value) in heading(diagram) {
        writeln!(out, "  \"{key}\": {value},")?;
    }
    write_list(&mut out, "vertices", vertices(diagram))?;
    writeln!(out, ",")?;
    write_list(&mut out, "edges", edges(diagram))?;
    writeln!(out, "\n}}")?;
    out.flush()
}

fn write_list(out: &mut impl Write, key: &str, items: impl Iterator<Item = Value>) -> io::Result<()> {
    write!(out, "  \"{key}\": [")?;
    let mut is_empty = true;
    for item in items {
        out.write_all(if std::mem::take(&mut is_empty) { b"\n    " } else { b",\n    " })?;
        serde_json::to_writer(&mut *out, &item)?;
    }
    write!(out, "{}]", if is_empty { "" } else { "\n  " })
}

/// A number, or a formula as a string.
pub(crate) fn label(label: Zp) -> Value {
    if label.handle().is_some() { label.to_string().into() } else { label.value().into() }
}

/// The number 0, the three exponents, or a formula as a string.
pub(crate) fn scalar(scalar: Scalar) -> Value {
    if scalar.has_formula() {
        return scalar.to_string().into();
    }
    scalar.powers().map_or(json!(0), |(i, omega, root_p)| json!({ "i": i, "omega": label(omega), "sqrt_p": root_p }))
}

fn heading(diagram: &Diagram) -> [(&'static str, Value); 7] {
    [
        ("format", FORMAT.into()),
        ("version", VERSION.into()),
        ("prime", diagram.prime().fixed().map_or("p".into(), |prime| prime.get().into())),
        ("mixed", diagram.is_mixed().into()),
        ("scalar", scalar(diagram.scalar())),
        ("inputs", names(diagram, diagram.inputs())),
        ("outputs", names(diagram, diagram.outputs())),
    ]
}

fn names(diagram: &Diagram, vertices: &[VertexId]) -> Value {
    vertices.iter().map(|&vertex| diagram.name(vertex).to_string()).collect()
}

fn vertices(diagram: &Diagram) -> impl Iterator<Item = Value> {
    diagram.vertices().filter_map(|(vertex, kind)| {
        let (kind, phase) = match kind {
            VertexKind::Boundary => return None,
            VertexKind::Z(phase) => ("Z", Some(phase)),
            VertexKind::X(phase) => ("X", Some(phase)),
            VertexKind::Ground => ("ground", None),
            VertexKind::Star => ("star", None),
            VertexKind::Wire => ("wire", None),
        };
        let mut value = json!({ "name": diagram.name(vertex).to_string(), "kind": kind });
        if let Some(phase) = phase {
            value["phase"] = json!([label(phase.a), label(phase.b)]);
        }
        Some(value)
    })
}

fn edges(diagram: &Diagram) -> impl Iterator<Item = Value> {
    diagram.edges().iter().map(|Edge { ends, kind }| match kind {
        EdgeKind::Plain => json!({ "ends": names(diagram, ends), "kind": "plain" }),
        EdgeKind::H(weight) => json!({ "ends": names(diagram, ends), "kind": "H", "weight": label(*weight) }),
    })
}
