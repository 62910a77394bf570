//! Reads a proof, one entry at a time. It checks the form and nothing else.

use std::fmt::Display;
use std::io::BufRead;
use std::sync::Arc;

use hashbrown::HashMap;

use super::lines::{Line, Lines, Scanner};
use super::step::{Names, Stated, Vocabulary};
use super::{Entry, KEYWORDS, Meeting, VERSION};
use crate::algebra::Prime;
use crate::diagram::{Diagram, Name, VertexId};
use crate::limits::{Limit, Limits};
use crate::proof::{GeneralClaim, Step};
use crate::rule::parse_statement;
use crate::symbolic::SymbolicDiagram;
use crate::syntax::{Diagnostic, Diagnostics, Source, Span, read_diagram_at};

pub(in crate::proof) struct Reader<R> {
    pub(super) lines: Lines<R>,
    pub(super) vocabulary: Vocabulary,
    /// The claim of a proof with symbols.
    pub general: Option<Arc<GeneralClaim>>,
    mixed: bool,
    /// The number of diagrams read, in this case if there are cases: odd within a chain.
    pub(super) diagrams: usize,
    /// The number of strategies entered and not left.
    depth: usize,
    /// The line that the last entry starts on, if it has several.
    pub(super) opening: Option<Line>,
    /// The last step read.
    pub step: Step,
}

impl<R: BufRead> Reader<R> {
    /// Reads the header.
    pub fn new(name: &str, input: R, limits: Limits) -> Result<Reader<R>, Diagnostics> {
        let mut lines = Lines::new(name, input, limits);
        let has_symbols = read_version(&mut lines)? > 1;

        let mut line = lines.advance()?;
        if !line.skip_word("prime") {
            return Err(line.expected("`prime`"));
        }
        let number = line;
        let is_any = has_symbols && line.skip_word("p");
        let prime = if is_any { None } else { Some(Prime::new(line.natural()?).map_err(|cause| number.error(cause))?) };
        line.finish()?;

        let mut line = lines.advance()?;
        let mixed = line.skip_word("mixed");
        if !mixed && !line.skip_word("pure") {
            return Err(line.expected("`pure` or `mixed`"));
        }
        line.finish()?;

        // Each case of a proof with symbols brings its own prime.
        let (names, formulas, rules) = Default::default();
        let vocabulary = Vocabulary { prime: prime.unwrap_or(Prime::LARGEST), limits, names, formulas, rules };
        let (general, step) = (None, Step::default());
        let mut reader = Reader { lines, vocabulary, general, mixed, diagrams: 0, depth: 0, opening: None, step };
        if has_symbols {
            reader.general = Some(Arc::new(reader.read_claim(prime)?));
        }
        Ok(reader)
    }

    pub fn prime(&self) -> Prime {
        self.vocabulary.prime
    }

    pub fn is_mixed(&self) -> bool {
        self.mixed
    }

    /// A message about the last entry.
    pub fn diagnostic(&self, message: impl Display) -> Diagnostic {
        self.opening.as_ref().unwrap_or(&self.lines.current).scan().diagnostic(message)
    }

