//! Reads one side's statements into vertices and edges, as they are written.

use hashbrown::{HashMap, HashSet};
use indexmap::IndexMap;

use super::Checked;
use super::table::{Loop, Mode, Table, own_copy};
use crate::rule::{EndId, Index, Label, Link, NodeKind, Pattern, RestId, ScalarExpr, Scope};
use crate::syntax::pattern::{Connector, Element, Kind, Side, Statement, StatementKind, WrittenEdge};
use crate::syntax::script::{Expr, Ident};
use crate::syntax::{Diagnostic, Report, Span, box_help};

/// A vertex of a draft, by order of first mention.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct DraftId(pub usize);

pub(super) struct DraftVertex<'s> {
    pub name: Option<&'s Ident>,
    pub scope: Scope,
    pub kind: NodeKind,
    pub span: &'s Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DraftTerminal {
    Vertex(DraftId, Index),
    End(EndId, Index),
}

pub(super) struct DraftEdge<'s> {
    pub scope: Scope,
    pub ends: [DraftTerminal; 2],
    /// `E` stands for `Phase` too.
    pub link: Link,
    pub span: &'s Span,
}

/// A side's open ends and rests, each with its one place.
#[derive(Debug, Default)]
pub(super) struct Interface(IndexMap<String, Span>);

impl Interface {
    fn add(&mut self, name: &Ident) -> Checked<()> {
        if self.0.insert(name.text.clone(), name.span.clone()).is_none() {
            return Ok(());
        }
        Err(Diagnostic::new(&name.span, format_args!("the open end `{}` is used twice on one side", name.text))
            .with_help("a name with no kind is an open end, which has exactly one edge")
            .or_better(box_help(&name.text)))
    }

    pub fn missing_from<'i>(&'i self, other: &'i Interface) -> impl Iterator<Item = &'i String> {
        self.0.keys().filter(|name| !other.0.contains_key(*name))
    }

    pub fn compare(&self, other: &Interface, complaint: &str, report: &mut Report) {
        for name in self.missing_from(other).take(Report::CAPACITY) {
            let error = Diagnostic::new(&self.0[name], format_args!("the open end `{name}` is {complaint}"));
            report.add(error.with_help("both sides need the same open ends; a vertex needs a kind"));
        }
    }
}

pub(super) struct Draft<'s> {
    pub table: &'s mut Table,
    pub vertices: Vec<DraftVertex<'s>>,
    /// The vertices in the order declared.
    pub order: Vec<DraftId>,
    pub edges: Vec<DraftEdge<'s>>,
    pub rests: Vec<(DraftId, RestId, &'s Span)>,
    pub scalars: Vec<(Scope, ScalarExpr)>,
    /// The names that this side gives a kind somewhere.
    kinded: HashSet<&'s str>,
    slots: HashMap<&'s str, DraftId>,
    interface: Interface,
}

/// What an element of a chain stands for. An open end is resolved by the edge that reaches it.
#[derive(Clone, Copy)]
enum Operand<'s> {
    Vertex(DraftId, Index),
    Open(&'s Ident, &'s Element),
}

impl<'s> Draft<'s> {
    /// `None` when there are errors, which are in the report.
    pub fn compile(side: &'s Side, table: &'s mut Table, report: &mut Report) -> Option<(Pattern, Interface)> {
        let mut draft = Draft {
            table,
            vertices: Vec::new(),
            order: Vec::new(),
            edges: Vec::new(),
            rests: Vec::new(),
            scalars: Vec::new(),
            kinded: HashSet::new(),
            slots: HashMap::new(),
            interface: Interface::default(),
        };
        draft.find_kinds(side);
        draft.statements(side, &Loop::NONE, report)?;
        let interface = std::mem::take(&mut draft.interface);
        Some((draft.into_pattern(report)?, interface))
    }

    fn find_kinds(&mut self, side: &'s Side) {
        for statement in &side.statements {
            match &statement.kind {
                StatementKind::Chain(elements, _) => {
                    let names =
                        elements.iter().filter(|element| element.kind.is_some()).flat_map(|element| &element.name);
                    self.kinded.extend(names.map(|name| &*name.text));
                }
                StatementKind::For(_, body) => self.find_kinds(body),
                StatementKind::Empty | StatementKind::Scalar(_) => {}
            }
        }
    }

    fn statements(&mut self, side: &'s Side, within: &Loop, report: &mut Report) -> Option<()> {
        let mut sound = Some(());
        for statement in &side.statements {
            if report.is_full() {
                return None;
            }
            let outcome = self.statement(statement, within, report);
            sound = sound.and(report.take(outcome).flatten());
        }
        sound
    }

