//! Searching on a strategy's behalf: its values go in, and its filter decides.

use smallvec::SmallVec;

use super::reader::Reader;
use super::state::{Halt, Scratch, halt, halt_past};
use crate::diagram::VertexId;
use crate::limits::Limit;
use crate::rewrite::{Match, MatchFilter, Matcher, Miss, Plan, SymbolId};
use crate::rule::{NodeId, Scope, Valuation};
use crate::strategy::function::NoValue;
use crate::strategy::memory::Held;
use crate::strategy::program::{Filter, Search};
use crate::strategy::value::Value;

pub(super) type Keys = SmallVec<[i64; 2]>;

/// A symbol's value in a match: a list, if it is in a family.
#[inline]
pub(super) fn value_of(symbol: SymbolId, plan: &Plan, found: &Match) -> Value {
    let copy = |copy| match symbol {
        SymbolId::Var(var) => Value::Element(found.value(var, copy).unwrap_or_default()),
        SymbolId::Node(node) => Value::Vertex(found.node(node, copy)),
        SymbolId::End(end) => Value::Vertex(found.end(end, copy)),
        SymbolId::Rest(_) | SymbolId::Family(_) => Value::count(copy),
    };
    match (symbol, symbol.scope(&plan.symbols)) {
        (SymbolId::Family(family), _) => Value::count(found.count(family).unwrap_or(0)),
        (_, Scope::Once) => copy(0),
        (_, scope) => Value::list((0..found.copies(scope)).map(copy)),
    }
}

#[inline]
pub(super) fn give_copy(symbol: SymbolId, copy: usize, value: &Value, found: &mut Match) -> Result<(), NoValue> {
    match symbol {
        SymbolId::Var(var) => found.bind(var, copy, value.element(found.prime())?),
        SymbolId::Node(node) => found.set_node(node, copy, value.vertex()?),
        SymbolId::End(end) => found.set_end(end, copy, value.vertex()?),
        SymbolId::Rest(rest) => {
            found.set_rest(rest, copy, value.entries()?.iter().map(Value::vertex).collect::<Result<_, _>>()?);
        }
        SymbolId::Family(_) => {}
    }
    Ok(())
}

/// A search's filter, as the matcher sees it.
struct Filtering<'r, 'a, Visit> {
    reader: &'r mut Reader<'a>,
    search: &'r Search,
    plan: &'r Plan,
    visit: Visit,
    halted: Option<Halt>,
}

impl<'a, Visit: FnMut(&mut Reader<'a>, &Match) -> Result<bool, Halt>> MatchFilter for Filtering<'_, 'a, Visit> {
    fn screens(&self) -> bool {
        !self.search.screens.is_empty()
    }

    fn screen(&mut self, node: NodeId, vertex: VertexId) -> bool {
        let host = self.reader.host;
        self.search
            .screens
            .iter()
            .all(|screen| screen.node != node || screen.test.holds_of(host, vertex) == screen.wanted)
    }

    fn wants(&mut self, found: &Match) -> bool {
        self.reader.admits(self.search, self.plan, found).unwrap_or_else(|error| {
            self.halted = Some(error);
            false
        })
    }

    fn accept(&mut self, found: &Match) -> bool {
        let admitted = self.reader.admits(self.search, self.plan, found);
        admitted.and_then(|admitted| Ok(admitted && (self.visit)(self.reader, found)?)).unwrap_or_else(|error| {
            self.halted = Some(error);
            true
        })
    }
}

