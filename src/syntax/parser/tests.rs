use super::*;
use crate::syntax::item::ItemKind;
use crate::syntax::script::Expr;
use crate::syntax::script::{ExprKind, Filter, Range, Selection, StrategyKind};
use crate::syntax::{assert_errors, doc_comment};

fn source(text: &str) -> Arc<Source> {
    Source::new("t", text.to_owned())
}

fn library(text: &str) -> Result<Vec<Item>, Diagnostics> {
    let mut report = Report::default();
    let items = parse_library(&source(text), &Limits::default(), &mut report);
    report.finish(items)
}

fn joined<T>(parts: &[T], show: impl Fn(&T) -> String) -> String {
    parts.iter().map(show).collect::<Vec<_>>().join(" ")
}

/// The tree with every bracket shown.
fn expr_tree(expr: &Expr) -> String {
    match &expr.kind {
        ExprKind::Number(text) | ExprKind::Name(text) => text.clone(),
        ExprKind::Index(x, i) => format!("(Index {} {})", expr_tree(x), expr_tree(i)),
        ExprKind::Call(f, xs) => format!("({} {})", f.text, joined(xs, expr_tree)),
        ExprKind::Neg(x) => format!("(Neg {})", expr_tree(x)),
        ExprKind::Not(x) => format!("(Not {})", expr_tree(x)),
        ExprKind::Binary(op, x, y) => format!("({op:?} {} {})", expr_tree(x), expr_tree(y)),
        ExprKind::List(xs) => format!("[{}]", joined(xs, expr_tree)),
        ExprKind::Collect(x, over) => format!("[{} for {}]", expr_tree(x), selection_tree(over)),
        ExprKind::Some(over) => format!("(Some {})", selection_tree(over)),
        ExprKind::Can(s) => format!("(Can {})", tree(s)),
    }
}

fn filter_tree(filter: &Filter) -> String {
    let condition = filter.condition.iter().map(|c| format!(" where {}", expr_tree(c)));
    condition.chain(filter.order.iter().map(|key| format!(" key {}", expr_tree(key)))).collect()
}

fn selection_tree(selection: &Selection) -> String {
    let range = match &selection.range {
        Range::Pattern(side) => format!("{{{}}}", side.span.text()),
        Range::List(name, list) => format!("{} in {}", name.text, expr_tree(list)),
    };
    range + &filter_tree(&selection.filter)
}

fn tree(strategy: &Strategy) -> String {
    match &strategy.kind {
        StrategyKind::Skip => "Skip".to_owned(),
        StrategyKind::Fail => "Fail".to_owned(),
        StrategyKind::Sequence(parts) => format!("(Seq {})", joined(parts, tree)),
        StrategyKind::Choice(parts) => format!("(Or {})", joined(parts, tree)),
        StrategyKind::Try(s) => format!("(Try {})", tree(s)),
        StrategyKind::Repeat(s) => format!("(Repeat {})", tree(s)),
        StrategyKind::If(c, s, t) => {
            format!("(If {} {} {})", expr_tree(c), tree(s), t.as_deref().map_or("-".into(), tree))
        }
        StrategyKind::Assert(c) => format!("(Assert {})", expr_tree(c)),
        StrategyKind::Let(name, value) => format!("(Let {} {})", name.text, expr_tree(value)),
        StrategyKind::With(over, s) => format!("(With {} {})", selection_tree(over), tree(s)),
        StrategyKind::Each(over, s) => format!("(Each {} {})", selection_tree(over), tree(s)),
        StrategyKind::Call(call) => {
            let mut text =
                format!("{}{}{}", ["", "any "][call.any as usize], ["", "~"][call.reversed as usize], call.name.text);
            for argument in &call.arguments {
                text += &format!(
                    "<{}={}>",
                    argument.name.as_ref().map_or("", |name| &name.text),
                    expr_tree(&argument.value)
                );
            }
            text.extend(call.at.iter().map(|vertex| format!("@{}", expr_tree(vertex))));
            text += &filter_tree(&call.filter);
            text.extend(call.results.iter().map(|(theirs, ours)| format!(" {}>{}", theirs.text, ours.text)));
            text
        }
    }
}

