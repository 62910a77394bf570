//! `zxp derive`.

use crate::Sandbox;

const LIBRARY: &str = "
## Three phases in a row <add>, as `fusion` & 100% says.
lemma three { x -- Z(a, 0) -- Z(1/b, 0) -- Z(c, 0) -- y = x -- Z(a + 1/b + c, 0) -- y } by repeat fusion
lemma either { x -- Z(a, 0) -- Z -- y = x -- Z(a, 0) -- y } by if a == 0 then g_elim else fusion
lemma many where count(i) > 3 { u: Z; for i { u -- Z(a[i], 0) -- x[i] } = u: Z; for i { u -- Z(a[i], 0) -- Z -- x[i] } }
  by skip meets each end in x do g_elim(y = end)
lemma counted { x -H(w)- Z(a, 0) -- y = x -H(w)- Z(a, 0) -- y } by h_box(x = x); ~h_box(x = x, w = w)
";

/// The first line of the verdict on a derivation.
fn verdict(dir: &Sandbox, arguments: &[&str]) -> String {
    let proof = dir.zxp(&[&["derive"], arguments].concat()).success();
    dir.zxp_with_input(&["replay", "-"], proof).success().lines().next().unwrap().to_owned()
}

#[test]
fn a_derivation_keeps_its_variables_where_it_can() {
    let dir = Sandbox::new();
    dir.write("own.rules", format!("{LIBRARY}lemma turn {{ x -- Z -- y; scalar i = x -- y; scalar i }} by g_elim"));
    for (arguments, claim) in [
        (&["hopf_spiders"][..], "for every odd prime and all a, b, c, d, in 1 case"),
        (&["rescale", "--size", "3"], "for every odd prime and all a, b, g, w_1, w_2, w_3 with g != 0, in 1 case"),
        (&["complement"], "with b != 0, in 4 cases"),
        (&["scalar_imaginary_elim"], "for every odd prime with p % 4 == 3, in 1 case"),
        (&["ground_phase_red"], "as channels, for every odd prime and all a, b, in"),
        (&["char_spiders"], "for p = 5 and all a, b, c, d, in 1 case"),
        (&["multiplier", "--prime", "7", "--set", "w=3"], "as pure maps, for p = 7, in"),
        (&["three"], "for every odd prime and all a, b, c with b != 0, in 1 case and 2 steps"),
        (&["turn"], "for every odd prime with p % 4 == 3, in 1 case"),
        (&["either"], "for every odd prime and all a, in 2 cases"),
        (&["many"], "for every odd prime and all a_1, a_2, a_3, a_4, in"),
        (&["counted"], "for every odd prime and all a, w with w == 2, in"),
    ] {
        let verdict = verdict(&dir, &[arguments, &["--rules", "own.rules"]].concat());
        assert!(verdict.starts_with("valid: A = B as") && verdict.contains(claim), "{arguments:?}: {verdict}");
    }
}

#[test]
fn an_instance_says_so_in_every_format() {
    let dir = Sandbox::new();
    for name in ["a.proof", "a.tex", "a.tikz"] {
        let run = dir.zxp(&["derive", "wires_identity", "-o", name]);
        assert!(run.stderr.contains("An instance, with p = 5") && dir.read(name).contains("An instance, with p = 5"));
    }
    let json = dir.zxp(&["derive", "wires_identity", "--json"]).json();
    assert_eq!((&json["form"], &json["instance"][0]), (&"instance".into(), &"p = 5".into()));
    assert_eq!(json["proof"], dir.read("a.proof"));
}

#[test]
fn a_library_becomes_one_document_and_a_failure_is_a_no() {
    let dir = Sandbox::new();
    dir.write("own.rules", LIBRARY);
    let listed = dir.zxp(&["derive", "--all", "--rules", "own.rules"]).success();
    let expected = "three    general\neither   general, in 2 cases\nmany     general\ncounted  instance: w = 2\n";
    assert_eq!(listed, format!("{expected}4 lemmas: 3 in general form, 1 as an instance\n"));

    dir.write("own.rules", format!("{LIBRARY}lemma wrong {{ x -- Z(1, 0) -- y = x -- y }} by g_elim"));
    for (name, doc) in
        [("a.tex", r"\textless{}add\textgreater{}, as \texttt{fusion} \& 100\%"), ("a.html", "&#60;add&#62;")]
    {
        let run = dir.zxp(&["derive", "--all", "--rules", "own.rules", "-o", name]).no();
        assert!(run.stdout.ends_with("1 as an instance, 1 failed\n") && run.stderr.starts_with("`wrong`: "), "{run:?}");
        let document = dir.read(name);
        assert_eq!(document.matches("Proof.").count(), 4);
        assert!([doc, "Lemma wrong.", "Its derivation fails.", "Case 2:"].iter().all(|text| document.contains(text)));
    }
}

#[test]
fn what_cannot_be_derived_is_refused() {
    let dir = Sandbox::new();
    for (arguments, message) in [
        (&["fusion"][..], "`fusion` has no derivation"),
        (&["hopff"], "did you mean `hopf`"),
        (&["rescale", "--size", "k=2"], "`rescale` has no family or rest `k`"),
        (&["rescale", "--size", "9999999999"], "--limit picture=N"),
        (&["rescale", "--set", "q=2"], "it has no variable `q`"),
        (&["rescale", "--set", "g=0"], "no instance was found"),
        (&["hopf", "-o", "a.svg"], "end it in .proof, .html, .tikz or .tex"),
        (&["--all", "-o", "a.proof"], "a proof has one claim"),
    ] {
        dir.zxp(&[&["derive"], arguments].concat()).refused(message);
    }
    assert!(dir.files().is_empty());
}
