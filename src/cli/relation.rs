//! `zxp relation`

use std::path::PathBuf;

use serde_json::{Value, json};

use super::context::{Answer, Context, Outcome};
use super::eval::equation_json;
use super::output::{self, outln};
use crate::api::{Document, Meaning, Pauli, Relation, WireNames, decode, phase_space_svg};

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    /// A diagram or circuit, or `-` for standard input
    file: PathBuf,
    /// Draw the action on the p × p phase space of one qupit; `-` prints only the picture
    #[arg(long, value_name = "OUT")]
    svg: Option<PathBuf>,
}

pub(super) fn run(args: Args, context: &Context) -> Outcome {
    let (diagram, limits) = (context.diagram(&args.file)?, context.limits());
    let (relation, names) = (Relation::new(&Meaning::new(&diagram, &limits)?, &limits)?, WireNames::of(&diagram));
    if let Some(path) = &args.svg {
        context.write(path, Document::Svg, phase_space_svg(&relation, &names, &limits)?)?;
        if decode::is_standard_stream(path) {
            return Ok(Answer::Yes);
        }
    }
    if context.json {
        output::json(&to_json(&relation, &names));
    } else {
        print(&relation, &names);
    }
    Ok(Answer::Yes)
}

fn print(relation: &Relation, names: &WireNames) {
    let Some(dimension) = relation.dimension() else {
        return outln!("The empty relation: the diagram is zero");
    };
    outln!("An affine {} relation of dimension {dimension} over Z_{}", relation.kind(), relation.prime);
    let list = |lines: Vec<String>, if_none: &str| {
        lines.iter().map(String::as_str).chain(lines.is_empty().then_some(if_none)).for_each(|line| outln!("  {line}"));
    };
    list(relation.equation_texts(names), "no equations: it holds every point");
    if let Some(generators) = relation.stabilisers().filter(|_| relation.outputs > 0) {
        outln!("Stabiliser generators");
        list(generators.iter().map(|pauli| pauli.text(names)).collect(), "none: the state is maximally mixed");
    }
}

fn to_json(relation: &Relation, names: &WireNames) -> Value {
    let (inputs, outputs) = names.0.split_at(relation.inputs);
    let equation = |(&v, value)| equation_json(v, value, |v| names.coordinate(relation, v));
    let generator = |pauli: &Pauli| {
        let [x, z] = [0, 1].map(|which| {
            let present = pauli.powers.iter().filter(|(_, powers)| !powers[which].is_zero());
            present.map(|(&wire, powers)| (names.0[wire].clone(), powers[which].value())).collect::<Value>()
        });
        json!({ "omega": pauli.omega.value(), "x": x, "z": z })
    };
    json!({
        "prime": relation.prime.get(),
        "inputs": inputs,
        "outputs": outputs,
        "kind": relation.kind().to_lowercase(),
        "dimension": relation.dimension(),
        "equations": relation.equations.as_ref().map(|equations| equations.iter().map(equation).collect::<Value>()),
        "stabilisers": relation.stabilisers().map(|generators| generators.iter().map(generator).collect::<Value>()),
    })
}
