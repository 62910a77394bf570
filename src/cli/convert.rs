//! `zxp convert`

use std::io::Write;
use std::path::PathBuf;

use serde_json::json;

use super::context::{Answer, Context, Outcome};
use super::output::{self, note};
use crate::api::{
    AnyInput, CircuitFormat, Diagram, Document, Error, Export, Extraction, Format, Input, Scalar, decode, diagram_json,
};

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    /// A diagram or a circuit, or `-` for standard input
    file: PathBuf,
    /// The format to write [default: by the output's extension, or else zx]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Option<Format>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "OUT", default_value = "-", hide_default_value = true)]
    output: PathBuf,
    /// Extract a new circuit from a circuit's canonical form, instead of translating its gates
    #[arg(long)]
    extract: bool,
}

pub(super) fn run(args: Args, context: &Context) -> Outcome {
    let format = target_format(&args, context)?;
    let (text, factor) = match (context.any_input(&args.file)?, format) {
        (AnyInput::Symbolic(input), Format::Zx) => (input.diagram.to_string(), Scalar::ONE),
        (AnyInput::Symbolic(input), Format::Json) => (format!("{:#}\n", input.diagram.json()), Scalar::ONE),
        (AnyInput::Symbolic(input), Format::Circuit(format)) if !args.extract => (input.export(format)?, Scalar::ONE),
        (input, Format::Circuit(format)) => circuit_text(input.into_plain()?, format, &args, context)?,
        (AnyInput::Plain(input), Format::Zx) => (input.into_diagram().to_string(), Scalar::ONE),
        (AnyInput::Plain(input), Format::Json) => {
            let mut bytes = Vec::new();
            diagram_json::write(&input.into_diagram(), &mut bytes).map_err(Error::output)?;
            (String::from_utf8_lossy(&bytes).into_owned(), Scalar::ONE)
        }
    };
    let mut result = json!({ "format": format.name(), "factor": factor.to_string() });
    if !decode::is_standard_stream(&args.output) {
        context.write(&args.output, Document::Diagram, text)?;
        result["output"] = args.output.to_string_lossy().into();
    } else if context.json && format != Format::Json {
        result["text"] = text.into();
    } else {
        output::stdout().write_all(text.as_bytes()).map_err(Error::output)?;
        return Ok(Answer::Yes);
    }
    if context.json {
        output::json(&result);
    }
    Ok(Answer::Yes)
}

fn target_format(args: &Args, context: &Context) -> Result<Format, Error> {
    let format = match args.to.or_else(|| Format::of_name(&args.output)) {
        Some(format) => format,
        None if args.output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("qasm")) => {
            let name = args.output.display();
            return Err(Error::input(format!("{name}: two formats end in `.qasm`; pass `--to dizx` or `--to mqt`")));
        }
        None if args.extract => Format::Circuit(CircuitFormat::Sdim),
        None if context.json => Format::Json,
        None => Format::Zx,
    };
    if args.extract && !matches!(format, Format::Circuit(_)) {
        return Err(Error::input("`--extract` makes a circuit, so it needs `--to sdim`, `--to dizx` or `--to mqt`"));
    }
    Ok(format)
}

/// The circuit's file, and what it must be multiplied by to give the input.
fn circuit_text(
    input: Input,
    format: CircuitFormat,
    args: &Args,
    context: &Context,
) -> Result<(String, Scalar), Error> {
    let name = decode::display_name(&args.file);
    let (Extraction { circuit, factor }, is_extracted) = match input {
        Input::Circuit(circuit) if !args.extract => (Extraction { circuit, factor: Scalar::ONE }, false),
        other => (extract(other.into_diagram(), &name, context)?, true),
    };
    let Export { text, factor: lost, warnings } = circuit.export(format).map_err(|error| error.about(&name))?;
    warnings.iter().for_each(|warning| note!("{name}: {warning}"));
    let factor = factor.mul(lost, circuit.prime())?;

    let start = if circuit.inputs() == 0 { ", run on zeros (--state)," } else { "" };
    let remark = match factor {
        Scalar::ONE => format!("this circuit{start} is exactly the original, with no global phase left"),
        _ if factor.modulus() == Scalar::ONE => {
            format!("the original is this circuit{start} times the global phase {factor}")
        }
        _ => format!("the original is this circuit{start} times the scalar {factor}"),
    };
    let is_inexact = factor != Scalar::ONE || circuit.inputs() == 0;
    if is_inexact || is_extracted {
        note!("{name}: {remark}");
    }
    let comment = if format == CircuitFormat::Sdim { "" } else { "// " };
    Ok((if is_inexact { format!("{comment}Note: {remark}\n{text}") } else { text }, factor))
}

fn extract(diagram: Diagram, name: &str, context: &Context) -> Result<Extraction, Error> {
    let is_state = diagram.inputs().is_empty() && !diagram.outputs().is_empty();
    let canonical = context.rewriter()?.normalise(&diagram)?;
    crate::api::extract(&canonical, context.state, &context.limits()).map_err(|cause| {
        let help =
            if is_state && !context.state { "\n  help: `--state` gives a circuit that prepares a state" } else { "" };
        Error::input(format!("{name}: cannot extract a circuit, since {cause}{help}"))
    })
}
