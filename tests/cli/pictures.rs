//! `zxp draw`, and the ways of reading a proof.

use std::fs;
use std::process::Command;

use crate::{Sandbox, repository};

const DIAGRAM: &str = "prime 5; inputs a; outputs b; a -- s: Z(1, 0) -- t: Z(2, 3) -H(2)- k: Z -- b; k -H- k";

/// A folder with a diagram, and a proof of three steps about it.
fn with_proof() -> Sandbox {
    let dir = Sandbox::new();
    dir.write("a.zx", DIAGRAM);
    dir.write(
        "a.rules",
        "strategy unloop = h_loop\nstrategy tidy = fusion; unloop; with { v: Z(0, 2) } do ~fusion(c = 0, d = 2) at v",
    );
    dir.zxp(&["run", "tidy", "a.zx", "--rules", "a.rules", "--proof", "a.proof"]).success();
    dir
}

/// The labels of the `=` signs.
fn reasons(tex: &str) -> Vec<String> {
    let reason = |rest: &str| rest.split_once("}}{=}").unwrap().0.replace("\\textrm{", "");
    tex.split("\\overset{").skip(1).map(reason).collect()
}

#[test]
fn the_extension_or_the_flag_chooses_the_format() {
    let dir = Sandbox::new();
    dir.write("a.zx", DIAGRAM);
    let starts = [("svg", "<svg "), ("tikz", "\\begin{tikzpicture}"), ("tex", "\\documentclass"), ("dot", "graph ")];
    for (format, start) in starts {
        let name = format!("a.{}", format.to_uppercase());
        assert_eq!(dir.zxp(&["draw", "a.zx", "-o", &name]).success(), "");
        assert!(dir.read(&name).starts_with(start));
        assert_eq!(dir.zxp_with_input(&["draw", "-", "--to", format], DIAGRAM).success(), dir.read(&name));
    }
    assert_eq!(dir.zxp(&["draw", "a.zx", "--json"]).json()["picture"], dir.read("a.SVG"));
    assert_eq!(dir.zxp(&["draw", "a.zx", "--json", "-o", "b.gv"]).json()["format"], "dot");
    assert!(dir.zxp(&["draw", "a.zx", "--names", "--to", "tikz"]).success().contains("{$\\textrm{k}$}"));
}

#[test]
fn the_style_files_come_with_a_tikz_file_and_an_edited_one_stays() {
    let dir = Sandbox::new();
    dir.write("paper/zxp.tikzstyles", "% mine");
    let run = dir.zxp(&["draw", "--rule", "fusion", "-o", "paper/fusion.tikz"]);
    assert!(run.stderr.contains("zxp.sty") && !run.stderr.contains("tikzstyles"), "{run:?}");
    assert_eq!(dir.read("paper/zxp.tikzstyles"), "% mine");
    dir.zxp(&["draw", "--styles", "paper"]).success();
    assert!(dir.read("paper/zxp.tikzstyles").contains("\\tikzstyle{Z phase dot}"));
}

#[test]
fn a_users_rule_is_drawn_in_either_direction() {
    let dir = Sandbox::new();
    dir.write("a.rules", "rule mine { x -- Z -- y = x -- X -- X -- y }");
    let green_first = |name| {
        let tikz = dir.zxp(&["draw", "--rule", name, "--rules", "a.rules", "--to", "tikz"]).success();
        tikz.find("Z dot").unwrap() < tikz.find("X dot").unwrap()
    };
    assert!(green_first("mine") && !green_first("~mine"));
}

#[test]
fn what_cannot_be_drawn_is_refused_and_nothing_is_written() {
    let dir = Sandbox::new();
    dir.write("a.zx", DIAGRAM);
    dir.write("long.zx", format!("prime 3; inputs a; outputs b; a -- {}b", "Z -- ".repeat(900)));
    dir.zxp(&["draw", "a.zx", "-o", "a.png"]).refused("a.png: the name does not tell the format");
    dir.zxp(&["draw", "--rule", "fuson", "-o", "x.svg"]).refused("no rule called `fuson`; did you mean `fusion`?");
    dir.zxp(&["draw", "--rule", "canonical"]).refused("`canonical` is a strategy");
    dir.zxp(&["draw", "a.zx", "--limit", "picture=9", "-o", "x.svg"])
        .refused("a.zx: too large to draw: 5 vertices and 5 edges are over the limit of 9");
    dir.zxp(&["draw", "long.zx", "-o", "x.tikz"]).refused("which TeX cannot measure; draw it as SVG");
    assert_eq!(dir.files(), ["a.zx", "long.zx"]);
}

