//! Reads the line of one step.

use std::sync::Arc;

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::general::FormulaReader;
use super::lines::Scanner;
use crate::algebra::{Prime, Scalar, Zp};
use crate::diagram::{Diagram, EdgeKind, Leg, Name, VertexId};
use crate::limits::{Limit, Limits};
use crate::proof::{Application, Cut, Split, Step};
use crate::rule::{Copies, Direction, RestId, Rule, Scope, Symbol};
use crate::syntax::{Diagnostics, Source, read_diagram};

/// The number in the name of the first vertex that a chain from this diagram creates.
pub(super) fn first_new_number(first: &Diagram) -> u64 {
    match first.name(VertexId::new(first.vertex_count())) {
        Name::Numbered(number) => number,
        Name::Text(_) => unreachable!("fresh names are numbered"),
    }
}

/// The ids of a chain's names: those of its first diagram, then numbered ones above all of these.
#[derive(Default)]
pub(super) struct Names {
    /// By their numbers, the given names `vN` whose N is not far above the number of vertices.
    numbered: Vec<VertexId>,
    others: HashMap<Box<str>, VertexId>,
    given: usize,
    first_number: u64,
}

impl Names {
    pub fn new(first: &Diagram) -> Names {
        let (given, first_number) = (first.vertex_count(), first_new_number(first));
        let numbered = vec![VertexId::NONE; first_number.min(2 * given as u64) as usize];
        let mut names = Names { numbered, others: HashMap::new(), given, first_number };
        for (vertex, _) in first.vertices() {
            match first.name(vertex) {
                Name::Numbered(n) if n < names.numbered.len() as u64 => names.numbered[n as usize] = vertex,
                name => drop(names.others.insert(name.to_string().into(), vertex)),
            }
        }
        names
    }

    pub fn id(&self, name: &str) -> Option<VertexId> {
        let digits = name.strip_prefix('v').filter(|digits| *digits == "0" || !digits.starts_with('0'));
        let number = digits.and_then(|digits| digits.parse::<u64>().ok());
        if let Some(&id) = number.and_then(|number| self.numbered.get(usize::try_from(number).ok()?)) {
            return (id != VertexId::NONE).then_some(id);
        }
        let past = number.and_then(|number| number.checked_sub(self.first_number));
        let index = past.and_then(|past| usize::try_from(past).ok()?.checked_add(self.given));
        match index {
            Some(index) if index < VertexId::NONE.index() => Some(VertexId::new(index)),
            _ => self.others.get(name).copied(),
        }
    }

    pub fn read(&self, line: &mut Scanner<'_>) -> Result<VertexId, Diagnostics> {
        let start = *line;
        let name = line.word();
        self.id(name).ok_or_else(|| match name {
            "" => start.expected("a vertex"),
            _ => start.error(format_args!(
                "`{name}` is not a vertex of the first diagram, nor a name for a new one: v{}, v{}, …",
                self.first_number,
                self.first_number + 1
            )),
        })
    }
}

#[derive(Clone, Copy)]
enum Field {
    Node(usize),
    End(usize),
    Var(usize),
    Rest(usize),
}

/// A rule that the proof has stated.
pub(super) struct Stated {
    rule: Arc<Rule>,
    fields: HashMap<Box<str>, Field>,
}

impl Stated {
    pub fn new(rule: Rule) -> Stated {
        let mut fields = HashMap::new();
        let mut add = |symbols: &[Symbol], field: fn(usize) -> Field| {
            fields
                .extend(symbols.iter().enumerate().map(|(index, symbol)| (symbol.name.as_str().into(), field(index))));
        };
        add(&rule.symbols.nodes, Field::Node);
        add(&rule.symbols.ends, Field::End);
        add(&rule.symbols.vars, Field::Var);
        add(&rule.symbols.rests, Field::Rest);
        Stated { rule: Arc::new(rule), fields }
    }
}

/// All that is needed to read a step.
pub(super) struct Vocabulary {
    pub prime: Prime,
    pub limits: Limits,
    pub names: Names,
    pub formulas: FormulaReader,
    /// By label.
    pub rules: HashMap<Box<str>, Stated>,
}

