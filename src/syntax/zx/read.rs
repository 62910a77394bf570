//! Reads the statements of a diagram. `grammar/diagram.pest` defines them, and a test holds this reader to it.

use std::fmt::Display;
use std::ops::Range;
use std::sync::Arc;

use super::RESERVED;
use super::builder::{Builder, Mention, Role};
use super::cursor::{Cursor, Numeral, statements};
use crate::algebra::{NotAnOddPrime, Prime, Scalar, ScalarError, Zp};
use crate::diagram::{Diagram, EdgeKind, Phase, VertexKind};
use crate::limits::{Limit, LimitExceeded, Limits};
use crate::syntax::spelling::{box_help, dash_help, labels_help, last_word};
use crate::syntax::{Diagnostic, Diagnostics, Expressions, Report, Source, Span, found};

/// Reads a whole source as a diagram. `prime` stands in for a missing `prime` statement.
///
/// Vertex ids go to the inputs, the outputs, and then the other vertices in the order declared.
pub(crate) fn read_diagram(
    source: &Arc<Source>,
    prime: Option<Prime>,
    limits: &Limits,
) -> Result<Diagram, Diagnostics> {
    read_diagram_at(&Span::new(source, 0..source.text.len()), prime, limits)
}

/// Reads part of a source as a diagram.
pub(crate) fn read_diagram_at(span: &Span, prime: Option<Prime>, limits: &Limits) -> Result<Diagram, Diagnostics> {
    read_diagram_with(span, prime, limits, None)
}

/// As [`read_diagram_at`]. With somewhere to put `expressions`, it takes symbols too.
pub(crate) fn read_diagram_with(
    span: &Span,
    prime: Option<Prime>,
    limits: &Limits,
    expressions: Option<&Expressions>,
) -> Result<Diagram, Diagnostics> {
    let mut report = Report::default();
    let prime = find_prime(span, prime, expressions, &mut report);
    let mut reader = StatementReader {
        source: &span.source,
        limits,
        prime,
        expressions,
        bundles: Vec::new(),
        scalar: Scalar::ONE,
        mixed: false,
        listed: [false; 2],
        builder: Builder::new(&span.source, limits),
        report,
    };
    for statement in statements(&span.source.text, span.range.clone()) {
        match reader.statement(statement) {
            Ok(()) => {}
            Err(Rejection::Statement(error)) => {
                reader.report.add(error);
                reader.builder.excuse(statement.range());
            }
            Err(Rejection::Limit(exceeded)) => {
                reader.report.add(reader.error(statement.range(), exceeded).limited(exceeded.limit));
                return Err(reader.report.into_diagnostics());
            }
        }
        if reader.report.is_full() {
            break;
        }
    }
    reader.builder.check(&mut reader.report);
    let Some(prime) = prime.filter(|_| reader.report.is_empty()) else {
        return Err(reader.report.into_diagnostics());
    };
    let mut diagram = Diagram::empty(prime);
    diagram.set_scalar(reader.scalar);
    if reader.mixed {
        diagram.make_mixed();
    }
    let id = reader.builder.build(&mut diagram);
    if let Some(expressions) = expressions {
        expressions.written.borrow_mut().bundles.extend(reader.bundles.into_iter().map(|(ends, n)| (ends.map(&id), n)));
    }
    Ok(diagram)
}

