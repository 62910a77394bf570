//! `zxp test`.

use crate::Sandbox;

const LIBRARY: &str = "strategy tidy = repeat (fusion | g_elim)
test chain { prime 5; inputs a; outputs b; a -- u: Z(1, 0) -- v: Z(2, 0) -- b } by tidy
test nothing { prime 3; X } by fail
";
const SHEET: &str = "snapshots/mine.rules.snap";

fn stored() -> Sandbox {
    let dir = Sandbox::new();
    dir.write("mine.rules", LIBRARY);
    dir.zxp(&["test", "mine.rules", "--update"]).success();
    dir
}

#[test]
fn a_missing_snapshot_fails_until_it_is_accepted() {
    let dir = Sandbox::new();
    dir.write("mine.rules", LIBRARY);
    let missing = dir.zxp(&["test", "mine.rules"]).no().stdout;
    assert!(
        missing.contains("missing: test chain\n+  steps\n") && missing.ends_with("failed: 2 missing\n"),
        "{missing}"
    );
    assert_eq!(dir.files(), ["mine.rules"]);
    let added = dir.zxp(&["test", "mine.rules", "--update"]).success();
    assert!(
        added.contains("added: test chain\n") && added.contains("added: test nothing (its strategy fails)\n"),
        "{added}"
    );
    assert_eq!(dir.zxp(&["test", "mine.rules"]).success(), "passed: 2 same\n");
    assert_eq!(dir.zxp(&["test", "--rules", "mine.rules"]).success(), "passed: 2 same\n");
}

#[test]
fn a_snapshot_of_format_version_1_still_passes() {
    let dir = Sandbox::new();
    dir.write("mine.rules", "rule flip { u: Z(a, 0) = u: X(a, 0) }\ntest t { prime 5; q: Z(2, 0) } by flip");
    let sheet = "---\r\ndescription: x\r\n---\r\nzxp snapshot 1\r\n\r\n== test t\r\n  steps\r\n    flip u=q a=2\r\n  result\r\n    \
                 prime 5\r\n    q: X(2, 0)\r\n";
    dir.write(SHEET, sheet);
    assert_eq!(dir.zxp(&["test", "mine.rules"]).success(), "passed: 1 same\n");
}

#[test]
fn a_changed_result_is_shown_as_a_diff() {
    let dir = stored();
    let before = dir.read(SHEET);
    dir.write("mine.rules", LIBRARY.replace("Z(2, 0)", "Z(3, 0)"));
    let shown = dir.zxp(&["test", "mine.rules"]).no().stdout;
    assert!(shown.contains("changed: test chain\n") && shown.contains(": Z(3, 0)\n+    "), "{shown}");
    assert!(shown.ends_with("failed: 1 same, 1 changed\n"), "{shown}");
    let json = dir.zxp(&["test", "mine.rules", "--json"]).no().json();
    assert_eq!((&json["passed"], &json["snapshots"][0]["status"]), (&false.into(), &"changed".into()));
    assert_eq!(dir.read(SHEET), before);
}

#[test]
fn other_steps_to_the_same_result_are_a_change_but_moved_lines_are_not() {
    let dir = stored();
    dir.write("mine.rules", format!("\n# moved\n{LIBRARY}"));
    dir.zxp(&["test", "mine.rules"]).success();
    dir.write("mine.rules", LIBRARY.replace("by tidy", "by fusion"));
    assert!(dir.zxp(&["test", "mine.rules"]).no().stdout.contains("changed: test chain"));
}

#[test]
fn obsolete_snapshots_are_reported_and_removed_by_an_update() {
    let dir = stored();
    dir.write("mine.rules", LIBRARY.replace("test nothing", "# "));
    assert!(dir.zxp(&["test", "mine.rules"]).success().contains("obsolete: test nothing\n"));
    std::fs::rename(dir.path("mine.rules"), dir.path("renamed.rules")).unwrap();
    dir.write("snapshots/other.snap", "not ours");
    assert!(dir.zxp(&["test", ".", "--update"]).success().ends_with("stored: 1 added, 2 removed\n"));
    assert!(!dir.path(SHEET).exists() && dir.path("snapshots/other.snap").exists());
}

#[test]
fn samples_notice_a_changed_rule_that_no_test_uses() {
    let dir = Sandbox::new();
    dir.write("mine.rules", "rule flip { u: Z(a, b) = u: X(a, b) }\nstrategy at_one(v) = flip at v");
    assert!(dir.zxp(&["test", "mine.rules"]).success().starts_with("no tests"));
    let run = dir.zxp(&["test", "mine.rules", "--samples", "--update"]);
    assert!(run.stderr.contains("mine.rules:2:1: no snapshot shows `at_one` at work"), "{run:?}");
    dir.write("mine.rules", "rule flip { u: Z(a, b) = u: X(-a, b) }");
    assert!(dir.zxp(&["test", "mine.rules"]).no().stdout.contains("changed: rule flip"));
}

#[test]
fn an_error_changes_no_snapshot() {
    let dir = stored();
    let before = dir.read(SHEET);
    dir.write("mine.rules", LIBRARY.replace("by tidy", "by tidi"));
    dir.zxp(&["test", "mine.rules", "--update"]).refused("mine.rules:2:").refused("did you mean `tidy`?");
    assert_eq!(dir.read(SHEET), before);
    dir.write("mine.rules", LIBRARY);
    dir.write(SHEET, before.replace("zxp snapshot 1", "zxp snapshot 2"));
    dir.zxp(&["test", "mine.rules", "--update"]).refused("mine.rules.snap:4: this snapshot file has format version 2");
    dir.write(SHEET, format!("{before}=======\n"));
    dir.zxp(&["test", "mine.rules"]).refused("expected a new title");
    dir.zxp(&["test", "mine.rules", "--update"]).success();
    assert_eq!(dir.read(SHEET), before);
    dir.zxp(&["test", "--update"]).refused("the built-in snapshots are part of the program");
    dir.zxp(&["test", "-"]).refused("it cannot be standard input");
}

#[test]
fn the_built_in_library_carries_its_snapshots() {
    let summary = Sandbox::new().zxp(&["test"]).success();
    assert!(summary.starts_with("passed: ") && summary.ends_with(" same\n"), "{summary}");
}