#[test]
fn expressions_have_the_usual_precedence() {
    for (text, expected) in [
        ("a - b - c * d / e", "(Sub (Sub a b) (Div (Mul c d) e))"),
        ("-a^2/(8*b)", "(Div (Neg (Pow a 2)) (Mul 8 b))"),
        ("sqrt(p)^-1 * 2^3^w[i]", "(Mul (Pow (sqrt p) (Neg 1)) (Pow 2 (Pow 3 (Index w i))))"),
        ("not a == 1 and b<-1 or p % 4 >= 3", "(Or (And (Not (Eq a 1)) (Lt b (Neg 1))) (Ge (Rem p 4) 3))"),
        ("no { v: X } and nothing", "(And (Not (Some {v: X})) nothing)"),
        ("some n in xs + ys where a or b", "(Some n in (Add xs ys) where (Or a b))"),
        (
            "[n for n in xs order by a, -b][0] + [] + [1, 2,]",
            "(Add (Add (Index [n for n in xs key a key (Neg b)] 0) []) [1 2])",
        ),
        ("can fusion at u, v", "(Can fusion@u@v)"),
        ("can (a; b) or android", "(Or (Can (Seq a b)) android)"),
    ] {
        assert_eq!(expr_tree(&parse_expression(&source(text), &Limits::default()).unwrap()), expected);
    }
}

#[test]
fn prefixes_bind_tighter_than_sequences_and_those_than_choices() {
    for (text, expected) in [
        ("try a; repeat ~b | skip; fail;", "(Or (Seq (Try a) (Repeat ~b)) (Seq Skip Fail))"),
        ("if a then if b then s else t; u", "(Seq (If a (If b s t) -) u)"),
        ("let x = 1 # note\n; assert x == 1", "(Seq (Let x 1) (Assert (Eq x 1)))"),
        ("each n in ns do with { n -- o } where a do s | t", "(Or (Each n in ns (With {n -- o} where a s)) t)"),
        (
            "any ~fusion(c = 0, x == 1) at n where a order by b as (v = fresh, u)",
            "any ~fusion<c=0><=(Eq x 1)>@n where a key b v>fresh u>u",
        ),
        ("omega; zero; loop; one; char; trying; test at u; rule", "(Seq omega zero loop one char trying test@u rule)"),
    ] {
        assert_eq!(tree(&parse_strategy(&source(text), &Limits::default()).unwrap()), expected);
    }
}

#[test]
fn an_item_ends_where_the_next_begins() {
    let text = "import \"a#b.rules\" # why\n## First.\n## Second.\nlemma a { empty = empty } by s; t as m\n\
                = { Z } by u meets v = { X } by both w;\n\n## Loose.\n\n  strategy s(x) = a; shape s = 1 == 1 \
                mixed\nrule test { = } test t { prime 3 # }\n} by test";
    let items = library(text).unwrap();
    assert_eq!(joined(&items, |item| item.name.text.clone()), "a#b.rules a s s test t");
    assert_eq!(joined(&items, |item| doc_comment(&item.span)).trim(), "First.\nSecond.");
    let ItemKind::Rule(_, links) = &items[1].kind else { panic!("not a rule") };
    let link = |link: &crate::syntax::item::WrittenLink| {
        let goal = link.goal.as_ref().map_or("end", |goal| goal.span.text());
        format!("{}/{}/{goal}", tree(&link.forward), link.backward.as_ref().map_or(String::new(), tree))
    };
    assert_eq!(joined(links, link), "(Seq s t m>m)//Z u/v/X w/w/end");
}