/// Labels are reduced as they are read, so the prime is found first. `None` has been reported.
fn find_prime(
    span: &Span,
    given: Option<Prime>,
    expressions: Option<&Expressions>,
    report: &mut Report,
) -> Option<Prime> {
    let error = |range, message: &dyn Display| Diagnostic::new(&Span::new(&span.source, range), message);
    let (mut written, mut says_any) = (None, false);
    let all = statements(&span.source.text, span.range.clone());
    for mut cursor in all.filter(|cursor| cursor.rest.starts_with("prime") && cursor.word() == "prime") {
        cursor.skip("prime");
        if cursor.rest == "p" && expressions.is_some() {
            says_any = true;
            continue;
        }
        if cursor.is_done() || !cursor.rest.bytes().all(|byte| byte.is_ascii_digit()) {
            report.add(error(cursor.range(), &"`prime` takes one number, as in `prime 5`, or `p`"));
            return None;
        }
        match (cursor.rest.parse().map_or(Err(NotAnOddPrime::TooLarge), Prime::new), written, given) {
            (Err(cause), ..) => report.add(error(cursor.range(), &cause)),
            (Ok(prime), Some(earlier), _) if prime != earlier => {
                report
                    .add(error(cursor.range(), &format_args!("the prime is given twice, as {earlier} and as {prime}")));
            }
            (Ok(prime), _, Some(given)) if prime != given => {
                report.add(error(
                    cursor.range(),
                    &format_args!("the diagram has prime {prime}, but {given} was asked for"),
                ));
            }
            (Ok(prime), ..) => written = Some(prime),
        }
        if !report.is_empty() {
            return None;
        }
    }
    let prime = expressions.map_or(written.or(given), |expressions| expressions.prime(written.or(given), says_any));
    if prime.is_none() {
        let missing = error(span.range.start..span.range.start, &"the diagram has no prime");
        report.add(missing.with_help("add a statement such as `prime 5`; for a diagram file, `--prime 5` will do"));
    }
    prime
}

enum Rejection {
    /// Reading goes on at the next statement.
    Statement(Diagnostic),
    Limit(LimitExceeded),
}

impl From<Diagnostic> for Rejection {
    fn from(error: Diagnostic) -> Rejection {
        Rejection::Statement(error)
    }
}

impl From<LimitExceeded> for Rejection {
    fn from(exceeded: LimitExceeded) -> Rejection {
        Rejection::Limit(exceeded)
    }
}

struct StatementReader<'t> {
    source: &'t Arc<Source>,
    limits: &'t Limits,
    /// Without it, reading goes on only to find more errors.
    prime: Option<Prime>,
    expressions: Option<&'t Expressions>,
    /// The edges whose number is an expression.
    bundles: Vec<([Mention; 2], Span)>,
    scalar: Scalar,
    mixed: bool,
    /// Whether `inputs` and `outputs` have been met.
    listed: [bool; 2],
    builder: Builder<'t>,
    report: Report,
}

impl<'t> StatementReader<'t> {
    fn statement(&mut self, mut cursor: Cursor<'t>) -> Result<(), Rejection> {
        let whole = cursor;
        let word = cursor.word();
        if self.sets_aside(word, cursor) {
            return Ok(());
        }
        if !matches!(word, "prime" | "inputs" | "outputs" | "scalar" | "mixed" | "empty") {
            return self.chain(cursor);
        }
        cursor.advance(word.len());
        match word {
            "prime" => Ok(()),
            _ if cursor.rest.starts_with(':') || cursor.rest.starts_with("--") => Err(self.bad_vertex(whole).into()),
            "inputs" => self.boundaries(whole, cursor, Role::Input),
            "outputs" => self.boundaries(whole, cursor, Role::Output),
            "scalar" => Ok(self.scalar(cursor)?),
            _ if !cursor.is_done() => Err(self.expected("the end of the statement", cursor).into()),
            _ => {
                self.mixed |= word == "mixed";
                Ok(())
            }
        }
    }

    fn boundaries(&mut self, whole: Cursor<'t>, mut cursor: Cursor<'t>, role: Role) -> Result<(), Rejection> {
        if std::mem::replace(&mut self.listed[role as usize], true) {
            let error = self.error(whole.range(), format_args!("there is a second `{}` statement", whole.word()));
            return Err(error.with_help("the order of statements does not matter, so list them all in one").into());
        }
        while !cursor.is_done() {
            let start = cursor.start;
            let Some(name) = cursor.name() else {
                let other =
                    || self.expected("a boundary's name", cursor).with_help("put only spaces between the names");
                return Err(self.reserved(cursor).unwrap_or_else(other).into());
            };
            let vertex = self.builder.mention(name, start)?;
            self.declare(vertex, VertexKind::Boundary, role, start);
        }
        Ok(())
    }

