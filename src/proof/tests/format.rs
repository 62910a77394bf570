use super::*;
use crate::limits::{Limit, Limits};
use crate::proof::{Entry, ProofWriter, Replay, StepSink};
use crate::syntax::decode;

/// Reads a proof and writes it again.
fn rewritten(text: &str) -> String {
    let mut replay = Replay::new("t.proof", text.as_bytes(), &ReplayOptions::default()).unwrap();
    let mut writer = ProofWriter::new(Vec::new(), replay.prime(), replay.is_mixed());
    loop {
        match replay.next_entry().unwrap() {
            Entry::First(first) => writer.begin_chain(&first),
            Entry::Enter(strategy) => writer.enter(&strategy),
            Entry::Step => writer.step(replay.step()),
            Entry::Leave => writer.leave(),
            Entry::Last(last, _) => writer.end_chain(&last),
            Entry::Qed(meeting) => return String::from_utf8(writer.finish(meeting.as_ref()).unwrap()).unwrap(),
        }
        .unwrap();
    }
}

fn samples() -> [String; 3] {
    let zero = chain(7, "scalar 0", "~zero_scalar _1=v0 quotient(-i * p)", "v0: Z(1, 0); scalar -i * p");
    [varied(), zero, equality("u: Z; scalar omega", "v: Z", "map u v\nfactor omega")]
}

#[test]
fn what_is_written_reads_back() {
    for text in samples() {
        let once = rewritten(&text);
        assert_eq!(valid(&once).steps, valid(&text).steps);
        assert_eq!(rewritten(&once), once);
    }
    let text = rewritten(&varied());
    assert!(text.contains("\n  ~fusion u=n v=v0 a=4 b=4 ys=[q:3]\n}\n"), "{text}");
    assert!(text.contains("\ncut v1=q>v0:3; ~g_elim _1=v2 x=q y=v1\ng_elim _1=v2 x=q y=v1; join v1\n"), "{text}");
}

#[test]
fn rules_with_one_name_or_a_reserved_name_get_their_own_labels() {
    let steps = "use a: rule join { u: Z = u: Z }\nuse b: rule join { u: Z; scalar p = u: Z; scalar p }\na u=u\nb u=u";
    let text = rewritten(&chain(3, "u: Z", steps, "u: Z"));
    assert!(text.contains("\njoin'1 u=u\n") && text.contains("\njoin'2 u=u\n"), "{text}");
    valid(&text);
}

#[test]
fn a_file_cut_anywhere_is_unreadable() {
    for text in samples().map(|text| rewritten(&text)) {
        let whole = text.trim_end();
        valid(whole);
        for length in 0..whole.len() {
            let message = match length {
                ..=8 => "this is not a proof",
                9..=10 => "expected a number",
                _ => "the proof is cut short",
            };
            unreadable(&whole[..length], message);
        }
    }
}

#[test]
fn files_read_the_same_however_they_were_saved() {
    let text = varied().replace("a=1 b=2", "a=\u{2212}4\u{a0}b=1000000000000000000000000000002\t# é");
    let utf_16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let legacy = [b"# caf\xe9\n", varied().as_bytes()].concat();
    let plain = [format!("\u{feff}{text}"), text.replace('\n', "\r\n"), text.replace('\n', "\r")];
    for bytes in plain.map(String::into_bytes).into_iter().chain([utf_16, legacy]) {
        assert_eq!(replay("t.proof", decode::stream(&bytes[..]), &ReplayOptions::default()).unwrap().steps, 4);
    }
}

