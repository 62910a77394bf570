//! Writes a proof as it is made.

use std::io;
use std::sync::Arc;

use hashbrown::HashMap;

use super::general::LETTERS;
use super::{KEYWORDS, Meeting};
use crate::algebra::{Prime, Scalar, Zp};
use crate::diagram::{Diagram, EdgeKind, Leg, Name, VertexId};
use crate::proof::{Application, Step, StepSink};
use crate::rule::{Direction, Link, Rule, Scope, Symbol};
use crate::symbolic::{Assumptions, SymbolicDiagram};
use crate::syntax::write_diagram;

/// Text is handed on in pieces of about this size.
const CHUNK: usize = 1 << 16;

/// Deeper strategies are not indented further, so that a proof grows linearly with its steps.
const MAX_INDENT: usize = 12;

/// Streams a proof: `begin_chain`, events, `end_chain`, the same again for an equality, then `finish`.
/// With symbols, the chains of each case stand between `begin_case` and `end_case`, inside the case's table.
pub(crate) struct ProofWriter<W> {
    out: W,
    text: Text,
    mixed: bool,
    depth: usize,
    /// The number of chains begun in the current case, if there is one.
    case_chains: Option<usize>,
    templates: Vec<Template>,
    /// The rules are held so that no other takes an address.
    by_address: HashMap<usize, (Arc<Rule>, usize)>,
    by_statement: HashMap<String, usize>,
    /// How many rules have had each name.
    namesakes: HashMap<String, usize>,
}

/// The fixed text of a rule's steps.
struct Template {
    label: String,
    nodes: Vec<Key>,
    ends: Vec<Key>,
    vars: Vec<Key>,
    /// Whether `apart` makes any difference.
    may_merge: bool,
}

struct Key {
    /// ` name=`
    text: Vec<u8>,
    list: bool,
}

/// What is not yet handed on, and the names of the current chain.
#[derive(Default)]
struct Text {
    bytes: Vec<u8>,
    /// The names of the first diagram, end to end, and where each starts.
    names: Vec<u8>,
    starts: Vec<usize>,
    /// The number in the name of the first new vertex.
    first_number: u64,
}

impl<W: io::Write> ProofWriter<W> {
    pub fn new(out: W, prime: Prime, mixed: bool) -> ProofWriter<W> {
        ProofWriter::with_header(out, 1, &prime.to_string(), mixed)
    }

    /// A proof with symbols, about one diagram or that two are equal. None may have a formula for a number of wires.
    pub fn general(
        out: W,
        assumptions: &Assumptions,
        mixed: bool,
        diagrams: &[&SymbolicDiagram],
    ) -> io::Result<ProofWriter<W>> {
        let prime = assumptions.prime.map_or("p".to_owned(), |prime| prime.to_string());
        let mut writer = ProofWriter::with_header(out, 2, &prime, mixed);
        writer.guards(assumptions.guards.iter().map(|guard| guard.text()));
        for (letter, diagram) in LETTERS.iter().zip(diagrams) {
            if !diagram.bundles.is_empty() {
                return Err(io::Error::other("a proof needs the number of wires in each `-[n]-` to be a number"));
            }
            diagram.shown(|shown| writer.diagram(&format!("diagram {letter}"), shown)).map_err(io::Error::other)??;
        }
        Ok(writer)
    }

    pub fn begin_case(&mut self, guards: &[String]) -> io::Result<()> {
        self.case_chains = Some(0);
        self.text.put("\ncase {\n");
        self.guards(guards.iter().map(String::as_str));
        self.hand_on()
    }

    pub fn end_case(&mut self, meeting: Option<&Meeting>) -> io::Result<()> {
        meeting.into_iter().try_for_each(|meeting| self.meeting(meeting))?;
        self.text.put("}");
        self.end_line()
    }