    fn declare(&mut self, vertex: Mention, kind: VertexKind, role: Role, start: usize) {
        if !self.report.is_full() {
            self.builder.declare(vertex, kind, role, start, &mut self.report);
        }
    }

    fn chain(&mut self, mut cursor: Cursor<'t>) -> Result<(), Rejection> {
        let mut previous = self.element(&mut cursor)?;
        while !cursor.is_done() {
            let at = cursor;
            let edge = self.edge(&mut cursor).ok_or_else(|| self.bad_edge(at))?;
            let span = cursor.since(at);
            let next = self.element(&mut cursor)?;
            self.join(edge, span, [previous, next])?;
            previous = next;
        }
        Ok(())
    }

    fn element(&mut self, cursor: &mut Cursor<'t>) -> Result<Mention, Rejection> {
        let whole = *cursor;
        let name = cursor.name();
        if let Some(name) = name.filter(|_| !cursor.skip(":")) {
            return Ok(self.builder.mention(name, whole.start)?);
        }
        let (at, word) = (*cursor, cursor.word());
        cursor.advance(word.len());
        let kind = match word {
            _ if name.is_none() && cursor.rest.starts_with(':') => return Err(self.bad_vertex(whole).into()),
            "Z" => VertexKind::Z(self.phase(cursor).ok_or_else(|| self.bad_labels(at))?),
            "X" => VertexKind::X(self.phase(cursor).ok_or_else(|| self.bad_labels(at))?),
            "ground" => VertexKind::Ground,
            "star" => VertexKind::Star,
            "wire" => VertexKind::Wire,
            _ if name.is_none() => return Err(self.bad_vertex(whole).into()),
            _ => {
                let help = "the kinds are `Z`, `X`, `ground`, `star` and `wire`";
                return Err(self.expected("a kind", at).with_help(help).or_better(box_help(word)).into());
            }
        };
        let vertex = self.builder.mention(name.unwrap_or(""), whole.start)?;
        self.declare(vertex, kind, Role::Inner, whole.start);
        Ok(vertex)
    }

    fn phase(&self, cursor: &mut Cursor<'t>) -> Option<Phase> {
        if !cursor.skip("(") {
            return Some(Phase::ZERO);
        }
        Some(Phase { a: self.label(cursor, &[","])?, b: self.label(cursor, &[")"])? })
    }

