//! Compiling rule calls and selections: what is given, what is named, and the plan.

use std::sync::Arc;

use super::Compiler;
use crate::limits::Limit;
use crate::rewrite::{Applier, Fit, Host, LoneVertex, Plan, Sorts, SymbolId, Unplannable, example_call};
use crate::rule::{Direction, NodeId, Pattern, Query, Rule, RuleItem, Scope, Symbols};
use crate::strategy::function::{Function, VertexTest};
use crate::strategy::program::{
    Filter, Local, RuleCall, Screen, Search, Selection, SiteId, SiteInfo, SiteLabel, Term, TermKind,
};
use crate::strategy::value::Value;
use crate::syntax::pattern::Side;
use crate::syntax::script::{self, Call, Ident, Operator};
use crate::syntax::{Diagnostic, Span};

impl Compiler<'_> {
    pub(super) fn rule_call(&mut self, item: &Arc<RuleItem>, call: &Call, span: &Span) -> Option<RuleCall> {
        let (rule, symbols) = (&item.rule, &item.rule.symbols);
        let direction = if call.reversed { Direction::Backward } else { Direction::Forward };
        let (matched, written) = rule.sides(direction);
        self.check_size(matched, span)?;
        let errors = self.errors.len();
        let given = self.given(rule, direction, call);
        let label = direction.label(&rule.name);
        let names = SymbolId::all(symbols).filter(|(_, symbol)| match symbol {
            SymbolId::Node(node) => matched.vertices.iter().any(|vertex| vertex.node == *node),
            SymbolId::Var(_) | SymbolId::End(_) => true,
            SymbolId::Rest(_) | SymbolId::Family(_) => false,
        });
        let site = SiteInfo { label: SiteLabel::Rule(label.clone()), rule: Some(item.clone()) };
        let search = self.scoped(|this| this.search(site, given, (symbols, names), &call.filter, false, span));
        let mut results = Vec::new();
        for (theirs, ours) in &call.results {
            let symbol = self.symbol(rule, theirs);
            let local = self.frame.bind(&ours.text);
            match symbol {
                Some(SymbolId::Node(node)) if written.vertices.iter().all(|vertex| vertex.node != node) => {
                    self.report::<()>(Diagnostic::new(
                        &theirs.span,
                        format_args!("`{label}` leaves no vertex `{}`", theirs.text),
                    ));
                }
                Some(SymbolId::Rest(_)) => {
                    self.report::<()>(Diagnostic::new(&theirs.span, "`as` cannot name a rest; use `neighbours`"));
                }
                symbol => results.extend(symbol.map(|symbol| (symbol, local))),
            }
        }
        let fixed: Vec<SymbolId> = search.given.iter().map(|given| given.0).collect();
        let applier = match Applier::new(rule, direction, &fixed) {
            Ok(applier) => applier,
            Err(_) if self.errors.len() > errors => return None,
            Err(why) => {
                let host = self.frame.vertices.map(|vertices| Host::new(vertices.diagram));
                let example = host.and_then(|host| example_call(rule, direction, Some(&host)));
                let example = example.or_else(|| example_call(rule, direction, None));
                let help = example.filter(|_| matches!(why, Unplannable::Parameters(_)));
                let help = help.map(|example| format!("give values, as in `{example}`"));
                return self.report(unplannable(&why, &label, symbols, span).or_better(help));
            }
        };
        let is_fixed = |(symbol, _): &(SymbolId, Local)| symbol.scope(symbols) == Scope::Once;
        let may_go_wholesale = applier.is_low_rank() && search.exposed.iter().chain(&results).all(is_fixed);
        Some(RuleCall { applier, search, results, may_go_wholesale })
    }

    /// Planning a search takes time in the square of this.
    fn check_size(&mut self, pattern: &Pattern, span: &Span) -> Option<()> {
        let checked = self.limits.check(Limit::Pattern, pattern.size() as u64);
        checked.map_or_else(|why| self.report(Diagnostic::over_limit(span, why)), Some)
    }

    fn symbol(&mut self, rule: &Rule, name: &Ident) -> Option<SymbolId> {
        let unnamed = rule.symbols.nodes.iter().enumerate().filter(|(_, node)| node.anonymous);
        let unnamed = unnamed.map(|(at, node)| (node.name.as_str(), SymbolId::Node(NodeId(at))));
        let symbols: Vec<_> = SymbolId::all(&rule.symbols).chain(unnamed).collect();
        symbols.iter().find(|symbol| symbol.0 == name.text).map(|symbol| symbol.1).or_else(|| {
            let error = Diagnostic::new(&name.span, format_args!("`{}` has nothing called `{}`", rule.name, name.text));
            let names: Vec<&str> = symbols.iter().map(|symbol| symbol.0).collect();
            self.report(error.with_help(format_args!("its names are {}", names.join(", "))))
        })
    }

    fn given(&mut self, rule: &Rule, direction: Direction, call: &Call) -> Vec<(SymbolId, Term)> {
        let declared = || rule.sides(direction).0.vertices.iter().map(|vertex| vertex.node);
        let by_naming = |anonymous| declared().filter(move |node| rule.symbols.nodes[node.0].anonymous == anonymous);
        let mut named = by_naming(false).chain(by_naming(true)).map(SymbolId::Node);
        let mut given: Vec<(SymbolId, Term)> = Vec::new();
        let by_place = call.at.iter().map(|vertex| (None, vertex));
        for (name, value) in call.arguments.iter().map(|a| (Some(a.name.as_ref()), &a.value)).chain(by_place) {
            let mut term = if name.is_some() { self.term(value) } else { self.place(value) };
            let wrong = |message: String| Diagnostic::new(&value.span, message);
            let symbol = match name {
                Some(Some(name)) => self.symbol(rule, name),
                Some(None) => self.report(wrong("a rule's argument needs its name, as in `g = 2`".into())),
                None => named.next().or_else(|| {
                    let error = wrong(format!("the matched side of `{}` has no more vertices", rule.name));
                    self.report(error.with_help("an open end is given by name, as in `(x = v)`"))
                }),
            };
            if let Some(SymbolId::Var(_)) = symbol {
                self.prefer_variables(&mut term);
            }
            match symbol {
                Some(symbol) if given.iter().any(|earlier| earlier.0 == symbol) => {
                    self.report(wrong("this gives the same thing a second time".into()))
                }
                Some(SymbolId::Node(node)) if !declared().any(|declared| declared == node) => {
                    let name = &rule.symbols.nodes[node.0].name;
                    self.report(wrong(format!("`{name}` is made by the step, not matched; name it with `as {name}`")))
                }
                symbol => symbol.map(|symbol| given.push((symbol, term))),
            };
        }
        given
    }

    /// Brings the names into sight and compiles the filter. Unless `expose_all`, a name is copied
    /// out of each match only if the filter reads it.
    fn search<'n>(
        &mut self,
        site: SiteInfo,
        given: Vec<(SymbolId, Term)>,
        (symbols, names): (&Symbols, impl Iterator<Item = (&'n str, SymbolId)>),
        filter: &script::Filter,
        expose_all: bool,
        span: &Span,
    ) -> Search {
        let (first_binding, first_local) = (self.frame.bindings.len(), Local(self.frame.locals));
        let mut exposed: Vec<_> = names.map(|(name, symbol)| (symbol, self.frame.bind(name))).collect();
        let outer = (self.frame.lowest_read.take(), std::mem::take(&mut self.frame.looks_around));
        let mut filter = self.filter(filter);
        let mut screens = Vec::new();
        filter.condition =
            filter.condition.and_then(|condition| without_screens(condition, &exposed, symbols, &mut screens));
        let mut used = self.frame.bindings[first_binding..].iter().map(|binding| binding.used);
        exposed.retain(|_| used.next() == Some(true) || expose_all);
        let same_question = !self.frame.looks_around
            && self.frame.lowest_read.is_none_or(|lowest| lowest >= first_local)
            && given.iter().all(|(_, term)| matches!(term.kind, TermKind::Constant(Value::Integer(_))))
            && exposed.iter().all(|(symbol, _)| !matches!(symbol, SymbolId::End(_)));
        self.frame.lowest_read = outer.0.into_iter().chain(self.frame.lowest_read).min();
        self.frame.looks_around = true;
        self.program.sites.push(site);
        Search {
            site: SiteId(self.program.sites.len() - 1),
            given,
            exposed,
            filter,
            screens,
            same_question,
            span: span.clone(),
        }
    }

    fn filter(&mut self, filter: &script::Filter) -> Filter {
        let condition = filter.condition.as_ref().map(|condition| self.term(condition));
        Filter { condition, order: filter.order.iter().map(|key| self.term(key)).collect() }
    }

    /// Leaves the names that the selection binds in sight.
    pub(super) fn selection(&mut self, selection: &script::Selection, recheck: bool) -> Option<Box<Selection>> {
        let span = &selection.span;
        Some(Box::new(match &selection.range {
            script::Range::Pattern(side) => self.pattern_selection(side, &selection.filter, recheck, span)?,
            script::Range::List(name, list) => {
                let (list, entry) = (self.term(list), self.frame.bind(&name.text));
                Selection::List { list, entry, filter: self.filter(&selection.filter), span: span.clone() }
            }
        }))
    }

    fn pattern_selection(
        &mut self,
        side: &Side,
        filter: &script::Filter,
        recheck: bool,
        span: &Span,
    ) -> Option<Selection> {
        let Query { symbols, pattern } = self.take(Query::compile(side))?;
        self.check_size(&pattern, span)?;
        let (mut given, mut fresh) = (Vec::new(), Vec::new());
        for (name, symbol) in SymbolId::all(&symbols) {
            match self.frame.read(name) {
                Some(local) => given.push((symbol, Term { kind: TermKind::Local(local), span: span.clone() })),
                None => fresh.push((name, symbol)),
            }
        }
        let fixed: Vec<SymbolId> = given.iter().map(|given| given.0).collect();
        let vertices = fresh.iter().map(|fresh| fresh.1).filter(|symbol| matches!(symbol, SymbolId::Node(_)));
        let all_fixed: Vec<SymbolId> = fixed.iter().copied().chain(vertices).collect();
        let site = SiteInfo { label: SiteLabel::Pattern(span.clone()), rule: None };
        let search = self.search(site, given, (&symbols, fresh.into_iter()), filter, true, span);
        let mut plan = |fixed: &[SymbolId]| match Plan::new(&symbols, &pattern, &[], fixed, Fit::Loose) {
            Ok(plan) => Some(Box::new(plan)),
            Err(why) => self.report(unplannable(&why, "this pattern", &symbols, span)),
        };
        let (mut plan, recheck) = (plan(&fixed)?, if recheck { plan(&all_fixed) } else { None });
        for screen in search.screens.iter().filter(|screen| screen.wanted && screen.test == VertexTest::Boundary) {
            plan.restrict(screen.node, Sorts::BOUNDARY);
        }
        Some(Selection::Pattern { lone: LoneVertex::recognise(&plan), plan, search, recheck })
    }
}

