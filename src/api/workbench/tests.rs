use serde_json::{Value, json};

use super::*;
use crate::limits::Limits;
use crate::rule::Library;

fn book() -> Rulebook {
    Rulebook::new(&Library::built_in(), Limits::default(), Default::default())
}

fn bench(drawings: &[&str], book: &mut Rulebook) -> Workbench {
    Workbench::new(drawings, &mut Vec::new(), book).unwrap()
}

fn typed<T: serde::de::DeserializeOwned>(value: Value) -> T {
    serde_json::from_value(value).unwrap()
}

/// The same work, as it comes back from a file.
fn stored(bench: &Workbench, book: &mut Rulebook) -> Workbench {
    let attempt: Attempt = serde_json::from_str(&serde_json::to_string(&bench.attempt).unwrap()).unwrap();
    let drawings: Vec<&str> = bench.attempt.claim.iter().map(String::as_str).collect();
    Workbench::new(&drawings, &mut vec![attempt], book).unwrap()
}

#[test]
fn every_offer_makes_a_step_that_the_checker_accepts() {
    let (mut book, mut made) = (book(), Vec::new());
    let body =
        "inputs x; outputs y z; x -- s: Z(a, 1) -H(2)- t: Z(3, 0) -- m: X -- y; s -- u: Z -- z; u -- u; t -- ground";
    for text in [format!("prime 5; {}", body.replace("a,", "2,")), format!("prime p; {body}")] {
        let mut bench = bench(&[&text], &mut book);
        let edge = json!({ "edge": { "ends": ["s", "t"], "nth": 0 } });
        for selection in [json!({ "vertices": ["s", "u"] }), json!({ "vertices": ["m"] }), edge] {
            for offer in typed::<Vec<Value>>(json!(bench.offers(&typed(selection.clone()), &mut book).unwrap())) {
                let (rule, site) = (offer["rule"].as_str().unwrap(), offer["sites"].as_array().unwrap().len() - 1);
                let pick = typed(json!({ "rule": rule, "site": site }));
                bench.apply(&typed(selection.clone()), &pick, &mut book).unwrap_or_else(|why| panic!("{rule}: {why}"));
                bench.keepsake(Keepsake::Proof, rule, &mut book).unwrap_or_else(|why| panic!("{rule}: {why}"));
                bench.undo(false);
                made.push(rule.to_owned());
            }
        }
    }
    for rule in ["fusion", "loop", "~fusion", "~colour", "~g_elim"] {
        assert!(made.iter().filter(|made| *made == rule).count() >= 2, "{rule} is not among {made:?}");
    }
}

#[test]
fn stored_work_goes_on_from_the_middle_of_a_strategy() {
    let mut book = book();
    let mut first = bench(&[include_str!("../../../examples/teleportation.zx")], &mut book);
    let steps = first.run("canonical", &mut book, &mut |_| {}).unwrap();
    let form = first.text(0, &mut book).unwrap();
    let mut second = stored(&first, &mut book);
    assert_eq!(second.text(0, &mut book).unwrap(), form);
    for steps in [steps / 2, 1] {
        let node = second.attempt.tree().path(1)[1];
        second.go_to(None, None, Some(Spot { node, steps: Some(steps) })).unwrap();
        second.run("canonical", &mut book, &mut |_| {}).unwrap();
        let proof: crate::Proof =
            stored(&second, &mut book).keepsake(Keepsake::Proof, "p", &mut book).unwrap().parse().unwrap();
        assert!(proof.right().isomorphism(&form.parse().unwrap()).is_some());
    }
    assert_eq!(second.attempt.moves(), 5);
}

#[test]
fn normalising_splits_cases_and_an_opened_proof_has_them() {
    let mut book = book();
    let mut first = bench(&["prime p; Z(a, b)", "prime p; Z(-a, b)"], &mut book);
    assert_eq!(first.normalise(&mut book, &mut |_| {}).unwrap(), 3);
    let proof = first.keepsake(Keepsake::Proof, "p", &mut book).unwrap();
    let mut second = Workbench::of_proof("p", proof.as_bytes(), &book).unwrap();
    let cases = second.outline(&mut book).unwrap().cases;
    assert_eq!(cases.iter().map(|case| &case.closure).collect::<Vec<_>>(), [&Closure::Met; 3]);
    // The checker has counted the families that the engine left to it.
    assert_eq!(second.keepsake(Keepsake::Proof, "p", &mut book).unwrap().replace(" count(i)=0", ""), proof);
}

#[test]
fn a_search_with_symbols_becomes_a_lemma() {
    let mut book = book();
    let sides = [
        "prime p; inputs a; outputs y; a -- Z(a, 1) -- X -- X -- Z(b, 0) -- y",
        "prime p; inputs i; outputs o; i -- Z(a + b, 1) -- o",
    ];
    let mut bench = bench(&sides, &mut book);
    assert!(bench.lemma("early", &mut book).is_err());
    bench.search(&["fusion".to_owned(), "r_elim".to_owned()], &mut book, |_, _| {}).unwrap();
    assert!(bench.lemma("gathered", &mut book).unwrap().contains("Z(a + b, 1)"));
}
