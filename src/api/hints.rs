//! Which rules apply.

use std::sync::atomic::Ordering;

use super::{Error, Session};
use crate::diagram::{Name, VertexId};
use crate::rewrite::{Example, Match};
use crate::rule::{Direction, EndId, Item, Library, RuleItem, Scope};
use crate::syntax::{is_value_name, suggestion};

/// A pattern in several pieces can have very many matches, and none at the vertices asked about.
const MOST_MATCHES: usize = 100_000;

impl Session {
    /// A call for each rule and direction that applies, those that make the diagram smaller first. With vertices, its
    /// match has them all. Where a rule needs values, the call has small ones.
    ///
    /// # Errors
    /// A name is not that of a vertex.
    pub fn hints(&self, at: &[&str]) -> Result<Vec<String>, Error> {
        self.stage().within(|| self.calls_at(at))
    }

    fn calls_at(&self, at: &[&str]) -> Result<Vec<String>, Error> {
        let here = &self.stage().here;
        let vertex = |name: &&str| {
            let found = here.now.diagram.find(&Name::new(name)).map(|vertex| here.now.ids[vertex.index()]);
            found.ok_or_else(|| {
                let names: Vec<String> = here.now.ids.iter().map(|&id| here.origin.name(id).to_string()).collect();
                let help = suggestion(name, names.iter().map(String::as_str));
                Error::input(format_args!("the diagram has no vertex `{name}`")).with_help(help)
            })
        };
        let wanted: Vec<VertexId> = at.iter().map(vertex).collect::<Result<_, _>>()?;
        let (items, mut hints) = (self.engine.library().items()?, Vec::new());
        let own = self.stage().worked().map(|worked| &worked.item.rule.name);
        let restates_axiom = |item: &RuleItem| {
            item.origin.built_in
                && Library::built_in_rule(&item.rule).is_some_and(|first| first.derived != item.derived)
        };
        let rules = items.iter().filter_map(Item::as_rule).filter(|item| !restates_axiom(item));
        let rules = rules.map(|item| &item.rule).filter(|rule| Some(&rule.name) != own);
        for (rule, direction) in rules.flat_map(|rule| [(rule, Direction::Forward), (rule, Direction::Backward)]) {
            if self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
                return Err(Error::input("interrupted"));
            }
            let ((matched, written), symbols) = (rule.sides(direction), &rule.symbols);
            // In the order that `at` takes them.
            let mut nodes: Vec<_> = matched.vertices.iter().map(|vertex| vertex.node).collect();
            nodes.sort_by_key(|node| symbols.nodes[node.0].anonymous);
            nodes.truncate(nodes.iter().take_while(|node| symbols.nodes[node.0].scope == Scope::Once).count());
            let ends =
                (0..symbols.ends.len()).filter(|&end| nodes.is_empty() && symbols.ends[end].scope == Scope::Once);
            let mut looks = 0..MOST_MATCHES;
            let has_wanted = |found: &Match| {
                let is_end = |vertex| ends.clone().any(|end| found.end(EndId(end), 0) == vertex);
                wanted.iter().all(|&vertex| found.is_declared(vertex) || is_end(vertex))
            };
            let example =
                Example::find(rule, direction, Some(&here.host), |found| has_wanted(found) || looks.next().is_none());
            let Some(mut example) = example.filter(|example| has_wanted(&example.found)) else { continue };
            let name = |vertex| here.origin.name(vertex).to_string();
            let places: Vec<String> = nodes.iter().map(|&node| name(example.found.node(node, 0))).collect();
            let pinned = ends.map(|end| (&symbols.ends[end].name, name(example.found.end(EndId(end), 0))));
            let pinned: Vec<_> =
                pinned.filter(|end| is_value_name(&end.1)).map(|(end, to)| format!("{end} = {to}")).collect();
            example.arguments.extend(pinned);
            let at = if places.is_empty() { String::new() } else { format!(" at {}", places.join(", ")) };
            hints.push((written.size() as i64 - matched.size() as i64, format!("{example}{at}")));
        }
        hints.sort_by_key(|hint| hint.0);
        Ok(hints.into_iter().map(|hint| hint.1).collect())
    }
}