fn at_clause_end(line: &Scanner<'_>) -> bool {
    line.is_done() || line.rest.starts_with(';')
}

fn reset<T>(table: &mut Copies<T>, symbols: &[Symbol]) {
    table.clear();
    table.resize_with(symbols.len(), SmallVec::new);
}

/// `[a,b,c]`
fn read_list<'a>(
    line: &mut Scanner<'a>,
    mut entry: impl FnMut(&mut Scanner<'a>) -> Result<(), Diagnostics>,
) -> Result<(), Diagnostics> {
    line.expect("[")?;
    let mut more = !line.rest.starts_with(']');
    while more {
        entry(line)?;
        more = line.skip(",");
    }
    line.expect("]")
}

/// `=entry` or `=[entries]`, as the symbol's scope demands.
fn read_field<'a, T>(
    line: &mut Scanner<'a>,
    symbol: &Symbol,
    copies: &mut SmallVec<[T; 1]>,
    entry: impl Fn(&mut Scanner<'a>) -> Result<T, Diagnostics>,
) -> Result<(), Diagnostics> {
    if !copies.is_empty() {
        return Err(line.error(format_args!("`{}` is given twice", symbol.name)));
    }
    line.expect("=")?;
    let mut push = |line: &mut Scanner<'a>| entry(line).map(|entry| copies.push(entry));
    if symbol.scope == Scope::Once { push(line) } else { read_list(line, push) }
}

impl Vocabulary {
    /// Reads `cut …; rule …; join …` over an earlier step, whose tables it uses again.
    pub fn read_step(&self, mut line: Scanner<'_>, step: &mut Step) -> Result<(), Diagnostics> {
        step.cuts.clear();
        step.joins.clear();
        let mut more = true;
        if line.skip_word("cut") {
            while step.cuts.is_empty() || !at_clause_end(&line) {
                let point = self.names.read(&mut line)?;
                line.expect("=")?;
                let from = self.names.read(&mut line)?;
                line.expect(">")?;
                step.cuts.push(Cut { point, from, leg: self.read_leg(&mut line)? });
            }
            more = line.skip(";");
        }
        let earlier = step.application.take();
        if more && !{ line }.skip_word("join") {
            step.application = Some(self.read_application(&mut line, earlier)?);
            more = line.skip(";");
        }
        if more {
            if !line.skip_word("join") {
                return Err(line.expected("`join`"));
            }
            while step.joins.is_empty() || !at_clause_end(&line) {
                step.joins.push(self.names.read(&mut line)?);
            }
        }
        line.finish()
    }

    fn read_application(
        &self,
        line: &mut Scanner<'_>,
        earlier: Option<Application>,
    ) -> Result<Application, Diagnostics> {
        let direction = if line.skip("~") { Direction::Backward } else { Direction::Forward };
        let start = *line;
        let label = line.word();
        let Some(stated) = self.rules.get(label) else {
            return Err(match label {
                "" => start.expected("a rule"),
                _ => start.error(format_args!("the rule `{label}` has not been stated by a `use` line")),
            });
        };
        let symbols = &stated.rule.symbols;
        let (mut counts, mut values, mut nodes, mut ends) =
            earlier.map_or_else(Default::default, |old| (old.counts, old.values, old.nodes, old.ends));
        counts.clear();
        counts.resize(symbols.families.len(), None);
        reset(&mut values, &symbols.vars);
        reset(&mut nodes, &symbols.nodes);
        reset(&mut ends, &symbols.ends);
        let (rule, splits, quotient) = (stated.rule.clone(), Vec::new(), Scalar::ONE);
        let mut application =
            Application { rule, direction, apart: false, counts, values, nodes, ends, splits, quotient };
        while !at_clause_end(line) {
            self.read_part(line, stated, &mut application)?;
        }
        // A variable that is left out is 0, unless its whole family is left out.
        for (symbol, copies) in symbols.vars.iter().zip(&mut application.values).filter(|entry| entry.1.is_empty()) {
            match symbol.scope {
                Scope::Each(family) => copies.resize(application.counts[family.0].unwrap_or(0), Zp::ZERO),
                _ => copies.push(Zp::ZERO),
            }
        }
        Ok(application)
    }

