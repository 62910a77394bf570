//! A lemma at chosen sizes of its families and rests, with a variable for each of its labels.

use hashbrown::{HashMap, HashSet};

use super::Obstacle;
use super::derivation::LemmaError;
use crate::algebra::{Prime, Zp};
use crate::diagram::{Diagram, Name, VertexId, VertexKind};
use crate::limits::{Limit, Limits};
use crate::prover::Obligation;
use crate::rule::{ConcreteSide, Copies, Expression, Guard, Instance, Link, Rule, RuleItem, Scope, Symbol, loose};
use crate::symbolic::{Assumptions, Values};
use crate::syntax::Diagnostic;

/// How many members each family has, and how many legs each rest.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sizes {
    /// Of those that are not named.
    pub all: Option<usize>,
    pub named: Vec<(String, usize)>,
}

impl Sizes {
    /// The names that can be given a size.
    pub fn names(rule: &Rule) -> impl Iterator<Item = &str> {
        rule.symbols.families.iter().chain(rule.symbols.rests.iter().map(|rest| &rest.name)).map(String::as_str)
    }

    fn of(&self, name: &str, usual: usize) -> usize {
        self.named.iter().rfind(|named| named.0 == name).map(|named| named.1).or(self.all).unwrap_or(usual)
    }
}

pub(super) struct SizedLemma<'a> {
    pub item: &'a RuleItem,
    /// Its guard at these sizes, and what the user adds.
    pub assumptions: Assumptions,
    counts: Vec<usize>,
    arities: Copies<usize>,
    /// The name of each copy of each variable.
    variables: Copies<String>,
    sizes: Vec<(String, usize)>,
    inputs: &'a [String],
}

/// `name == value`
pub(super) fn equation(name: &str, value: Zp) -> Result<Expression<Guard>, Diagnostic> {
    Expression::parse(&loose("<lemma>", &format!("{name} == {value}")), &Limits::default())
}

/// Numbers the copies of symbols from 1, as a rule's picture does, and keeps clear of the rule's own names.
struct Numbering(HashSet<String>);

impl Numbering {
    fn new(rule: &Rule) -> Numbering {
        let symbols = &rule.symbols;
        let all = [&symbols.vars, &symbols.nodes, &symbols.ends, &symbols.rests].into_iter().flatten();
        Numbering(all.map(|symbol| symbol.name.clone()).collect())
    }

    fn numbered(&mut self, stem: &str, index: usize) -> String {
        let mut name = format!("{stem}_{}", index + 1);
        while !self.0.insert(name.clone()) {
            name.push('_');
        }
        name
    }

    fn copy(&mut self, symbol: &Symbol, index: usize) -> String {
        if symbol.scope == Scope::Once { symbol.name.clone() } else { self.numbered(&symbol.name, index) }
    }
}

impl<'a> SizedLemma<'a> {
    /// With an instance that has small numbers. A family that is given no size has 2 members, if the guard allows.
    pub fn with_instance(
        item: &'a RuleItem,
        sizes: &Sizes,
        given: &Assumptions,
        inputs: &'a [String],
        limits: &Limits,
    ) -> Result<(SizedLemma<'a>, Instance), LemmaError> {
        const PRIMES: usize = 25;
        let guard_at = |size| guard_text(&item.rule, &vec![size; item.rule.symbols.families.len()]);
        for members in (2..=12).chain([1, 0]).take(if guard_at(0) == guard_at(1) { 1 } else { usize::MAX }) {
            let lemma = SizedLemma::new(item, sizes, members, given, inputs, limits)?;
            let Some(formulas) = lemma.assumptions.formulas(limits).map_err(Obstacle::from)? else { continue };
            // At 3, too many small numbers coincide.
            let mut primes: Vec<Prime> = Prime::all().take(PRIMES).collect();
            primes[..3].rotate_left(1);
            let primes = formulas.case().prime().map_or(primes, |prime| vec![prime]);
            if let Some(instance) = primes
                .into_iter()
                .find_map(|prime| (0..2).find_map(|stride| lemma.small_instance(prime, stride, limits)))
            {
                return Ok((lemma, instance));
            }
        }
        Err(LemmaError::NoInstance)
    }

