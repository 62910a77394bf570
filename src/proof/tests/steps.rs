use super::*;
use crate::proof::Basis;

const PAIR: &str = "outputs o q; u: Z(1, 0); v: Z(2, 1); o -- u -- v -H- q";
const FUSED: &str = "outputs o q; u: Z(3, 1); o -- u -H- q";
const FUSE: &str = "fusion u=u v=v a=1 c=2 d=1";

#[test]
fn a_step_is_held_to_its_kinds_labels_and_edges() {
    assert_eq!(valid(&chain(5, PAIR, FUSE, FUSED)).steps_by(Basis::Axiom), 1);
    for (step, message) in [
        ("fusion u=u v=v a=2 c=2 d=1", "step 1 is invalid: `u` is `Z(1, 0)`, but the rule's `u` is `Z(2, 0)`"),
        ("fusion u=u v=o a=1", "`o` is a boundary, but the rule's `v` is `Z(0, 0)`"),
        ("fusion u=u v=u a=1 c=1", "`u` stands for two vertices of the rule"),
        ("fusion u=u v=v9 a=1", "there is no vertex `v9`"),
        ("fusion u=u a=1", "the number of entries for `v` is 0, and should be 1"),
        ("~fusion u=u v=v a=1 ys=[]", "the new vertex `v` is already in the diagram"),
        ("~fusion u=u v=v0 a=1", "the step does not say how the legs of `u` are split"),
        ("~fusion u=u v=v0 a=1 ys=[q]", "the edge `u -- q` is missing"),
        ("~fusion u=u v=v0 a=1 ys=[o] ys=[v]", "the legs of `ys` are given twice"),
        ("~fusion u=u v=v0 a=1 ys=[u]", "a listed leg leads to `u`, which is one of the rule's own vertices"),
        ("~fusion u=u v=v0 a=1 xs=[o] ys=[]", "`u` would leave dangling legs: it has 1 more than the rule"),
        ("fusion u=u v=v a=1 c=2 d=1 quotient(p)", "a quotient is given, but the matched side's scalar is not 0"),
        ("cut v0=o>q", "the edge `o -- q` is missing"),
        ("cut u=v>q:1", "the new vertex `u` is already in the diagram"),
        ("join u", "`u` is joined but is not a `wire` point"),
    ] {
        invalid(&chain(5, PAIR, step, FUSED), message);
    }
    invalid(&chain(5, &PAIR.replace("u -- v", "u -H- v"), FUSE, FUSED), "the edge `u -- v` is missing");
}

#[test]
fn the_gluing_conditions_hold() {
    let step = "g_elim _1=u x=o y=q";
    invalid(&chain(3, "outputs o q r; o -- u: Z -- q; u -- r", step, "empty"), "`u` would leave dangling legs");
    let looped = "u: Z -- u";
    invalid(&chain(3, looped, "g_elim _1=u x=u y=u", "empty"), "an open end leads to `u`, which is one of the rule's");
    valid(&chain(3, looped, "cut v0=u>u; g_elim _1=u x=v0 y=v0", "v0: wire -- v0"));
    invalid(&chain(3, "w: wire -- w", "join w", "empty"), "`w` has no plain edge to another vertex");
    invalid(&chain(3, "outputs o q; o -H- w: wire -H- q", "join w", "empty"), "`w` has no plain edge to another");
    valid(&chain(3, "u: Z -[2]- v: Z -H- v", "fusion u=u v=v", "u: Z -- u -H- u"));
}

#[test]
fn guards_and_undefined_labels_refuse_a_step() {
    invalid(&chain(5, "u: Z", "gauss _1=u _2=v0", "v0: Z(0, 1)"), "the rule's guard is false at these values");
    let steps = "use r: rule r { u: Z(0, z) = u: Z(0, z*z/z) }\nr u=u";
    invalid(&chain(5, "u: Z", steps, "u: Z"), "the rule has no meaning at these values: division by zero");
}

