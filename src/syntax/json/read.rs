//! Reads the JSON form. Values stay slices of the text, so each has a place and an integer may have any length.

use std::fmt::{self, Display};
use std::sync::Arc;

use hashbrown::HashMap;
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::{FORMAT, VERSION};
use crate::algebra::{NotAnOddPrime, Prime, Scalar, ScalarError, Zp};
use crate::diagram::{Diagram, EdgeKind, Name, Phase, VertexId, VertexKind};
use crate::limits::{Limit, Limits};
use crate::syntax::{Diagnostic, Diagnostics, Expressions, Report, Source, Span, is_name, wrong_legs};

type Json<'t> = &'t RawValue;

const KEYS: [&str; 10] =
    ["format", "version", "prime", "mixed", "scalar", "inputs", "outputs", "vertices", "edges", "where"];

/// `given` stands in for a missing prime. With somewhere to put `expressions`, it takes symbols too.
pub(crate) fn read(
    source: &Arc<Source>,
    given: Option<Prime>,
    limits: &Limits,
    expressions: Option<&Expressions>,
) -> Result<Diagram, Diagnostics> {
    let text = Text(source, expressions);
    let whole = serde_json::from_str(&source.text).map_err(|error| text.syntax_error(&error))?;
    text.check_version(whole)?;
    let [_, _, prime, mixed, scalar, inputs, outputs, vertices, edges, guards] = text.object(whole, KEYS)?;
    let prime = text.prime(whole, prime, given)?;
    let [inputs, outputs, vertices, edges] = [inputs, outputs, vertices, edges].map(|list| text.optional_list(list));
    let (inputs, outputs, vertices, edges) = (inputs?, outputs?, vertices?, edges?);
    limits
        .check(Limit::Vertices, (inputs.len() + outputs.len() + vertices.len()) as u64)
        .and_then(|()| limits.check(Limit::Edges, edges.len() as u64))
        .map_err(|exceeded| text.error(whole, exceeded).limited(exceeded.limit))?;

    let mut builder = Builder { text, diagram: Diagram::empty(prime), ids: HashMap::new(), declared: Vec::new() };
    let mut report = Report::default();
    if mixed.and_then(|mixed| report.take(text.typed(mixed, "`true` or `false`"))) == Some(true) {
        builder.diagram.make_mixed();
    }
    if let Some(scalar) = scalar.and_then(|scalar| report.take(text.scalar(scalar, prime))) {
        builder.diagram.set_scalar(scalar);
    }
    each(text.optional_list(guards)?, &mut report, |guard| {
        let (span, expressions) =
            text.expression(guard).ok_or_else(|| text.error(guard, "expected a guard in quotes"))?;
        expressions.written.borrow_mut().guards.push(span);
        Ok(())
    });
    each(inputs, &mut report, |name| builder.declare(name, Diagram::add_input));
    each(outputs, &mut report, |name| builder.declare(name, Diagram::add_output));
    each(vertices, &mut report, |vertex| builder.vertex(vertex));
    // After a fault, undeclared names and missing legs may be only its echoes.
    if report.is_empty() {
        each(edges, &mut report, |edge| builder.edge(edge));
    }
    if report.is_empty() {
        each(builder.diagram.vertices(), &mut report, |(vertex, kind)| builder.check_legs(vertex, kind));
    }
    report.finish(builder.diagram)
}

fn each<T>(items: impl IntoIterator<Item = T>, report: &mut Report, mut take: impl FnMut(T) -> Result<(), Diagnostic>) {
    for item in items {
        if report.is_full() {
            return;
        }
        report.take(take(item));
    }
}

struct Builder<'t> {
    text: Text<'t>,
    diagram: Diagram,
    ids: HashMap<String, VertexId>,
    /// Each vertex's name as written, and its legs so far.
    declared: Vec<(Json<'t>, usize)>,
}

impl<'t> Builder<'t> {
    fn declare(&mut self, at: Json<'t>, add: impl FnOnce(&mut Diagram, Name) -> VertexId) -> Result<(), Diagnostic> {
        let name: String = self.text.typed(at, "a name in quotes")?;
        if !is_name(&name) {
            return Err(self.text.error(at, "a name is letters, digits and `_`, and is not a kind or a keyword"));
        }
        if self.ids.contains_key(&name) {
            return Err(self.text.error(at, format_args!("`{name}` is declared twice")));
        }
        let vertex = add(&mut self.diagram, Name::new(&name));
        self.ids.insert(name, vertex);
        self.declared.push((at, 0));
        Ok(())
    }

