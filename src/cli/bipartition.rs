//! `zxp bipartition`

use std::io::Write;
use std::path::PathBuf;

use serde_json::json;

use super::context::{Answer, Context, Outcome};
use super::output::{self, out, outln};
use super::wires::places;
use crate::api::{Bipartition, CircuitFormat, Document, Error, WireNames, decode};

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    /// A pure state: a diagram with no inputs, a circuit with `--state`, or `-` for standard input
    file: PathBuf,
    /// The outputs on the left of the cut, by name or by position from 0
    #[arg(long, required = true, value_name = "A,B,…", value_delimiter = ',')]
    cut: Vec<String>,
    /// Write the left circuit to a file, in sdim's format
    #[arg(long, value_name = "OUT")]
    left: Option<PathBuf>,
    /// Write the right circuit to a file, in sdim's format
    #[arg(long, value_name = "OUT")]
    right: Option<PathBuf>,
    /// Write the parts put back together, as a diagram equal to the state
    #[arg(long, value_name = "OUT")]
    whole: Option<PathBuf>,
}

pub(super) fn run(args: Args, context: &Context) -> Outcome {
    let paths = [&args.left, &args.right, &args.whole];
    for (index, path) in paths.iter().enumerate() {
        if let Some(name) = path.as_deref().filter(|_| paths[..index].contains(path)) {
            return Err(Error::input(format!("{}: each part needs a file of its own", name.display())));
        }
    }
    let state = context.diagram(&args.file)?;
    let in_file = |error| Error::from(error).about(decode::display_name(&args.file));
    Bipartition::check_state(&state).map_err(in_file)?;
    let WireNames(names) = WireNames::of(&state);
    let mut is_left = vec![false; names.len()];
    places("--cut", &args.cut, &names, "output")?.into_iter().for_each(|place| is_left[place] = true);
    let parts = Bipartition::new(&state, |place| is_left[place], &context.limits()).map_err(in_file)?;
    let [left, right] = parts.sides.each_ref().map(|side| side.circuit.export(CircuitFormat::Sdim));
    let circuits = [left?.text, right?.text];
    let whole = if args.whole.is_some() { parts.to_diagram()?.to_string() } else { String::new() };
    let mut files = Vec::new();
    for (path, text) in paths.into_iter().zip(circuits.iter().chain([&whole])) {
        if let Some(path) = path {
            files.push((context.create(path, Document::Diagram)?, text));
        }
    }
    files.iter_mut().try_for_each(|(file, text)| file.write_all(text.as_bytes())).map_err(Error::output)?;
    files.into_iter().try_for_each(|(file, _)| file.commit())?;
    if paths.into_iter().flatten().any(|path| decode::is_standard_stream(path)) {
        return Ok(Answer::Yes);
    }
    let wires = parts.sides.each_ref().map(|side| side.outputs.iter().map(|&k| &*names[k]).collect::<Vec<_>>());
    if context.json {
        let [left, right] = [0, 1].map(|side| json!({ "outputs": wires[side], "circuit": circuits[side] }));
        let (prime, scalar) = (state.prime().get(), parts.scalar.to_string());
        output::json(
            &json!({ "prime": prime, "bell_pairs": parts.pairs, "scalar": scalar, "left": left, "right": right }),
        );
        return Ok(Answer::Yes);
    }
    outln!("Bell pairs: {}", parts.pairs);
    (0..parts.pairs).for_each(|pair| outln!("  {} with {}", wires[0][pair], wires[1][pair]));
    outln!("Every other qudit starts in |0>. Scalar: {}", parts.scalar);
    for (side, title) in ["Left", "Right"].into_iter().enumerate() {
        out!("\n{title} circuit, on {}:\n{}", wires[side].join(" "), circuits[side]);
    }
    Ok(Answer::Yes)
}
