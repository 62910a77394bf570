use super::*;
use crate::rule::Library;
use crate::syntax::Source;

fn try_rule(text: &str) -> Result<Rule, Diagnostics> {
    let source = Source::new("t.rules", text.to_owned());
    parse_statement(&Span::new(&source, 0..text.len()), &Limits::default())
}

fn rule(text: &str) -> Rule {
    try_rule(text).unwrap_or_else(|errors| panic!("{errors}"))
}

#[test]
fn every_built_in_statement_parses_back_to_its_rule() {
    for item in Library::built_in().items().unwrap().iter().filter_map(|item| item.as_rule()) {
        assert!(!item.rule.statement.contains(['\n', '#']));
        assert_eq!(format!("{:?}", rule(&item.rule.statement)), format!("{:?}", item.rule));
    }
}
