//! Steps with their labels and rules as text, so that they can be stored, and made again in another case.

use std::rc::Rc;
use std::sync::Arc;

use hashbrown::HashMap;
use indexmap::IndexSet;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use crate::algebra::{Scalar, Zp};
use crate::api::Error;
use crate::diagram::{EdgeKind, Leg, VertexId};
use crate::limits::Limits;
use crate::proof::{Application, Cut, Event, Split, Step};
use crate::rule::{Copies, Direction, Expression, Library, RestId, Rule, loose, parse_statement};
use crate::symbolic::Values;

/// Held as JSON, so that storing the work again costs only a copy.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Recording(Rc<RawValue>);

#[derive(Serialize, Deserialize)]
enum Entry {
    Enter(Arc<str>),
    /// The cuts, each with its point and the vertex that it starts from, the application, and the joins.
    Step(Vec<(usize, usize, WrittenLeg)>, Option<Use>, Vec<usize>),
    Leave,
}

/// The far vertex, and the weight if there is an H-box.
type WrittenLeg = (usize, Option<String>);

#[derive(Serialize, Deserialize)]
struct Use {
    /// Its place among the recording's statements.
    rule: usize,
    backward: bool,
    apart: bool,
    counts: Vec<Option<usize>>,
    values: Vec<Vec<String>>,
    nodes: Vec<Vec<usize>>,
    ends: Vec<Vec<usize>>,
    splits: Vec<(usize, usize, Vec<WrittenLeg>)>,
    quotient: String,
}

/// The rule of each statement that has been met.
#[derive(Default)]
pub(super) struct Statements(HashMap<String, Arc<Rule>>);

impl Statements {
    fn rule(&mut self, statement: &str, library: &Library, limits: &Limits) -> Result<Arc<Rule>, Error> {
        if !self.0.contains_key(statement) {
            let read = parse_statement(&loose("<step>", statement), limits)?;
            let own = library.rule(&read.name)?.map(|item| item.rule.clone()).filter(|own| own.statement == statement);
            self.0.insert(statement.to_owned(), own.unwrap_or_else(|| Arc::new(read)));
        }
        Ok(self.0[statement].clone())
    }
}

/// What the texts and numbers of a recording are to stand for.
#[derive(Clone, Copy)]
pub(super) struct Playback<'a> {
    pub values: Values<'a>,
    pub library: &'a Library,
    pub limits: &'a Limits,
}

impl Recording {
    pub fn of(events: &[Event]) -> Recording {
        let mut statements = IndexSet::new();
        let leg = |leg: &Leg| (leg.to.index(), leg.kind.weight().map(|weight| weight.to_string()));
        let ids = |ids: &[VertexId]| ids.iter().map(|id| id.index()).collect::<Vec<_>>();
        let entries: Vec<Entry> = (events.iter())
            .map(|event| match event {
                Event::Enter(strategy) => Entry::Enter(strategy.clone()),
                Event::Leave => Entry::Leave,
                Event::Step(Step { cuts, application, joins }) => Entry::Step(
                    cuts.iter().map(|cut| (cut.point.index(), cut.from.index(), leg(&cut.leg))).collect(),
                    application.as_ref().map(|applied| Use {
                        rule: statements.insert_full(&*applied.rule.statement).0,
                        backward: applied.direction == Direction::Backward,
                        apart: applied.apart,
                        counts: applied.counts.clone(),
                        values: applied.values.iter().map(|row| row.iter().map(Zp::to_string).collect()).collect(),
                        nodes: applied.nodes.iter().map(|row| ids(row)).collect(),
                        ends: applied.ends.iter().map(|row| ids(row)).collect(),
                        splits: (applied.splits.iter())
                            .map(|split| (split.rest.0, split.copy, split.legs.iter().map(leg).collect()))
                            .collect(),
                        quotient: applied.quotient.to_string(),
                    }),
                    ids(joins),
                ),
            })
            .collect();
        let json = serde_json::value::to_raw_value(&(Vec::from_iter(statements), entries));
        Recording(json.expect("lists of texts and numbers are JSON").into())
    }

