//! Collects a diagram's vertices and edges in any order, and checks names and legs.

use std::ops::Range;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::is_letter;
use crate::diagram::{Diagram, EdgeKind, Name, VertexId, VertexKind};
use crate::limits::{Limit, LimitExceeded, Limits};
use crate::syntax::{Diagnostic, Report, Source, Span, box_help};

/// A vertex by order of first mention.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mention(u32);

struct Entry<'t> {
    /// Empty for an anonymous vertex.
    name: &'t str,
    /// Where it is declared, or else first mentioned.
    start: usize,
    kind: Option<VertexKind>,
    legs: u32,
}

/// Names that differ only in a last digit share an entry. Large files number their vertices, so this
/// saves most cache misses.
#[derive(Default)]
struct Names<'t>(HashMap<&'t str, [u32; 11]>);

impl<'t> Names<'t> {
    const ABSENT: u32 = u32::MAX;

    fn split(name: &str) -> (&str, usize) {
        match name.as_bytes().last() {
            Some(digit @ b'0'..=b'9') => (&name[..name.len() - 1], usize::from(digit - b'0')),
            _ => (name, 10),
        }
    }

    fn get_or_insert(&mut self, name: &'t str, fresh: Mention) -> Mention {
        let (stem, place) = Names::split(name);
        let entry = &mut self.0.entry(stem).or_insert([Names::ABSENT; 11])[place];
        // Mentions count up, so an earlier one is the smaller.
        *entry = fresh.0.min(*entry);
        Mention(*entry)
    }

    fn contains(&self, name: &str) -> bool {
        let (stem, place) = Names::split(name);
        self.0.get(stem).is_some_and(|entry| entry[place] != Names::ABSENT)
    }
}

pub(super) struct Builder<'t> {
    source: &'t Arc<Source>,
    limits: &'t Limits,
    names: Names<'t>,
    entries: Vec<Entry<'t>>,
    edges: Vec<([Mention; 2], EdgeKind)>,
    /// Inputs, outputs and the other vertices, each in the order declared.
    declared: [Vec<Mention>; 3],
    /// Statements that were not understood. What they mention may seem wrong only because of that.
    broken: Vec<Range<usize>>,
}

/// Which list a declared vertex joins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Input,
    Output,
    Inner,
}