#[test]
fn scalar_zero_matches_only_zero() {
    let back = "~zero_scalar _1=v0 quotient(omega^2 * p)";
    valid(&chain(5, "scalar 0", back, "v0: Z(1, 0); scalar omega^2 * p"));
    invalid(&chain(5, "scalar p", back, "v0: Z(1, 0)"), "the rule needs the scalar 0, but the diagram's is sqrt(p)^2");
    invalid(
        &chain(5, "u: Z -- v: X", "root_p _1=u _2=v", "empty"),
        "reach the scalar sqrt(p), but the last diagram has 1",
    );
}

#[test]
fn exponents_do_not_wrap() {
    let first = "u: Z -- v: X; scalar sqrt(p)^1152921504606846976";
    unreadable(&chain(5, first, "root_p _1=u _2=v", "empty"), "past the fixed limit");
    let steps = "use r: rule r { for i < j { scalar 1 }; for i { scalar 1 } = empty }\nr count(i)=2000000";
    unreadable(&chain(5, "empty", steps, "empty"), "over the limit of 8000000 edges");
}

#[test]
fn edges_merge_unless_the_step_is_apart() {
    let first = "v: Z(0, 1); m: Z; n: Z; v -H- m; v -H- n; m -H- n";
    let (spiders, gauss) = ("m: Z(0, 2); n: Z(0, 2)", "scalar -i");
    let merged = valid(&chain(3, first, "complement v=v b=1", &format!("{spiders}; {gauss} * p^-1")));
    assert_eq!(merged.merges, 1);
    let apart = format!("{spiders}; m -H- n -H(2)- m; {gauss}");
    assert_eq!(valid(&chain(3, first, "complement v=v b=1 apart", &apart)).merges, 0);
}

#[test]
fn a_weight_of_zero_takes_an_h_zero_edge_with_it() {
    let (first, last) = ("v: Z(0, 1) -H(0)- m: Z", "m: Z; scalar -i");
    assert_eq!(valid(&chain(3, first, "complement v=v b=1", last)).merges, 1);
    invalid(&chain(3, first, "complement v=v b=1 apart", last), "`v` would leave dangling legs");
}

#[test]
fn a_family_with_open_ends_must_be_listed() {
    let (first, last) = ("outputs o; u: Z -H- o", "outputs o; u: X -- o");
    valid(&chain(3, first, "colour count(xs)=1 u=u xs=[o]", last));
    invalid(&chain(3, first, "colour u=u", last), "the family `xs` cannot be read off its roots");
    invalid(
        &chain(3, first, "colour count(xs)=2 u=u xs=[o]", last),
        "the number of entries for `xs` is 1, and should be 2",
    );
}

#[test]
fn statements_are_trusted_and_names_are_not() {
    let renamed = stating("fusion").replace("axiom fusion", "rule mine").replace("use fusion", "use mine");
    let text = chain(5, PAIR, &format!("{renamed}{}", FUSE.replace("fusion", "mine")), FUSED);
    assert_eq!(run(&text, true).unwrap().uses[0].name, "fusion");

    let shadow = format!("{}{FUSE}", stating("fusion").replace("a + c", "a - c"));
    let text = chain(5, PAIR, &shadow, &FUSED.replace("Z(3, 1)", "Z(4, 1)"));
    invalid(&text, "the rule is not built in, and the evaluator finds it false on this instance");

    let turned = chain(5, PAIR, &format!("{}{FUSE}", stating("fusion").replace("a + c", "c + a")), FUSED);
    assert_eq!(valid(&turned).steps_by(Basis::Evaluated), 1);
    for text in [turned, varied()] {
        let refusal = run(&text, true).unwrap_err().to_string();
        assert!(refusal.contains("not that of a built-in axiom or definition"), "{refusal}");
    }
}