    /// The steps are not yet known to fit any diagram.
    pub fn play(&self, playback: &Playback, known: &mut Statements) -> Result<Vec<Event>, Error> {
        let (Playback { values, library, limits }, vertex) = (*playback, VertexId::new);
        let (statements, entries): (Vec<String>, Vec<Entry>) =
            serde_json::from_str(self.0.get()).map_err(Error::input)?;
        let rules = statements.iter().map(|text| known.rule(text, library, limits)).collect::<Result<Vec<_>, _>>()?;
        let label = |text: &String| label_at(text, values, limits);
        let leg = |(to, weight): &WrittenLeg| {
            Ok::<_, Error>(Leg {
                to: vertex(*to),
                kind: weight.as_ref().map(label).transpose()?.map_or(EdgeKind::Plain, EdgeKind::H),
            })
        };
        let ids = |rows: Vec<Vec<usize>>| -> Copies<VertexId> {
            rows.into_iter().map(|row| row.into_iter().map(vertex).collect()).collect()
        };
        let application = |used: Use| {
            let split = |(rest, copy, legs): &(usize, usize, Vec<WrittenLeg>)| {
                Ok(Split {
                    rest: RestId(*rest),
                    copy: *copy,
                    legs: legs.iter().map(leg).collect::<Result<_, Error>>()?,
                })
            };
            Ok::<_, Error>(Application {
                rule: rules.get(used.rule).ok_or_else(|| Error::input("a stored step has no rule"))?.clone(),
                direction: if used.backward { Direction::Backward } else { Direction::Forward },
                apart: used.apart,
                counts: used.counts,
                values: used.values.iter().map(|row| row.iter().map(label).collect()).collect::<Result<_, _>>()?,
                nodes: ids(used.nodes),
                ends: ids(used.ends),
                splits: used.splits.iter().map(split).collect::<Result<_, Error>>()?,
                quotient: match &*used.quotient {
                    "1" => Scalar::ONE,
                    text => values.scalar(&Expression::parse(&loose("<step>", text), limits)?).map_err(Error::input)?,
                },
            })
        };
        let cut = |(point, from, to): &(usize, usize, WrittenLeg)| {
            Ok(Cut { point: vertex(*point), from: vertex(*from), leg: leg(to)? })
        };
        let event = |entry| {
            Ok(match entry {
                Entry::Enter(strategy) => Event::Enter(strategy),
                Entry::Leave => Event::Leave,
                Entry::Step(cuts, used, joins) => Event::Step(Step {
                    cuts: cuts.iter().map(cut).collect::<Result<_, Error>>()?,
                    application: used.map(application).transpose()?,
                    joins: joins.into_iter().map(vertex).collect(),
                }),
            })
        };
        entries.into_iter().map(event).collect()
    }
}

pub(super) fn label_at(text: &str, values: Values, limits: &Limits) -> Result<Zp, Error> {
    if let Ok(number) = text.parse() {
        return Ok(values.prime.element(number));
    }
    let label = Expression::parse(&loose("<value>", text), limits)?;
    values.label(&label).map_err(|cause| Error::input(format_args!("`{text}` has no value: {cause}")))
}

pub(super) fn steps(events: &[Event]) -> impl Iterator<Item = &Step> {
    events.iter().filter_map(|event| if let Event::Step(step) = event { Some(step) } else { None })
}

/// The events of the first steps and those of the others, each inside the strategies that made them.
pub(super) fn cut_after(events: &[Event], count: usize) -> [Vec<Event>; 2] {
    let (mut open, mut left) = (Vec::new(), count);
    let is_early = |event: &&Event| {
        match event {
            Event::Leave => drop(open.pop()),
            _ if left == 0 => return false,
            Event::Enter(_) => open.push((*event).clone()),
            Event::Step(_) => left -= 1,
        }
        true
    };
    let mut head: Vec<Event> = events.iter().take_while(is_early).cloned().collect();
    let tail = [&open[..], &events[head.len()..]].concat();
    head.extend(open.iter().map(|_| Event::Leave));
    [head, tail]
}
