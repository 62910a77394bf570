//! Turns pest's failures into messages.

use pest::error::{Error, ErrorVariant, InputLocation};

use super::Rule;
use super::tree::Text;
use crate::syntax::outline::ITEM_KEYWORDS;
use crate::syntax::spelling::{box_help, dash_help, labels_help_around, last_word};
use crate::syntax::zx::{RESERVED, first_word};
use crate::syntax::{Diagnostic, found};

/// How a rule that carries no meaning is spelt.
pub(super) fn token(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::LPAREN => "(",
        Rule::RPAREN => ")",
        Rule::LBRACKET => "[",
        Rule::RBRACKET => "]",
        Rule::LBRACE => "{",
        Rule::RBRACE => "}",
        Rule::COMMA => ",",
        Rule::COLON => ":",
        Rule::SEMICOLON => ";",
        Rule::BAR => "|",
        Rule::DASH => "-",
        Rule::ARROW => "->",
        Rule::EQUALS => "=",
        Rule::IMPORT => "import",
        Rule::STRATEGY => "strategy",
        Rule::SHAPE => "shape",
        Rule::TEST => "test",
        Rule::BY => "by",
        Rule::MEETS => "meets",
        Rule::FOR => "for",
        Rule::IN => "in",
        Rule::SCALAR => "scalar",
        Rule::TRY => "try",
        Rule::REPEAT => "repeat",
        Rule::IF => "if",
        Rule::THEN => "then",
        Rule::ELSE => "else",
        Rule::ASSERT => "assert",
        Rule::LET => "let",
        Rule::WITH => "with",
        Rule::EACH => "each",
        Rule::DO => "do",
        Rule::AT => "at",
        Rule::AS => "as",
        Rule::WHERE => "where",
        Rule::ORDER => "order",
        Rule::CAN => "can",
        _ => return None,
    })
}

/// What a failed rule would have been, and whether it is something that could merely have gone on.
fn expectation(rule: Rule) -> Option<(String, bool)> {
    use Rule::*;
    let (phrase, optional) = match rule {
        library | keyword | mixed | equation | rule_item | import | strategy_item | shape_item | test_item | IMPORT
        | STRATEGY | SHAPE | TEST => ("an item", false),
        lone_strategy | strategy | sequence | unit | call | both | any | reversed => ("a strategy", false),
        lone_expression | expression | sum | operand | not | negative | argument => ("an expression", false),
        name | item_name | vertex | result => ("a name", false),
        element => ("a vertex", true),
        kind => ("a kind (`Z`, `X`, `ground`, `star` or `wire`)", false),
        selection => ("a pattern or `x in LIST`", false),
        path => ("a path in double quotes", false),
        edge => ("an edge", false),
        chain => ("a statement", true),
        logic | arithmetic => ("an operator", true),
        link => ("`by`", false),
        LPAREN | LBRACKET | COLON | SEMICOLON | BAR | AT | AS | WHERE | ORDER | ELSE | MEETS => {
            return Some((format!("`{}`", token(rule)?), true));
        }
        FOR | SCALAR => return None,
        _ => return Some((format!("`{}`", token(rule)?), false)),
    };
    Some((phrase.to_owned(), optional))
}

pub(super) fn describe(failure: &Error<Rule>, text: &Text<'_>) -> Diagnostic {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = failure.location;
    let rules = match &failure.variant {
        ErrorVariant::ParsingError { positives, .. } => &positives[..],
        ErrorVariant::CustomError { .. } => &[],
    };
    let mut expected: Vec<(String, bool)> = Vec::new();
    for phrase in rules.iter().filter_map(|&rule| expectation(rule)) {
        if !expected.contains(&phrase) {
            expected.push(phrase);
        }
    }
    let may_end = rules.contains(&Rule::EOI);
    let item_expected = expected.iter().any(|(phrase, _)| phrase == "an item");
    if expected.iter().any(|(_, optional)| !optional) {
        expected.retain(|(phrase, optional)| !optional || (may_end && matches!(&**phrase, "`;`" | "`|`")));
    } else if may_end {
        expected.retain(|(phrase, _)| matches!(&**phrase, "`;`" | "`|`" | "an operator"));
        expected.push(("the end".to_owned(), false));
    }
    expected.sort_by_key(|(phrase, _)| (phrase.starts_with(char::is_alphabetic), phrase.len()));
    let mut phrases: Vec<String> = expected.into_iter().map(|(phrase, _)| phrase).collect();
    let last = phrases.pop().unwrap_or_else(|| "something else".to_owned());
    let wanted = if phrases.is_empty() { last } else { format!("{} or {last}", phrases.join(", ")) };

    let rest = text.code[at..].trim_ascii_start();
    let Some((length, token)) = found(rest) else {
        let end = text.code.trim_ascii_end().len();
        return Diagnostic::new(&text.span_of(end..end), format_args!("expected {wanted}, but the text ends here"));
    };
    let start = text.code.len() - rest.len();
    let error = Diagnostic::new(&text.span_of(start..start + length), format_args!("expected {wanted}, found {token}"));
    let word = first_word(rest);
    let boxed = if rest.starts_with('(') { last_word(&text.code[..start]) } else { word };
    // A diagram's labels are parsed one by one, so their spider is outside the text.
    let (whole, place) = (&text.span.source.text, text.span.range.start + start);
    let line = whole[..place].rfind('\n').map_or(0, |end| end + 1);
    let in_line = || labels_help_around(&whole[line..], place - line);
    if let Some(help) = labels_help_around(text.code, start).or_else(in_line) {
        error.with_help(help)
    } else if let Some(help) = box_help(boxed).filter(|_| rules.contains(&Rule::edge) || rules.contains(&Rule::kind)) {
        error.with_help(help)
    } else if item_expected {
        error
            .with_help(
                "an item starts with `rule`, `lemma`, `axiom`, `define`, `strategy`, `shape`, `test` or `import`",
            )
            .suggesting(word, ITEM_KEYWORDS.into_iter().filter(|keyword| *keyword != word))
    } else if rules.contains(&Rule::logic) && rest.starts_with('=') {
        error.with_help("a comparison is written `==`")
    } else if (wanted.contains("a name") && word.starts_with(char::is_alphabetic))
        || (rules.contains(&Rule::element) && RESERVED.contains(&word))
    {
        error.with_help(format_args!("`{word}` is reserved and cannot be a name here"))
    } else if wanted.contains("an edge") && rest.starts_with(['-', '<']) {
        let edges = "the edges are `--`, `-H-`, `-H(w)-`, `-E(w)-`, `-M(w)->`, `<-M(w)-` and `-[n]-`";
        error.with_help(dash_help(rest).unwrap_or(edges))
    } else {
        error
    }
}