    fn vertex(&mut self, vertex: Json<'t>) -> Result<(), Diagnostic> {
        let (text, prime) = (self.text, self.diagram.prime());
        let [name, kind, labels] = text.object(vertex, ["name", "kind", "phase"])?;
        let (name, kind) = (text.required(vertex, "name", name)?, text.required(vertex, "kind", kind)?);
        let mut phase = Phase::ZERO;
        if let Some(labels) = labels {
            let [a, b] = text.typed(labels, "a list of two integers")?;
            phase = Phase { a: text.label(a, prime)?, b: text.label(b, prime)? };
        }
        let kind = match text.typed::<String>(kind, "a kind in quotes")?.as_str() {
            "Z" => VertexKind::Z(phase),
            "X" => VertexKind::X(phase),
            "ground" | "star" | "wire" if labels.is_some() => return Err(text.error(kind, "only a spider has a phase")),
            "ground" => VertexKind::Ground,
            "star" => VertexKind::Star,
            "wire" => VertexKind::Wire,
            _ => return Err(text.error(kind, "a vertex's kind is `Z`, `X`, `ground`, `star` or `wire`")),
        };
        self.declare(name, |diagram, name| diagram.add_named(kind, name))
    }

    fn edge(&mut self, edge: Json<'t>) -> Result<(), Diagnostic> {
        let text = self.text;
        let [ends, kind, weight, count] = text.object(edge, ["ends", "kind", "weight", "count"])?;
        let kind_name = kind.map(|kind| text.typed::<String>(kind, "a kind in quotes")).transpose()?;
        let kind = match (kind_name.as_deref().unwrap_or("plain"), weight) {
            ("plain", None) => EdgeKind::Plain,
            ("plain", Some(weight)) => return Err(text.error(weight, "only an edge of kind `H` has a weight")),
            ("H", None) => EdgeKind::H(Zp::ONE),
            ("H", Some(weight)) => EdgeKind::H(text.label(weight, self.diagram.prime())?),
            _ => return Err(text.error(kind.unwrap_or(edge), "an edge's kind is `plain` or `H`")),
        };
        let [u, v] = text.typed(text.required(edge, "ends", ends)?, "a list of two names")?;
        let (u, v) = (self.end(u)?, self.end(v)?);
        let Some(count) = count else {
            self.diagram.add_edge(u, v, kind);
            return Ok(());
        };
        let wires = text.expression(count).filter(|_| kind == EdgeKind::Plain);
        let (span, expressions) =
            wires.ok_or_else(|| text.error(count, "`count` is a formula in quotes, on a plain edge"))?;
        expressions.written.borrow_mut().bundles.push(([u, v], span));
        Ok(())
    }

    fn end(&mut self, at: Json<'t>) -> Result<VertexId, Diagnostic> {
        let name: String = self.text.typed(at, "a name in quotes")?;
        let undeclared = || self.text.error(at, format_args!("`{}` is not declared", name.escape_debug()));
        let vertex = *self.ids.get(&name).ok_or_else(undeclared)?;
        self.declared[vertex.index()].1 += 1;
        Ok(vertex)
    }

    fn check_legs(&self, vertex: VertexId, kind: VertexKind) -> Result<(), Diagnostic> {
        let (at, legs) = self.declared[vertex.index()];
        if kind.arity().is_none_or(|arity| arity == legs) {
            return Ok(());
        }
        let name = self.diagram.name(vertex).to_string();
        let message = match (kind, legs) {
            (VertexKind::Boundary, 0) => format!("the boundary `{name}` has no edge; it needs exactly one"),
            (VertexKind::Boundary, _) => format!("the boundary `{name}` has {legs} edges; it needs exactly one"),
            _ => wrong_legs(kind, &name, legs),
        };
        Err(self.text.error(at, message))
    }
}

#[derive(Clone, Copy)]
struct Text<'t>(&'t Arc<Source>, Option<&'t Expressions>);