    pub fn next_entry(&mut self) -> Result<Entry, Diagnostics> {
        self.opening = None;
        let sides = self.general.as_ref().map(|claim| claim.diagrams.len());
        if sides.is_some() && !self.prime().is_symbolic() {
            return Err(self.diagnostic("this needs a proof without symbols").into());
        }
        loop {
            let start = self.lines.advance()?;
            let mut line = start;
            return match (self.diagrams, line.word()) {
                (_, "use") => {
                    self.state_rule()?;
                    continue;
                }
                (2, _) if sides == Some(1) => self.read_end().map(|()| Entry::Qed(None)),
                (0 | 2, word) if word == "from" || sides.is_some() => {
                    let first = match self.general.clone() {
                        Some(claim) => self.read_claimed(&claim)?.into(),
                        None => self.read_diagram("from")?,
                    };
                    self.diagrams += 1;
                    self.vocabulary.names = Names::new(&first);
                    Ok(Entry::First(first))
                }
                (2, "qed") => self.read_qed().map(|()| Entry::Qed(None)),
                (0, _) => Err(start.expected("`from`")),
                (2, _) => Err(start.expected("`from` or `qed`")),
                (4, _) => self.read_meeting(),
                (_, "by") => {
                    let strategy = line.rest.split('#').next().and_then(|text| text.trim_end().strip_suffix('{'));
                    let strategy = strategy.ok_or_else(|| line.error("expected a strategy's name and then `{`"))?;
                    self.depth += 1;
                    Ok(Entry::Enter(strategy.trim_end().into()))
                }
                (_, "") if self.depth > 0 && line.skip("}") => {
                    self.depth -= 1;
                    line.finish().map(|()| Entry::Leave)
                }
                (_, "to" | "rename") if self.depth == 0 => self.read_last(),
                (_, "from" | "to" | "rename" | "map" | "factor" | "qed") => {
                    Err(start.expected(if self.depth == 0 { "a step or `to`" } else { "a step or `}`" }))
                }
                _ => self.vocabulary.read_step(start, &mut self.step).map(|()| Entry::Step),
            };
        }
    }

    /// `use LABEL: STATEMENT`
    pub(super) fn state_rule(&mut self) -> Result<(), Diagnostics> {
        let current = &self.lines.current;
        let mut line = current.scan();
        line.word();
        let start = line;
        let label = line.word();
        if label.is_empty() || KEYWORDS.contains(&label) {
            return Err(start.expected("a label for the rule"));
        }
        if self.vocabulary.rules.contains_key(label) {
            return Err(start.error(format_args!("the rule `{label}` is stated twice")));
        }
        line.expect(":")?;
        let source = Source::new(&current.file, line.rest.trim_end().to_owned());
        let rule = parse_statement(&Span::new(&source, 0..source.text.len()), &self.vocabulary.limits);
        let rule = rule.map_err(|errors| current.relocate(errors, line.columns()))?;
        self.vocabulary.rules.insert(label.into(), Stated::new(rule));
        Ok(())
    }

    fn read_diagram(&mut self, keyword: &str) -> Result<Arc<Diagram>, Diagnostics> {
        if self.general.is_none() {
            return self.read_block(&[keyword], read_diagram_at).map(Arc::new);
        }
        let diagram = self.read_block(&[keyword], SymbolicDiagram::read)?;
        Ok(Arc::new(self.vocabulary.formulas.diagram(&diagram, self.prime())))
    }

    /// The diagram that starts on the current line, after these words.
    pub(super) fn read_block<T>(
        &mut self,
        words: &[&str],
        read: fn(&Span, Option<Prime>, &Limits) -> Result<T, Diagnostics>,
    ) -> Result<T, Diagnostics> {
        let opening = self.lines.current.clone();
        let mut line = opening.scan();
        if let Some(word) = words.iter().find(|word| !line.skip_word(word)) {
            return Err(line.expected(format_args!("`{word}`")));
        }
        line.expect("{")?;
        line.finish()?;
        let limits = &self.vocabulary.limits;
        // The empty line stands for the opening one.
        let mut text = "\n".to_owned();
        loop {
            self.lines.read_whole()?;
            let mut line = self.lines.current.scan();
            if line.skip("}") {
                line.finish()?;
                break;
            }
            text.push_str(&self.lines.current.text);
            let allowed = limits.check(Limit::FileSize, text.len() as u64);
            allowed.map_err(|cause| opening.scan().over_limit("this diagram is ", cause))?;
        }
        let whole = 0..text.len();
        let diagram = read(&Span::new(&Source::new(&opening.file, text), whole), None, limits);
        let diagram = diagram.map_err(|errors| opening.relocate(errors, 0))?;
        self.opening = Some(opening);
        Ok(diagram)
    }

