//! `zxp eval`, `relation` and `bipartition`.

use serde_json::json;

use crate::{Run, Sandbox};

const SUM: &str = "prime 5; inputs a b; outputs c d; a -- u: Z -- c; b -- v: X -- X -- d; u -- v; scalar sqrt(p)";
const FOURIER: &str = "prime 3; inputs a; outputs b; a -H- b";
const DEPHASE: &str = "prime 3; inputs a; outputs b; a -- u: Z -- b; u -- ground";
const GHZ: &str = "prime 3; outputs a b c; u: Z(1, 1); u -- a; u -- b; u -- c";

fn on(diagram: &str, command: &str, options: &[&str]) -> Run {
    Sandbox::new().zxp_with_input(&[&[command, "-"], options].concat(), diagram)
}

#[test]
fn eval_prints_the_closed_form_and_a_small_matrix() {
    let expected = "\
A linear map with p = 3
<x[b]| D |x[a]> = sqrt(p)^-1 * omega^(x[a]*x[b])

sqrt(p)^-1 times this matrix, in which w is omega and a dot is 0:
  |   0   1   2
0 |   1   1   1
1 |   1   w w^2
2 |   1 w^2   w
";
    assert_eq!(on(FOURIER, "eval", &[]).success(), expected);
    let expected = "\
A linear map with p = 5
<x[c] x[d]| D |x[a] x[b]> = 1
where
  x[c] = x[a]
  x[d] = x[a] + x[b]
and 0 elsewhere
";
    assert_eq!(on(SUM, "eval", &["--closed-form"]).success(), expected);
    assert_eq!(on("prime 7; Z(0, 1)", "eval", &[]).success(), "A linear map with p = 7\nD = i * sqrt(p)\n");
}

#[test]
fn eval_gives_json_and_single_entries() {
    let result = on("prime 3; inputs a; outputs b; a -- X(2, 0) -- Z(2, 0) -- X -- b", "eval", &["--json"]).json();
    assert_eq!(result["matrix"], json!([["0", "1", "0"], ["0", "0", "omega^2"], ["omega", "0", "0"]]));
    let equation = json!({ "variable": "x[b]", "terms": { "x[a]": 1 }, "constant": 2 });
    assert_eq!(result["closed_form"]["equations"], json!([equation]));
    assert_eq!(on(SUM, "eval", &["--entry", "-1,3,4,2"]).success(), "<4 2| D |4 3> = 1\n");
    assert_eq!(on(DEPHASE, "eval", &["--entry", "1,1,2,2"]).success(), "<1| D(|1><2|) |2> = 0\n");
    on(DEPHASE, "eval", &["--entry", "1,1"]).refused("`--entry` needs 4 values here, not 2");
}

#[test]
fn eval_has_a_closed_form_where_the_matrix_is_too_large() {
    let wide = FOURIER.replace("prime 3", "prime 2147483647");
    assert!(on(&wide, "eval", &[]).success().ends_with("= sqrt(p)^-1 * omega^(x[a]*x[b])\n"));
    on(&wide, "eval", &["--matrix"]).refused("matrix entries; raise it with `--limit matrix=N`");
}

#[test]
fn relation_prints_equations_and_stabilisers() {
    let expected = "An affine Lagrangian relation of dimension 2 over Z_3\n  x[b] = m[a]\n  m[b] = -x[a]\n";
    assert_eq!(on(FOURIER, "relation", &[]).success(), expected);
    let expected = "An affine co-isotropic relation of dimension 3 over Z_3\n  x[b] = x[a]\n";
    assert_eq!(on(DEPHASE, "relation", &[]).success(), expected);
    assert_eq!(on("prime 3; Z(1, 0)", "relation", &[]).success(), "The empty relation: the diagram is zero\n");
    let generators = "Stabiliser generators\n  Z[a]^2 * Z[b]\n  Z[a]^2 * Z[c]\n  omega * X[a] * Z[a] * X[b] * X[c]\n";
    assert!(on(GHZ, "relation", &[]).success().ends_with(generators));
    let result = on(GHZ, "relation", &["--json"]).json();
    assert_eq!((&result["kind"], &result["dimension"]), (&json!("lagrangian"), &json!(3)));
    assert_eq!(result["stabilisers"][0], json!({ "omega": 0, "x": {}, "z": { "a": 2, "b": 1 } }));
}

