//! Any text as a library. Its rules and strategies then run on a small diagram, and the checker must accept
//! every step, unless the rule is false.
#![no_main]

use libfuzzer_sys::{fuzz_mutator, fuzz_target};
use zxp::{Diagram, ErrorKind, Library, Rewriter};
use zxp_fuzz::{assert_true, limits, reader};

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    zxp_fuzz::mutate(data, size, max_size, seed)
});

const DIAGRAM: &str = "prime 5; inputs a; outputs b c d
    a -- u: Z(1, 2) -- v: Z -- r: X -- s: X(2, 0) -H(2)- b; u -- r -- u -H- u; s -- X -- Z(3, 0)
    m: Z(1, 1) -H- n: Z(2, 0) -H(3)- k: Z -H(4)- m -H(2)- u; n -H- u; k -M(2)-> c; d -- Z -H- k; star";

fuzz_target!(|text: &str| {
    let mut library = Library::built_in();
    // An import would read whichever file it names.
    if text.contains("import") || text.contains('\0') || reader().rules(&mut library, text).is_err() {
        return;
    }
    let mixed = if text.contains("ground") { "; v -- ground" } else { "" };
    let diagram: Diagram = format!("{DIAGRAM}{mixed}").parse().expect("the fixed diagram is well formed");
    let mut rewriter = Rewriter::new(&library, limits());
    for call in calls(text).iter().take(4) {
        match rewriter.prove_run(call, &diagram) {
            Ok(proof) => assert_true(&proof),
            Err(error) => {
                let is_from_checker = error.place().is_some_and(|place| place.file == "<proof>");
                let is_fair = matches!(error.kind(), ErrorKind::Limit(_))
                    || ["the evaluator finds it false", "2^60"].iter().any(|why| error.to_string().contains(why));
                assert!(!is_from_checker || is_fair, "{call}: {error}");
            }
        }
    }
});

/// A call of each item, and of each rule in both directions.
fn calls(text: &str) -> Vec<String> {
    let words: Vec<_> = text.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
    let of_item = |pair: &[&str]| match pair[0] {
        "strategy" => vec![pair[1].to_owned()],
        "shape" => vec![format!("assert {}", pair[1])],
        "rule" | "lemma" | "axiom" | "define" => vec![format!("{0}; try {0}", pair[1]), format!("~{}", pair[1])],
        _ => Vec::new(),
    };
    words.windows(2).flat_map(of_item).collect()
}