    /// Any `rename` lines, then the last diagram.
    fn read_last(&mut self) -> Result<Entry, Diagnostics> {
        let mut renamed = HashMap::new();
        let mut line = self.lines.current.scan();
        while line.skip_word("rename") {
            let id = self.vocabulary.names.read(&mut line)?;
            let start = line;
            if renamed.insert(read_name(&mut line)?, id).is_some() {
                return Err(start.error("two vertices are given this name"));
            }
            line.finish()?;
            line = self.lines.advance()?;
        }
        let last = self.read_diagram("to")?;
        self.diagrams += 1;
        let id_of = |name: Name| renamed.remove(&name).or_else(|| self.vocabulary.names.id(&name.to_string()));
        let ids = last.vertices().map(|(vertex, _)| last.name(vertex)).map(id_of);
        let ids = ids.map(|id| id.unwrap_or(VertexId::NONE)).collect();
        match renamed.keys().min() {
            None => Ok(Entry::Last(last, ids)),
            Some(name) => {
                Err(self.diagnostic(format_args!("a vertex is renamed `{name}`, which is not in this diagram")).into())
            }
        }
    }

    /// The `map` lines, the `factor` and `qed`.
    fn read_meeting(&mut self) -> Result<Entry, Diagnostics> {
        self.opening = Some(self.lines.current.clone());
        let mut pairs = Vec::new();
        let mut line = self.lines.current.scan();
        while line.skip_word("map") {
            pairs.push([read_name(&mut line)?, read_name(&mut line)?]);
            line.finish()?;
            self.vocabulary
                .limits
                .check(Limit::Vertices, pairs.len() as u64)
                .map_err(|cause| line.over_limit("", cause))?;
            line = self.lines.advance()?;
        }
        if !line.skip_word("factor") {
            return Err(line.expected("`map` or `factor`"));
        }
        let factor = self.vocabulary.read_scalar(&mut line)?;
        line.finish()?;
        self.lines.advance()?;
        self.read_end()?;
        Ok(Entry::Qed(Some(Meeting { pairs, factor })))
    }

    /// The current line ends the case, or else the proof.
    fn read_end(&mut self) -> Result<(), Diagnostics> {
        if self.general.is_none() {
            return self.read_qed();
        }
        let mut line = self.lines.current.scan();
        line.expect("}")?;
        line.finish()
    }

    /// The current line is `qed`, and only comments follow.
    pub(super) fn read_qed(&mut self) -> Result<(), Diagnostics> {
        let mut line = self.lines.current.scan();
        if !line.skip_word("qed") {
            return Err(line.expected("`qed`"));
        }
        line.finish()?;
        while self.lines.read()? {
            let line = self.lines.current.scan();
            if !line.is_done() {
                return Err(line.expected("nothing after `qed`"));
            }
        }
        Ok(())
    }
}

fn read_version(lines: &mut Lines<impl BufRead>) -> Result<u64, Diagnostics> {
    while lines.read()? && lines.current.scan().is_done() {}
    let start = lines.current.scan();
    let mut line = start;
    if !(line.skip_word("zxp") && line.skip_word("proof")) {
        return Err(start.error("this is not a proof: it should start with `zxp proof 1`"));
    }
    let number = line;
    match line.natural()? {
        0 => Err(number.error("there is no version 0 of the proof format")),
        version if version > VERSION => Err(number.error(format_args!(
            "this proof is in version {} of the format, but this zxp reads up to version {VERSION}: it needs a newer zxp",
            { number }.word()
        ))),
        version => line.finish().map(|()| version),
    }
}

fn read_name(line: &mut Scanner<'_>) -> Result<Name, Diagnostics> {
    let start = *line;
    match line.word() {
        "" => Err(start.expected("a vertex")),
        name => Ok(Name::new(name)),
    }
}
