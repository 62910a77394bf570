//! Reading a diagram or a circuit, whatever its format.

use std::path::Path;
use std::sync::Arc;

use super::document::{Document, first_line};
use super::reading::File;
use super::{CircuitFormat, Format, Layout, Remark, RemarkKind, code, qasm, sdim};
use crate::algebra::Prime;
use crate::circuit::{Circuit, Code};
use crate::diagram::Diagram;
use crate::limits::Limits;
use crate::syntax::{Diagnostic, Diagnostics, Expressions, Source, Span, json, outline, read_diagram_with};

/// What a file may leave to its reader.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ReadOptions {
    /// The dimension, if the file gives none. It is an error if the file gives another.
    pub prime: Option<Prime>,
    /// The format, if the content does not tell it.
    pub format: Option<Format>,
    /// Whether every input is given |0⟩.
    pub state: bool,
    /// Whether a circuit's measurements are left out where nothing follows them.
    pub drop_final_measurements: bool,
    /// Whether each reset has an outcome.
    pub reset_outcomes: bool,
    pub ignore_noise: bool,
    /// Whose S, Z and X a circuit means, if not those of its own format.
    pub convention: Option<CircuitFormat>,
    pub layout: Option<Layout>,
    pub limits: Limits,
}

/// A file that has been read.
#[derive(Clone, Debug)]
pub(crate) struct Reading {
    pub input: Input,
    /// For the user to see, beside any answer or error.
    pub remarks: Vec<Remark>,
}

/// What a file holds.
#[derive(Clone, Debug)]
pub(crate) enum Input {
    Diagram(Diagram),
    Circuit(Circuit),
    Code(Code),
}

impl Input {
    pub fn into_diagram(self) -> Diagram {
        match self {
            Input::Diagram(diagram) => diagram,
            Input::Circuit(circuit) => circuit.to_diagram(),
            Input::Code(code) => code.to_diagram(),
        }
    }
}

/// Takes the format from the content, or else from the options, or else from the name.
///
/// With somewhere to put `expressions`, it takes symbols too.
pub(super) fn read(
    source: &Arc<Source>,
    options: &ReadOptions,
    expressions: Option<&Expressions>,
) -> Result<Reading, Diagnostics> {
    let at_start = |message: &str| Diagnostic::new(&Span::new(source, 0..0), message);
    if source.text.trim().is_empty() {
        return Err(at_start("the file is empty").into());
    }
    let format = match Format::of_content(&source.text).or(options.format) {
        Some(format) => format,
        None if qasm::is_qasm(&source.text) || source.name.to_lowercase().ends_with(".qasm") => {
            let error = at_start("this could be a DiZX or an MQT circuit, and they disagree on `s`, `z` and `x`");
            let help = "start it with `OPENQASM 2.0;` or `DITQASM 2.0;`, or pass `--format dizx` or `--format mqt`";
            return Err(error.with_help(help).into());
        }
        None => Format::of_name(Path::new(&source.name)).unwrap_or(Format::Zx),
    };
    let (file, mut remarks) = (File { source, options, expressions }, Vec::new());
    let mut input = match format {
        Format::Zx => Input::Diagram(
            read_diagram_with(&Span::new(source, 0..source.text.len()), options.prime, &options.limits, expressions)
                .map_err(|errors| other_kind(file).unwrap_or(errors))?,
        ),
        Format::Json => Input::Diagram(json::read(source, options.prime, &options.limits, expressions)?),
        Format::Code(format) if options.state => Input::Diagram(code::read(file, format)?.to_diagram()),
        Format::Code(format) => Input::Code(code::read(file, format)?),
        Format::Circuit(CircuitFormat::Sdim) => Input::Circuit(sdim::read(file, &mut remarks)?),
        Format::Circuit(dialect) => Input::Circuit(qasm::read(file, dialect, &mut remarks)?),
    };
    if let Input::Circuit(circuit) = &mut input {
        let kind = if options.drop_final_measurements {
            Some(circuit.drop_final_measurements()).filter(|&lost| lost > 0).map(RemarkKind::DetectorsDropped)
        } else {
            let is_mqt = format == Format::Circuit(CircuitFormat::Mqt);
            circuit.ends_by_measuring_everything().then_some(RemarkKind::FinalMeasurements { is_mqt })
        };
        remarks.extend(kind.map(|kind| Remark { file: source.name.clone(), line: None, kind }));
    }
    match &mut input {
        Input::Circuit(circuit) if options.state => circuit.start_from_zero(),
        Input::Diagram(diagram) if options.state => {
            let ids;
            (*diagram, ids) = diagram
                .plugged(&Vec::from_iter(0..diagram.inputs().len()), &[])
                .map_err(|cause| at_start(&cause.to_string()))?;
            if let Some(expressions) = expressions {
                expressions
                    .written
                    .borrow_mut()
                    .bundles
                    .iter_mut()
                    .for_each(|(ends, _)| *ends = ends.map(|end| ids[end.index()]));
            }
        }
        _ => {}
    }
    Ok(Reading { input, remarks })
}

/// One error for a file of another kind, in place of one for each of its lines.
fn other_kind(file: File<'_>) -> Option<Diagnostics> {
    let (kind, first) = (Document::of_text(&file.source.text)?, first_line(&file.source.text));
    let help = match kind {
        Document::Diagram => return None,
        Document::Library if outline(first)[0].0.is_none() => return None,
        Document::Proof => "check it with `zxp replay`",
        Document::Library => "load it with `--rules`",
        Document::Snapshots => "`zxp test` finds it beside its library",
        _ => "zxp writes pictures and does not read them; give the file that it was drawn from",
    };
    let word = first.split_whitespace().next()?;
    Some(file.error(word, format_args!("this is {kind}, not a diagram or a circuit")).with_help(help).into())
}
