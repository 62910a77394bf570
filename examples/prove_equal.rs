//! Proves that a SUM gate, built by hand, undoes the inverse that a circuit file gives, and walks through the proof.
//!
//! Run it with `cargo run --example prove_equal`.

use zxp::{Diagram, DiagramBuilder, Equality, Error, Library, Limits, Prime, Rewriter, Scalar};

fn sum_gate(prime: Prime) -> Result<Diagram, Error> {
    let mut gate = DiagramBuilder::new(prime);
    let (inputs, outputs) = ([gate.input(), gate.input()], [gate.output(), gate.output()]);
    let (control, target, antipode) = (gate.z(0, 0), gate.x(0, 0), gate.x(0, 0));
    gate.edge(inputs[0], control).edge(control, outputs[0]).edge(control, target);
    gate.edge(inputs[1], target).edge(target, antipode).edge(antipode, outputs[1]);
    gate.scalar(Scalar::from_powers(prime, 0, 0, 1)?);
    gate.finish()
}

fn main() -> Result<(), Error> {
    let there_and_back = sum_gate(Prime::new(3)?)?.compose(&"#\nd 3\nCNOT_INV 0 1".parse()?)?;
    let wire: Diagram = "prime 3; inputs a; outputs b; a -- b".parse()?;
    let identity = wire.tensor(&wire)?;
    assert!(there_and_back.same_meaning(&identity, Limits::default())?);

    let proof = Rewriter::default().prove_equal(&there_and_back, &identity, Equality::Exact)?;
    for step in proof.steps() {
        let sizes = [step.before(), step.after()].map(|diagram| diagram.vertices().len());
        println!("{:?}: {}, from {} vertices to {}", step.side(), step.rule().unwrap_or("wires"), sizes[0], sizes[1]);
    }

    let expanded = proof.expand(&Library::built_in())?;
    expanded.check_axioms_only()?;
    println!("{} steps, or {} by the axioms alone", proof.steps().len(), expanded.steps().len());
    Ok(())
}

#[test]
fn it_runs() -> Result<(), Error> {
    main()
}
