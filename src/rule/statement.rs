//! Compares rules by what they say.

use super::{Guard, Pattern, Rule, Scope};

/// A rule without its name, its keyword and the names of its symbols.
///
/// Ids follow the order of the text and never the names, so two rules with one key have corresponding ids.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct StatementKey {
    mixed: bool,
    families: usize,
    scopes: [Vec<Scope>; 4],
    guards: Vec<Guard>,
    sides: [Pattern; 2],
}

impl Rule {
    pub fn key(&self) -> StatementKey {
        let symbols = &self.symbols;
        let tables = [&symbols.vars, &symbols.nodes, &symbols.ends, &symbols.rests];
        StatementKey {
            mixed: self.mixed,
            families: symbols.families.len(),
            scopes: tables.map(|table| table.iter().map(|symbol| symbol.scope).collect()),
            guards: self.guards.clone(),
            sides: [self.left.clone(), self.right.clone()],
        }
    }

    /// The text of its guards, without the `where`.
    pub fn guard_text(&self) -> Option<&str> {
        let heading = self.statement.strip_suffix(self.body())?;
        Some(heading.strip_prefix("mixed ").unwrap_or(heading).splitn(3, ' ').nth(2)?.strip_prefix("where")?.trim())
    }

    /// The text of its two sides, with their braces.
    pub fn body(&self) -> &str {
        &self.statement[self.statement.find('{').unwrap_or(0)..]
    }

    pub fn same_statement(&self, other: &Rule) -> bool {
        self.left == other.left && self.key() == other.key()
    }
}
