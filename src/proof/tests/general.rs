//! Proofs with symbols. Whatever the checker accepts must be true, and a valid proof, in every instance.

use fastrand::Rng;

use super::*;
use crate::algebra::Prime;
use crate::limits::Limit;
use crate::proof::{Basis, Replay, replay};
use crate::prover::{Point, instance};
use crate::rule::{Expression, Guard, loose};
use crate::symbolic::{SymbolicDiagram, Values};

const EQUALITY: &str = include_str!("../../../tests/data/v2/equality.proof");
const CASES: &str = include_str!("../../../tests/data/v2/cases.proof");

/// Checks some instances that meet the assumptions, and gives their reports.
pub(crate) fn assert_instances_hold(text: &str, draws: usize) -> Vec<Report> {
    let (mut rng, limits, mut reports) = (Rng::with_seed(1), Limits::default(), Vec::new());
    for p in [3, 5, 7].into_iter().cycle().take(draws) {
        let replay = Replay::new("t.proof", text.as_bytes(), &ReplayOptions::default()).unwrap();
        let claim = replay.general().unwrap().clone();
        let prime = claim.assumptions.prime.unwrap_or(Prime::new(p).unwrap());
        let values: Vec<Zp> = claim.assumptions.variables.iter().map(|_| prime.element(rng.i64(0..4))).collect();
        let at = Values::new(prime, &claim.assumptions.variables, &values);
        if claim.assumptions.hold(at) == Some(true) {
            let point =
                Point { prime, values: claim.assumptions.variables.iter().cloned().zip(values.clone()).collect() };
            let proof =
                instance(replay, &point, &Library::built_in(), limits).unwrap_or_else(|e| panic!("{point}: {e}"));
            let report = valid(std::str::from_utf8(&proof).unwrap());
            for (written, end) in claim.diagrams.iter().zip([&report.claim.left, &report.claim.right]) {
                assert!(written.at(at).unwrap().isomorphism(end).is_some(), "{point}");
            }
            reports.push(report);
        }
    }
    reports
}

#[test]
fn each_instance_of_a_general_proof_is_a_proof() {
    let report = run(EQUALITY, true).unwrap();
    let factors: Vec<_> =
        report.cases.iter().map(|case| (case.condition(), case.within(|| case.factor.to_string()))).collect();
    assert_eq!(factors, [("a != 0".into(), "gauss(a)".into()), ("a == 0".into(), "sqrt(p)^2".into())]);
    assert!(assert_instances_hold(EQUALITY, 12).len() > 5);

    // Where a weight or a sum vanishes, the one step becomes several.
    let steps: Vec<u64> = assert_instances_hold(CASES, 90).iter().map(|report| report.steps).collect();
    assert!(steps.contains(&0) && steps.contains(&1) && steps.iter().any(|&steps| steps > 1), "{steps:?}");
}

#[test]
fn the_cases_must_cover_the_claim() {
    let without_last = |text: &str| format!("{}qed\n", &text[..text.rfind("case {").unwrap()]);
    invalid(&without_last(EQUALITY), "no case covers b != 0 and a == 0");
    invalid(&without_last(CASES), "no case covers p == 3");
    invalid(&without_last(&without_last(CASES)), "no case has an instance");
    invalid(&EQUALITY.replace("where a != 0", "where a != 0 and a != 1"), "a == 1");
    invalid(&EQUALITY.replace("where a != 0", "where a != 0\nwhere p % 4 == 3"), "p % 4 == 1");
    invalid(&EQUALITY.replace("where a != 0", "where a != 0 and int(a) < 7"), "no case covers");
    assert_eq!(run(&without_last(CASES).replace("pure", "pure\nwhere p != 3"), false).unwrap().cases.len(), 1);
}

#[test]
fn nothing_is_assumed_that_no_where_line_says() {
    invalid(&EQUALITY.replace("where b != 0\n", ""), "`1/b` has no value in this case");
    invalid(
        &EQUALITY.replace("where b != 0\n", "").replace("prime p\ninputs", "prime p\nwhere b != 0\ninputs"),
        "`1/b`",
    );
    invalid(&EQUALITY.replace("where a != 0\n", ""), "step 2 is invalid: the case's assumptions do not settle");
    invalid(&EQUALITY.replace("where a == 0\n", ""), "`u` is `Z(a, 1/b)`, but the rule's `u` is `Z(0, 1/b)`");
    invalid(&CASES.replace("where p != 3\n", ""), "step 1 is invalid: the case's assumptions do not settle");
    invalid(&CASES.replace("where p == 3\n", ""), "`prime 3` has no value in this case");
    invalid(
        &EQUALITY.replace("c=-a d=1", "c=-a d=((a + 1)/(a + 1))"),
        "step 1 is invalid: `((a + 1)/(a + 1))` has no value",
    );
    invalid(&EQUALITY.replace("factor p", "factor p * i^4"), "has no value in this case");
    invalid(&EQUALITY.replace("factor gauss(a)", "factor gauss(1)"), "do not differ by the factor");
    invalid(
        &EQUALITY.replacen("u: Z(a, 1/b) --", "u: Z(a, 1/b) -[int(a)]-", 1),
        "needs a number of wires to be a number",
    );
}

