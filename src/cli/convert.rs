//! `zxp convert` and `zxp encoder`, and the writing of a result in any format.

use std::io::Write;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::context::{Answer, Context, Outcome};
use super::output::{self, note};
use crate::api::{
    AnyInput, CircuitFormat, Code, CodeFormat, Document, Error, Export, Extraction, Format, Input, Limit, Scalar,
    counted, decode, diagram_json,
};

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    #[command(flatten)]
    subject: Subject,
    /// Look for a shorter circuit, from a circuit's canonical form, instead of translating its gates
    #[arg(long)]
    extract: bool,
}

/// A file, and where what is made of it goes.
#[derive(clap::Args, Debug)]
pub(super) struct Subject {
    /// A diagram, a circuit or a code, or `-` for standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub destination: Destination,
}

#[derive(clap::Args, Debug)]
pub(super) struct Destination {
    /// The format to write [default: by the output's extension, or else zx]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Option<Format>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "OUT", default_value = "-", hide_default_value = true)]
    output: PathBuf,
}

pub(super) fn run(Args { subject, extract }: Args, context: &Context) -> Outcome {
    let Subject { file, destination } = subject;
    destination.format(extract, context)?;
    destination.deliver_any(context.any_input(&file)?, &decode::display_name(&file), extract, context)
}

/// What `--json` says of any result.
fn summary(format: Format) -> Value {
    json!({ "format": format.name(), "factor": Scalar::ONE.to_string() })
}

pub(super) fn encoder(Subject { file, destination }: Subject, context: &Context) -> Outcome {
    let (input, name, limits) = (context.input(&file)?, decode::display_name(&file), context.limits());
    let encoder = Code::of_input(input, limits).and_then(|code| code.encoder(limits));
    let encoder = encoder.map_err(|error| error.about(&name))?;
    let (inputs, gates) = (counted(encoder.inputs(), "qudit"), counted(encoder.two_qudit_gates(), "two-qudit gate"));
    note!("{name}: encodes {inputs} in {}, with {gates}", encoder.qudits());
    destination.deliver_as(Input::Circuit(encoder), &name, "the encoder", false, context)
}

impl Destination {
    /// As [`deliver`](Self::deliver), keeping any symbols.
    pub fn deliver_any(&self, input: AnyInput, name: &str, extract: bool, context: &Context) -> Outcome {
        let format = self.format(extract, context)?;
        let text = match (input, format) {
            (AnyInput::Symbolic(input), Format::Zx) => input.diagram.to_string(),
            (AnyInput::Symbolic(input), Format::Json) => format!("{:#}\n", input.diagram.json()),
            (AnyInput::Symbolic(input), Format::Circuit(format)) if !extract => input.export(format)?,
            (input, _) => return self.deliver(input.into_plain()?, name, extract, context),
        };
        self.write(text, format, summary(format), context)
    }

    /// Writes a result, of which messages speak by that name.
    pub fn deliver(&self, input: Input, name: &str, extract: bool, context: &Context) -> Outcome {
        self.deliver_as(input, name, "the original", extract, context)
    }

    /// A circuit is said to be `what`, up to a scalar.
    fn deliver_as(&self, input: Input, name: &str, what: &str, extract: bool, context: &Context) -> Outcome {
        let format = self.format(extract, context)?;
        let mut result = summary(format);
        let text = match format {
            Format::Circuit(format) => circuit_text(input, name, what, format, extract, &mut result, context),
            Format::Code(format) => code_text(input, name, format, context),
            Format::Zx => Ok(input.into_diagram().to_string()),
            Format::Json => {
                let mut bytes = Vec::new();
                diagram_json::write(&input.into_diagram(), &mut bytes).map_err(Error::output)?;
                Ok(String::from_utf8_lossy(&bytes).into_owned())
            }
        };
        self.write(text.map_err(|error| error.about(name))?, format, result, context)
    }