impl<'t> Builder<'t> {
    pub fn new(source: &'t Arc<Source>, limits: &'t Limits) -> Builder<'t> {
        Builder {
            source,
            limits,
            names: Names::default(),
            entries: Vec::new(),
            edges: Vec::new(),
            declared: Default::default(),
            broken: Vec::new(),
        }
    }

    /// The vertex of that name; a new one for an empty name.
    pub fn mention(&mut self, name: &'t str, start: usize) -> Result<Mention, LimitExceeded> {
        let fresh = Mention(self.entries.len() as u32);
        let mention = if name.is_empty() { fresh } else { self.names.get_or_insert(name, fresh) };
        if mention.0 == fresh.0 {
            self.entries.push(Entry { name, start, kind: None, legs: 0 });
            self.limits.check(Limit::Vertices, self.entries.len() as u64)?;
        }
        Ok(mention)
    }

    pub fn declare(&mut self, vertex: Mention, kind: VertexKind, role: Role, start: usize, report: &mut Report) {
        let entry = &mut self.entries[vertex.0 as usize];
        if let Some(earlier) = entry.kind {
            let name = entry.name;
            let message = match (earlier, kind) {
                (VertexKind::Boundary, VertexKind::Boundary) => format!("the boundary `{name}` is declared twice"),
                (VertexKind::Boundary, _) | (_, VertexKind::Boundary) => {
                    format!("`{name}` is declared twice: it is a boundary and is also given a kind")
                }
                _ => format!("`{name}` is declared twice"),
            };
            let line = Span::new(self.source, entry.start..entry.start).place().line;
            let error = Diagnostic::new(&Span::new(self.source, start..start + name.len()), message);
            report.add(error.with_help(format_args!("it is first declared on line {line}")));
        } else {
            (entry.kind, entry.start) = (Some(kind), start);
            self.declared[role as usize].push(vertex);
        }
    }

    pub fn join(&mut self, ends: [Mention; 2], kind: EdgeKind, copies: u64) -> Result<(), LimitExceeded> {
        self.limits.check(Limit::Edges, copies.saturating_add(self.edges.len() as u64))?;
        for end in ends {
            let legs = &mut self.entries[end.0 as usize].legs;
            *legs = legs.saturating_add(copies.try_into().unwrap_or(u32::MAX));
        }
        self.edges.extend((0..copies).map(|_| (ends, kind)));
        Ok(())
    }

    pub fn excuse(&mut self, statement: Range<usize>) {
        self.broken.push(statement);
    }

    /// Reports undeclared names and wrong numbers of legs.
    pub fn check(&self, report: &mut Report) {
        let text = &*self.source.text;
        let words = self.broken.iter().flat_map(|range| text[range.clone()].split(|c| !is_letter(c)));
        let excused: HashSet<&str> = words.filter(|word| self.names.contains(word)).collect();
        for entry in &self.entries {
            let fits = entry.kind.is_some_and(|kind| kind.arity().is_none_or(|legs| legs == entry.legs as usize));
            if report.is_full() {
                return;
            }
            if !fits && !excused.contains(entry.name) && !self.broken.iter().any(|range| range.contains(&entry.start)) {
                report.add(self.fault(entry));
            }
        }
    }

    fn fault(&self, entry: &Entry<'_>) -> Diagnostic {
        let written = super::first_word(&self.source.text[entry.start..]);
        let span = Span::new(self.source, entry.start..entry.start + written.len());
        let Entry { name, legs, .. } = *entry;
        match entry.kind {
            None => {
                let known = self.entries.iter().filter(|other| other.kind.is_some()).map(|other| other.name);
                Diagnostic::new(&span, format_args!("`{name}` is not declared"))
                    .with_help(format_args!("give it a kind, as in `{name}: Z`, or list it in `inputs` or `outputs`"))
                    .suggesting(name, known.filter(|other| name.len() > 2 && !other.is_empty()).take(10_000))
                    .or_better(box_help(name))
            }
            Some(VertexKind::Boundary) => {
                let has = if legs == 0 { "no edge".to_owned() } else { format!("{legs} edges") };
                Diagnostic::new(&span, format_args!("the boundary `{name}` has {has}; it needs exactly one"))
            }
            Some(kind) => Diagnostic::new(&span, wrong_legs(kind, name, legs)),
        }
    }

    /// Adds everything to an empty diagram. The checks must have passed. Gives each vertex's id.
    pub fn build(self, diagram: &mut Diagram) -> impl Fn(Mention) -> VertexId + use<> {
        let Builder { names, entries, edges, declared, .. } = self;
        drop(names);
        let given = entries.iter().filter(|entry| entry.name.starts_with('v'));
        given.for_each(|entry| diagram.reserve_name(&Name::new(entry.name)));
        let mut ids = vec![VertexId::NONE; entries.len()];
        for (role, mentions) in [Role::Input, Role::Output, Role::Inner].into_iter().zip(declared) {
            for Mention(index) in mentions {
                let Entry { name, kind: Some(kind), .. } = entries[index as usize] else { continue };
                ids[index as usize] = match role {
                    Role::Input => diagram.add_input(Name::new(name)),
                    Role::Output => diagram.add_output(Name::new(name)),
                    Role::Inner if name.is_empty() => diagram.add_vertex(kind),
                    Role::Inner => diagram.add_named(kind, Name::new(name)),
                };
            }
        }
        for ([u, v], kind) in edges {
            diagram.add_edge(ids[u.0 as usize], ids[v.0 as usize], kind);
        }
        move |vertex| ids[vertex.0 as usize]
    }
}

/// The message for a `ground`, `star` or `wire` with the wrong number of legs. The name may be empty.
pub(crate) fn wrong_legs(kind: VertexKind, name: &str, legs: impl std::fmt::Display) -> String {
    let (word, needed) = match kind {
        VertexKind::Ground => ("ground", "exactly one leg"),
        VertexKind::Star => ("star", "no legs"),
        _ => ("wire", "exactly two legs"),
    };
    let subject = if name.is_empty() { "this one".to_owned() } else { format!("`{name}`") };
    format!("a `{word}` has {needed}, but {subject} has {legs}")
}