#[test]
fn a_case_without_instances_is_passed_over() {
    let empty = "case {\nwhere b == 0\nfrom A\nby it {\nuse late: rule late { Z = Z }\nnonsense\n}\n}\ncase {";
    assert_eq!(run(&EQUALITY.replacen("case {", empty, 1), false).unwrap().cases.len(), 2);
}

#[test]
fn a_user_s_rule_must_hold_throughout_the_case() {
    let proof = |guard: &str, prime: &str| {
        let diagram = |label| format!("{{\nprime {prime}\noutputs o; o -- u: Z({label}, 0)\n}}");
        let step = "use r: rule r { u: Z(a, 0) -- x = u: Z(a^3, 0) -- x }\nr u=u x=o a=k";
        let (first, last) = (diagram("k"), diagram("k^3"));
        format!(
            "zxp proof 2\nprime {prime}\npure\n{guard}\ndiagram A {first}\ncase {{\nfrom A\n{step}\nto {last}\n}}\nqed\n"
        )
    };
    for text in [proof("where k == -1", "p"), proof("", "3")] {
        assert_eq!(run(&text, false).unwrap().steps_by(Basis::Evaluated), 1);
    }
    invalid(&proof("", "p"), "the evaluator finds it false");
    invalid(&proof("where k != 0", "5"), "the evaluator finds it false");
}

#[test]
fn no_damage_makes_a_false_general_proof_valid() {
    let (mut rng, mut outcomes) = (Rng::with_seed(3), [0; 2]);
    let edits = [
        ("a", "b"),
        ("a", "1"),
        ("b", "a"),
        ("1", "2"),
        ("0", "1"),
        ("3", "5"),
        ("!=", "=="),
        ("==", "!="),
        ("-", ""),
        ("+", "-"),
        ("s", "t"),
    ];
    for original in [EQUALITY, CASES].into_iter().cycle().take(160) {
        let mut lines: Vec<String> = original.lines().map(str::to_owned).collect();
        let has_formula = |&at: &usize| lines[at].contains(['=', '(']) || lines[at].starts_with("factor");
        let at = rng.choice((0..lines.len()).filter(has_formula).collect::<Vec<_>>()).unwrap();
        let places = edits.iter().flat_map(|edit| lines[at].match_indices(edit.0).map(move |(place, _)| (place, edit)));
        match rng.choice(places.collect::<Vec<_>>()).filter(|_| rng.u8(..6) > 0) {
            Some((place, (from, to))) => lines[at].replace_range(place..place + from.len(), to),
            None => lines[at].clear(),
        }
        let text = lines.join("\n");
        let is_accepted = run(&text, false).is_ok();
        if is_accepted {
            assert_instances_hold(&text, 9);
        }
        outcomes[usize::from(is_accepted)] += 1;
    }
    assert!(outcomes[0] > 100 && outcomes[1] > 0, "{outcomes:?}");
    for end in (20..CASES.len() - 2).step_by(37) {
        unreadable(&CASES[..end], "the proof is cut short");
    }
}

/// A guard over a and b, of any form that the checker treats in its own way.
fn random_guard(rng: &mut Rng) -> String {
    let mut label = || *rng.choice(&LABELS).unwrap();
    let (x, y, z) = (label(), label(), label());
    let of_p = ["p == 3", "p == 5", "p % 4 == 3", "p % 3 == 1", "p % 8 == 1", "p > 5"];
    match rng.u8(..10) {
        0..=2 => format!("{x} == {y}"),
        3..=4 => format!("{x} != {y}"),
        5 => format!("chi({x}) == {}", rng.u8(..2)),
        6 => format!("int({x}) < {}", rng.u8(1..4)),
        7 => format!("{x} == {y} or {z} == 0"),
        _ => (*rng.choice(&of_p).unwrap()).to_owned(),
    }
}