    fn guards<'a>(&mut self, guards: impl Iterator<Item = &'a str>) {
        guards.for_each(|guard| self.text.put(&format!("where {}\n", guard.replace(['\n', '\r'], " "))));
    }

    fn with_header(out: W, version: u32, prime: &str, mixed: bool) -> ProofWriter<W> {
        let header = format!("zxp proof {version}\nprime {prime}\n{}\n", if mixed { "mixed" } else { "pure" });
        ProofWriter {
            out,
            text: Text { bytes: header.into_bytes(), ..Text::default() },
            mixed,
            depth: 0,
            case_chains: None,
            templates: Vec::new(),
            by_address: HashMap::new(),
            by_statement: HashMap::new(),
            namesakes: HashMap::new(),
        }
    }

    pub fn begin_chain(&mut self, first: &Diagram) -> io::Result<()> {
        self.text.learn_names(first);
        match &mut self.case_chains {
            Some(side) => self.text.put(&format!("\nfrom {}", LETTERS[std::mem::replace(side, 1)])),
            None => self.diagram("from", first)?,
        }
        self.text.put("\n");
        Ok(())
    }

    /// The vertices of `last` have the names that they have in the chain.
    pub fn end_chain(&mut self, last: &Diagram) -> io::Result<()> {
        self.end_chain_renamed(last, &[])
    }

    /// `renames` lists vertices of the chain with the names that they have in `last`.
    pub fn end_chain_renamed(&mut self, last: &Diagram, renames: &[(VertexId, Name)]) -> io::Result<()> {
        for (vertex, name) in renames {
            self.text.put("rename ");
            self.text.vertex(*vertex);
            self.text.put(&format!(" {name}"));
            self.end_line()?;
        }
        self.diagram("to", last)
    }

    pub fn finish(mut self, meeting: Option<&Meeting>) -> io::Result<W> {
        self.text.put("\n");
        meeting.into_iter().try_for_each(|meeting| self.meeting(meeting))?;
        self.text.put("qed\n");
        self.hand_on()?;
        self.out.flush()?;
        Ok(self.out)
    }

    fn meeting(&mut self, Meeting { pairs, factor }: &Meeting) -> io::Result<()> {
        for [left, right] in pairs {
            self.text.put(&format!("map {left} {right}"));
            self.end_line()?;
        }
        self.text.put(&format!("factor {factor}"));
        self.end_line()
    }

    fn diagram(&mut self, keyword: &str, diagram: &Diagram) -> io::Result<()> {
        self.text.put(&format!("\n{keyword} {{\n"));
        if self.mixed && !diagram.is_mixed() {
            self.text.put("mixed\n");
        }
        self.hand_on()?;
        write_diagram(diagram, &mut self.out)?;
        self.text.put("}\n");
        Ok(())
    }

    fn hand_on(&mut self) -> io::Result<()> {
        self.out.write_all(&self.text.bytes)?;
        self.text.bytes.clear();
        Ok(())
    }

    #[inline]
    fn indent(&mut self) {
        self.text.bytes.extend_from_slice(&[b' '; MAX_INDENT][..MAX_INDENT.min(2 * self.depth)]);
    }

    #[inline]
    fn end_line(&mut self) -> io::Result<()> {
        self.text.bytes.push(b'\n');
        if self.text.bytes.len() >= CHUNK { self.hand_on() } else { Ok(()) }
    }

    #[inline]
    fn template(&mut self, rule: &Arc<Rule>) -> usize {
        let known = self.by_address.get(&Arc::as_ptr(rule).addr()).map(|entry| entry.1);
        known.unwrap_or_else(|| self.meet(rule))
    }

    /// States a rule, unless one with the same text has been stated.
    #[cold]
    fn meet(&mut self, rule: &Arc<Rule>) -> usize {
        let index = *self.by_statement.entry(rule.statement.clone()).or_insert(self.templates.len());
        self.by_address.insert(Arc::as_ptr(rule).addr(), (rule.clone(), index));
        if index == self.templates.len() {
            let namesakes = self.namesakes.entry(rule.name.clone()).or_insert(0);
            *namesakes += 1;
            let label = match *namesakes {
                1 if !KEYWORDS.contains(&rule.name.as_str()) => rule.name.clone(),
                number => format!("{}'{number}", rule.name),
            };
            self.indent();
            self.text.put(&format!("use {label}: {}\n", rule.statement));
            let key =
                |symbol: &Symbol| Key { text: format!(" {}=", symbol.name).into(), list: symbol.scope != Scope::Once };
            let keys = |symbols: &[Symbol]| symbols.iter().map(key).collect();
            let symbols = &rule.symbols;
            let (nodes, ends, vars) = (keys(&symbols.nodes), keys(&symbols.ends), keys(&symbols.vars));
            let may_merge =
                rule.left.edges.iter().chain(&rule.right.edges).any(|edge| matches!(edge.link, Link::Phase(_)));
            self.templates.push(Template { label, nodes, ends, vars, may_merge });
        }
        index
    }
}

impl<W: io::Write> StepSink for ProofWriter<W> {
    fn enter(&mut self, strategy: &Arc<str>) -> io::Result<()> {
        self.indent();
        self.depth += 1;
        self.text.put("by ");
        let blanked = strategy.bytes().map(|byte| if byte < b' ' || byte == b'#' { b' ' } else { byte });
        self.text.bytes.extend(blanked);
        self.text.put(" {");
        self.end_line()
    }

