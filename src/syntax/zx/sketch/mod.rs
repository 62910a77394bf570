//! A `.zx` text as something to draw and change. It need not be a diagram yet, and what is not changed keeps its bytes.

mod edit;
mod print;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::ops::Range;

pub(crate) use edit::Edit;
use hashbrown::HashMap;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::cursor::{Cursor, statements};
use crate::algebra::Prime;
use crate::diagram::{Diagram, Name, VertexKind};

/// Starts a line of places. To every other reader it is a comment.
const PLACES: &str = "# places:";
/// No place is further from the origin, so that no wire is absurdly long.
const FURTHEST: i32 = 100_000;

/// In pixels, rightwards and downwards.
pub(crate) type Location = [i32; 2];
pub(crate) type Places = BTreeMap<String, Location>;

/// What a vertex is, with its labels as written.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind")]
pub(crate) enum Body {
    Z { a: String, b: String },
    X { a: String, b: String },
    Ground,
    Star,
    Wire,
    Input,
    Output,
}

impl Body {
    pub fn is_boundary(&self) -> bool {
        matches!(self, Body::Input | Body::Output)
    }

    /// The number of legs that it must have.
    pub fn arity(&self) -> Option<usize> {
        match self {
            Body::Z { .. } | Body::X { .. } => None,
            Body::Star => Some(0),
            Body::Ground | Body::Input | Body::Output => Some(1),
            Body::Wire => Some(2),
        }
    }
}

/// What an edge is, with its label as written.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", content = "label")]
pub(crate) enum Bond {
    Plain,
    H(String),
    E(String),
    Bundle(String),
    /// Only in an edit. A sketch holds it as two H-edges and a point.
    Multiplier(String),
}

/// The `nth` edge between two vertices, in the order written.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct EdgeName {
    pub ends: [String; 2],
    pub nth: usize,
}

#[derive(Clone, Debug)]
struct Element {
    /// For an unnamed vertex, the name that a reader gives it.
    name: String,
    is_named: bool,
    /// Whether it is the point of a multiplier that is written as an edge.
    is_folded: bool,
    /// `None` where the vertex is only mentioned.
    body: Option<Body>,
    /// The edge from the element before.
    bond: Option<Bond>,
}

impl Element {
    fn mention(name: &str, bond: Option<Bond>) -> Element {
        Element { name: name.to_owned(), is_named: true, is_folded: false, body: None, bond }
    }

    fn point(bond: Bond) -> Element {
        Element { name: String::new(), is_named: false, is_folded: true, body: Some(Body::Wire), bond: Some(bond) }
    }
}

#[derive(Clone, Debug)]
enum Content {
    /// A chain or a list of boundaries. An edit may break a chain in pieces.
    Elements(Vec<Element>),
    /// `prime`, `scalar` or `where`, and what follows it.
    Setting(&'static str, String),
    Places,
    /// Anything else, mistakes too.
    Other,
}

#[derive(Clone, Debug)]
struct Statement {
    /// Empty for a new one, and `0..0` if that goes at the end.
    range: Range<usize>,
    content: Content,
    is_changed: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Sketch {
    text: String,
    statements: Vec<Statement>,
    pub places: Places,
}

/// The vertices and edges of a sketch. Inputs come first, and then outputs.
#[derive(Debug, Default)]
pub(crate) struct Skeleton<'a> {
    pub vertices: IndexMap<&'a str, &'a Body>,
    pub edges: Vec<([usize; 2], &'a Bond)>,
}

impl Sketch {
    pub fn new(text: &str) -> Sketch {
        let statement = |range, content| Statement { range, content, is_changed: false };
        let mut all: Vec<_> =
            statements(text, 0..text.len()).map(|cursor| statement(cursor.range(), content(cursor))).collect();
        let mut places = Places::new();
        for (start, _) in text.match_indices(PLACES).filter(|(at, _)| *at == 0 || text[..*at].ends_with('\n')) {
            let line = text[start..].lines().next().unwrap_or_default();
            if let Some(listed) = line[PLACES.len()..].split(',').map(place).collect::<Option<Vec<_>>>() {
                places.extend(listed);
                all.push(statement(start..start + line.len(), Content::Places));
            }
        }
        all.sort_by_key(|statement| statement.range.start);
        let mut sketch = Sketch { text: text.to_owned(), statements: all, places };
        sketch.name_the_unnamed();
        sketch
    }

    /// What follows each `prime`, `scalar` or `where`.
    pub fn settings(&self, keyword: &str) -> Vec<&str> {
        let contents = self.statements.iter().map(|statement| &statement.content);
        contents
            .filter_map(|content| match content {
                Content::Setting(own, text) if *own == keyword => Some(&**text),
                _ => None,
            })
            .collect()
    }

    /// An edge to a name that is not declared is left out.
    pub fn skeleton(&self) -> Skeleton<'_> {
        let elements = self.chains().flat_map(|chain| as_declared(chain).into_iter().map(move |at| &chain[at]));
        let mut declared: Vec<_> =
            elements.filter_map(|element| Some((&*element.name, element.body.as_ref()?))).collect();
        declared.sort_by_key(|(_, body)| (**body != Body::Input, **body != Body::Output));
        let mut vertices = IndexMap::new();
        for (name, body) in declared {
            vertices.entry(name).or_insert(body);
        }
        let pairs = self.chains().flat_map(|chain| chain.windows(2));
        let edge = |pair: &'_ [Element]| {
            Some([vertices.get_index_of(&*pair[0].name)?, vertices.get_index_of(&*pair[1].name)?])
        };
        let edges = pairs.filter_map(|pair| Some((edge(pair)?, pair[1].bond.as_ref()?))).collect();
        Skeleton { vertices, edges }
    }