#[test]
fn what_is_not_understood_is_refused_at_its_place() {
    for (from, to, message) in [
        (
            "proof 1",
            "proof 3",
            "t.proof:1:11: this proof is in version 3 of the format, but this zxp reads up to version 2",
        ),
        ("proof 1", "proof 0", "there is no version 0"),
        ("prime 5", "prime 9", "t.proof:2:7: the dimension must be an odd prime, and 9 is not prime"),
        ("pure", "clean", "t.proof:3:1: expected `pure` or `mixed`, found `clean`"),
        ("from {", "from", "t.proof:4:5: expected `{`, found the end of the line"),
        ("m -H(4)- n", "m -H(4)- nn", "t.proof:6:88: `nn` is not declared"),
        ("use fusion: axiom", "use fusion: maxim", "t.proof:9:13: "),
        ("use fusion:", "use complement:", "t.proof:9:5: the rule `complement` is stated twice"),
        ("use fusion:", "use qed:", "expected a label for the rule, found `qed`"),
        ("~fusion u", "~fission u", "t.proof:15:13: the rule `fission` has not been stated by a `use` line"),
        ("a=1 b=2", "a=1 k=2", "t.proof:13:33: expected one of the names in the rule `complement`, found `k`"),
        ("a=1 b=2", "a=1 a=2", "`a` is given twice"),
        ("a=1 b=2", "a=one", "expected a number, found `one`"),
        ("a=1 b=2", "count(k)=1", "expected one of the rule's families, found `k`"),
        ("a=1 b=2", "count(i)=1 count(i)=1", "`count(i)` is given twice"),
        ("a=1 b=2", "count(i)=99999999999999999999", "the family is over the limit of 3000000 vertices"),
        ("a=1 b=2", "quotient(i)", "`i` is a scalar only when p is 3 mod 4"),
        ("v=v a=1", "v=w a=1", "`w` is not a vertex of the first diagram, nor a name for a new one: v0, v1"),
        ("v=v a=1", "v=v4294967295 a=1", "`v4294967295` is not a vertex of the first diagram"),
        ("ys=[q:3]", "ys=[q:3", "expected `]`, found the end of the line"),
        ("; join v1", "; join", "expected a vertex, found the end of the line"),
        ("; join v1", "; cut v1", "expected `join`, found `cut`"),
        ("by inner {", "by inner", "expected a strategy's name and then `{`"),
        ("by inner {", "", "expected a rule, found `}`"),
        ("by inner {", "by a {\nby b {", "expected a step or `}`, found `to`"),
        ("to {", "rename m gone\nto {", "a vertex is renamed `gone`, which is not in this diagram"),
        ("to {", "rename m k\nrename n k\nto {", "two vertices are given this name"),
        ("qed", "factor 1\nqed", "expected `from` or `qed`, found `factor`"),
        ("qed", "qed\nqed", "expected nothing after `qed`, found `qed`"),
    ] {
        assert!(varied().contains(from), "{from}");
        unreadable(&varied().replacen(from, to, 1), message);
    }
    unreadable(&equality("empty", "empty", ""), "expected `map` or `factor`, found `qed`");
}

#[test]
fn a_line_is_held_to_the_limit_on_file_size() {
    let options = ReplayOptions { limits: Limits::default().with(Limit::FileSize, 50), axioms_only: false };
    let error = replay("t.proof", varied().as_bytes(), &options).unwrap_err().to_string();
    assert!(error.contains("t.proof:6:1: this line is over the limit of 50 bytes in a file"), "{error}");
}

#[test]
fn a_scalar_is_written_as_in_a_diagram() {
    let long = "omega^(5) * i^100000000000000000001 * sqrt(p)^+2";
    let ending = format!("factor {long}  # a comment");
    assert_eq!(
        valid(&equality(&format!("scalar {long}"), "empty", &ending)).claim.factor.to_string(),
        "i * omega^5 * sqrt(p)^2"
    );
    let back = format!("~zero_scalar _1=v0 quotient({long}) apart");
    valid(&chain(7, "scalar 0", &back, &format!("v0: Z(1, 0); scalar {long}")));
    unreadable(&equality("empty", "empty", "factor 1; star"), "expected the end of the line");
    unreadable(&equality("empty", "empty", "factor omega * star"), ":22:16: ");
}

#[test]
fn a_new_vertex_is_never_named_like_one_with_a_long_number() {
    let text = "prime 3; v999999999999999999: star; v1000000000000000001: star; v1000000000000000000: star; star";
    let proof = running(&Library::built_in(), "~minus_one; ~minus_one", &text.parse().unwrap());
    assert!(proof.contains("_1=v1000000000000000004"), "{proof}");
    assert_eq!(valid(&proof).claim.right.vertex_count(), 6);
}
