use pest::Parser;

use super::*;
use crate::algebra::Prime;
use crate::diagram::Diagram;
use crate::diagram::random::{Recipe, shuffled};
use crate::limits::{Limit, Limits};
use crate::syntax::{Diagnostics, Source, Span, assert_errors};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/diagram.pest"]
struct Grammar;

fn read_with(text: &str, prime: Option<u64>, limits: Limits) -> Result<Diagram, Diagnostics> {
    read_diagram(&Source::new("t.zx", text.to_owned()), prime.map(|p| Prime::new(p).unwrap()), &limits)
}

/// Also checks that the grammar accepts it.
#[track_caller]
fn read(text: &str) -> Diagram {
    Grammar::parse(Rule::diagram, text).unwrap();
    read_with(text, None, Limits::default()).unwrap_or_else(|errors| panic!("{errors}"))
}

#[test]
fn every_reference_diagram_reads_and_prints_back() {
    let files = [
        include_str!("../../../tests/data/canonical.jsonl"),
        include_str!("../../../tests/data/equations.jsonl"),
        include_str!("../../../tests/data/mixed.jsonl"),
    ];
    let mut count = 0;
    for line in files.iter().flat_map(|file| file.lines()) {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        for text in ["diagram", "canonical", "left", "right"].iter().filter_map(|key| case[key].as_str()) {
            let printed = read(text).to_string();
            assert_eq!(read(&printed).to_string(), printed);
            count += 1;
        }
    }
    assert_eq!(count, 2 * (120 + 157 + 60));
}

#[test]
fn printing_then_parsing_changes_nothing() {
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..600 {
        let p = [3, 5, 7, 13, 65_537, (1 << 31) - 1][round % 6];
        let made = Recipe::new(p).grounds(rng.usize(..2)).generate(&mut rng);
        let diagram = shuffled(&made, &mut rng);
        let mut bytes = Vec::new();
        write_diagram(&diagram, &mut bytes).unwrap();
        let printed = String::from_utf8(bytes).unwrap();
        assert_eq!(printed, diagram.to_string());
        let again = read(&printed);
        assert!(diagram.isomorphism(&again).is_some(), "{printed}");
        assert_eq!(again.to_string(), printed);
    }
}

#[test]
fn shorthand_is_spelt_out_and_ids_follow_the_declarations() {
    let text =
        "a -- v7: Z -M(2)-> X(-1, 7) <-M(3)- b; outputs b\nv7 -[2]- v7 -[0]- v7 # loops\nstar; inputs a; prime 5";
    let expected = "prime 5\ninputs a\noutputs b\nv7: Z\nv8: X(4, 2)\nv9: wire\nv10: wire\nv11: star\na -- v7\n\
                    v7 -H(2)- v9\nv9 -H(4)- v8\nb -H(3)- v10\nv10 -H(4)- v8\nv7 -- v7\nv7 -- v7\n";
    assert_eq!(read(text).to_string(), expected);
}

#[test]
fn spelling_does_not_matter() {
    let plain = read("prime 7\ninputs in_1\noutputs α\nu: Z(6, 1)\nin_1 -H(2)- u\nu -H- α\n").to_string();
    for text in [
        "prime 7;inputs in_1;outputs α;u:Z(-1,1);in_1-H(2)-u-H-α",
        "\tprime\t7 # ; Z\r\ninputs in_1\n\n;;outputs α\nu : Z ( - 1 , +8 )\nin_1 -H( 9 )- u -H(1)- α; empty",
        "prime 007; inputs in_1; outputs α; in_1 -H(2)- u: Z(70000000000000000000000000000000000006, 1) -H- α",
    ] {
        assert_eq!(read(text).to_string(), plain);
    }
}

#[test]
fn scalars_multiply_and_long_exponents_are_exact() {
    for (text, expected) in [
        ("scalar -i * omega^3 * sqrt(p)^-2", "-i * omega^3 * sqrt(p)^-2"),
        ("scalar p^(-1); scalar -1; scalar omega^-1*i^2*sqrt( p )", "omega^6 * sqrt(p)^-1"),
        ("scalar i^-100000000000000000000001 * omega^700000000000000000000002", "-i * omega^2"),
        ("scalar 1^-99999999999999999999999 * 0^0", "1"),
        ("scalar 0^99999999999999999999999 * p", "0"),
    ] {
        assert_eq!(read(&format!("prime 7; {text}")).scalar().to_string(), expected);
    }
}

