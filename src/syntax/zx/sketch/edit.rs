//! What a pointer can do to a sketch.

use hashbrown::{HashMap, HashSet};
use serde::Deserialize;

use super::{Body, Bond, Content, EdgeName, Element, Location, Places, Sketch, Statement, bounded};
use crate::syntax::is_name;

#[derive(Clone, Debug, Deserialize)]
#[serde(tag = "edit", rename_all = "snake_case")]
pub(crate) enum Edit {
    /// A new vertex, perhaps joined to another or in the middle of an edge.
    Add {
        body: Body,
        at: Location,
        from: Option<(String, Bond)>,
        on: Option<EdgeName>,
    },
    Connect {
        ends: [String; 2],
        bond: Bond,
    },
    Relabel {
        vertex: String,
        body: Body,
    },
    Rename {
        vertex: String,
        name: String,
    },
    /// A multiplier points from the edge's first end to its second.
    Rebond {
        edge: EdgeName,
        bond: Bond,
    },
    /// Gives a boundary another place in its list, counted from 0.
    Reorder {
        vertex: String,
        position: usize,
    },
    Move {
        places: Places,
    },
    Delete {
        vertices: Vec<String>,
        edges: Vec<EdgeName>,
    },
    /// Adds the vertices and edges of a text, moved by so much.
    Paste {
        text: String,
        shift: Location,
    },
    /// Puts one `prime`, `scalar` or `where` statement in place of all, or none if the text is empty.
    Set {
        keyword: String,
        text: String,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum EditError {
    #[error("there is no vertex `{0}`")]
    NoVertex(String),
    #[error("there is no such edge")]
    NoEdge,
    #[error("`{0}` cannot be a name: use letters, digits and `_`, and no keyword")]
    NotAName(String),
    #[error("another vertex is called `{0}`")]
    Taken(String),
    #[error("a boundary cannot become another kind of vertex, nor the other way round")]
    Boundary,
    #[error("`{0}` cannot stand there")]
    Malformed(String),
    #[error("there is no diagram to paste")]
    NothingToPaste,
}

impl Edit {
    /// The elements of Z_p that it writes.
    pub fn labels(&self) -> Vec<&str> {
        let (body, bond) = match self {
            Edit::Add { body, from, .. } => (Some(body), from.as_ref().map(|from| &from.1)),
            Edit::Relabel { body, .. } => (Some(body), None),
            Edit::Connect { bond, .. } | Edit::Rebond { bond, .. } => (None, Some(bond)),
            _ => (None, None),
        };
        let mut labels: Vec<&str> = Vec::new();
        if let Some(Body::Z { a, b } | Body::X { a, b }) = body {
            labels.extend([&**a, &**b]);
        }
        if let Some(Bond::H(label) | Bond::E(label) | Bond::Multiplier(label) | Bond::Bundle(label)) = bond {
            labels.push(label);
        }
        labels
    }
}

impl Sketch {
    /// Makes some edits, and gives the names of the vertices that they add or rename. Those of unnamed vertices may
    /// change, and their places follow them.
    pub fn edit(&mut self, edits: Vec<Edit>) -> Result<Vec<String>, EditError> {
        let mut made = Vec::new();
        for edit in edits {
            edit.labels().into_iter().try_for_each(within_a_statement)?;
            made.extend(self.make(edit)?);
        }
        let renamed = self.name_the_unnamed();
        let now = |name: String| renamed.get(&name).cloned().unwrap_or(name);
        self.places = std::mem::take(&mut self.places).into_iter().map(|(name, at)| (now(name), at)).collect();
        Ok(made.into_iter().map(now).collect())
    }

    /// Some vertices and the edges among them, as a text to paste.
    pub fn excerpt(&self, vertices: &[String]) -> String {
        let (mut part, kept) = (self.clone(), vertices.iter().collect::<HashSet<_>>());
        part.remove(|name| !kept.contains(name));
        part.statements.retain(|statement| matches!(statement.content, Content::Elements(_)));
        part.statements.iter_mut().for_each(|statement| (statement.range, statement.is_changed) = (0..0, true));
        part.text.clear();
        part.edit(Vec::new()).map(|_| part.to_string()).unwrap_or_default()
    }

    fn make(&mut self, edit: Edit) -> Result<Vec<String>, EditError> {
        match edit {
            Edit::Add { body, at, from, on } => return self.add(body, at, from, on).map(|name| vec![name]),
            Edit::Paste { text, shift } => return self.paste(Sketch::new(&text), shift),
            Edit::Connect { ends, bond } => self.connect(ends, bond)?,
            Edit::Relabel { vertex, body } => {
                let element = self.declaration(&vertex)?;
                if body.is_boundary() || element.body.as_ref().is_some_and(Body::is_boundary) {
                    return Err(EditError::Boundary);
                }
                element.body = Some(body);
            }
            Edit::Rename { vertex, name } => {
                if !is_name(&name) {
                    return Err(EditError::NotAName(name));
                }
                if name != vertex && self.elements().any(|element| element.name == name) {
                    return Err(EditError::Taken(name));
                }
                self.declaration(&vertex)?.is_named = true;
                self.change(|element| element.name == vertex, |element| element.name.clone_from(&name));
                let place = self.places.remove(&vertex);
                self.places.extend(place.map(|at| (name.clone(), at)));
                return Ok(vec![name]);
            }
            Edit::Rebond { edge, bond } => {
                let point = self.fresh_name("point");
                let (elements, at) = self.edge(&edge)?;
                let is_forwards = elements[at - 1].name == edge.ends[0];
                set_bond(elements, at, bond, is_forwards, point);
            }
            Edit::Reorder { vertex, position } => {
                let body = self.declaration(&vertex)?.body.clone().filter(Body::is_boundary);
                let list = self.boundaries(&body.ok_or(EditError::Boundary)?);
                let moved: Vec<_> = list.extract_if(.., |element| element.name == vertex).collect();
                let position = position.min(list.len());
                list.splice(position..position, moved);
            }
            Edit::Move { places } => self.places.extend(places.into_iter().map(|(name, at)| (name, bounded(at)))),
            Edit::Delete { vertices, mut edges } => {
                edges.sort_by_key(|edge| std::cmp::Reverse(edge.nth));
                for edge in edges {
                    self.edge(&edge).map(|(elements, at)| elements[at].bond = None)?;
                }
                let gone: HashSet<_> = vertices.iter().collect();
                self.remove(|name| gone.contains(name));
            }
            Edit::Set { keyword, text } => self.set(&keyword, text)?,
        }
        Ok(Vec::new())
    }

    fn add(
        &mut self,
        body: Body,
        at: Location,
        from: Option<(String, Bond)>,
        on: Option<EdgeName>,
    ) -> Result<String, EditError> {
        let name = self.fresh_name(stem(&body));
        self.places.insert(name.clone(), bounded(at));
        let element = Element { body: Some(body.clone()), ..Element::mention(&name, None) };
        match on {
            _ if body.is_boundary() => self.boundaries(&body).push(element),
            Some(edge) => {
                let (elements, at) = self.edge(&edge)?;
                elements.insert(at, Element { bond: Some(Bond::Plain), ..element });
            }
            None => self.append(Content::Elements(vec![element])),
        }
        from.into_iter().try_for_each(|(from, bond)| self.connect([from, name.clone()], bond))?;
        Ok(name)
    }

    fn connect(&mut self, ends: [String; 2], bond: Bond) -> Result<(), EditError> {
        for end in &ends {
            if !self.elements().any(|element| element.name == *end && element.is_named && element.body.is_some()) {
                self.declaration(end)?.is_named = true;
            }
        }
        let mut elements = ends.map(|end| Element::mention(&end, None)).to_vec();
        set_bond(&mut elements, 1, bond, true, self.fresh_name("point"));
        self.append(Content::Elements(elements));
        Ok(())
    }

    fn paste(&mut self, other: Sketch, shift: Location) -> Result<Vec<String>, EditError> {
        let mut taken: HashSet<String> = self.elements().map(|element| element.name.clone()).collect();
        let mut names = HashMap::new();
        for (name, body) in other.skeleton().vertices {
            let own = Some(name.to_owned()).filter(|name| !name.starts_with('v'));
            let mut candidates = own.into_iter().chain((1..).map(|number| format!("{}{number}", stem(body))));
            names.insert(name.to_owned(), candidates.find(|name| taken.insert(name.clone())).unwrap_or_default());
        }
        let is_diagram = other.statements.iter().all(|statement| match &statement.content {
            Content::Elements(elements) => elements.iter().all(|element| names.contains_key(&element.name)),
            _ => true,
        });
        if names.is_empty() || !is_diagram {
            return Err(EditError::NothingToPaste);
        }
        for (name, [x, y]) in &other.places {
            let at = bounded([x.saturating_add(shift[0]), y.saturating_add(shift[1])]);
            self.places.extend(names.get(name).map(|name| (name.clone(), at)));
        }
        for mut elements in other.chains().cloned() {
            elements.iter_mut().for_each(|element| element.name = names[&element.name].clone());
            match elements.first().and_then(|first| first.body.clone()).filter(Body::is_boundary) {
                Some(body) => self.boundaries(&body).extend(elements),
                None => self.append(Content::Elements(elements)),
            }
        }
        Ok(other.skeleton().vertices.keys().map(|&name| names[name].clone()).collect())
    }

    fn set(&mut self, keyword: &str, text: String) -> Result<(), EditError> {
        let known = ["prime", "scalar", "where"].into_iter().find(|known| *known == keyword);
        let keyword = known.ok_or_else(|| EditError::Malformed(keyword.to_owned()))?;
        within_a_statement(&text)?;
        let mut text = Some(text);
        for statement in &mut self.statements {
            if matches!(statement.content, Content::Setting(own, _) if own == keyword) {
                statement.content = Content::Setting(keyword, text.take().unwrap_or_default());
                statement.is_changed = true;
            }
        }
        text.into_iter().for_each(|text| self.add_heading(Content::Setting(keyword, text)));
        Ok(())
    }

    fn remove(&mut self, is_gone: impl Fn(&String) -> bool) {
        for Statement { content, is_changed, .. } in &mut self.statements {
            let Content::Elements(elements) = content else { continue };
            let mut follows_a_gap = false;
            elements.retain_mut(|element| {
                if std::mem::replace(&mut follows_a_gap, is_gone(&element.name)) {
                    element.bond = None;
                }
                *is_changed |= follows_a_gap;
                !follows_a_gap
            });
        }
        self.places.retain(|name, _| !is_gone(name));
    }

    fn change(&mut self, chosen: impl Fn(&Element) -> bool, mut change: impl FnMut(&mut Element)) {
        for Statement { content, is_changed, .. } in &mut self.statements {
            let Content::Elements(elements) = content else { continue };
            for element in elements.iter_mut().filter(|element| chosen(element)) {
                change(element);
                *is_changed = true;
            }
        }
    }

    /// The first statement in which `find` finds a place, which is about to change.
    fn open(&mut self, mut find: impl FnMut(&[Element]) -> Option<usize>) -> Option<(&mut Vec<Element>, usize)> {
        self.statements.iter_mut().find_map(|Statement { content, is_changed, .. }| {
            let Content::Elements(elements) = content else { return None };
            let at = find(elements)?;
            *is_changed = true;
            Some((elements, at))
        })
    }

    fn declaration(&mut self, name: &str) -> Result<&mut Element, EditError> {
        let found = self.open(|all| all.iter().position(|element| element.name == name && element.body.is_some()));
        found.map(|(elements, at)| &mut elements[at]).ok_or_else(|| EditError::NoVertex(name.to_owned()))
    }

    /// With the place of the element that holds the edge.
    fn edge(&mut self, EdgeName { ends: [u, v], nth }: &EdgeName) -> Result<(&mut Vec<Element>, usize), EditError> {
        let mut before = 0..*nth;
        let joins =
            |pair: &[Element]| pair[1].bond.is_some() && [[u, v], [v, u]].contains(&[&pair[0].name, &pair[1].name]);
        let found = self.open(|all| Some(1 + all.windows(2).position(|pair| joins(pair) && before.next().is_none())?));
        found.ok_or(EditError::NoEdge)
    }

    fn boundaries(&mut self, body: &Body) -> &mut Vec<Element> {
        let is_list = |all: &[Element]| all.first().is_some_and(|first| first.body.as_ref() == Some(body));
        let is_new = !self.chains().any(|all| is_list(all));
        if is_new {
            self.add_heading(Content::Elements(vec![Element {
                body: Some(body.clone()),
                ..Element::mention("", None)
            }]));
        }
        let list = self.open(|all| is_list(all).then_some(0)).expect("there is a list by now").0;
        list.retain(|_| !is_new);
        list
    }

    fn append(&mut self, content: Content) {
        self.statements.push(Statement { range: 0..0, content, is_changed: true });
    }

    /// Puts a statement on a line of its own after the prime and the inputs, if they open the text.
    fn add_heading(&mut self, content: Content) {
        let is_opening = |statement: &&Statement| match &statement.content {
            Content::Setting(keyword, _) => *keyword != "scalar",
            Content::Elements(all) => all.first().is_some_and(|first| first.body == Some(Body::Input)),
            Content::Places | Content::Other => false,
        };
        let last = self.statements.iter().take_while(is_opening).last().map(|statement| statement.range.end);
        match last.filter(|&end| end > 0 && !matches!(content, Content::Setting("scalar", _))) {
            Some(end) => {
                let end = end + self.text[end..].find('\n').unwrap_or(self.text.len() - end);
                let at = self.statements.iter().take_while(|earlier| (1..=end).contains(&earlier.range.end)).count();
                self.statements.insert(at, Statement { range: end..end, content, is_changed: true });
            }
            None => self.append(content),
        }
    }

    fn fresh_name(&self, stem: &str) -> String {
        let taken: HashSet<&str> = self.elements().map(|element| &*element.name).collect();
        (1..).map(|number| format!("{stem}{number}")).find(|name| !taken.contains(&**name)).unwrap_or_default()
    }
}

fn stem(body: &Body) -> &'static str {
    match body {
        Body::Z { .. } => "z",
        Body::X { .. } => "x",
        Body::Ground => "g",
        Body::Star => "star",
        Body::Wire => "point",
        Body::Input => "in",
        Body::Output => "out",
    }
}

/// Sets the edge that leads to an element. `point` is a name for the point of a multiplier.
fn set_bond(elements: &mut Vec<Element>, at: usize, bond: Bond, is_forwards: bool, point: String) {
    let Bond::Multiplier(factor) = bond else { return elements[at].bond = Some(bond) };
    let mut bonds = [Bond::H(factor), Bond::H("-1".to_owned())];
    bonds.rotate_left(usize::from(!is_forwards));
    let [first, second] = bonds;
    elements[at].bond = Some(second);
    elements.insert(at, Element { name: point, ..Element::point(first) });
}

fn within_a_statement(text: &str) -> Result<(), EditError> {
    if text.contains([';', '#', '\n', '\r']) { Err(EditError::Malformed(text.to_owned())) } else { Ok(()) }
}
