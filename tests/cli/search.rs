//! `zxp search`, and a search as a link.

use super::Sandbox;

const SIX: &str = "prime 5; inputs i; outputs o\ni -- a: Z(1, 2) -- b: Z(3, 0) -H- c: X(2, 1) -- d: X -- e: X -- o\n\
                   b -- f: Z(0, 4) -H- c";

fn wire(dir: &Sandbox, name: &str, chain: &str) {
    dir.write(name, format!("prime 5; inputs x; outputs y; x {chain} y"));
}

#[test]
fn the_strategy_that_is_printed_makes_the_second_diagram_and_the_proof_is_of_the_two() {
    let dir = Sandbox::new();
    dir.write("a.zx", SIX);
    for walk in [
        "~fusion(c = 2, d = 3, ys = [c, f]) at b; ~colour at c; ~g_elim(x = i); r_elim",
        "fusion at a, b; ~shear(a = 2) at d; ~r_elim(x = f, y = a); ~colour at e",
    ] {
        dir.write("b.zx", dir.zxp(&["run", walk, "a.zx"]).success());
        for [from, to] in [["a.zx", "b.zx"], ["b.zx", "a.zx"]] {
            let arguments =
                ["search", from, to, "--using", "fusion,colour,shear,g_elim,r_elim,copy", "--proof", "s.proof"];
            let strategy = dir.zxp(&arguments).success();
            assert_eq!(dir.zxp(&arguments).success(), strategy);
            dir.zxp(&["replay", "s.proof", "--axioms-only", "--of", from, to]).success();
            dir.zxp(&["run", &strategy, from, "--proof", "r.proof"]).success();
            dir.zxp(&["replay", "r.proof", "--of", from, to]).success();
        }
    }
}

#[test]
fn it_says_why_it_stopped() {
    let dir = Sandbox::new();
    wire(&dir, "wire.zx", "--");
    wire(&dir, "antipodes.zx", "-- X -- X --");
    wire(&dir, "phase.zx", "-- Z(1, 0) --");
    let stop = |to: &str, more: &[&str]| {
        let run = dir.zxp(&[&["search", "antipodes.zx", to, "--json", "--proof", "p.proof"], more].concat());
        (run.code, run.json()["stop"].as_str().unwrap().to_owned(), run.json()["limit"].as_str().map(str::to_owned))
    };
    let limit = |name: &str| (2, "limit".to_owned(), Some(name.to_owned()));
    assert_eq!(stop("phase.zx", &[]), (1, "different".into(), None));
    assert_eq!(stop("wire.zx", &["--using", "colour"]), (2, "exhausted".into(), None));
    assert_eq!(stop("wire.zx", &["--using", "g_elim", "--limit", "vertices=6"]), limit("vertices"));
    assert_eq!(stop("wire.zx", &["--using", "g_elim,fusion", "--limit", "steps=500"]), limit("steps"));
    assert_eq!(
        stop("wire.zx", &["--using", "g_elim,fusion", "--limit", "working-memory=20K"]),
        limit("working-memory")
    );
    assert!(!dir.path("p.proof").exists());
    assert_eq!(stop("antipodes.zx", &[]), (0, "found".into(), None));
    let exhausted =
        |using| dir.zxp(&["search", "antipodes.zx", "wire.zx", "--using", using]).refused("every reachable");
    assert!(!exhausted("colour").stderr.contains("short of"));
    assert!(exhausted("pivot_open").stderr.contains("short of"));
}

#[test]
fn bad_names_and_false_rules_are_refused() {
    let dir = Sandbox::new();
    wire(&dir, "wire.zx", "--");
    dir.write("false.rules", "rule wrong { x -- X -- y = x -- y }");
    let using = |names| dir.zxp(&["search", "wire.zx", "wire.zx", "--using", names, "--rules", "false.rules"]);
    using("colour,fusoin").refused("did you mean `fusion`?");
    using("canonical").refused("is a strategy");
    using("wrong").refused("`wrong` is false at p = 3");
    assert!(dir.zxp(&["search", "--rule", "wrong", "--rules", "false.rules"]).no().stdout.contains("is false at"));
}

