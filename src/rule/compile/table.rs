//! What each name of a rule stands for.

use indexmap::IndexMap;

use super::{Checked, Division};
use crate::rule::{EndId, FamilyId, Index, NodeId, RestId, Scope, Symbol, Symbols, VarId};
use crate::syntax::pattern::{Connector, Header, Pairing, Side, StatementKind};
use crate::syntax::script::Ident;
use crate::syntax::{Diagnostic, Span};

/// What is being compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Rule,
    /// It brings in no names.
    Guard,
    /// A diagram of a derivation, which brings in only vertices.
    Middle,
    Query,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sort {
    Variable,
    Vertex,
    End,
    Rest,
}

impl Sort {
    fn phrase(self) -> &'static str {
        match self {
            Sort::Variable => "a variable",
            Sort::Vertex => "a vertex",
            Sort::End => "an open end",
            Sort::Rest => "a rest",
        }
    }
}

/// The `for` round a statement, if any.
#[derive(Clone, Debug)]
pub(super) struct Loop {
    pub scope: Scope,
    indices: Vec<(String, FamilyId, Index)>,
}

impl Loop {
    pub const NONE: Loop = Loop { scope: Scope::Once, indices: Vec::new() };

    pub fn index(&self, name: &str) -> Option<(FamilyId, Index)> {
        self.indices.iter().find(|index| index.0 == name).map(|index| (index.1, index.2))
    }

    /// The scope of a symbol written with this index, and which copy is meant.
    pub fn copy(&self, index: Option<&Ident>) -> Checked<(Scope, Index)> {
        let Some(Ident { text, span }) = index else { return Ok((Scope::Once, Index::Only)) };
        let (family, copy) = self
            .index(text)
            .ok_or_else(|| Diagnostic::new(span, format_args!("`{text}` is not the index of a `for` round this")))?;
        Ok((Scope::Each(family), copy))
    }
}

/// The copy of an unnamed symbol that belongs to the current pass through its scope.
pub(super) fn own_copy(scope: Scope) -> Index {
    match scope {
        Scope::Once => Index::Only,
        Scope::Each(_) => Index::First,
        Scope::Pairs(_) | Scope::Product(..) => Index::Turn,
    }
}

#[derive(Clone, Debug)]
pub(super) struct Table {
    pub mode: Mode,
    pub divisions: Vec<Division>,
    /// Each `p` that stands in a label as a variable would.
    pub primes_as_labels: Vec<Span>,
    symbols: Symbols,
    names: IndexMap<String, (Sort, usize)>,
    families: IndexMap<String, FamilyId>,
    /// The rests that are treated as families of open ends.
    spread: IndexMap<String, FamilyId>,
    /// The open ends that stand for `Symbols::unrolled`.
    unrolled: IndexMap<String, EndId>,
    /// Unnamed symbols in order of appearance.
    unnamed: Vec<(Sort, usize)>,
}

impl Table {
    pub fn new(mode: Mode) -> Table {
        Table {
            mode,
            divisions: Vec::new(),
            primes_as_labels: Vec::new(),
            symbols: Symbols::default(),
            names: IndexMap::new(),
            families: IndexMap::new(),
            spread: IndexMap::new(),
            unrolled: IndexMap::new(),
            unnamed: Vec::new(),
        }
    }

    /// Each diagram of a derivation has vertices of its own.
    pub fn begin_middle(&mut self) {
        self.mode = Mode::Middle;
        self.names.retain(|_, (sort, _)| *sort != Sort::Vertex);
    }

    /// The symbols so far, with names for the unnamed.
    pub fn symbols(&self) -> Symbols {
        let mut symbols = self.symbols.clone();
        let all = [&self.symbols.vars, &self.symbols.nodes, &self.symbols.ends, &self.symbols.rests];
        let taken: hashbrown::HashSet<&str> = all.into_iter().flatten().map(|symbol| &*symbol.name).collect();
        let fresh = (1..).map(|number: usize| format!("_{number}")).filter(|name| !taken.contains(&**name));
        for (&(sort, id), name) in self.unnamed.iter().zip(fresh) {
            list(&mut symbols, sort)[id].name = name;
        }
        symbols
    }