    fn chains(&self) -> impl Iterator<Item = &Vec<Element>> {
        self.statements.iter().filter_map(|statement| match &statement.content {
            Content::Elements(elements) => Some(elements),
            _ => None,
        })
    }

    fn elements(&self) -> impl Iterator<Item = &Element> {
        self.chains().flatten()
    }

    /// Names them as the reader does, and gives what each was called before.
    fn name_the_unnamed(&mut self) -> HashMap<String, String> {
        let (mut namer, mut renamed) = (Diagram::empty(Prime::LARGEST), HashMap::new());
        let given = self.elements().filter(|element| element.is_named && element.name.starts_with('v'));
        given.for_each(|element| namer.reserve_name(&Name::new(&element.name)));
        for statement in &mut self.statements {
            let Content::Elements(elements) = &mut statement.content else { continue };
            if statement.is_changed {
                fold(elements);
            }
            for at in as_declared(elements) {
                if !elements[at].is_named {
                    let vertex = namer.add_vertex(VertexKind::Wire);
                    let name = namer.name(vertex).to_string();
                    renamed.insert(std::mem::replace(&mut elements[at].name, name.clone()), name);
                }
            }
        }
        renamed
    }
}

/// Marks the points of a chain that can be written as multipliers.
fn fold(elements: &mut [Element]) {
    for at in 0..elements.len() {
        let next = elements.get(at + 1).and_then(|next| next.bond.as_ref());
        let is_multiplier =
            matches!((&elements[at].bond, next), (Some(Bond::H(x)), Some(Bond::H(y))) if x == "-1" || y == "-1");
        let is_point = !elements[at].is_named && elements[at].body == Some(Body::Wire);
        elements[at].is_folded = is_multiplier && is_point && at > 0 && !elements[at - 1].is_folded;
    }
}

/// The order in which a reader meets a chain's vertices: a multiplier's point comes after the vertex beyond it.
fn as_declared(elements: &[Element]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..elements.len()).collect();
    (1..elements.len()).filter(|&at| elements[at - 1].is_folded).for_each(|at| order.swap(at - 1, at));
    order
}

fn place(entry: &str) -> Option<(String, Location)> {
    let [name, x, y] = entry.split_whitespace().collect::<Vec<_>>()[..] else { return None };
    Some((name.to_owned(), bounded([x.parse().ok()?, y.parse().ok()?])))
}

pub(crate) fn bounded(location: Location) -> Location {
    location.map(|along| along.clamp(-FURTHEST, FURTHEST))
}

fn content(mut cursor: Cursor<'_>) -> Content {
    if let Some(elements) = chain(cursor) {
        return Content::Elements(elements);
    }
    let word = cursor.word();
    cursor.advance(word.len());
    if let Some(keyword) = ["prime", "scalar", "where"].into_iter().find(|keyword| *keyword == word) {
        return Content::Setting(keyword, cursor.rest.to_owned());
    }
    let body = match word {
        "inputs" => Body::Input,
        "outputs" => Body::Output,
        _ => return Content::Other,
    };
    let names = std::iter::from_fn(|| cursor.name());
    let elements = names.map(|name| Element { body: Some(body.clone()), ..Element::mention(name, None) }).collect();
    if cursor.is_done() { Content::Elements(elements) } else { Content::Other }
}

fn chain(mut cursor: Cursor<'_>) -> Option<Vec<Element>> {
    let mut elements = vec![element(&mut cursor, None)?];
    while !cursor.is_done() {
        let opener = ["--", "-H-", "-H", "-E", "-M", "<-M", "-["].into_iter().find(|opener| cursor.skip(opener))?;
        let mut weight = |closer| cursor.skip("(").then(|| label(&mut cursor, &[")", closer]))?;
        let mut by_point = |[first, second]: [String; 2]| {
            elements.push(Element::point(Bond::H(first)));
            Bond::H(second)
        };
        let bond = match opener {
            "--" => Bond::Plain,
            "-H-" => Bond::H("1".to_owned()),
            "-H" => Bond::H(weight("-")?),
            "-E" => Bond::E(weight("-")?),
            "-M" => by_point([weight("->")?, "-1".to_owned()]),
            "<-M" => by_point(["-1".to_owned(), weight("-")?]),
            _ => Bond::Bundle(label(&mut cursor, &["]-"])?),
        };
        elements.push(element(&mut cursor, Some(bond))?);
    }
    Some(elements)
}

fn element(cursor: &mut Cursor<'_>, bond: Option<Bond>) -> Option<Element> {
    let name = cursor.name();
    if let Some(name) = name.filter(|_| !cursor.skip(":")) {
        return Some(Element::mention(name, bond));
    }
    let word = cursor.word();
    cursor.advance(word.len());
    let mut labels = || match cursor.skip("(") {
        true => Some((label(cursor, &[","])?, label(cursor, &[")"])?)),
        false => Some(("0".to_owned(), "0".to_owned())),
    };
    let body = match word {
        "Z" => labels().map(|(a, b)| Body::Z { a, b })?,
        "X" => labels().map(|(a, b)| Body::X { a, b })?,
        "ground" => Body::Ground,
        "star" => Body::Star,
        "wire" => Body::Wire,
        _ => return None,
    };
    Some(Element {
        name: name.unwrap_or_default().to_owned(),
        is_named: name.is_some(),
        is_folded: false,
        body: Some(body),
        bond,
    })
}

fn label(cursor: &mut Cursor<'_>, closers: &[&str]) -> Option<String> {
    let before = *cursor;
    Some(before.rest[..cursor.expression(closers)?.len()].to_owned())
}