impl<'t> Text<'t> {
    /// Comes before any other check, since a newer version may have other keys.
    fn check_version(self, whole: Json<'t>) -> Result<(), Diagnostic> {
        let Entries(entries) = self.typed(whole, "an object")?;
        let get = |key: &str| entries.iter().find(|entry| self.is(entry.0, key)).map(|entry| entry.1);
        if !get("format").is_some_and(|format| self.is(format, FORMAT)) {
            let message = format!("this JSON is not a diagram: it lacks `\"format\": \"{FORMAT}\"`");
            return Err(self.error(get("format").unwrap_or(whole), message));
        }
        let version = self.required(whole, "version", get("version"))?;
        let (negative, digits) = self.integer(version)?;
        match digits.parse() {
            _ if negative || digits == "0" => Err(self.error(version, "versions count from 1")),
            Ok(VERSION) => Ok(()),
            _ => Err(self
                .error(version, format_args!("this is version {digits} of the JSON form, from a newer zxp"))
                .with_help(format_args!("this zxp reads version {VERSION}; upgrade it"))),
        }
    }

    fn prime(self, whole: Json<'t>, written: Option<Json<'t>>, given: Option<Prime>) -> Result<Prime, Diagnostic> {
        let says_any = self.1.is_some() && written.is_some_and(|written| self.is(written, "p"));
        let named =
            written.filter(|_| !says_any).map(|written| self.named_prime(written, given)).transpose()?.or(given);
        let missing =
            || self.error(whole, "the diagram has no prime").with_help("add `\"prime\": 5`, or pass `--prime 5`");
        self.1.map_or(named, |expressions| expressions.prime(named, says_any)).ok_or_else(missing)
    }

    /// The inside of a string, if symbols are being read.
    fn expression(self, value: Json<'t>) -> Option<(Span, &'t Expressions)> {
        let expressions = self.1?;
        let (text, start) = (serde_json::from_str::<String>(value.get()).ok()?, self.start(value) + 1);
        let span = if value.get().contains('\\') {
            let line = text.replace(['\n', '\r'], " ");
            Span::new(&Source::new(&self.0.name, line), 0..text.len())
        } else {
            Span::new(self.0, start..start + text.len())
        };
        Some((span, expressions))
    }

    fn named_prime(self, written: Json<'t>, given: Option<Prime>) -> Result<Prime, Diagnostic> {
        let (false, digits) = self.integer(written)? else {
            return Err(self.error(written, "the dimension must be an odd prime, and cannot be negative"));
        };
        match (digits.parse().map_or(Err(NotAnOddPrime::TooLarge), Prime::new), given) {
            (Err(cause), _) => Err(self.error(written, cause)),
            (Ok(prime), Some(given)) if prime != given => {
                Err(self.error(written, format_args!("the diagram has prime {prime}, but {given} was asked for")))
            }
            (Ok(prime), _) => Ok(prime),
        }
    }

    fn scalar(self, scalar: Json<'t>, prime: Prime) -> Result<Scalar, Diagnostic> {
        if let Some((span, expressions)) = self.expression(scalar) {
            expressions.written.borrow_mut().scalars.push(span);
            return Ok(Scalar::ONE);
        }
        match scalar.get() {
            "0" | "0.0" => return Ok(Scalar::ZERO),
            "1" | "1.0" => return Ok(Scalar::ONE),
            other if !other.starts_with('{') => {
                return Err(self.error(scalar, "a scalar is 0, 1 or an object of the powers `i`, `omega` and `sqrt_p`"));
            }
            _ => {}
        }
        let [i, omega, root_p] = self.object(scalar, ["i", "omega", "sqrt_p"])?;
        let (negative, digits) = i.map_or(Ok((false, "0")), |i| self.integer(i))?;
        let turns = digits.bytes().fold(0, |n, digit| (n * 10 + digit - b'0') % 4);
        if turns % 2 == 1 && !prime.has_i() {
            let message = format!("`i` is a scalar only when p is 3 mod 4, and p is {prime}");
            return Err(self.error(i.unwrap_or(scalar), message));
        }
        let omega = omega.map_or(Ok(Zp::ZERO), |omega| self.label(omega, prime))?;
        let phase = Scalar::new(if negative { 4 - turns } else { turns }, omega, 0);
        let (negative, digits) = root_p.map_or(Ok((false, "0")), |power| self.integer(power))?;
        let power = digits.parse::<i64>().map_err(|_| ScalarError::Overflow);
        power
            .and_then(|power| phase.mul(Scalar::root_p(if negative { -power } else { power }), prime))
            .map_err(|cause| self.error(root_p.unwrap_or(scalar), cause))
    }

