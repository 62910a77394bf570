//! `zxp rules`, and the loading of libraries.

use crate::{Sandbox, repository};

#[test]
fn the_list_goes_file_by_file_with_kinds_and_doc_lines() {
    let dir = Sandbox::new();
    dir.write("mine.rules", "## Does nothing.\n## At length.\nstrategy idle(v) = skip\nrule fusion { Z = Z }\n");
    let list = dir.zxp(&["rules", "--rules", "mine.rules"]).success();
    assert!(list.contains("rules/axioms.rules (built in)\n  axiom     colour "), "{list}");
    assert!(list.ends_with("\nmine.rules\n  strategy  idle(v)  Does nothing.\n  rule      fusion\n"), "{list}");
    let chosen = dir.zxp(&["rules", "--rules", "mine.rules", "--file", "mine", "--kind", "rule"]).success();
    assert_eq!(chosen, "mine.rules\n  rule      fusion\n");
}

#[test]
fn a_named_item_is_shown_with_its_source() {
    let dir = Sandbox::new();
    dir.write("mine.rules", "\n## Doc.\nlemma a { Z # why\n = Z } by skip # no\n\nshape a = 1 == 1");
    let shown = dir.zxp(&["rules", "a", "--rules", "mine.rules"]).success();
    assert_eq!(
        shown,
        "# mine.rules:3\n## Doc.\nlemma a { Z # why\n = Z } by skip\n\n# mine.rules:6\nshape a = 1 == 1\n"
    );
    let json = dir.zxp(&["rules", "a", "--rules", "mine.rules", "--json"]).json();
    assert_eq!(json["items"][0]["statement"], "lemma a { Z  =  Z }");
    assert_eq!(json["items"][0]["has_derivation"], true);
    assert_eq!(json["items"][1]["kind"], "shape");
}

#[test]
fn a_misspelt_name_gets_a_suggestion() {
    let dir = Sandbox::new();
    dir.zxp(&["rules", "fusoin"]).refused("no item is called `fusoin`\n  help: did you mean `fusion`?");
    dir.zxp(&["rules", "--file", "axiom"])
        .refused("no item is in a file called `axiom`\n  help: did you mean `axioms`?");
}

#[test]
fn a_copy_of_the_library_shadows_all_of_it() {
    let dir = Sandbox::new();
    dir.write("copy.rules", dir.zxp(&["rules", "--source"]).success());
    let count = dir.zxp(&["rules", "--json"]).json()["items"].as_array().unwrap().len();
    for copy in [repository("rules").to_str().unwrap(), "copy.rules"] {
        let json = dir.zxp(&["rules", "--json", "--rules", copy]).json();
        let items = json["items"].as_array().unwrap();
        assert_eq!(items.len(), count);
        assert!(items.iter().all(|item| item["built_in"] == false));
    }
}

#[test]
fn imports_are_relative_to_the_importing_file_and_read_once() {
    let dir = Sandbox::new();
    dir.write("lib/top.rules", "import \"parts/a.rules\"\nimport \"base.rules\"");
    dir.write("lib/parts/a.rules", "import \"../base.rules\"");
    dir.write("lib/base.rules", "strategy base = skip");
    for library in ["lib/top.rules", "lib"] {
        assert!(dir.zxp(&["rules", "base", "--rules", library]).success().ends_with("strategy base = skip\n"));
    }
}

#[test]
fn bad_libraries_are_refused_with_their_places() {
    let dir = Sandbox::new();
    let load = |path| dir.zxp(&["rules", "--rules", path]);
    dir.write("a.rules", "import \"b.rules\"");
    dir.write("b.rules", "\nimport \"a.rules\"");
    load("a.rules").refused("b.rules:2:8: circular import: a.rules imports b.rules imports a.rules");
    dir.write("c.rules", "import \"gone.rules\"\nrule r { x -- Z = Z }\nrule s { Z }");
    load("c.rules")
        .refused("c.rules:1:8: cannot import \"gone.rules\"")
        .refused("c.rules:2:10: the open end `x` is on the left side but not on the right")
        .refused("c.rules:3:12: expected `=` or an edge, found `}`");
    dir.write("two/a.rules", "rule r { Z = Z }");
    dir.write("two/b.RULES", "strategy r = skip");
    load("two").refused("b.RULES:1:10: `r` is defined twice").refused("a.rules:1:6");
    dir.write("none/readme", "");
    load("none").refused("none: there is no `.rules` file in this folder");
}

#[test]
fn the_deepest_nesting_that_can_be_allowed_fits_the_stack() {
    let dir = Sandbox::new();
    let load = || dir.zxp(&["rules", "r", "--rules", "deep.rules", "--limit", "nesting=1000000"]);
    dir.write(
        "deep.rules",
        format!("rule r {{ Z({}a{}, {}b) = Z }}", "int(".repeat(1990), ")".repeat(1990), "1+".repeat(19_000)),
    );
    load().success();
    dir.write("deep.rules", format!("strategy r = {}", "(".repeat(100_000)));
    load().refused("deep.rules:1:2014: over the fixed limit of 2000 levels of nesting");
}