    /// `Ok(None)` when the errors are inside a `for`, and already reported.
    fn statement(&mut self, statement: &'s Statement, within: &Loop, report: &mut Report) -> Checked<Option<()>> {
        match &statement.kind {
            StatementKind::Empty => {}
            StatementKind::Chain(elements, edges) => self.chain(elements, edges, within)?,
            _ if self.table.mode == Mode::Query => return Err(not_in_query(&statement.span, "`for` or `scalar`")),
            StatementKind::Scalar(expr) => self.scalars.push((within.scope, self.table.scalar(expr, within)?)),
            StatementKind::For(..) if within.scope != Scope::Once => {
                let error = Diagnostic::new(&statement.span, "a `for` cannot stand inside another");
                return Err(
                    error.with_help("`for i, k { … }` runs over two families, and `for i < j { … }` over pairs")
                );
            }
            StatementKind::For(header, body) => return Ok(self.statements(body, &self.table.enter(header)?, report)),
        }
        Ok(Some(()))
    }

    fn chain(&mut self, elements: &'s [Element], edges: &'s [WrittenEdge], within: &Loop) -> Checked<()> {
        let mut previous = self.element(&elements[0], within)?;
        if let (Operand::Open(name, _), []) = (previous, edges) {
            let error = Diagnostic::new(&name.span, format_args!("the open end `{}` has no edge", name.text));
            return Err(error.with_help(format_args!("to make it a vertex, give it a kind, as in `{}: Z`", name.text)));
        }
        for (edge, element) in edges.iter().zip(&elements[1..]) {
            // The edge's label comes first in the text, so its variables are numbered first.
            let link = self.link(edge, within)?;
            let next = self.element(element, within)?;
            self.join([previous, next], edge, link, within)?;
            previous = next;
        }
        Ok(())
    }