#[test]
fn stepping_goes_forward_back_and_to_a_step() {
    let dir = with_proof();
    let script = "\nnext\nshow\nrule\nb\ngoto 3\nn\n0\ntree\nlast\ndraw now.svg\nquit\nnot read\n";
    let run = dir.zxp_with_input(&["replay", "a.proof", "--step"], script);
    assert_eq!(run.stderr, "this is the end of the proof\n");
    insta::assert_snapshot!(run.success());
    assert!(dir.read("now.svg").starts_with("<svg"));
    let lines = dir.zxp_with_input(&["replay", "a.proof", "--step", "--json"], "2\n").success();
    let stop: serde_json::Value = serde_json::from_str(lines.lines().last().unwrap()).unwrap();
    assert_eq!(
        (&stop["rule"], &stop["factor"], &stop["at"]["u"]),
        (&"h_loop".into(), &"sqrt(p)^-1".into(), &"k".into())
    );
}

#[test]
fn a_mistake_in_a_piped_walk_ends_it() {
    let dir = with_proof();
    let walk = |script| dir.zxp_with_input(&["replay", "a.proof", "--step"], script);
    walk("n\njump\n").refused(":2: `jump` is not a command");
    walk("goto 4\n").refused(":1: there is no step 4: the proof has 3");
    walk("back two\n").refused("expected a number of steps in `back two`");
    dir.zxp(&["replay", "-", "--step"]).refused("so the proof must be a file");
}

#[test]
fn a_range_of_steps_becomes_a_chain_of_equations() {
    let dir = with_proof();
    let chain = |range| dir.zxp(&["replay", "a.proof", "--tikz", "-", "--steps", range]);
    assert_eq!(reasons(&chain("1..").success()), ["fusion", "h\\_loop", "\\sim fusion"]);
    assert_eq!(reasons(&chain("..2").success()), ["fusion", "h\\_loop"]);
    insta::assert_snapshot!(chain("2").success());
    chain("2..4").refused("there is no step 4: the proof has 3");
    chain("3..2").refused("the range ends before it starts");
    chain("0").refused("expected step numbers from 1");
    dir.zxp(&["replay", "a.proof", "--tikz", "-", "--limit", "picture=15"]).refused("choose fewer with `--steps");
}

#[test]
fn an_equality_reads_from_one_side_to_the_other() {
    let dir = Sandbox::new();
    dir.write("a.zx", "prime 5; outputs o; o -- Z(1, 0) -- Z(2, 0); scalar -1");
    dir.write("b.zx", "prime 5; outputs o; o -- u: Z(3, 0) -- u");
    dir.write("a.rules", "strategy canonical = try fusion; try loop");
    dir.zxp(&["equal", "a.zx", "b.zx", "--up-to-scalar", "--rules", "a.rules", "--proof", "ab.proof"]).success();
    let tex = dir.zxp(&["replay", "ab.proof", "--tikz", "-"]).success();
    assert_eq!(reasons(&tex), ["fusion", "isomorphism", "\\sim loop"]);
    assert_eq!(tex.matches("\\quad(-1)\n").count(), 2);
}

#[test]
fn only_a_valid_proof_gets_a_page() {
    let dir = with_proof();
    assert!(dir.zxp(&["replay", "a.proof", "--html", "a.html"]).success().starts_with("valid"));
    assert_eq!(dir.zxp(&["replay", "a.proof", "--html", "-"]).success(), dir.read("a.html"));
    dir.write("false.proof", dir.read("a.proof").replacen("Z(1, 0)", "Z(2, 0)", 1));
    dir.zxp(&["replay", "false.proof", "--html", "false.html", "--tikz", "false.tex"]).no();
    assert!(!dir.path("false.html").exists() && !dir.path("false.tex").exists());
}