    fn read_part(&self, line: &mut Scanner<'_>, stated: &Stated, into: &mut Application) -> Result<(), Diagnostics> {
        let symbols = &stated.rule.symbols;
        let start = *line;
        let word = line.word();
        let vertex = |line: &mut Scanner<'_>| self.names.read(line);
        match (word, stated.fields.get(word)) {
            ("count", _) if line.skip("(") => {
                let (place, index) = (*line, line.word());
                let family = symbols.families.iter().position(|family| family == index);
                let family = family.ok_or_else(|| place.expected("one of the rule's families"))?;
                line.expect(")")?;
                line.expect("=")?;
                let count = line.natural()?;
                self.limits.check(Limit::Vertices, count).map_err(|cause| start.over_limit("the family is ", cause))?;
                match into.counts[family].replace(count as usize) {
                    None => Ok(()),
                    Some(_) => Err(start.error(format_args!("`count({index})` is given twice"))),
                }
            }
            ("quotient", _) if into.quotient == Scalar::ONE && line.skip("(") => {
                into.quotient = self.read_scalar(line)?;
                line.expect(")")
            }
            ("apart", _) if !line.rest.starts_with(['=', '[']) => {
                into.apart = true;
                Ok(())
            }
            (_, Some(&Field::Node(node))) => read_field(line, &symbols.nodes[node], &mut into.nodes[node], vertex),
            (_, Some(&Field::End(end))) => read_field(line, &symbols.ends[end], &mut into.ends[end], vertex),
            (_, Some(&Field::Var(var))) => {
                read_field(line, &symbols.vars[var], &mut into.values[var], |line| self.read_label(line))
            }
            (_, Some(&Field::Rest(rest))) => {
                let mut split = Split { rest: RestId(rest), copy: 0, legs: Vec::new() };
                if symbols.rests[rest].scope != Scope::Once {
                    line.expect("[")?;
                    split.copy = line.natural()?.try_into().unwrap_or(usize::MAX);
                    line.expect("]")?;
                }
                line.expect("=")?;
                read_list(line, |line| self.read_leg(line).map(|leg| split.legs.push(leg)))?;
                into.splits.push(split);
                Ok(())
            }
            (_, None) => Err(start.expected(format_args!("one of the names in the rule `{}`", stated.rule.name))),
        }
    }

    fn read_leg(&self, line: &mut Scanner<'_>) -> Result<Leg, Diagnostics> {
        let to = self.names.read(line)?;
        Ok(Leg { to, kind: if line.skip(":") { EdgeKind::H(self.read_label(line)?) } else { EdgeKind::Plain } })
    }

    fn read_label(&self, line: &mut Scanner<'_>) -> Result<Zp, Diagnostics> {
        if self.prime.is_symbolic() {
            return self.formulas.label(line, self.prime, &self.limits);
        }
        let negative = line.skip("-");
        let magnitude = self.prime.element_of_digits(line.digits()?);
        Ok(if negative { self.prime.neg(magnitude) } else { magnitude })
    }

    /// What may follow `scalar` in a diagram.
    pub fn read_scalar(&self, line: &mut Scanner<'_>) -> Result<Scalar, Diagnostics> {
        const KEYWORD: &str = "scalar ";
        if self.prime.is_symbolic() {
            return self.formulas.scalar(line, self.prime, &self.limits);
        }
        let (start, text) = (*line, line.balanced());
        let source = Source::new(&start.line.file, format!("{KEYWORD}{text}"));
        let diagram = read_diagram(&source, Some(self.prime), &self.limits);
        let columns = start.columns().saturating_sub(KEYWORD.len());
        Ok(diagram.map_err(|errors| start.line.relocate(errors, columns))?.scalar())
    }
}