    fn label(self, value: Json<'t>, prime: Prime) -> Result<Zp, Diagnostic> {
        if let Some((span, expressions)) = self.expression(value) {
            return Ok(expressions.label(span));
        }
        let (negative, digits) = self.integer(value)?;
        let magnitude = prime.element_of_digits(digits);
        Ok(if negative { prime.neg(magnitude) } else { magnitude })
    }

    /// Whether it is negative, and its digits. `2.0` is an integer, as some writers know no other kind.
    fn integer(self, value: Json<'t>) -> Result<(bool, &'t str), Diagnostic> {
        let (whole, fraction) = value.get().split_once('.').unwrap_or((value.get(), ""));
        let digits = whole.strip_prefix('-').unwrap_or(whole);
        if digits.bytes().all(|digit| digit.is_ascii_digit()) && fraction.bytes().all(|digit| digit == b'0') {
            Ok((whole.starts_with('-'), digits))
        } else {
            Err(self.error(value, "expected an integer, in digits and without quotes"))
        }
    }

    /// The values of the keys, which are all that the object may have.
    fn object<const N: usize>(self, object: Json<'t>, keys: [&str; N]) -> Result<[Option<Json<'t>>; N], Diagnostic> {
        let Entries(entries) = self.typed(object, "an object")?;
        let mut values = [None; N];
        for (key, value) in entries {
            let Some(index) = keys.iter().position(|known| self.is(key, known)) else {
                let error = self.error(key, "this key is not known here");
                let help = format!("the keys are {}", keys.join(", "));
                return Err(error.with_help(help).suggesting(key.get().trim_matches('"'), keys));
            };
            if values[index].replace(value).is_some() {
                return Err(self.error(key, format_args!("the key `{}` is given twice", keys[index])));
            }
        }
        Ok(values)
    }

    /// Whether the value is that string, however it is escaped.
    fn is(self, value: Json<'t>, string: &str) -> bool {
        let written = value.get();
        if written.contains('\\') {
            return serde_json::from_str::<String>(written).is_ok_and(|unescaped| unescaped == string);
        }
        written.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) == Some(string)
    }

    fn optional_list(self, list: Option<Json<'t>>) -> Result<Vec<Json<'t>>, Diagnostic> {
        list.map_or(Ok(Vec::new()), |list| self.typed(list, "a list"))
    }

    fn required(self, object: Json<'t>, key: &str, value: Option<Json<'t>>) -> Result<Json<'t>, Diagnostic> {
        value.ok_or_else(|| self.error(object, format_args!("this object needs the key `{key}`")))
    }

    fn typed<T: Deserialize<'t>>(self, value: Json<'t>, what: &str) -> Result<T, Diagnostic> {
        serde_json::from_str(value.get()).map_err(|_| self.error(value, format_args!("expected {what}")))
    }

    fn start(self, value: Json<'t>) -> usize {
        value.get().as_ptr().addr().saturating_sub(self.0.text.as_ptr().addr())
    }

    fn error(self, at: Json<'t>, message: impl Display) -> Diagnostic {
        let start = self.start(at);
        Diagnostic::new(&Span::new(self.0, start..start + at.get().len()), message)
    }

    fn syntax_error(self, error: &serde_json::Error) -> Diagnostic {
        let text = &*self.0.text;
        let line_start: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let byte = (line_start + error.column().saturating_sub(1)).min(text.len());
        let at = (0..=byte).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
        let message = error.to_string();
        let cause =
            message.split(" at line ").next().unwrap_or("").replace("EOF while parsing", "the file ends inside");
        Diagnostic::new(&Span::new(self.0, at..at), format_args!("this is not valid JSON: {cause}"))
    }
}

/// An object's keys and values in order, with repeats.
struct Entries<'t>(Vec<(Json<'t>, Json<'t>)>);

impl<'t> Deserialize<'t> for Entries<'t> {
    fn deserialize<D: Deserializer<'t>>(deserializer: D) -> Result<Entries<'t>, D::Error> {
        deserializer.deserialize_map(Entries(Vec::new()))
    }
}

impl<'t> Visitor<'t> for Entries<'t> {
    type Value = Entries<'t>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'t>>(mut self, mut map: A) -> Result<Entries<'t>, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}