    fn new(
        item: &'a RuleItem,
        sizes: &Sizes,
        members: usize,
        given: &Assumptions,
        inputs: &'a [String],
        limits: &Limits,
    ) -> Result<SizedLemma<'a>, Obstacle> {
        let (rule, symbols) = (&item.rule, &item.rule.symbols);
        let counts: Vec<usize> = symbols.families.iter().map(|family| sizes.of(family, members)).collect();
        let legs = symbols.rests.iter().map(|rest| (rest.scope.size(&counts), sizes.of(&rest.name, 1)));
        let total = legs.clone().map(|(copies, legs)| copies.saturating_mul(legs)).chain(counts.iter().copied());
        limits.check(Limit::Picture, total.fold(0, usize::saturating_add) as u64)?;
        let mut numbering = Numbering::new(rule);
        let copies = |var: &Symbol| (0..var.scope.size(&counts)).map(|copy| numbering.copy(var, copy)).collect();
        let variables: Copies<String> = symbols.vars.iter().map(copies).collect();
        let mut assumptions = Assumptions { prime: given.prime, ..Assumptions::default() };
        variables.iter().for_each(|copies| assumptions.add_variables(copies));
        if let Some(name) = given.variables.iter().find(|name| !assumptions.variables.contains(name)) {
            let known = if variables.is_empty() { "none".to_owned() } else { assumptions.variables.join(", ") };
            return Err(Obstacle::Cause(format!("it has no variable `{name}`; it has {known}")));
        }
        if let Some(guard) = guard_text(rule, &counts) {
            assumptions.add_text(&guard, limits)?;
        }
        // What a guard says of the sizes alone is settled now.
        let mut any = Assumptions::default().formulas(limits)?.unwrap_or_default();
        any.enter(|prime| assumptions.guards.retain(|guard| Values::at(prime).holds(guard) != Some(true)))?;
        let all_sizes = counts.iter().copied().chain(legs.clone().map(|(_, legs)| legs));
        Ok(SizedLemma {
            item,
            assumptions: assumptions.and(given),
            arities: legs.map(|(copies, legs)| vec![legs; copies].into()).collect(),
            sizes: Sizes::names(rule).map(str::to_owned).zip(all_sizes).collect(),
            counts,
            variables,
            inputs,
        })
    }

    pub fn sizes(&self) -> Vec<(String, usize)> {
        self.sizes.clone()
    }

    /// At the symbolic prime of a table.
    pub fn at(&self, prime: Prime) -> Instance {
        let value = |name: &String| prime.formulas(|table| table.variable(name));
        let values = self.variables.iter().map(|copies| copies.iter().map(value).collect()).collect();
        Instance { prime, counts: self.counts.clone(), values, arities: self.arities.clone() }
    }

    /// The same, if the table leaves no symbol.
    pub fn numbers(&self, prime: Prime) -> Option<Instance> {
        let instance = Instance { prime: prime.fixed()?, ..self.at(prime) };
        instance.values.iter().flatten().all(|value| value.handle().is_none()).then_some(instance)
    }

    /// Gives each variable in turn the first value that the assumptions do not rule out, from 2 up. Each starts `stride`
    /// above the last.
    fn small_instance(&self, prime: Prime, stride: u32, limits: &Limits) -> Option<Instance> {
        const VALUES: u32 = 100;
        let mut assumptions = Assumptions { prime: Some(prime), ..self.assumptions.clone() };
        let guarded: HashSet<&String> = self.assumptions.guards.iter().flat_map(|guard| &guard.variables).collect();
        let mut values = HashMap::new();
        for (place, name) in self.variables.iter().flatten().enumerate() {
            let first = 2 + stride * place as u32;
            let mut candidates = (first..first + prime.get().min(VALUES)).map(|n| prime.element(n.into()));
            let is_possible = |value: &Zp| {
                let mut narrower = assumptions.clone();
                equation(name, *value).into_iter().for_each(|guard| narrower.add(guard));
                matches!(narrower.formulas(limits), Ok(Some(_))).then(|| assumptions = narrower).is_some()
            };
            let value = if guarded.contains(name) {
                let solved = self.value_under(name, &values, prime, limits);
                solved.into_iter().chain(candidates).find(is_possible)?
            } else {
                candidates.find(|value| !value.is_zero())?
            };
            values.insert(name, value);
        }
        let values = self.variables.iter().map(|copies| copies.iter().map(|name| values[name]).collect()).collect();
        let instance = Instance { prime, counts: self.counts.clone(), values, arities: self.arities.clone() };
        let (names, numbers): (Vec<_>, Vec<_>) =
            self.variables.concat().into_iter().zip(instance.values.concat()).unzip();
        let rule = &self.item.rule;
        let is_met = rule.guards.iter().all(|guard| guard.holds(&instance) == Ok(true))
            && self.assumptions.hold(Values::new(prime, &names, &numbers)) == Some(true);
        let is_defined = || Obligation::of(rule).sides_of(&instance, limits).err().is_none_or(|e| e.limit().is_some());
        (is_met && is_defined()).then_some(instance)
    }

    /// The number that a variable must be, given the values of some others.
    fn value_under(&self, name: &str, others: &HashMap<&String, Zp>, prime: Prime, limits: &Limits) -> Option<Zp> {
        let mut assumptions = Assumptions { prime: Some(prime), ..self.assumptions.clone() };
        for other in self.assumptions.guards.iter().flat_map(|guard| &guard.variables) {
            others
                .get(other)
                .and_then(|&value| equation(other, value).ok())
                .into_iter()
                .for_each(|g| assumptions.add(g));
        }
        Some(assumptions.formulas(limits).ok()??.variable(name)).filter(|value| value.handle().is_none())
    }

    /// The values in an instance of the variables that the assumptions leave open.
    pub fn open_values(&self, instance: &Instance, limits: &Limits) -> Vec<(&str, Zp)> {
        let mut formulas = self.assumptions.formulas(limits).ok().flatten().unwrap_or_default();
        let all = self.variables.iter().flatten().map(String::as_str).zip(instance.values.iter().flatten().copied());
        all.filter(|(name, _)| formulas.variable(name).handle().is_some()).collect()
    }

    /// A proof needs each number of parallel wires to be a number.
    pub fn check_wires_are_counted(&self, instance: &Instance, limits: &Limits) -> Result<(), Obstacle> {
        let edges = self.item.rule.left.edges.iter().chain(&self.item.rule.right.edges);
        for edge in edges.filter(|edge| matches!(edge.link, Link::Bundle(_))) {
            edge.scope.turns(&self.counts).try_for_each(|turn| edge.link.eval(instance, turn, limits).map(drop))?;
        }
        Ok(())
    }

    /// A side with the same vertex ids, in which some open ends are inputs.
    pub fn oriented(&self, side: &ConcreteSide) -> Diagram {
        let (rule, old) = (&self.item.rule, &side.diagram);
        let (symbols, mut numbering) = (&rule.symbols, Numbering::new(rule));
        let mut names: HashMap<VertexId, (String, bool)> = HashMap::new();
        for (symbol, copies) in symbols.ends.iter().zip(&side.ends).chain(symbols.nodes.iter().zip(&side.nodes)) {
            let is_input = self.inputs.contains(&symbol.name);
            names.extend(copies.iter().enumerate().map(|(copy, &id)| (id, (numbering.copy(symbol, copy), is_input))));
        }
        for (symbol, copies) in symbols.rests.iter().zip(&side.rests) {
            for (copy, legs) in copies.iter().enumerate() {
                let stem = numbering.copy(symbol, copy);
                for (leg, &id) in legs.iter().enumerate() {
                    let name = if legs.len() == 1 { stem.clone() } else { numbering.numbered(&stem, leg) };
                    names.insert(id, (name, self.inputs.contains(&symbol.name)));
                }
            }
        }
        let mut diagram = Diagram::empty(old.prime());
        for (id, kind) in old.vertices() {
            let (name, is_input) = names.get(&id).map_or((old.name(id), false), |own| (Name::new(&own.0), own.1));
            match kind {
                VertexKind::Boundary if is_input => diagram.add_input(name),
                VertexKind::Boundary => diagram.add_output(name),
                _ => diagram.add_named(kind, name),
            };
        }
        old.edges().iter().for_each(|edge| diagram.add_edge(edge.ends[0], edge.ends[1], edge.kind));
        diagram.set_scalar(old.scalar());
        if old.is_mixed() {
            diagram.make_mixed();
        }
        diagram
    }
}

/// What follows `where` in the statement, with a number for each `count`.
fn guard_text(rule: &Rule, counts: &[usize]) -> Option<String> {
    let head = rule.statement.split_once('{')?.0;
    let guard = head.split_once(&format!("{} {}", rule.keyword.word(), rule.name))?.1.trim().strip_prefix("where ")?;
    let guard = guard.replace("count (", "count(").replace("( ", "(").replace(" )", ")");
    let families = rule.symbols.families.iter().zip(counts);
    Some(families.fold(guard, |guard, (family, count)| guard.replace(&format!("count({family})"), &count.to_string())))
}