    fn step(&mut self, step: &Step) -> io::Result<()> {
        let application = step.application.as_ref().map(|application| (application, self.template(&application.rule)));
        if step.is_empty() {
            return Ok(());
        }
        self.indent();
        let text = &mut self.text;
        if !step.cuts.is_empty() {
            text.put("cut");
            for cut in &step.cuts {
                text.put(" ");
                text.vertex(cut.point);
                text.put("=");
                text.vertex(cut.from);
                text.put(">");
                text.leg(cut.leg);
            }
            if application.is_some() || !step.joins.is_empty() {
                text.put("; ");
            }
        }
        if let Some((application, template)) = application {
            text.application(application, &self.templates[template]);
        }
        if !step.joins.is_empty() {
            text.put(if application.is_some() { "; join" } else { "join" });
            for &point in &step.joins {
                text.put(" ");
                text.vertex(point);
            }
        }
        self.end_line()
    }

    fn leave(&mut self) -> io::Result<()> {
        self.depth = self.depth.saturating_sub(1);
        self.indent();
        self.text.put("}");
        self.end_line()
    }
}

impl Text {
    fn learn_names(&mut self, first: &Diagram) {
        self.names.clear();
        self.starts = vec![0];
        for (vertex, _) in first.vertices() {
            match first.name(vertex) {
                Name::Text(text) => self.names.extend_from_slice(text.as_bytes()),
                Name::Numbered(number) => {
                    self.names.push(b'v');
                    self.names.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
                }
            }
            self.starts.push(self.names.len());
        }
        self.first_number = super::step::first_new_number(first);
    }

    #[inline]
    fn put(&mut self, text: &str) {
        self.bytes.extend_from_slice(text.as_bytes());
    }

    #[inline]
    fn number(&mut self, number: u64) {
        match u8::try_from(number) {
            Ok(digit @ 0..10) => self.bytes.push(b'0' + digit),
            _ => self.put(itoa::Buffer::new().format(number)),
        }
    }

    #[inline]
    fn label(&mut self, label: Zp) {
        if label.handle().is_some() { self.formula(label) } else { self.number(label.value().into()) }
    }

    #[cold]
    fn formula(&mut self, label: Zp) {
        let text = label.to_string();
        let is_word = text.strip_prefix('-').unwrap_or(&text).chars().all(|c| c.is_alphanumeric() || c == '_');
        self.put(&if is_word { text } else { format!("({text})") });
    }

    #[inline]
    fn vertex(&mut self, vertex: VertexId) {
        let index = vertex.index();
        match index.checked_sub(self.starts.len() - 1) {
            None => self.bytes.extend_from_slice(&self.names[self.starts[index]..self.starts[index + 1]]),
            Some(past) => {
                self.put("v");
                self.number(self.first_number + past as u64);
            }
        }
    }

    fn leg(&mut self, leg: Leg) {
        self.vertex(leg.to);
        if let EdgeKind::H(weight) = leg.kind {
            self.put(":");
            self.label(weight);
        }
    }

    fn list<T: Copy>(&mut self, entries: &[T], entry: impl Fn(&mut Text, T)) {
        self.put("[");
        for (position, &each) in entries.iter().enumerate() {
            if position > 0 {
                self.put(",");
            }
            entry(self, each);
        }
        self.put("]");
    }

    #[inline]
    fn field<T: Copy>(&mut self, key: &Key, entries: &[T], entry: impl Fn(&mut Text, T)) {
        if let Some(&first) = entries.first() {
            self.bytes.extend_from_slice(&key.text);
            if key.list { self.list(entries, entry) } else { entry(self, first) }
        }
    }

    fn application(&mut self, application: &Application, template: &Template) {
        let symbols = &application.rule.symbols;
        if application.direction == Direction::Backward {
            self.put("~");
        }
        self.put(&template.label);
        for (index, count) in symbols.families.iter().zip(&application.counts) {
            if let Some(count) = count {
                [" count(", index, ")="].into_iter().for_each(|text| self.put(text));
                self.number(*count as u64);
            }
        }
        for (key, vertices) in template.nodes.iter().zip(&application.nodes) {
            self.field(key, vertices, Text::vertex);
        }
        for (key, vertices) in template.ends.iter().zip(&application.ends) {
            self.field(key, vertices, Text::vertex);
        }
        for (key, values) in template.vars.iter().zip(&application.values) {
            if values.iter().any(|value| !value.is_zero()) {
                self.field(key, values, Text::label);
            }
        }
        for split in &application.splits {
            let rest = &symbols.rests[split.rest.0];
            self.put(" ");
            self.put(&rest.name);
            if rest.scope != Scope::Once {
                self.put("[");
                self.number(split.copy as u64);
                self.put("]");
            }
            self.put("=");
            self.list(&split.legs, Text::leg);
        }
        if application.quotient != Scalar::ONE {
            self.put(&format!(" quotient({})", application.quotient));
        }
        if application.apart && template.may_merge {
            self.put(" apart");
        }
    }
}