const LABELS: [&str; 16] =
    ["0", "1", "-1", "3", "a", "a", "b", "-a", "a*b", "a^2", "a^3", "1/a", "a/3", "a + b", "2*a - 1", "a^(p - 1)"];

/// Each case says, with no step, that A is some other diagram. Trying every value at small primes is the judge.
#[test]
fn what_is_accepted_about_cases_holds_at_every_point() {
    let scalars =
        ["1", "-1", "gauss(a)", "gauss(b)", "gauss(1)", "gauss(-a)", "p", "(-1)^chi(a)", "omega^a", "i", "0^int(a)"];
    let (mut rng, limits, mut accepted) = (Rng::with_seed(5), Limits::default().with(Limit::Cases, 60), 0);
    let draws = std::env::var("ZXP_DRAWS").map_or(250, |draws| draws.parse().unwrap());
    for _ in 0..draws {
        let mut draw = |kept: [&'static str; 2], chance: u8| {
            let label = if rng.u8(..chance) == 0 { LABELS[rng.usize(..LABELS.len())] } else { kept[0] };
            [label, if rng.u8(..chance) == 0 { scalars[rng.usize(..scalars.len())] } else { kept[1] }]
        };
        let first = draw(["a", "1"], 2);
        let lasts = [draw(first, 6), draw(first, 2)];
        let diagram = |[label, scalar]: [&str; 2]| format!("{{\nprime p; u: Z({label}, a*b); scalar {scalar}\n}}\n");
        let (assumed, split) =
            ((0..rng.u8(..3)).map(|_| random_guard(&mut rng)).collect::<Vec<_>>(), random_guard(&mut rng));
        let opposite = if rng.u8(..3) > 0 { format!("not ({split})") } else { random_guard(&mut rng) };
        let mut text = "zxp proof 2\nprime p\npure\n".to_owned();
        assumed.iter().for_each(|guard| text += &format!("where {guard}\n"));
        text += &format!("diagram A {}", diagram(first));
        let cases = [(opposite, lasts[0]), (split, lasts[1])];
        cases
            .iter()
            .for_each(|(guard, last)| text += &format!("case {{\nwhere {guard}\nfrom A\nto {}}}\n", diagram(*last)));
        let options = ReplayOptions { limits, ..ReplayOptions::default() };
        if replay("t.proof", format!("{text}qed\n").as_bytes(), &options).is_err() {
            continue;
        }
        accepted += 1;
        let guard = |text: &String| Expression::<Guard>::parse(&loose("", text), &limits).unwrap();
        let read = |end| {
            SymbolicDiagram::read(&loose("", diagram(end).trim_matches(['{', '}', '\n'])), None, &limits).unwrap()
        };
        let (assumed, first): (Vec<_>, _) = (assumed.iter().map(guard).collect(), read(first));
        let (cases, names) =
            (cases.each_ref().map(|(text, last)| (guard(text), read(*last))), ["a", "b"].map(str::to_owned));
        for prime in [3, 5, 7, 17].map(|p| Prime::new(p).unwrap()) {
            for point in prime.elements().flat_map(|a| prime.elements().map(move |b| [a, b])) {
                let at = Values::new(prime, &names, &point);
                if assumed.iter().all(|guard| at.holds(guard) == Some(true)) {
                    let met: Vec<_> = cases.iter().filter(|case| at.holds(&case.0) == Some(true)).collect();
                    let is_true = |last: &SymbolicDiagram| {
                        first.at(at).ok().zip(last.at(at).ok()).is_some_and(|(a, b)| a.isomorphism(&b).is_some())
                    };
                    assert!(!met.is_empty() && met.iter().all(|case| is_true(&case.1)), "{prime} {point:?}\n{text}");
                }
            }
        }
    }
    assert!(accepted > draws / 20, "{accepted}");
}

#[test]
fn the_names_in_a_user_s_rule_cannot_change_what_is_decided() {
    for name in ["where", "mixed", "prime", "scalar", "outputs", "v0", "u"] {
        let rule = format!("rule r {{ {name}: Z(a, b) -- x = {name}: Z(a + 1, b) -- x }}");
        let [first, last] = ["k", "k + 1"].map(|label| format!("{{\nprime p\noutputs o; o -- u: Z({label}, 0)\n}}"));
        let case = format!("case {{\nfrom A\nuse r: {rule}\nr {name}=u x=o a=k\nto {last}\n}}");
        assert!(
            run(&format!("zxp proof 2\nprime p\npure\ndiagram A {first}\n{case}\nqed\n"), false).is_err(),
            "{name}"
        );
    }
}
