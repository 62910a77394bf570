//! Goals, hints and lemmas in the repl.

use super::{Run, Sandbox};

fn repl(dir: &Sandbox, script: &str) -> Run {
    dir.zxp_with_input(&["repl"], script)
}

fn sandbox() -> Sandbox {
    let dir = Sandbox::new();
    dir.write("a.zx", "prime 5; inputs i; outputs o; i -- s: Z(1, 2) -- t: Z(3, 0) -- m: X -- n: X -- o");
    dir.write("b.zx", "prime 5; inputs s; outputs y; s -- wire -- i: Z(4, 2) -- k: Z -- y");
    dir.write("wraps.zx", "prime 5; outputs o; Z(3, 0) -- Z(3, 1) -- Z(3, 0) -- o");
    dir
}

fn derived(dir: &Sandbox, library: &str) {
    dir.zxp(&["check", library, "--require", "derived", "--seed", "3", "--instances", "8"]).success();
}

#[test]
fn moves_from_both_ends_meet_and_become_a_lemma_and_a_proof() {
    let dir = sandbox();
    let script = "load a.zx\ngoal b.zx\nmatches fusion\napply 2\nlemma early l.rules\nr_elim\nflip\ng_elim at k\nundo\nredo\n\
                  lemma both_ends l.rules\nproof p.proof";
    let run = repl(&dir, script).no();
    assert!(run.stderr.contains(":5: the goal is not reached"), "{}", run.stderr);
    assert_eq!(run.stderr.matches("the ends meet").count(), 2);
    assert!(
        dir.read("l.rules").starts_with("lemma both_ends { s: Z(1, 2)")
            && dir.read("l.rules").contains("meets g_elim at k")
    );
    derived(&dir, "l.rules");
    dir.zxp(&["replay", "p.proof", "--of", "a.zx", "b.zx"]).success();
}

#[test]
fn a_lemma_has_a_guard_on_the_prime_only_if_it_needs_one() {
    let dir = sandbox();
    let script = "load wraps.zx\nrepeat fusion\nlemma wraps l.rules\nload a.zx\ntry (~g_elim; fail); ~g_elim(x = i)\n\
                  ~colour at m; fusion at v1, s\nlemma general l.rules\nload a.zx\nnormalise\nlemma normal l.rules";
    repl(&dir, script).success();
    let text = dir.read("l.rules");
    assert!(text.contains("lemma wraps where p == 5 {") && text.contains("lemma general {"), "{text}");
    derived(&dir, "l.rules");
}

#[test]
fn a_goal_that_differs_in_meaning_is_out_of_reach() {
    let dir = sandbox();
    dir.write("c.zx", "prime 5; inputs i; outputs o; i -- o");
    dir.write("false.rules", "rule wrong { x -- X -- y = x -- y }");
    let run = repl(&dir, "load a.zx\ngoal c.zx\nsearch\nrules false.rules\ngoal wrong\nwrong\nlemma l l.rules").no();
    assert_eq!(run.stderr.matches("out of reach").count(), 2, "{}", run.stderr);
    assert!(!run.stderr.contains("ends meet") && !dir.path("l.rules").exists());
    repl(&dir, "load a.zx\ngoal wraps.zx").refused("their shapes differ");
    repl(&dir, "goal fusoin").refused("did you mean `fusion`?");
    repl(&dir, "load a.zx\nflip").refused("there is no goal");
}

#[test]
fn work_on_a_rule_gives_a_lemma_for_all_instances_or_none() {
    let dir = sandbox();
    let by_hand =
        "goal grounded_phase\n~fusion(c = a, d = b, ys = [e]) at v\nground_phase(x = v)\nlemma by_hand l.rules\n";
    let in_part =
        "goal colour_red\nmatches ~colour\napply 1\nsearch hadamard_product, antipode_spider\nlemma in_part l.rules";
    repl(&dir, &format!("{by_hand}{in_part}")).success();
    derived(&dir, "l.rules");
    let run = repl(&dir, "goal spider_fusion\nfusion at u, v\nloop\nloop\nloop\nlemma by_luck l.rules").no();
    assert!(run.stderr.contains("ends meet") && run.stderr.contains("do not make a lemma"), "{}", run.stderr);
    assert!(!dir.read("l.rules").contains("by_luck"));
}