#[test]
fn only_axioms_that_merge_nothing_count_as_axioms() {
    let steps = "~ground_entangle x=o y=q u=v0 v=v1 _1=v2 _2=v3 _3=g _4=h";
    let last = "outputs o q; o -- v0: Z -- v2: ground; q -- v1: Z -- v3: ground; v0 -H- v1; scalar sqrt(p)";
    let text = chain(3, "outputs o q; o -- g: ground; q -- h: ground", steps, last);
    assert_true(&run(&text, true).unwrap(), &text);
}

#[test]
fn a_pure_proof_takes_no_mixed_rule() {
    let step = "ground_scalar t=1";
    valid(&chain(5, "mixed; scalar omega", step, "mixed"));
    invalid(&chain(5, "scalar omega", step, "empty"), "the rule holds only for channels, but the proof is pure");
    let unmarked = format!("{}{step}", stating("ground_scalar").replace("mixed ", ""));
    invalid(&chain(5, "scalar omega", &unmarked, "empty"), "the evaluator finds it false");
    invalid(&chain(5, "empty", "~ground_state _1=v0 _2=v1", "empty"), "a pure diagram gains a `ground`");
    let claimed_mixed = chain(5, "scalar omega", step, "empty").replace("pure", "mixed");
    invalid(&claimed_mixed, "the proof is mixed, but this diagram is pure");
    invalid(&chain(5, "empty", "", "mixed"), "the proof is pure, but this diagram is mixed");
}

#[test]
fn a_rule_that_is_false_only_at_a_large_prime_is_caught_there() {
    // The product is 0 at every prime up to 23.
    let steps = "use r: rule r { u: Z(a, b) -- x = u: Z(a + 111546435, b) -- x }\nr u=u x=o";
    let proof = |p| chain(p, "outputs o; u: Z -- o", steps, "outputs o; u: Z(111546435, 0) -- o");
    for p in [3, 5, 7, 11, 13, 23] {
        valid(&proof(p));
    }
    for p in [29, 65_537, 2_147_483_647] {
        invalid(&proof(p), "the evaluator finds it false");
    }
}

/// A spider with legs to outputs, and their names.
fn fan(kind: &str, legs: usize) -> (String, String) {
    let names: Vec<String> = (0..legs).map(|leg| format!("o{leg}")).collect();
    let edges: String = names.iter().map(|name| format!("; u -- {name}")).collect();
    (format!("outputs {}; u: {kind}{edges}", names.join(" ")), names.join(","))
}

#[test]
fn a_rule_that_is_false_only_at_a_high_arity_is_caught_there() {
    let rule = "use r: rule r { u: Z; for i { u -- x[i] } = u: Z(count(i) - count(i) % 9, 0); for i { u -- x[i] } }";
    let proof = |legs, kind| {
        let steps = format!("{rule}\nr count(i)={legs} u=u x=[{}]", fan("Z", legs).1);
        chain(5, &fan("Z", legs).0, &steps, &fan(kind, legs).0)
    };
    for legs in 1..9 {
        valid(&proof(legs, "Z"));
    }
    invalid(&proof(9, "Z(9, 0)"), "the evaluator finds it false");
}

#[test]
fn a_rest_is_evaluated_with_the_legs_that_it_has() {
    let recolour = |legs| {
        let steps = "use r: rule r { u: Z(0, 1); u -- xs... = u: X(0, -1); u -- xs... }\nr u=u";
        chain(5, &fan("Z(0, 1)", legs).0, steps, &fan("X(0, -1)", legs).0)
    };
    let rephase = |legs| {
        let steps = "use r: rule r { u: Z(1, 0); u -- xs... = u: Z(2, 0); u -- xs... }\nr u=u";
        chain(5, &fan("Z(1, 0)", legs).0, steps, &fan("Z(2, 0)", legs).0)
    };
    valid(&recolour(0));
    valid(&rephase(0));
    for legs in [2, 12] {
        invalid(&recolour(legs), "the evaluator finds it false");
        invalid(&rephase(legs), "the evaluator finds it false");
    }
    // True with one leg, and with no other number.
    let steps = "use r: rule r { u: Z(0, 1); u -- xs... = u: X(0, -1); u -- xs...; scalar -1 }\nr u=u";
    let signed = |legs| chain(5, &fan("Z(0, 1)", legs).0, steps, &format!("{}; scalar -1", fan("X(0, -1)", legs).0));
    valid(&signed(1));
    invalid(&signed(2), "the evaluator finds it false");
}