#[test]
fn syntax_errors_say_what_was_expected() {
    let cases = [
        ("lema a { Z = Z }", "1:1: expected an item, found `lema`"),
        ("rule a { Z = Z", "1:15: expected `}` or an edge, but the text ends here"),
        ("rule a { Z }", "1:12: expected `=` or an edge, found `}`"),
        ("rule a Z = Z", "1:8: expected `{`, found `Z`"),
        ("rule try { Z = Z }", "1:6: expected a name, found `try`"),
        ("rule a { Z(1) = Z }", "1:13: expected `,`, found `)`"),
        ("rule a { Z(1, ) = Z }", "1:15: expected an expression, found `)`"),
        ("rule a { u: Y = Z }", "1:13: expected a kind (`Z`, `X`, `ground`, `star` or `wire`), found `Y`"),
        ("rule a { Z -- = Z }", "1:15: expected a vertex, found `=`"),
        ("rule a { Z -> X = Z }", "1:12: expected `=` or an edge, found `->`"),
        ("rule a { Z -M(1)- X = Z }", "1:17: expected `->`, found `-`"),
        ("rule a { Z X = Z }", "1:12: expected an edge, a `;` or a line end before this"),
        ("rule a where 0 < 1 < 2 { Z = Z }", "1:20: comparisons do not chain; join them with `and`"),
        ("lemma a { Z = Z } by", "1:21: expected a strategy, but the text ends here"),
        ("lemma a { Z = Z } by s = { Z }", "1:31: expected `by`, but the text ends here"),
        ("strategy s = a b", "1:16: expected `;`, `|` or an item, found `b`"),
        ("strategy s = if a b", "1:19: expected `then`, found `b`"),
        ("strategy s = with v do a", "1:21: expected `in`, found `do`"),
        ("strategy s(a, a) = b", "1:15: two parameters are called `a`"),
        ("import other", "1:8: expected a path in double quotes, found `other`"),
        (
            "strategy s = (a\nstrategy t = ok\nshape u = 1 +\n",
            "1:16: expected `)`, but the text ends here\n3:14: expected an expression, but the text ends here",
        ),
    ];
    assert_errors(&cases, library);
    let cases = [
        ("", "1:1: expected a strategy, but the text ends here"),
        ("a b", "1:3: expected `;`, `|` or the end, found `b`"),
        ("repeat", "1:7: expected a strategy, but the text ends here"),
    ];
    assert_errors(&cases, |text| parse_strategy(&source(text), &Limits::default()));
}

#[test]
fn common_slips_get_help() {
    for (text, help) in [
        ("lema a { Z = Z }", "did you mean `lemma`?"),
        ("rule a where z = 0 { Z = Z }", "a comparison is written `==`"),
        ("rule a { inputs x = Z }", "`inputs` is reserved and cannot be a name here"),
        ("rule a { Z - X = Z }", "a plain edge is `--`, which a word processor may have turned into a dash"),
    ] {
        assert_eq!(library(text).unwrap_err().0[0].help.as_deref(), Some(help));
    }
}

#[test]
fn deep_nesting_is_refused_and_does_not_overflow_the_stack() {
    let expressions =
        ["(", "[", "f(", "x[", "-", "not ", "1 + ", "2^", "a or ", "some x in ", "no { Z(", "can assert "];
    let strategies =
        ["(", "try ", "repeat ", "if a then b else ", "with x in y do ", "each x in y do ", "test at can "];
    let texts = expressions.iter().map(|open| format!("shape s = {}x", open.repeat(20_000)));
    let texts = texts.chain(strategies.iter().map(|open| format!("strategy s = {}x", open.repeat(20_000))));
    let others = [format!("shape s = x{}", "[0]".repeat(20_000)), format!("rule r {{ {}", "for i { ".repeat(20_000))];
    let quoted = format!("test t {{ \" }} by {}", "(".repeat(20_000));
    for text in texts.chain(others).chain([quoted]) {
        let message = library(&text).unwrap_err().0.remove(0).message;
        assert_eq!(message, "over the limit of 100 levels of nesting; raise it with `--limit nesting=N`", "{text:.40}");
    }
}

#[test]
fn a_library_too_large_for_memory_is_refused() {
    let text = "rule r { Z = Z }\n".repeat(200_000);
    let expected = "1:1: over the limit of 2097152 bytes of rules; raise it with `--limit file-size=N`";
    assert_errors(&[(&text, expected)], library);
}

#[test]
fn long_flat_text_is_not_deep() {
    library(&format!("strategy s = {}skip", "try a; try b | ".repeat(2_000))).unwrap();
    library(&" lemma a { Z = Z } by try a = { Z } by try b".repeat(200)).unwrap();
    library(&format!("shape s = {}x{}", "(".repeat(100), ")".repeat(100))).unwrap();
}

/// Each of these would take 2^30 steps or more if a failed inner part were tried again by the form round it.
#[test]
fn an_error_deep_inside_is_found_without_backtracking() {
    for open in [
        "if a then if a then b else (",
        "assert some x in some y in z where can (",
        "assert some x in y where a + can (",
        "assert some x in y where a or can (",
        "a at can b at c, can (",
        "a at can b order by can (",
        "assert some x in y[can ",
        "a(can ",
        "assert [can ",
    ] {
        let text = format!("strategy s = {}?", open.repeat(60));
        let mut report = Report::default();
        parse_library(&source(&text), &Limits::default().with(crate::Limit::Nesting, 400), &mut report);
        assert_eq!(report.into_diagnostics().0[0].message, "expected a strategy, found `?`", "{open}");
    }
}
