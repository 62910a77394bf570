//! The choices of `with`, `each`, `some` and list comprehensions.

use std::time::Instant;

use super::find::{Keys, give_copy};
use super::reader::Reader;
use super::state::{Halt, Scratch, halt};
use crate::diagram::VertexId;
use crate::rewrite::{LoneVertex, Plan, SymbolId};
use crate::strategy::memory::Held;
use crate::strategy::program::{Search, Selection};
use crate::strategy::value::Value;

/// Rows of values for a selection's locals, in the order that it asks for.
#[derive(Default)]
pub(super) struct Choices {
    values: Vec<Value>,
    width: usize,
    order: Vec<(Keys, usize)>,
    held: Held,
}

impl Choices {
    pub fn len(&self) -> usize {
        self.order.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Value]> {
        self.order.iter().map(|(_, row)| &self.values[row * self.width..][..self.width])
    }
}

impl Reader<'_> {
    /// Lends the site's scratch, and counts the attempt.
    #[inline]
    fn at_site(
        &mut self,
        search: &Search,
        plan: &Plan,
        work: impl FnOnce(&mut Self, &mut Scratch) -> Result<bool, Halt>,
    ) -> Result<bool, Halt> {
        let start = self.timed.then(Instant::now);
        let mut scratch = self.state.borrow_scratch(search.site, plan, self.host);
        let succeeded = work(self, &mut scratch)?;
        self.state.return_scratch(search.site, scratch);
        self.state.tallies[search.site.0].count(succeeded, start);
        Ok(succeeded)
    }

    /// Chooses this vertex for a pattern that has only one, if it fits and passes the filter.
    #[inline]
    fn choose_lone(&mut self, lone: LoneVertex, search: &Search, vertex: VertexId) -> Result<bool, Halt> {
        let host = self.host;
        if !lone.fits(host, vertex)
            || search.screens.iter().any(|screen| screen.test.holds_of(host, vertex) != screen.wanted)
        {
            return Ok(false);
        }
        self.state.look(1, &search.span)?;
        search.exposed.iter().for_each(|&(_, local)| self.state.set(local, Value::Vertex(vertex)));
        self.lets_through(&search.filter)
    }

    /// The same, counted as an attempt.
    #[inline]
    fn test_lone(&mut self, lone: LoneVertex, search: &Search, vertex: VertexId) -> Result<bool, Halt> {
        let chosen = self.choose_lone(lone, search, vertex)?;
        self.state.tallies[search.site.0].count(chosen, None);
        Ok(chosen)
    }

    /// Sets the locals to some choice, if there is one, with no regard to order.
    #[inline]
    pub fn choose_any(&mut self, selection: &Selection) -> Result<bool, Halt> {
        match selection {
            Selection::Pattern { lone: Some(lone), search, .. } if let [(_, given)] = &search.given[..] => {
                let vertex = self.eval(given)?.vertex().map_err(|why| halt(&given.span, why))?;
                self.test_lone(*lone, search, vertex)
            }
            Selection::Pattern { plan, search, .. } => {
                self.at_site(search, plan, |this, scratch| Ok(this.find_any(search, plan, scratch, false)?.is_some()))
            }
            Selection::List { .. } => self.each_entry(selection, |_| Ok(true)),
        }
    }

    /// Sets the local to each entry that passes the filter, until `visit` says to stop.
    fn each_entry(
        &mut self,
        selection: &Selection,
        mut visit: impl FnMut(&mut Self) -> Result<bool, Halt>,
    ) -> Result<bool, Halt> {
        let Selection::List { list, entry, .. } = selection else { return Ok(false) };
        for value in self.eval(list)?.entries().map_err(|why| halt(&list.span, why))? {
            self.state.look(1, &list.span)?;
            self.state.set(*entry, value.clone());
            if self.passes(selection)? && visit(self)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn passes(&mut self, selection: &Selection) -> Result<bool, Halt> {
        self.lets_through(selection.filter())
    }

    pub fn choices(&mut self, selection: &Selection) -> Result<Choices, Halt> {
        let mut choices = Choices { width: selection.locals().count(), ..Choices::default() };
        let row_bytes =
            size_of::<(Keys, usize)>() + (choices.width + selection.filter().order.len() / 2) * size_of::<Value>();
        let mut note = |this: &mut Self| {
            let row = choices.order.len();
            choices.held.add(row_bytes);
            this.state.check_memory(0, selection.span())?;
            choices.values.extend(selection.locals().map(|local| this.state.local(local).clone()));
            choices.order.push((this.keys(selection.filter())?, row));
            Ok(())
        };
        match selection {
            Selection::List { .. } => self.each_entry(selection, |this| note(this).map(|()| false))?,
            Selection::Pattern { lone: Some(lone), plan, search, .. } if search.given.is_empty() => {
                self.at_site(search, plan, |this, _| {
                    let mut any = false;
                    for vertex in this.host.ids_of(lone.sorts) {
                        if this.choose_lone(*lone, search, vertex)? {
                            any = true;
                            note(this)?;
                        }
                    }
                    Ok(any)
                })?
            }
            Selection::Pattern { plan, search, .. } => self.at_site(search, plan, |this, scratch| {
                let mut any = false;
                this.find_all(search, plan, &mut scratch.found, |this, _| {
                    any = true;
                    note(this)
                })?;
                Ok(any)
            })?,
        };
        match selection.filter().order.len() {
            0 => {}
            1 => choices.order.sort_unstable_by_key(|(keys, row)| (keys[0], *row)),
            _ => choices.order.sort_unstable(),
        }
        Ok(choices)
    }

    #[inline]
    pub fn choose(&mut self, selection: &Selection, choice: &[Value]) {
        selection.locals().zip(choice).for_each(|(local, value)| self.state.set(local, value.clone()));
    }

    /// Sets the locals to an earlier choice, with its labels as they are now, if it still holds.
    #[inline]
    pub fn choose_again(&mut self, selection: &Selection, choice: &[Value]) -> Result<bool, Halt> {
        if let (Selection::Pattern { lone: Some(lone), search, .. }, [Value::Vertex(vertex)]) = (selection, choice) {
            return self.test_lone(*lone, search, *vertex);
        }
        let Selection::Pattern { search, recheck: Some(plan), .. } = selection else {
            self.choose(selection, choice);
            return self.passes(selection);
        };
        if choice.iter().any(|value| matches!(value, Value::Vertex(vertex) if self.host.kind(*vertex).is_none())) {
            return Ok(false);
        }
        self.at_site(search, plan, |this, Scratch { found, .. }| {
            this.give(search, plan, found)?;
            for (&(symbol, _), value) in search.exposed.iter().zip(choice) {
                if let SymbolId::Node(_) = symbol {
                    give_copy(symbol, 0, value, found).map_err(|why| halt(&search.span, why))?;
                }
            }
            let drive = |matcher: &mut crate::rewrite::Matcher| matcher.search_everywhere();
            this.with_matcher((search, plan), found, false, |_, _| Ok(true), drive)
        })
    }

    /// The choice that the locals hold, as `u = v3, w = 2`.
    pub fn describe_choice(&self, selection: &Selection) -> String {
        let shown = |local| self.state.local(local).describe(self.origin);
        match selection {
            Selection::List { entry, .. } => shown(*entry),
            Selection::Pattern { plan, search, .. } => {
                let names = SymbolId::all(&plan.symbols).filter_map(|(name, symbol)| {
                    let &(_, local) = search.exposed.iter().find(|exposed| exposed.0 == symbol)?;
                    Some(format!("{name} = {}", shown(local)))
                });
                names.collect::<Vec<_>>().join(", ")
            }
        }
    }
}