    fn write(&self, text: String, format: Format, mut result: Value, context: &Context) -> Outcome {
        if !decode::is_standard_stream(&self.output) {
            context.write(&self.output, Document::Diagram, text)?;
            result["output"] = self.output.to_string_lossy().into();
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

    fn format(&self, extract: bool, context: &Context) -> Result<Format, Error> {
        let format = match self.to.or_else(|| Format::of_name(&self.output)) {
            Some(format) => format,
            None if self.output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("qasm")) => {
                let name = self.output.display();
                return Err(Error::input(format!(
                    "{name}: two formats end in `.qasm`; pass `--to dizx` or `--to mqt`"
                )));
            }
            None if extract => Format::Circuit(CircuitFormat::Sdim),
            None if context.json => Format::Json,
            None => Format::Zx,
        };
        if extract && !matches!(format, Format::Circuit(_)) {
            return Err(Error::input(
                "`--extract` makes a circuit, so it needs `--to sdim`, `--to dizx` or `--to mqt`",
            ));
        }
        Ok(format)
    }
}

fn code_text(input: Input, name: &str, format: CodeFormat, context: &Context) -> Result<String, Error> {
    let code = Code::of_input(input, context.limits())?;
    if format == CodeFormat::MatrixMarket {
        return Ok(code.to_matrix_market());
    }
    context.limits().check(Limit::FileSize, 2 * code.qudits() as u64 * code.rows().len() as u64)?;
    note!("{name}: Pauli strings do not say what the prime is; read them with `--prime {}`", code.prime());
    Ok(code.to_pauli_strings())
}

/// The circuit's file. The result gets its counts, and what it must be multiplied by to give the input.
fn circuit_text(
    input: Input,
    name: &str,
    what: &str,
    format: CircuitFormat,
    extract: bool,
    result: &mut Value,
    context: &Context,
) -> Result<String, Error> {
    // If it is extracted, what to say of its old gates.
    let (Extraction { circuit, factor }, before) = match input {
        Input::Circuit(circuit) if !extract => (Extraction { circuit, factor: Scalar::ONE }, None),
        Input::Circuit(circuit) => {
            result["original_two_qudit_gates"] = circuit.two_qudit_gates().into();
            let before = format!(", where the original has {}", circuit.two_qudit_gates());
            (context.rewriter()?.shorten_for(&circuit, format)?, Some(before))
        }
        Input::Code(_) => {
            let help = Some("`zxp encoder` gives a circuit that encodes into it");
            return Err(Error::input("a code stands for its projector, which is no circuit").with_help(help));
        }
        other => (context.rewriter()?.extract(&other.into_diagram())?, Some(String::new())),
    };
    let Export { text, factor: lost, warnings } = circuit.export(format)?;
    warnings.iter().for_each(|warning| note!("{name}: {warning}"));
    let factor = factor.mul(lost, circuit.prime())?;
    result["factor"] = factor.to_string().into();
    result["inputs"] = circuit.inputs().into();
    result["two_qudit_gates"] = circuit.two_qudit_gates().into();

    let start = match circuit.qudits() - circuit.inputs() {
        0 => String::new(),
        _ if circuit.inputs() == 0 => ", run on zeros (--state),".to_owned(),
        1 => ", with its last qudit in |0>,".to_owned(),
        zeros => format!(", with its last {zeros} qudits in |0>,"),
    };
    let remark = match factor {
        Scalar::ONE => format!("this circuit{start} is exactly {what}, with no global phase left"),
        _ if factor.modulus() == Scalar::ONE => {
            format!("{what} is this circuit{start} times the global phase {factor}")
        }
        _ => format!("{what} is this circuit{start} times the scalar {factor}"),
    };
    let is_inexact = factor != Scalar::ONE || !start.is_empty();
    if let Some(before) = before.as_ref().filter(|before| circuit.two_qudit_gates() > 0 || !before.is_empty()) {
        note!("{name}: {}{before}", counted(circuit.two_qudit_gates(), "two-qudit gate"));
    }
    if is_inexact || before.is_some() {
        note!("{name}: {remark}");
    }
    let comment = if format == CircuitFormat::Sdim { "" } else { "// " };
    Ok(if is_inexact { format!("{comment}Note: {remark}\n{text}") } else { text })
}