    /// Finds the families of a side, which any statement may refer to.
    pub fn survey(&mut self, side: &Side) -> Checked<()> {
        for statement in &side.statements {
            match &statement.kind {
                StatementKind::For(header, _) => match (&header.rest, &header.second) {
                    (Some(rest), _) => self.spread(rest)?,
                    (None, Some((Pairing::Across, second))) => {
                        self.add_family(&header.first)?;
                        self.add_family(second)?;
                    }
                    (None, _) => drop(self.add_family(&header.first)?),
                },
                StatementKind::Chain(elements, edges) => {
                    let labelled =
                        elements.windows(2).zip(edges).filter(|(_, edge)| !matches!(edge.kind, Connector::Plain));
                    let rests = labelled.flat_map(|(ends, _)| ends).filter(|end| end.is_rest && end.index.is_none());
                    rests.flat_map(|rest| &rest.name).try_for_each(|name| self.spread(name))?;
                }
                StatementKind::Empty | StatementKind::Scalar(_) => {}
            }
        }
        Ok(())
    }

    fn add_family(&mut self, index: &Ident) -> Checked<FamilyId> {
        if self.mode == Mode::Middle {
            return self.family(index);
        }
        Ok(self.families.get(&index.text).copied().unwrap_or_else(|| self.new_family(&index.text)))
    }

    fn new_family(&mut self, name: &str) -> FamilyId {
        let family = FamilyId(self.symbols.families.len());
        self.symbols.families.push(name.to_owned());
        self.families.insert(name.to_owned(), family);
        family
    }

    pub fn family(&self, Ident { text, span }: &Ident) -> Checked<FamilyId> {
        self.families.get(text).copied().ok_or_else(|| {
            let error = Diagnostic::new(span, format_args!("`{text}` is not the index of a family of this rule"));
            match self.names.get(text) {
                Some((Sort::Rest, _)) => {
                    error.with_help(format_args!("`for k in {text} {{ … }}` makes the rest a family"))
                }
                _ => error.suggesting(text, self.families.keys().map(String::as_str)),
            }
        })
    }

    fn spread(&mut self, rest: &Ident) -> Checked<()> {
        if self.spread.contains_key(&rest.text) {
            return Ok(());
        }
        let family = if self.mode == Mode::Middle {
            let id = self.intern(rest, Sort::Rest, Scope::Once)?;
            let family = self.new_family(&rest.text);
            self.symbols.unrolled.push(RestId(id));
            self.unrolled.insert(rest.text.clone(), EndId(self.symbols.ends.len()));
            self.symbols.ends.push(Symbol { name: rest.text.clone(), anonymous: false, scope: Scope::Each(family) });
            family
        } else {
            self.add_family(rest)?
        };
        self.spread.insert(rest.text.clone(), family);
        Ok(())
    }

    /// The family of a rest's legs, if they are taken one by one.
    pub fn legs_of(&self, rest: &str) -> Option<FamilyId> {
        self.spread.get(rest).copied()
    }

    pub fn enter(&self, header: &Header) -> Checked<Loop> {
        let family = self.family(header.rest.as_ref().unwrap_or(&header.first))?;
        let mut indices = vec![(header.first.text.clone(), family, Index::First)];
        let Some((pairing, second)) = &header.second else { return Ok(Loop { scope: Scope::Each(family), indices }) };
        if second.text == header.first.text {
            return Err(Diagnostic::new(&second.span, "the two indices of a `for` need different names"));
        }
        let (scope, other) = match (pairing, &header.rest) {
            (Pairing::Below, _) => (Scope::Pairs(family), family),
            (Pairing::Across, None) => self.family(second).map(|other| (Scope::Product(family, other), other))?,
            (Pairing::Across, Some(rest)) => {
                return Err(Diagnostic::new(&rest.span, "`in` goes with one index, or with a pair `i < j`"));
            }
        };
        indices.push((second.text.clone(), other, Index::Second));
        Ok(Loop { scope, indices })
    }