#[test]
fn a_lemma_is_added_to_a_file_as_it_was_saved() {
    let dir = sandbox();
    dir.write("own.rules", "strategy tidy = repeat fusion");
    let old = "# naïve – mine\r\nrule r { star; star = empty }";
    let wide: Vec<u8> = [0xfeff].into_iter().chain(old.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    for bytes in [old.as_bytes(), &wide] {
        dir.write("l.rules", bytes);
        let run = repl(
            &dir,
            "rules own.rules\nload a.zx\ntidy\nlemma l l.rules\nlemma r l.rules\nlemma try l.rules\nlemma l a.zx",
        );
        for message in ["`r` is defined twice", "cannot be the name", "it holds a diagram", "3 lines had an error"] {
            assert!(run.stderr.contains(message), "{}", run.stderr);
        }
        assert!(std::fs::read(dir.path("l.rules")).unwrap().starts_with(bytes));
        dir.zxp(&["check", "l.rules", "--only", "l", "--require", "derived"]).success();
    }
}

#[test]
fn every_hint_applies_and_has_the_vertices_asked_for() {
    let dir = sandbox();
    let hints = |at: &str| {
        let json = dir.zxp_with_input(&["repl", "a.zx", "--json"], format!("hints {at}")).json();
        json["hints"].as_array().unwrap().iter().map(|hint| hint.as_str().unwrap().to_owned()).collect::<Vec<_>>()
    };
    let (all, between) = (hints(""), hints("at s, t"));
    assert!(all.contains(&"r_elim at m, n".to_owned()) && all.iter().any(|hint| hint.starts_with("~colour")));
    assert!(between.contains(&"fusion at s, t".to_owned()) && between.contains(&"~g_elim(x = s, y = t)".to_owned()));
    assert!(between.iter().all(|hint| !hint.starts_with("r_elim")));
    repl(&dir, &format!("load a.zx\n{}", all.iter().map(|hint| format!("{hint}\nundo\n")).collect::<String>()))
        .success();
    repl(&dir, "load a.zx\nhints at zz").refused("no vertex `zz`");
}

#[test]
fn a_library_keeps_its_own_meaning_of_a_new_command() {
    let dir = sandbox();
    dir.write("own.rules", "strategy flip = r_elim");
    assert!(repl(&dir, "rules own.rules\nload a.zx\nflip").stderr.contains("1 step"));
}

#[test]
fn a_goal_with_variables_shows_them_and_may_be_reached_by_cases() {
    let dir = sandbox();
    dir.write(
        "own.rules",
        "rule gather { u: Z(a, b) -- X -- X -- v: Z(c, 0); u -- xs...; v -- y = u: Z(a + c, b) -- y; u -- xs... }
         rule absorbed { Z(a, 0); x -- Z = Z(a, 0); x -- X }
         rule either { x -H(w)- Z; Z(1, 0) = x -- Z; Z(1, 0) }",
    );
    let gather = "rules own.rules\ngoal gather\nshow\nsearch\nproof g.proof\nlemma gathered l.rules\n";
    let absorbed = "goal absorbed\nassume a != 0\nzero\nlemma guarded l.rules\n";
    let either = "goal either\nsplit w\nh_state; ~zero\nlemma early l.rules\ncase 2\nsearch h_zero, one, fusion, zero_scalar, one_dimension\n\
                  lemma by_cases l.rules";
    let run = repl(&dir, &format!("{gather}{absorbed}{either}")).no();
    assert!(run.stdout.contains("u: Z(a, b)") && run.stderr.contains("not reached in case 2"), "{run:?}");
    let text = dir.read("l.rules");
    assert!(text.contains("lemma guarded where a != 0 {") && text.contains("if w != 0 then"), "{text}{run:?}");
    assert!(dir.read("g.proof").starts_with("zxp proof 2") && text.contains("lemma gathered"));
    derived(&dir, "l.rules");
}

#[test]
fn moves_on_a_diagram_with_symbols_become_a_general_lemma() {
    let dir = sandbox();
    dir.write("s.zx", "prime p; inputs a; outputs b; a -- s: Z(a, 1/b) -- t: Z(c, 0) -- X -- X -- b");
    dir.write("t.zx", "prime p; inputs i; outputs o; i -- Z(c, 0) -- Z(a, 1/b) -- o");
    repl(
        &dir,
        "load s.zx\n~g_elim(x = a)\nrepeat fusion\nlemma fused l.rules\ngoal t.zx\nsearch\nlemma swapped l.rules",
    )
    .success();
    assert!(dir.read("l.rules").contains("lemma swapped where b != 0 {"));
    derived(&dir, "l.rules");
}