#[test]
fn the_last_diagram_is_compared_in_full() {
    for (last, message) in [
        ("outputs o q; u: Z(3, 2); o -- u -H- q", "`u` is `Z(3, 2)`, and should be `Z(3, 1)`"),
        ("outputs o q; u: Z(3, 1); o -- u -H(2)- q", "they differ in the edge `q -H(1)- u`"),
        ("outputs q o; u: Z(3, 1); o -- u -H- q", "the outputs differ"),
        ("inputs o; outputs q; u: Z(3, 1); o -- u -H- q", "the inputs differ"),
        ("outputs o q; u: Z(3, 1); o -- u -H- q; s: star", "nothing corresponds to `s`"),
        ("outputs o q; o -H- q", "nothing corresponds to `u`"),
    ] {
        invalid(&chain(5, PAIR, FUSE, last), message);
    }
    valid(&chain(5, PAIR, &format!("{FUSE}\nrename u w"), &FUSED.replace("u:", "w:").replace(" u ", " w ")));
    invalid(&chain(5, "a: star", "rename a b", "a: star; b: star"), "two vertices correspond to `a`");
    invalid(&chain(5, PAIR, FUSE, FUSED).replacen("prime 5", "prime 7", 1), "has prime 7, but this diagram has 5");
}

#[test]
fn an_equality_needs_an_isomorphism_and_its_factor() {
    let (left, right) = ("outputs a b; a -- u: Z -H- b; scalar i * p", "outputs c d; c -- v: Z -H- d; scalar p");
    let report = valid(&equality(left, right, "map a c\nmap b d\nmap u v\nfactor i"));
    assert!(report.claim.equality && report.claim.factor.to_string() == "i");
    for (ending, message) in [
        ("map a c\nmap b d\nmap u v\nfactor 1", "which do not differ by the factor 1"),
        ("map a d\nmap b c\nmap u v\nfactor i", "the chains do not meet: the outputs differ"),
        ("map a c\nmap b c\nmap u v\nfactor i", "two vertices correspond to `c`"),
        ("map a c\nmap b d\nfactor i", "nothing corresponds to `u`"),
        ("map a c\nmap a c\nfactor i", "the map gives `a` twice"),
        ("map a z\nfactor i", "the map's pair `a z` is not a vertex of each last diagram"),
    ] {
        invalid(&equality(left, right, ending), message);
    }
    invalid(&equality("scalar 0", "scalar p", "factor 0"), "the factor of an equality cannot be 0");
    invalid(&equality("scalar p", "scalar 0", "factor p"), "which do not differ by the factor");
}

/// It would take minutes if a step cost as much as the spider has legs.
#[test]
fn a_star_fuses_into_each_of_its_leaves_in_turn() {
    let leaves = 40_000;
    let first: String = (1..=leaves).map(|leaf| format!("v0 -- v{leaf}: Z\n")).collect();
    let mut steps = String::new();
    for leaf in 1..=leaves {
        let centre = if leaf == 1 { 0 } else { leaf - 1 };
        steps.push_str(&format!("fusion u=v{leaf} v=v{centre}\n"));
    }
    let text = chain(3, &format!("v0: Z\n{first}"), "fusion", &format!("v{leaves}: Z"))
        .replace("\nfusion\n", &format!("\n{steps}"));
    assert_eq!(run(&text, true).unwrap().steps, leaves);
}