impl Reader<'_> {
    /// Starts a match afresh with what the strategy gives.
    #[inline]
    pub fn give(&mut self, search: &Search, plan: &Plan, found: &mut Match) -> Result<(), Halt> {
        found.reset(self.host.prime());
        for (symbol, term) in &search.given {
            let value = self.eval(term)?;
            match symbol.scope(&plan.symbols) {
                Scope::Once => give_copy(*symbol, 0, &value, found).map_err(|why| halt(&term.span, why))?,
                _ => self
                    .give_family(*symbol, &value, plan, found)
                    .map_err(|why| halt_past(why.limit(), &term.span, why))?,
            }
        }
        Ok(())
    }

    fn give_family(&self, symbol: SymbolId, value: &Value, plan: &Plan, found: &mut Match) -> Result<(), NoValue> {
        let (entries, count) = match symbol {
            SymbolId::Family(_) => (&[][..], value.integer()?.max(0) as usize),
            _ => (value.entries()?, value.entries()?.len()),
        };
        self.state.limits.check(Limit::Vertices, count as u64)?;
        if let Scope::Each(family) = symbol.scope(&plan.symbols) {
            if let Some(earlier) = found.count(family).filter(|&earlier| earlier != count) {
                return Err(NoValue::UnevenFamily(earlier, count));
            }
            found.set_count(family, Some(count));
        }
        entries.iter().enumerate().try_for_each(|(copy, entry)| give_copy(symbol, copy, entry, found))
    }

    /// Copies the match's names to their locals, and runs the filter's condition.
    #[inline]
    pub fn admits(&mut self, search: &Search, plan: &Plan, found: &Match) -> Result<bool, Halt> {
        self.state.look(1, &search.span)?;
        search.exposed.iter().for_each(|&(symbol, local)| self.state.set(local, value_of(symbol, plan, found)));
        self.lets_through(&search.filter)
    }

    #[inline]
    pub fn keys(&mut self, filter: &Filter) -> Result<Keys, Halt> {
        let mut keys = Keys::new();
        for key in &filter.order {
            keys.push(self.eval(key)?.key().map_err(|why| halt(&key.span, why))?);
        }
        Ok(keys)
    }

    /// Runs `drive` on a matcher. Each match that the filter admits goes to `visit`, which says
    /// whether to stop.
    #[inline]
    pub fn with_matcher<T>(
        &mut self,
        (search, plan): (&Search, &Plan),
        found: &mut Match,
        wholesale: bool,
        visit: impl FnMut(&mut Self, &Match) -> Result<bool, Halt>,
        drive: impl FnOnce(&mut Matcher) -> T,
    ) -> Result<T, Halt> {
        let host = self.host;
        let mut filtering = Filtering { reader: self, search, plan, visit, halted: None };
        let result = drive(&mut Matcher::new(host, plan, found, wholesale, &mut filtering));
        filtering.halted.map_or(Ok(result), Err)
    }

    /// Leaves some match in the scratch, and gives the anchor at which it was found.
    #[inline]
    pub fn find_any(
        &mut self,
        search: &Search,
        plan: &Plan,
        scratch: &mut Scratch,
        wholesale: bool,
    ) -> Result<Option<VertexId>, Halt> {
        let Scratch { cursor, found, .. } = scratch;
        self.give(search, plan, found)?;
        let drive = |matcher: &mut Matcher| cursor.next(matcher, search.same_question);
        self.with_matcher((search, plan), found, wholesale, |_, _| Ok(true), drive)
    }

    /// Shows every match to `visit`.
    pub fn find_all(
        &mut self,
        search: &Search,
        plan: &Plan,
        found: &mut Match,
        mut visit: impl FnMut(&mut Self, &Match) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        self.give(search, plan, found)?;
        let visit = |this: &mut Self, found: &Match| visit(this, found).map(|()| false);
        self.with_matcher((search, plan), found, false, visit, |matcher| matcher.search_everywhere()).map(drop)
    }

    /// Every match, in the order that the filter asks for.
    pub fn matches(&mut self, search: &Search, plan: &Plan) -> Result<Vec<Match>, Halt> {
        let (mut all, mut held) = (Vec::new(), Held::default());
        self.find_all(search, plan, &mut Match::new(&plan.symbols, self.host.prime()), |this, found| {
            this.state
                .limits
                .check(Limit::Matches, all.len() as u64 + 1)
                .map_err(|why| halt_past(why.limit, &search.span, why))?;
            held.add(found.bytes());
            this.state.check_memory(0, &search.span)?;
            all.push((this.keys(&search.filter)?, found.clone()));
            Ok(())
        })?;
        all.sort_by(|a, b| a.0.cmp(&b.0));
        Ok(all.into_iter().map(|keyed| keyed.1).collect())
    }

    /// Leaves the match with the least keys in `found`.
    pub fn find_least(&mut self, search: &Search, plan: &Plan, found: &mut Match) -> Result<bool, Halt> {
        let mut least: Option<(Keys, Match)> = None;
        self.find_all(search, plan, found, |this, found| {
            let keys = this.keys(&search.filter)?;
            if least.as_ref().is_none_or(|(best, _)| keys < *best) {
                least = Some((keys, found.clone()));
            }
            Ok(())
        })?;
        Ok(least.map(|(_, least)| *found = least).is_some())
    }

    /// The place that is fewest assumptions away from being a match, if some would make it one.
    pub fn nearest_hope(&mut self, search: &Search, plan: &Plan) -> Result<Option<Match>, Halt> {
        const MOST_COMPARED: usize = 1000;
        let (mut found, mut best, mut seen) = (Match::new(&plan.symbols, self.host.prime()), None::<Match>, 0);
        self.give(search, plan, &mut found)?;
        found.make_hopeful();
        let visit = |_: &mut Self, found: &Match| {
            if best.as_ref().is_none_or(|best| found.needs().len() < best.needs().len()) && !found.needs().is_empty() {
                best = Some(found.clone());
            }
            seen += 1;
            Ok(found.needs().len() == 1 || seen == MOST_COMPARED)
        };
        self.with_matcher((search, plan), &mut found, false, visit, |matcher| matcher.search_everywhere())?;
        Ok(best)
    }

    pub fn nearest_miss(&mut self, search: &Search, plan: &Plan) -> Result<Option<Miss>, Halt> {
        let mut found = Match::new(&plan.symbols, self.host.prime());
        self.give(search, plan, &mut found)?;
        self.with_matcher((search, plan), &mut found, false, |_, _| Ok(true), |matcher| matcher.explain())
    }
}