    fn element(&mut self, element: &'s Element, within: &Loop) -> Checked<Operand<'s>> {
        let is_query = self.table.mode == Mode::Query;
        if is_query && element.is_rest {
            return Err(not_in_query(&element.span, "rests, since its vertices may have other legs anyway"));
        }
        let kind = element.kind.as_ref().map(|kind| self.kind(kind, within)).transpose()?;
        let Some(name) = element.name.as_ref().filter(|name| !is_query || name.text != "_") else {
            let slot = self.add_unnamed(kind.unwrap_or(NodeKind::Any), within.scope, &element.span);
            return Ok(Operand::Vertex(slot, own_copy(within.scope)));
        };
        let kinded = self.kinded.contains(&*name.text);
        if element.is_rest || !(kinded || is_query) {
            return Ok(Operand::Open(name, element));
        }
        let (scope, copy) = within.copy(element.index.as_ref())?;
        let fresh = DraftId(self.vertices.len());
        let slot = *self.slots.entry(&name.text).or_insert(fresh);
        if slot == fresh {
            self.vertices.push(DraftVertex { name: Some(name), scope, kind: NodeKind::Any, span: &element.span });
            self.order.extend((!kinded).then_some(slot));
        }
        let vertex = &mut self.vertices[slot.0];
        if let Some(kind) = kind {
            if scope != within.scope {
                return Err(misdeclared(name, within.scope));
            }
            if vertex.kind != NodeKind::Any {
                return Err(Diagnostic::new(&name.span, format_args!("`{}` is declared twice on one side", name.text)));
            }
            (vertex.kind, vertex.span) = (kind, &element.span);
            self.order.push(slot);
        }
        self.table.check_scope(name, scope, vertex.scope)?;
        Ok(Operand::Vertex(slot, copy))
    }

    fn add_unnamed(&mut self, kind: NodeKind, scope: Scope, span: &'s Span) -> DraftId {
        let slot = DraftId(self.vertices.len());
        self.vertices.push(DraftVertex { name: None, scope, kind, span });
        self.order.push(slot);
        slot
    }

    fn kind(&mut self, kind: &Kind, within: &Loop) -> Checked<NodeKind> {
        let mut spider = |make: fn(Label, Label) -> NodeKind, labels: &Option<Box<[Expr; 2]>>| match labels.as_deref() {
            Some([a, b]) => Ok(make(self.table.label(a, within)?, self.table.label(b, within)?)),
            None => Ok(make(Label::Number(0), Label::Number(0))),
        };
        match kind {
            Kind::Z(labels) => spider(NodeKind::Z, labels),
            Kind::X(labels) => spider(NodeKind::X, labels),
            Kind::Ground => Ok(NodeKind::Ground),
            Kind::Star => Ok(NodeKind::Star),
            Kind::Wire => Ok(NodeKind::Wire),
        }
    }

    /// For a multiplier, its first H-edge.
    fn link(&mut self, edge: &WrittenEdge, within: &Loop) -> Checked<Link> {
        Ok(match &edge.kind {
            Connector::Plain => Link::Plain,
            Connector::H(None) => Link::H(Label::Number(1)),
            Connector::H(Some(w)) | Connector::Forwards(w) | Connector::Backwards(w) => {
                Link::H(self.table.label(w, within)?)
            }
            _ if self.table.mode == Mode::Query => return Err(not_in_query(&edge.span, "`-E(w)-` or `-[n]-` edges")),
            Connector::E(w) => Link::E(self.table.label(w, within)?),
            Connector::Bundle(n) => Link::Bundle(self.table.integer(n, within)?),
        })
    }

    fn join(&mut self, operands: [Operand<'s>; 2], edge: &'s WrittenEdge, link: Link, within: &Loop) -> Checked<()> {
        let mut scope = within.scope;
        for (this, other) in [(operands[0], operands[1]), (operands[1], operands[0])] {
            let Operand::Open(name, element @ Element { is_rest: true, .. }) = this else { continue };
            let Operand::Vertex(slot, _) = other else {
                return Err(Diagnostic::new(&element.span, "a rest must be joined to a spider"));
            };
            let (rest_scope, _) = within.copy(element.index.as_ref())?;
            if rest_scope != within.scope || rest_scope != self.vertices[slot.0].scope {
                let error =
                    Diagnostic::new(&element.span, "a rest and its spider need the index of the `for` round them");
                return Err(error.with_help("write `u -- xs...` outside a `for`, or `n[i] -- xs[i]...` inside `for i`"));
            }
            match self.table.legs_of(&name.text).filter(|_| scope == Scope::Once) {
                Some(family) => scope = Scope::Each(family),
                None if link == Link::Plain => {
                    self.rests.push((slot, self.table.rest(name, scope)?, &element.span));
                    return self.interface.add(name);
                }
                None => return Err(Diagnostic::new(&edge.span, "the edge to a rest inside a `for` must be plain")),
            }
        }
        let [u, v] = [self.point(operands[0], scope, within)?, self.point(operands[1], scope, within)?];
        let span = &edge.span;
        if let Connector::Forwards(_) | Connector::Backwards(_) = edge.kind {
            let (from, to) = if matches!(edge.kind, Connector::Forwards(_)) { (u, v) } else { (v, u) };
            let middle = DraftTerminal::Vertex(self.add_unnamed(NodeKind::Wire, scope, span), own_copy(scope));
            self.edges.push(DraftEdge { scope, ends: [from, middle], link, span });
            self.edges.push(DraftEdge { scope, ends: [middle, to], link: Link::H(Label::Number(-1)), span });
        } else {
            self.edges.push(DraftEdge { scope, ends: [u, v], link, span });
        }
        Ok(())
    }

    fn point(&mut self, operand: Operand<'s>, edge_scope: Scope, within: &Loop) -> Checked<DraftTerminal> {
        let (name, element) = match operand {
            Operand::Vertex(slot, copy) => return Ok(DraftTerminal::Vertex(slot, copy)),
            Operand::Open(name, element) => (name, element),
        };
        let (scope, copy) =
            if element.is_rest { (edge_scope, Index::First) } else { within.copy(element.index.as_ref())? };
        if scope != edge_scope {
            let message =
                format!("the open end `{}` would get an edge on every pass of this `for`", element.span.text());
            return Err(Diagnostic::new(&element.span, message)
                .with_help("an open end has exactly one edge, so inside `for i` it is written `x[i]`"));
        }
        let end = self.table.end(name, scope)?;
        self.interface.add(name)?;
        Ok(DraftTerminal::End(end, copy))
    }
}

fn misdeclared(Ident { text, span }: &Ident, within: Scope) -> Diagnostic {
    match within {
        Scope::Each(_) => {
            Diagnostic::new(span, format_args!("`{text}` is declared inside a `for`, so it needs the index"))
        }
        _ => Diagnostic::new(span, format_args!("`{text}` cannot be declared in a `for` with two indices"))
            .with_help("declare it in a `for` with one index, or leave it without a name"),
    }
}

fn not_in_query(span: &Span, what: &str) -> Diagnostic {
    Diagnostic::new(span, format_args!("a strategy's pattern has no {what}"))
}