/// Moves the conjuncts that are screens out of a condition, and gives what is left of it.
fn without_screens(
    term: Term,
    exposed: &[(SymbolId, Local)],
    symbols: &Symbols,
    screens: &mut Vec<Screen>,
) -> Option<Term> {
    if let TermKind::Binary(Operator::And, sides) = term.kind {
        return match sides.map(|side| without_screens(side, exposed, symbols, screens)) {
            [Some(x), Some(y)] => Some(Term { kind: TermKind::Binary(Operator::And, [x, y].into()), span: term.span }),
            [x, y] => x.or(y),
        };
    }
    let (wanted, call) =
        if let TermKind::Not(negated) = &term.kind { (false, &negated.kind) } else { (true, &term.kind) };
    if let TermKind::Function(Function::Test(test), arguments) = call
        && let TermKind::Local(local) = arguments[0].kind
        && let Some(&(symbol @ SymbolId::Node(node), _)) = exposed.iter().find(|exposed| exposed.1 == local)
        && symbol.scope(symbols) == Scope::Once
    {
        screens.push(Screen { node, test: *test, wanted });
        return None;
    }
    Some(term)
}

fn unplannable(why: &Unplannable, subject: &str, symbols: &Symbols, span: &Span) -> Diagnostic {
    match why {
        Unplannable::Parameters(vars) => {
            let names: Vec<&str> = vars.iter().map(|var| symbols.vars[var.0].name.as_str()).collect();
            let example: Vec<String> = names.iter().map(|name| format!("{name} = 1")).collect();
            let message =
                format!("`{subject}` is used without its parameters: a match does not determine {}", names.join(", "));
            Diagnostic::new(span, message)
                .with_help(format_args!("give values, as in `{subject}({})`", example.join(", ")))
        }
        Unplannable::Rootless(family) => {
            let index = &symbols.families[family.0];
            let members = SymbolId::all(symbols).filter(|(_, symbol)| {
                !matches!(symbol, SymbolId::Family(_)) && symbol.scope(symbols) == Scope::Each(*family)
            });
            let members: Vec<&str> = members.map(|member| member.0).collect();
            let help = match members[..] {
                [] => format!("give its size, as in `{subject}({index} = 2)`"),
                _ => format!("give a list for one of {}, or its size as `{index} = 2`", members.join(", ")),
            };
            Diagnostic::new(
                span,
                format_args!("`{subject}` is used without its parameters: the family `{index}` has no root"),
            )
            .with_help(help)
        }
    }
}
