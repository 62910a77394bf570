//! The cases of a sum, as they are printed, against its value at every point.

use fastrand::Rng;

use super::points;
use crate::algebra::Prime;
use crate::limits::Limits;
use crate::rule::{Expression, loose};
use crate::semantics::{Meaning, closed_forms};
use crate::symbolic::{SymbolicDiagram, Values};

pub(super) fn label(rng: &mut Rng) -> &'static str {
    const LABELS: [&str; 24] = [
        "0",
        "0",
        "0",
        "1",
        "1",
        "-1",
        "2",
        "3",
        "-5",
        "a",
        "a",
        "b",
        "b",
        "c",
        "-a",
        "a*b",
        "a + b",
        "a - 2",
        "a^2",
        "1/b",
        "a^2 + 1",
        "3*b - c",
        "a/(b + 1)",
        "chi(a)",
    ];
    LABELS[rng.usize(..LABELS.len())]
}

fn closed_diagram(rng: &mut Rng) -> String {
    let spiders = rng.usize(1..5);
    let mut lines = vec!["prime p".to_owned()];
    for v in 0..spiders {
        lines.push(format!("v{v}: {}({}, {})", ["Z", "X"][rng.usize(..2)], label(rng), label(rng)));
    }
    for _ in 0..rng.usize(..5) {
        let edge = match rng.u8(..10) {
            0..3 => "--".to_owned(),
            3 => format!("-[{}]-", ["p", "int(a)", "int(b) + 1", "p - int(a)", "(int(a) + 2) % p"][rng.usize(..5)]),
            _ => format!("-H({})-", label(rng)),
        };
        lines.push(format!("v{} {edge} v{}", rng.usize(..spiders), rng.usize(..spiders)));
    }
    let extras = [
        "scalar gauss(a)^int(b)",
        "scalar (-1)^chi(a*b - 1) * omega^(a/2)",
        "scalar 0^int(a)",
        "scalar i^p",
        "v0 -- ground",
        "where a^2 == b",
        "where a*b == c or p % 3 == 1",
        "where int(a) < 3",
        "where chi(b) == 1",
        "where a^2 + b^2 == 0",
    ];
    lines.extend(extras.get(rng.usize(..20)).map(|extra| extra.to_string()));
    lines.join("\n")
}

#[test]
fn each_instance_is_in_one_case_and_has_that_value() {
    let (mut rng, limits) = (Rng::with_seed(1), Limits::default());
    let (mut compared, mut open) = (0, 0);
    for _ in 0..super::seeded::rounds(250) {
        let text = closed_diagram(&mut rng);
        let diagram = SymbolicDiagram::read(&loose("test", &text), None, &limits).unwrap();
        let Ok(forms) = closed_forms(&diagram, &limits, |meaning| meaning.form.scalar.to_string()) else {
            open += 1;
            continue;
        };
        let parse = |(guards, scalar): &(Vec<String>, String)| {
            let guards: Vec<_> =
                guards.iter().map(|guard| Expression::parse(&loose("guard", guard), &limits).unwrap()).collect();
            (guards, Expression::parse(&loose("scalar", scalar), &limits).unwrap())
        };
        let (cases, variables): (Vec<_>, _) = (forms.iter().map(parse).collect(), &diagram.domain.variables);
        for prime in Prime::all().take([12, 8, 4, 2][variables.len()]) {
            for point in points(variables.len(), prime) {
                let values = Values::new(prime, variables, &point);
                let mut within =
                    cases.iter().filter(|case| case.0.iter().all(|guard| values.holds(guard) == Some(true)));
                if diagram.domain.hold(values) == Some(true) {
                    let (case, other) = (within.next(), within.next());
                    let value = Meaning::of(&diagram.at(values).unwrap()).form.scalar;
                    let found = (case.map(|case| values.scalar(&case.1)), other.is_some());
                    assert_eq!(found, (Some(Ok(value)), false), "{text}\np = {prime}, {point:?}\n{forms:#?}");
                    compared += 1;
                }
            }
        }
    }
    assert!(compared > 20_000 && open * 10 < super::seeded::rounds(250), "{compared} compared, {open} open");
}
