//! `zxp flows`

use std::collections::HashSet;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::context::{Answer, Context, Outcome};
use super::output::{self, out, outln};
use crate::api::{DetectorCheck, Error, Flow, Flows, Input, Zp, counted, decode};

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    /// A diagram, a circuit or a code, or `-` for standard input
    file: PathBuf,
    /// Check instead that each DETECTOR and LOGICAL_OBSERVABLE is deterministic, from |0…0⟩
    #[arg(long)]
    check_detectors: bool,
}

pub(super) fn run(args: Args, context: &Context) -> Outcome {
    let (input, name) = (context.input(&args.file)?, decode::display_name(&args.file));
    if args.check_detectors {
        let Input::Circuit(circuit) = input else {
            return Err(Error::input("this is not a circuit, so it has no detectors").about(name));
        };
        return report(&circuit.check_detectors(context.limits()).map_err(|error| error.about(&name))?, &name, context);
    }
    let flows = input.into_diagram().flows(context.limits()).map_err(|error| error.about(name))?;
    if context.json {
        output::json(&to_json(&flows));
    } else {
        out!("{flows}");
    }
    Ok(Answer::Yes)
}

fn to_json(flows: &Flows) -> Value {
    let [inputs, outputs, outcomes] = &flows.names;
    let named = |terms: &mut dyn Iterator<Item = (usize, Zp)>, names: &[String]| -> Value {
        terms.filter(|term| !term.1.is_zero()).map(|(place, k)| (names[place].clone(), k.value())).collect()
    };
    let pauli = |powers: &[(usize, [Zp; 2])], names| {
        let [x, z] = [0, 1].map(|which| named(&mut powers.iter().map(|&(wire, pair)| (wire, pair[which])), names));
        json!({ "x": x, "z": z })
    };
    let flow = |flow: &Flow| {
        json!({
            "input": pauli(&flow.input, inputs),
            "output": pauli(&flow.output, outputs),
            "omega": flow.omega.value(),
            "outcomes": named(&mut flow.outcomes.iter().copied(), outcomes),
        })
    };
    let (prime, generators) = (flows.prime().get(), flows.generators().iter().map(flow).collect::<Value>());
    json!({ "prime": prime, "inputs": inputs, "outputs": outputs, "outcomes": outcomes, "flows": generators })
}

fn report(checks: &[DetectorCheck], name: &str, context: &Context) -> Outcome {
    let count = |verdict| checks.iter().filter(|check| check.is_deterministic() == verdict).count();
    let (random, unknown, mut seen) = (count(Some(false)), count(None), HashSet::new());
    let faults = checks.iter().filter(|check| check.is_deterministic() != Some(true) && seen.insert(check.line()));
    if context.json {
        let fault = |check: &DetectorCheck| {
            json!({
                "line": check.line(),
                "kind": check.kind.keyword(),
                "expr": check.expression,
                "deterministic": check.is_deterministic(),
                "suggestion": check.suggestion(),
            })
        };
        let deterministic = (random > 0 || unknown == 0).then_some(random == 0);
        let faults: Value = faults.map(fault).collect();
        output::json(&json!({ "deterministic": deterministic, "checked": checks.len(), "faults": faults }));
    } else if checks.is_empty() {
        outln!("{name} has no detectors or observables");
    } else {
        faults.for_each(|check| outln!("{name}:{}: {check}", check.line()));
        outln!("deterministic: {} of {} detectors and observables", count(Some(true)), checks.len());
    }
    if random == 0 && unknown > 0 {
        return Err(Error::input(format!("{name}: cannot tell, for {}", counted(unknown, "expression"))));
    }
    Ok(Answer::of(random == 0))
}