    pub fn variable(&mut self, name: &Ident, scope: Scope) -> Checked<VarId> {
        self.intern(name, Sort::Variable, scope).map(VarId)
    }

    pub fn node(&mut self, name: Option<&Ident>, scope: Scope) -> Checked<NodeId> {
        match name {
            Some(name) => self.intern(name, Sort::Vertex, scope).map(NodeId),
            None => Ok(NodeId(self.unnamed(Sort::Vertex, scope))),
        }
    }

    pub fn end(&mut self, name: &Ident, scope: Scope) -> Checked<EndId> {
        match self.unrolled.get(&name.text) {
            Some(&end) if self.symbols.ends[end.0].scope == scope => Ok(end),
            _ => self.intern(name, Sort::End, scope).map(EndId),
        }
    }

    pub fn rest(&mut self, name: &Ident, scope: Scope) -> Checked<RestId> {
        self.intern(name, Sort::Rest, scope).map(RestId)
    }

    pub fn unnamed(&mut self, sort: Sort, scope: Scope) -> usize {
        let symbols = list(&mut self.symbols, sort);
        symbols.push(Symbol { name: String::new(), anonymous: true, scope });
        self.unnamed.push((sort, symbols.len() - 1));
        symbols.len() - 1
    }

    fn intern(&mut self, name: &Ident, sort: Sort, scope: Scope) -> Checked<usize> {
        let Ident { text, span } = name;
        if let Some(&(earlier, id)) = self.names.get(text) {
            if earlier != sort {
                let message = format!("`{text}` is {} here, but {} elsewhere", sort.phrase(), earlier.phrase());
                let error = Diagnostic::new(span, message);
                return Err(match (earlier, sort) {
                    (Sort::Vertex, Sort::End) | (Sort::End, Sort::Vertex) => {
                        error.with_help("a name with no kind is an open end, so give a vertex its kind on each side")
                    }
                    _ => error,
                });
            }
            let earlier = list(&mut self.symbols, sort)[id].scope;
            return self.check_scope(name, scope, earlier).map(|()| id);
        }
        if self.mode == Mode::Guard || (self.mode == Mode::Middle && sort != Sort::Vertex) {
            let known = self.names.iter().filter(|(_, entry)| entry.0 == sort).map(|(name, _)| name.as_str());
            let message = format!("`{text}` is not {} of either side of the rule", sort.phrase());
            return Err(Diagnostic::new(span, message).suggesting(text, known));
        }
        let symbols = list(&mut self.symbols, sort);
        symbols.push(Symbol { name: text.clone(), anonymous: false, scope });
        self.names.insert(text.clone(), (sort, symbols.len() - 1));
        Ok(symbols.len() - 1)
    }

    /// A name has the same family wherever it stands.
    pub fn check_scope(&self, name: &Ident, here: Scope, elsewhere: Scope) -> Checked<()> {
        if here == elsewhere {
            return Ok(());
        }
        let [here, elsewhere] = [here, elsewhere].map(|scope| match scope {
            Scope::Each(family) => format!("belongs to the family `{}`", self.symbols.families[family.0]),
            _ => "has no index".to_owned(),
        });
        Err(Diagnostic::new(&name.span, format_args!("`{}` {here} here, but {elsewhere} elsewhere", name.text)))
    }
}

fn list(symbols: &mut Symbols, sort: Sort) -> &mut Vec<Symbol> {
    match sort {
        Sort::Variable => &mut symbols.vars,
        Sort::Vertex => &mut symbols.nodes,
        Sort::End => &mut symbols.ends,
        Sort::Rest => &mut symbols.rests,
    }
}