/// Run with `UPDATE_PICTURES=1` to draw them again.
#[test]
fn the_pictures_in_the_docs_are_current() {
    let dir = Sandbox::new();
    dir.write("encoder.chp", fs::read(repository("examples/encoder.chp")).unwrap());
    let pictures = [("encoder.svg", ["encoder.chp", "--canonical"]), ("complement.svg", ["--rule", "complement"])];
    for (name, arguments) in pictures {
        let (path, drawn) =
            (repository("docs/images").join(name), dir.zxp(&["draw", arguments[0], arguments[1]]).success());
        if std::env::var_os("UPDATE_PICTURES").is_some() {
            fs::write(&path, &drawn).unwrap();
        }
        assert!(
            fs::read_to_string(&path).unwrap() == drawn,
            "docs/images/{name} is out of date; set UPDATE_PICTURES=1"
        );
    }
}

#[test]
#[ignore = "needs pdflatex with TikZ, and Graphviz"]
fn pdflatex_and_graphviz_accept_every_kind_of_picture() {
    let dir = with_proof();
    let succeeds = |program: &str, arguments: &[&str]| {
        let run = Command::new(program).args(arguments).current_dir(dir.path("")).output().unwrap();
        assert!(run.status.success() && run.stderr.is_empty(), "{program} {arguments:?}: {run:?}");
    };
    dir.write(
        "all.zx",
        "prime 7; inputs a_1; outputs b; a_1 -M(3)-> u: Z(1, 2) -[2]- v: X -- b; u -- u; v -- ground; star",
    );
    dir.zxp(&["replay", "a.proof", "--tikz", "chain.tex"]).success();
    dir.zxp(&["replay", "a.proof", "--tikz", "chain.tikz"]).success();
    dir.zxp(&["derive", "complement", "-o", "lemma.tikz"]).success();
    let mut body = "\\input{chain.tikz}\n\\input{lemma.tikz}\n".to_owned();
    for (name, subject) in [("all", "all.zx"), ("pivot", "--rule=pivot"), ("wars", "--rule=spider_wars")] {
        for extension in ["tikz", "tex", "dot"] {
            dir.zxp(&["draw", subject, "-o", &format!("{name}.{extension}")]).success();
        }
        succeeds("dot", &["-Tsvg", &format!("{name}.dot")]);
        body += &format!("\n\\input{{{name}.tikz}}\n");
    }
    dir.write(
        "article.tex",
        format!("\\documentclass{{article}}\\usepackage{{zxp}}\\begin{{document}}{body}\\end{{document}}"),
    );
    for document in ["article", "chain", "all", "pivot", "wars"] {
        succeeds("pdflatex", &["-halt-on-error", "-interaction=nonstopmode", document]);
    }
}

#[test]
fn a_user_s_rule_cannot_pass_for_a_built_in_one() {
    let dir = Sandbox::new();
    dir.write("a.zx", "prime 5; inputs x; outputs y; x -- Z(1, 0) -- Z(4, 0) -- y");
    let rules = "rule fusion { x -- Z(a, 0) -- Z(c, 0) -- y = x -- Z(a + c, 0) -- y }\n\
                 rule colour { s -- Z -- t = s -- t }";
    dir.write("a.rules", rules);
    dir.zxp(&["run", "fusion; colour", "a.zx", "--rules", "a.rules", "--proof", "a.proof"]).success();
    let walk = dir.zxp_with_input(&["replay", "a.proof", "--step"], "1\n2\n").success();
    assert!(walk.contains("step 1 of 2: fusion (user's rule)\n") && walk.contains("step 2 of 2: g_elim\n"), "{walk}");
    let chain = dir.zxp(&["replay", "a.proof", "--tikz", "-"]).success();
    assert!(chain.contains("s rule)") && chain.contains("elim") && !chain.contains("colour"), "{chain}");
}