#[test]
fn a_channel_stays_one_without_its_grounds() {
    assert!(read("prime 3; Z -- ground").is_mixed());
    assert_eq!(read("mixed; prime 3").to_string(), "prime 3\nmixed\nempty\n");
}

#[test]
fn the_reader_accepts_exactly_what_the_grammar_does() {
    let sound = [
        "a|:|Z|(|1|,|-|2|)|--|X|-H|-|é|-H|(|+|3|)|-|wire",
        "u|:|ground|-M|(|2|)|->|Z|<-M|(|2|)|-|star|-[|2|]-|v1",
        "scalar| |-|sqrt|(|p|)|^|-|2|*|omega|^|(|3|)|*|i|*|1|*|p|*|0",
        "prime| |7|;|inputs| |a| |b|\n|outputs|;|mixed|#|?|\n|empty",
    ];
    let pieces: Vec<&str> = sound.iter().flat_map(|text| text.split('|')).chain(["for", "\t", " ", " "]).collect();
    let of_syntax = ["expected", "reserved", "labels are", "power of a factor", "`prime` takes"];
    // After one of these, the reader does not look at the rest of the statement.
    let masking = ["negative", "second", "divided", "dimension", "asked for", "given twice"];
    let (mut rng, mut verdicts) = (fastrand::Rng::with_seed(2), [0, 0]);
    for round in 0..12_000 {
        let mut parts: Vec<&str> = sound[round % sound.len()].split('|').collect();
        for _ in 0..rng.usize(1..3) {
            let start = rng.usize(..parts.len());
            let end = (start + rng.usize(..3)).min(parts.len());
            parts.splice(start..end, rng.bool().then(|| pieces[rng.usize(..pieces.len())]));
        }
        let text = parts.join(["", "", " "][round % 3]);
        let errors = read_with(&text, Some(7), Limits::default()).err().map_or(Vec::new(), |errors| errors.0);
        let says = |words: &[&str]| errors.iter().any(|error| words.iter().any(|word| error.message.contains(word)));
        if !says(&masking) {
            let accepted = Grammar::parse(Rule::diagram, &text).is_ok();
            assert_eq!(!says(&of_syntax), accepted, "{text:?}: {errors:?}");
            verdicts[usize::from(accepted)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 2_000), "{verdicts:?}");
}

#[test]
fn the_prime_is_one_odd_prime() {
    let cases = [
        ("Z", "1:1: the diagram has no prime"),
        ("prime 2", "1:7: the dimension must be an odd prime, and 2 is even: this calculus does not cover qubits"),
        ("prime 9; a", "1:7: the dimension must be an odd prime, and 9 is not prime\n1:10: `a` is not declared"),
        ("prime 99999999999999999999999", "1:7: the dimension must be an odd prime below 2^31"),
        ("prime -3", "1:7: `prime` takes one number, as in `prime 5`, or `p`"),
        ("prime 3 5", "1:7: `prime` takes one number, as in `prime 5`, or `p`"),
        ("prime 3\nprime 5", "2:7: the prime is given twice, as 3 and as 5"),
    ];
    assert_errors(&cases, |text| read_with(text, None, Limits::default()));
    let cases = [("prime 3", "1:7: the diagram has prime 3, but 5 was asked for"), ("prime 5", ""), ("Z", "")];
    assert_errors(&cases, |text| read_with(text, Some(5), Limits::default()));
}

#[test]
fn each_fault_has_its_message_and_place() {
    let cases = [
        ("inputs a", "1:8: the boundary `a` has no edge; it needs exactly one"),
        ("outputs a; Z -- a -- Z", "1:9: the boundary `a` has 2 edges; it needs exactly one"),
        ("Z -- u", "1:6: `u` is not declared"),
        ("u: Z\nu: X", "2:1: `u` is declared twice"),
        ("inputs a; outputs a; a -- Z", "1:19: the boundary `a` is declared twice"),
        ("inputs a; a: Z -- X", "1:11: `a` is declared twice: it is a boundary and is also given a kind"),
        ("inputs\ninputs", "2:1: there is a second `inputs` statement"),
        ("inputs a, b", "1:9: expected a boundary's name, found `,`"),
        ("Z -- g: ground -- Z", "1:6: a `ground` has exactly one leg, but `g` has 2"),
        ("Z -- star", "1:6: a `star` has no legs, but this one has 1"),
        ("Z -- wire", "1:6: a `wire` has exactly two legs, but this one has 1"),
        ("inputs for", "1:8: `for` is reserved and cannot be a name"),
        ("Z -- mixed", "1:6: `mixed` is reserved and cannot be a name"),
        ("scalar: Z", "1:1: `scalar` is reserved and cannot be a name"),
        ("X: Z", "1:1: `X` is reserved and cannot be a name"),
        ("u: Y", "1:4: expected a kind, found `Y`"),
        ("u: Z(1); u -- Z", "1:4: a spider's labels are two numbers or formulas, as in `Z(1, 0)`"),
        ("X(0.5, a)", "1:1: a spider's labels are two numbers or formulas, as in `X(1, 0)`"),
        ("Z -> X", "1:3: expected an edge, found `->`"),
        ("Z -E(1)- Z", "1:3: expected an edge, found `-E(1)-`"),
        ("Z --", "1:5: expected a vertex, found the end of the statement"),
        ("Z → X", "1:3: expected an edge, found the character `→` (U+2192)"),
        ("Z -[-1]- X", "1:3: the number of parallel wires cannot be negative"),
        ("mixed yes", "1:7: expected the end of the statement, found `yes`"),
        ("scalar 2", "1:8: expected a factor, found `2`"),
        ("scalar p p", "1:10: expected `*` or the end of the statement, found `p`"),
        ("scalar p^x", "1:8: the power of a factor must be an integer"),
        ("scalar i", "1:8: `i` is a scalar only when p is 3 mod 4, and p is 5"),
        ("scalar 0^-1", "1:8: a scalar is divided by 0"),
        ("scalar p^99999999999999999999", "1:8: the power of sqrt(p) in a scalar is past the fixed limit of 2^60"),
        (
            "inputs a\nb -- Z\nZ - Z\nground",
            "1:8: the boundary `a` has no edge; it needs exactly one\n2:1: `b` is not declared\n\
             3:3: expected an edge, found `-`\n4:1: a `ground` has exactly one leg, but this one has 0",
        ),
    ];
    assert_errors(&cases, |text| read_with(text, Some(5), Limits::default()));
}

#[test]
fn limits_are_named() {
    let cases = [
        ("Z; Z; Z; Z", "1:10: over the limit of 3 vertices; raise it with `--limit vertices=N`"),
        ("Z -[3]- X -[2]- Z", "1:1: over the limit of 4 edges; raise it with `--limit edges=N`"),
        (
            "Z -[99999999999999999999]- X",
            "1:1: over the limit of 1000000 parallel wires; raise it with `--limit parallel-wires=N`",
        ),
    ];
    assert_errors(&cases, |text| {
        read_with(text, Some(5), Limits::default().with(Limit::Vertices, 3).with(Limit::Edges, 4))
    });
}

#[test]
fn a_file_full_of_errors_gets_only_the_first_few() {
    let errors = read_with(&"? ?\n".repeat(100_000), Some(5), Limits::default()).unwrap_err().0;
    assert_eq!(errors.len(), 25);
    assert!(errors[24].message.ends_with("(stopped looking after 25 errors)"));
}

#[test]
fn part_of_a_source_keeps_its_places() {
    let source = Source::new("t", "not this\n{ prime 3; u } # nor this");
    let errors = read_diagram_at(&Span::new(&source, 10..21), None, &Limits::default()).unwrap_err();
    assert!(errors.to_string().starts_with("t:2:12: `u` is not declared"), "{errors}");
}

#[test]
fn a_long_chain_on_one_line_is_read() {
    let diagram = read_with(&format!("Z{}", " -- Z".repeat(100_000)), Some(3), Limits::default()).unwrap();
    assert_eq!((diagram.vertex_count(), diagram.edges().len()), (100_001, 100_000));
}
