//! What a newcomer is told after a likely mistake.

use super::Sandbox;

const PHASES: &str = "prime 5; inputs a; outputs b; a -- Z(1, 2) -- Z(1, 1) -- b";

/// The call that the help line ends with.
fn suggested(stderr: &str) -> String {
    stderr.lines().find(|line| line.contains("help:")).unwrap().rsplit('`').nth(1).unwrap().to_owned()
}

#[test]
fn a_product_in_a_diagram_is_shown_its_star() {
    let dir = Sandbox::new();
    for (prime, chain, wanted) in [("5", "Z(2a, 0) -- Z", "`Z(2*a, 0)`"), ("p", "Z(a, 0) -H(3 w)- Z", "`H(3*w)`")] {
        dir.write("a.zx", format!("prime {prime}\n{chain}"));
        dir.zxp(&["convert", "a.zx"]).refused(wanted);
    }
}

#[test]
fn the_values_suggested_for_parameters_match() {
    let dir = Sandbox::new();
    dir.write("phases.zx", PHASES);
    dir.write("red.zx", "prime 5; outputs b; X(1, 1) -- b");
    for (call, file) in [("~fusion", "phases.zx"), ("~one", "phases.zx"), ("~m_elim", "red.zx"), ("rescale", "red.zx")]
    {
        let hint = suggested(&dir.zxp(&["run", call, file]).refused("without its parameters").stderr);
        assert_eq!(dir.zxp(&["run", &hint, file]).code, i32::from(call == "rescale"), "{hint}");
        assert!(!hint.contains("g = 0"), "{hint}");
    }
}

#[test]
fn a_rule_that_matches_only_the_other_way_says_so() {
    let dir = Sandbox::new();
    dir.write("phases.zx", PHASES);
    dir.write("red.zx", "prime 5; inputs a; outputs b; a -- X -- b");
    assert_eq!(suggested(&dir.zxp(&["run", "hadamard_product", "red.zx"]).no().stderr), "~hadamard_product");
    assert!(!dir.zxp(&["run", "fusion at a", "phases.zx"]).no().stderr.contains("help"));
    assert!(!dir.zxp(&["run", "shear", "phases.zx"]).no().stderr.contains("help"));
}

#[test]
fn check_warns_of_what_cannot_be_meant() {
    let dir = Sandbox::new();
    dir.write(
        "mine.rules",
        "rule r { x -- Z(p, 0) -- y = x -- y }\nrule fine { Z(p - 1, 0) = Z(-1, 0) }\nstrategy tidy = try fusion\n\
         strategy dead = loop | tidy | g_elim\nstrategy endless = repeat tidy\nstrategy good = fusion | tidy\n",
    );
    let json = dir.zxp(&["check", "mine.rules", "--json"]).json();
    let warnings = json["warnings"].as_array().unwrap().iter();
    let warnings: Vec<_> = warnings.map(|w| format!("{}:{} {}", w["line"], w["column"], w["message"])).collect();
    let expected = [
        "1:17 \"`p` is the prime, so it is 0 in a label\"",
        "4:31 \"this never runs: the branch before it cannot fail\"",
        "5:20 \"this never ends: what it repeats cannot fail\"",
    ];
    assert_eq!(warnings, expected);
}

#[test]
fn a_word_that_names_no_item_finds_those_that_mention_it() {
    let listed = Sandbox::new().zxp(&["rules", "Euler"]).success();
    assert!(listed.contains("hadamard_euler") && listed.contains("h_euler_red") && !listed.contains("fusion"));
    assert!(Sandbox::new().zxp(&["rules", "resistors"]).success().contains("h_sum_red"));
}
