//! `zxp eval`

use std::path::PathBuf;

use serde_json::{Value, json};

use super::context::{Answer, Context, Outcome};
use super::output::{self, out, outln};
use crate::api::{
    Affine, AnyInput, Error, Limit, Meaning, Monomial, Scalar, SymbolicDiagram, WireNames, Zp, diagram_json,
};

/// A matrix is printed unasked up to this many entries: three qutrits in and out.
const SMALL_MATRIX: u64 = 729;

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    /// A diagram or circuit, or `-` for standard input
    file: PathBuf,
    /// Print only the matrix
    #[arg(long, group = "part")]
    matrix: bool,
    /// Print only the closed form
    #[arg(long, group = "part")]
    closed_form: bool,
    /// Print one entry, given the values of the inputs, then the outputs; for a channel, kets then bras
    #[arg(long, group = "part", value_name = "J,K,…", value_delimiter = ',', allow_hyphen_values = true)]
    entry: Option<Vec<i64>>,
}

pub(super) fn run(args: Args, context: &Context) -> Outcome {
    let (diagram, limits) = match context.any_input(&args.file)? {
        AnyInput::Plain(input) => (input.into_diagram(), context.limits()),
        AnyInput::Symbolic(input) => return with_symbols(&input.diagram, &args, context),
    };
    let (meaning, names) = (Meaning::new(&diagram, &limits)?, WireNames::of(&diagram));
    if let Some(values) = args.entry {
        return entry(&meaning, &values, context);
    }
    let is_small = (2..=SMALL_MATRIX.min(limits.get(Limit::Matrix))).contains(&meaning.entry_count());
    let matrix = (args.matrix || is_small && !args.closed_form).then(|| meaning.matrix(&limits)).transpose()?;
    if context.json {
        let (inputs, outputs) = names.0.split_at(meaning.inputs);
        let mut result =
            json!({ "prime": meaning.prime.get(), "mixed": meaning.mixed, "inputs": inputs, "outputs": outputs });
        if !args.matrix {
            result["closed_form"] = closed_form_json(&meaning, &names);
        }
        if let Some(matrix) = matrix {
            result["matrix"] = matrix.rows().map(|row| row.iter().map(Scalar::to_string).collect::<Value>()).collect();
        }
        output::json(&result);
        return Ok(Answer::Yes);
    }
    outln!("A {} with p = {}", if meaning.mixed { "channel" } else { "linear map" }, meaning.prime);
    if !args.matrix {
        out!("{}", meaning.closed_form_text(&names));
    }
    if let Some(matrix) = matrix {
        out!("{}{}", if args.matrix { "" } else { "\n" }, meaning.matrix_text(&matrix));
    }
    Ok(Answer::Yes)
}

fn with_symbols(diagram: &SymbolicDiagram, args: &Args, context: &Context) -> Outcome {
    if args.matrix || args.entry.is_some() {
        return Err(diagram.needs_values("a matrix or an entry needs numbers"));
    }
    if !context.json {
        out!("{}", diagram.closed_form()?);
        return Ok(Answer::Yes);
    }
    let names = WireNames::of(&diagram.shape);
    let cases = diagram.closed_forms(|meaning| closed_form_json(meaning, &names))?;
    let (inputs, outputs) = names.0.split_at(diagram.shape.inputs().len());
    output::json(&json!({
        "prime": diagram.prime().map_or("p".into(), |prime| Value::from(prime.get())),
        "variables": diagram.variables(),
        "where": diagram.assumptions(),
        "mixed": diagram.is_mixed(),
        "inputs": inputs,
        "outputs": outputs,
        "cases": cases.iter().map(|(guards, form)| json!({ "where": guards, "closed_form": form })).collect::<Value>(),
    }));
    Ok(Answer::Yes)
}

fn entry(meaning: &Meaning, values: &[i64], context: &Context) -> Outcome {
    let (needed, given) = (meaning.variable_count(), values.len());
    if given != needed {
        let order = if meaning.mixed { ", for the kets and again for the bras" } else { "" };
        return Err(Error::input(format!(
            "`--entry` needs {needed} values here, not {given}: the inputs, then the outputs{order}"
        )));
    }
    let at: Vec<Zp> = values.iter().map(|&value| meaning.prime.element(value)).collect();
    let value = meaning.entry(&at);
    if context.json {
        output::json(&json!({ "at": at.iter().map(|z| z.value()).collect::<Value>(), "entry": value.to_string() }));
    } else {
        outln!("{} = {value}", meaning.describe_entry(&at));
    }
    Ok(Answer::Yes)
}

fn closed_form_json(meaning: &Meaning, names: &WireNames) -> Value {
    let term = |&(Monomial(u, v), k): &(Monomial, Zp)| {
        let variables: Value = [u].into_iter().chain(v).map(|v| names.value(v)).collect();
        json!({ "coefficient": diagram_json::label(k), "variables": variables })
    };
    let equation = |(&v, value)| equation_json(v, value, |v| names.value(v));
    json!({
        "scalar": meaning.form.scalar.to_string(),
        "phase": meaning.form.phase.iter().map(term).collect::<Value>(),
        "equations": meaning.form.fixed.iter().map(equation).collect::<Value>(),
    })
}

pub(super) fn equation_json(variable: u32, value: &Affine, name: impl Fn(u32) -> String) -> Value {
    let terms: Value = value.terms.iter().map(|&(v, k)| (name(v), diagram_json::label(k))).collect();
    json!({ "variable": name(variable), "terms": terms, "constant": diagram_json::label(value.constant) })
}