#[test]
fn relation_draws_the_phase_space_of_one_qupit_only() {
    let svg = on(FOURIER, "relation", &["--svg", "-"]).success();
    assert!(svg.starts_with("<svg") && svg.ends_with("</svg>\n"));
    assert_eq!(svg.matches(">1,2</text>").count(), 2);
    on(SUM, "relation", &["--svg", "-"]).refused("for one qupit in, out or both, and this diagram is 2 to 2");
    on(&FOURIER.replace("prime 3", "prime 65537"), "relation", &["--svg", "-"]).refused("--limit matrix=N");
}

#[test]
fn bipartition_writes_circuits_that_read_back_and_rebuild_the_state() {
    let dir = Sandbox::new();
    dir.write("ghz.zx", GHZ);
    let options = ["--cut", "c,0", "--left", "left.chp", "--right", "right.chp", "--whole", "whole.zx"];
    let text = dir.zxp(&[&["bipartition", "ghz.zx"], &options[..]].concat()).success();
    assert!(
        text.starts_with("Bell pairs: 1\n  a with b\nEvery other qudit starts in |0>. Scalar: sqrt(p)\n"),
        "{text}"
    );
    let matrix = |file| dir.zxp(&["eval", file, "--matrix", "--json"]).json()["matrix"].clone();
    assert_eq!(matrix("whole.zx"), matrix("ghz.zx"));
    // The same state from the two files alone, with a, b and c as the qudits 0, 1 and 2.
    let mut whole = "#\nd 3 qudits=3\nH 0\nSUM 0 1\n".to_owned();
    for (file, places) in [("left.chp", &["0", "2"][..]), ("right.chp", &["1"])] {
        let circuit = dir.read(file);
        assert!(text.contains(&circuit));
        assert_eq!(dir.zxp(&["eval", file, "--json"]).json()["inputs"].as_array().unwrap().len(), places.len());
        for gate in circuit.lines().skip_while(|line| !line.starts_with("d 3")).skip(1) {
            let words = gate.split(' ').map(|word| word.parse().map_or(word, |q: usize| places[q]));
            whole += &(words.collect::<Vec<_>>().join(" ") + "\n");
        }
    }
    dir.write("whole.chp", whole);
    dir.write("normalised.zx", format!("{GHZ}; scalar sqrt(p)^-1"));
    assert_eq!(dir.zxp(&["eval", "whole.chp", "--state", "--json"]).json()["matrix"], matrix("normalised.zx"));
    let result = dir.zxp(&["bipartition", "ghz.zx", "--cut", "b", "--json"]).json();
    assert_eq!((&result["bell_pairs"], &result["right"]["outputs"]), (&json!(1), &json!(["a", "c"])));
}

#[test]
fn bipartition_refuses_what_has_no_answer() {
    let cut = |diagram: &str, cut| on(diagram, "bipartition", &["--cut", cut]);
    cut(SUM, "c").refused("only a state can be cut, and this has inputs");
    cut(&format!("{GHZ}; mixed"), "a").refused("this one is mixed");
    cut(&format!("{GHZ}; scalar 0"), "a").refused("the state is zero");
    cut(GHZ, "a,b,c").refused("at least one output on each side");
    cut(GHZ, "3").refused("`3` is not an output, nor a position below 3");
    cut(GHZ, "a,0").refused("the output `a` is given twice");
    on(GHZ, "bipartition", &["--cut", "a", "--left", "x", "--right", "x"])
        .refused("x: each part needs a file of its own");
}