#[test]
fn a_rule_gets_a_lemma_for_all_its_instances() {
    let dir = Sandbox::new();
    let mut lemmas = String::new();
    for (rule, using) in [
        ("unit_rotation_elim_red", "fusion,copy,one"),
        ("spider_fusion", "fusion,loop"),
        ("multiplier", "h_box,multiplier_one"),
        ("h_cancel", "h_antipode,h_square,r_elim"),
        ("ground_state_green", "ground_hadamard,colour,ground_state"),
    ] {
        lemmas += &dir.zxp(&["search", "--rule", rule, "--using", using]).success();
    }
    dir.write("found.rules", lemmas);
    dir.zxp(&["check", "found.rules", "--seed", "9", "--instances", "8", "--require", "derived"]).success();
}

#[test]
fn a_chain_that_needs_a_label_to_be_invertible_is_no_lemma_without_that_guard() {
    let dir = Sandbox::new();
    let sides = "{ x -H(w)- wire -H(w)- X -H(w)- y = x -H(w)- X -H(w)- wire -H(w)- y }";
    dir.write("r.rules", format!("rule guarded where w != 0 {sides}\nrule bare {sides}"));
    let search = |rule| {
        dir.zxp(&["search", "--rule", rule, "--using", "h_square,r_elim", "--rules", "r.rules", "--limit", "steps=3K"])
    };
    search("guarded").success();
    assert_eq!(search("bare").code, 2);
}

#[test]
fn a_link_may_be_a_search_unless_the_library_has_that_name() {
    let dir = Sandbox::new();
    dir.write(
        "l.rules",
        "lemma two { x -H- wire -H- X -- Z(a, 0) -- y = x -- Z(a, 0) -- y }\n\
         by search(colour, g_elim) = { x -- X -- X -- Z(a, 0) -- y } by search",
    );
    dir.zxp(&["check", "l.rules", "--require", "derived"]).success();
    wire(&dir, "a.zx", "-H- wire -H- X -- Z(2, 0) --");
    dir.zxp(&["run", "two", "a.zx", "--rules", "l.rules", "--proof", "p.proof"]).success();
    dir.zxp(&["expand", "p.proof", "--rules", "l.rules", "-o", "e.proof"]).success();
    dir.zxp(&["replay", "e.proof", "--axioms-only"]).success();
    let check = |text: &str| {
        dir.write("m.rules", format!("lemma l {{ x -- X -- X -- y = x -- y }} by {text}"));
        dir.zxp(&["check", "m.rules"])
    };
    assert!(check("search(colour)").no().stdout.contains("no chain was found: every reachable"));
    assert!(check("search(l)").no().stdout.contains("is circular"));
    check("search(r_elm)").refused("did you mean `r_elim`?");
    assert!(check("search\nstrategy search = fail").no().stdout.contains("reached `fail`"));
}

#[test]
fn two_diagrams_with_symbols_are_joined_for_all_their_instances() {
    let dir = Sandbox::new();
    dir.write("a.zx", "prime p; inputs a; outputs b; a -- Z(a + c, b/2) -H- wire -H- X -- b");
    dir.write("b.zx", "prime p; inputs i; outputs o; i -- Z(a, 0) -- Z(c, b/2) -- o");
    let strategy = dir.zxp(&["search", "a.zx", "b.zx", "--proof", "ab.proof"]).success();
    assert!(
        dir.zxp(&["replay", "ab.proof", "--axioms-only", "--of", "a.zx", "b.zx"]).success().contains("all a, b, c")
    );
    assert!(dir.zxp(&["run", strategy.trim(), "a.zx"]).success().contains("Z(a, 0)"));

    dir.write("other.zx", "prime p; inputs i; outputs o; i -- Z(a, b/2) -- o");
    assert!(dir.zxp(&["search", "a.zx", "other.zx"]).no().stdout.starts_with("different at p = 3"));
    dir.write("there.zx", "prime p; inputs i; outputs o; i -H(w)- wire -H(-w)- o");
    dir.write("wire.zx", "prime p; inputs i; outputs o; i -- o");
    dir.zxp(&["search", "there.zx", "wire.zx", "--using", "h_cancel"]).no();
    dir.zxp(&["search", "there.zx", "wire.zx", "--using", "h_cancel", "--where", "w != 0"]).success();
    dir.zxp(&["search", "there.zx", "wire.zx", "--using", "colour", "--where", "w != 0"]).refused("every reachable");
}