    fn join(&mut self, edge: ScannedEdge<'t>, span: Range<usize>, [u, v]: [Mention; 2]) -> Result<(), Rejection> {
        match edge {
            ScannedEdge::Plain => self.builder.join([u, v], EdgeKind::Plain, 1)?,
            ScannedEdge::H(weight) => self.builder.join([u, v], EdgeKind::H(weight), 1)?,
            ScannedEdge::E(weight) => {
                self.builder.join([u, v], EdgeKind::H(weight), 1)?;
                self.scalar = Scalar::root_p(self.scalar.powers().map_or(0, |powers| powers.2) + 1);
            }
            ScannedEdge::Counted(wires) => self.bundles.push(([u, v], wires)),
            ScannedEdge::Bundle(Numeral { negative, digits }) => {
                let copies = digits.parse().unwrap_or(u64::MAX);
                if negative && copies > 0 {
                    return Err(self.error(span, "the number of parallel wires cannot be negative").into());
                }
                self.limits.check(Limit::ParallelWires, copies)?;
                self.builder.join([u, v], EdgeKind::Plain, copies)?;
            }
            ScannedEdge::Multiplier { weight, forwards } => {
                let (from, to) = if forwards { (u, v) } else { (v, u) };
                let point = self.builder.mention("", span.start)?;
                self.declare(point, VertexKind::Wire, Role::Inner, span.start);
                let minus_one = self.number(Numeral { negative: true, ..Numeral::ONE });
                self.builder.join([from, point], EdgeKind::H(weight), 1)?;
                self.builder.join([point, to], EdgeKind::H(minus_one), 1)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn number(&self, Numeral { negative, digits }: Numeral<'_>) -> Zp {
        let Some(prime) = self.prime else { return Zp::ZERO };
        let magnitude = prime.element_of_digits(digits);
        if negative { prime.neg(magnitude) } else { magnitude }
    }

    fn scalar(&mut self, mut cursor: Cursor<'t>) -> Result<(), Diagnostic> {
        let mut sign = if cursor.skip("-") { Scalar::MINUS_ONE } else { Scalar::ONE };
        loop {
            let (at, base) = (cursor, cursor.word());
            cursor.advance(base.len());
            let is_root = base == "sqrt" && ["(", "p", ")"].iter().all(|part| cursor.skip(part));
            if !is_root && !matches!(base, "0" | "1" | "i" | "omega" | "p") {
                return Err(self.expected("a factor", at).with_help(
                    "the factors are `0`, `1`, `i`, `omega`, `sqrt(p)` and `p`, each with an optional integer power",
                ));
            }
            let power = match cursor.skip("^") {
                true if cursor.rest.starts_with('(') => cursor.bracketed(""),
                true => cursor.integer(&[]),
                false => Some(Numeral::ONE),
            };
            let Some(power) = power else {
                let length = at.rest.split('*').next().unwrap_or("").trim_end().len();
                return Err(self.error(at.start..at.start + length, "the power of a factor must be an integer"));
            };
            if let Some(prime) = self.prime {
                if base == "i" && !prime.has_i() {
                    let message = format!("`i` is a scalar only when p is 3 mod 4, and p is {prime}");
                    return Err(self.error(cursor.since(at), message));
                }
                let product = factor(base, power, prime).and_then(|x| x.mul(sign, prime)?.mul(self.scalar, prime));
                self.scalar = product.map_err(|cause| self.error(cursor.since(at), cause))?;
                sign = Scalar::ONE;
            }
            if cursor.is_done() {
                return Ok(());
            }
            if !cursor.skip("*") {
                return Err(self.expected("`*` or the end of the statement", cursor));
            }
        }
    }

    fn bad_labels(&self, spider: Cursor<'t>) -> Diagnostic {
        let end = spider.rest.find(')').map_or(spider.range().end, |at| spider.start + at + 1);
        let message = format!("a spider's labels are two numbers or formulas, as in `{}(1, 0)`", spider.word());
        self.error(spider.start..end, message).or_better(labels_help(spider.rest))
    }

    fn bad_edge(&self, at: Cursor<'t>) -> Diagnostic {
        let help = "the edges are `--`, `-H-`, `-H(w)-`, `-M(w)->`, `<-M(w)-` and `-[n]-`";
        let error = self.expected("an edge", at).with_help(dash_help(at.rest).unwrap_or(help));
        let error = error.or_better(labels_help(at.rest.trim_start_matches(['<', '-'])));
        error.or_better(box_help(last_word(&self.source.text[..at.start])).filter(|_| at.rest.starts_with('(')))
    }

    fn bad_vertex(&self, cursor: Cursor<'t>) -> Diagnostic {
        self.reserved(cursor).unwrap_or_else(|| self.expected("a vertex", cursor))
    }

    fn reserved(&self, cursor: Cursor<'_>) -> Option<Diagnostic> {
        let word = Some(cursor.word()).filter(|word| RESERVED.contains(word))?;
        Some(
            self.error(
                cursor.start..cursor.start + word.len(),
                format_args!("`{word}` is reserved and cannot be a name"),
            ),
        )
    }

    fn expected(&self, what: &str, cursor: Cursor<'_>) -> Diagnostic {
        let (length, found) = found(cursor.rest).unwrap_or((0, "the end of the statement".to_owned()));
        self.error(cursor.start..cursor.start + length, format_args!("expected {what}, found {found}"))
    }

    fn error(&self, range: Range<usize>, message: impl Display) -> Diagnostic {
        Diagnostic::new(&Span::new(self.source, range), message)
    }
}

/// An edge as it is written.
enum ScannedEdge<'t> {
    Plain,
    H(Zp),
    E(Zp),
    Multiplier { weight: Zp, forwards: bool },
    Bundle(Numeral<'t>),
    Counted(Span),
}

/// The parts that may be expressions.
impl<'t> StatementReader<'t> {
    /// Takes a `where` statement, and a `scalar` one, if symbols are being read. A vertex may be called `where`.
    #[inline]
    fn sets_aside(&self, word: &str, mut cursor: Cursor<'t>) -> bool {
        let Some(expressions) = self.expressions else { return false };
        cursor.advance(word.len());
        let is_chain = cursor.is_done() || cursor.rest.starts_with(':') || cursor.rest.starts_with("--");
        let (span, mut written) = (Span::new(self.source, cursor.range()), expressions.written.borrow_mut());
        let compares = || cursor.rest.replace("<-M", "").replace("->", "").contains(['=', '<', '>']);
        match word {
            "scalar" if !is_chain => written.scalars.push(span),
            "where" if !is_chain && (compares() || !cursor.rest.starts_with(['-', '<'])) => written.guards.push(span),
            _ => return false,
        }
        true
    }

    /// Takes a label and then each of the closers.
    #[inline]
    fn label(&self, cursor: &mut Cursor<'t>, closers: &[&str]) -> Option<Zp> {
        let Some(expressions) = self.expressions else { return cursor.integer(closers).map(|n| self.number(n)) };
        cursor.skip("+");
        let span = Span::new(self.source, cursor.expression(closers)?);
        Some(expressions.label(span))
    }

    fn edge(&self, cursor: &mut Cursor<'t>) -> Option<ScannedEdge<'t>> {
        let weight = |cursor: &mut Cursor<'t>, closer| cursor.skip("(").then(|| self.label(cursor, &[")", closer]))?;
        Some(match ["--", "-H", "-M", "<-M", "-[", "-E"].into_iter().find(|opener| cursor.skip(opener))? {
            "--" => ScannedEdge::Plain,
            "-H" => ScannedEdge::H(if cursor.skip("-") { Zp::ONE } else { weight(cursor, "-")? }),
            "-E" => ScannedEdge::E(self.expressions.and(weight(cursor, "-"))?),
            "-M" => ScannedEdge::Multiplier { weight: weight(cursor, "->")?, forwards: true },
            "<-M" => ScannedEdge::Multiplier { weight: weight(cursor, "-")?, forwards: false },
            _ if self.expressions.is_some() && cursor.clone().integer(&["]-"]).is_none() => {
                ScannedEdge::Counted(Span::new(self.source, cursor.expression(&["]-"])?))
            }
            _ => ScannedEdge::Bundle(cursor.integer(&["]-"])?),
        })
    }
}

/// Exponents of any length count only as far as the base's order.
fn factor(base: &str, Numeral { negative, digits }: Numeral<'_>, prime: Prime) -> Result<Scalar, ScalarError> {
    let (base, exponent) = match base {
        "0" => (Scalar::ZERO, Some(digits.bytes().any(|digit| digit != b'0').into())),
        "1" => (Scalar::ONE, Some(1)),
        "i" => (Scalar::I, digits[digits.len().saturating_sub(2)..].parse().ok()),
        "omega" => (Scalar::omega(Zp::ONE), Some(prime.element_of_digits(digits).value().into())),
        "sqrt" => (Scalar::ROOT_P, digits.parse().ok()),
        _ => (Scalar::root_p(2), digits.parse().ok()),
    };
    let exponent: i64 = exponent.ok_or(ScalarError::Overflow)?;
    base.pow(if negative { -exponent } else { exponent }, prime)
}
