//! Keeping a session's moves as a lemma.

use hashbrown::HashSet;

use super::session::{Position, Stage};
use super::{Error, ErrorKind, GoalState, Session};
use crate::algebra::{Scalar, Zp};
use crate::audit::{Audit, AuditOptions};
use crate::diagram::{Diagram, EdgeKind, VertexKind};
use crate::limits::Limits;
use crate::prover::search::{Calls, Detail, Literal, Trail, WorkedInstance, transcript, transcripts};
use crate::rule::Library;
use crate::strategy::Value;
use crate::symbolic::{Assumptions, SymbolicDiagram};
use crate::syntax::{Source, is_item_name};

/// For each side, what a derivation that starts from it can name.
pub(super) type InSight = [Vec<(String, Value)>; 2];

impl Session {
    /// The moves that stand, as a lemma of this name with its derivation. `check` has accepted it.
    ///
    /// If the goal is a rule, the lemma has its statement. Otherwise it says that the first diagram is the goal, or the
    /// present diagram if there is no goal: for every prime if the moves show that, and else for this one.
    ///
    /// # Errors
    /// If the goal is not reached, or the moves do not hold in general, the error is of kind [`No`](ErrorKind::No).
    pub fn lemma(&self, name: &str) -> Result<String, Error> {
        if !is_item_name(name) {
            return Err(Error::input(format_args!("`{name}` cannot be the name of a lemma")));
        }
        if self.goal_state().is_some_and(|state| state != GoalState::Reached) {
            return Err(Error::new(ErrorKind::No, "the goal is not reached, so there is no lemma yet"));
        }
        if let Some(case) = self.open_cases().first() {
            let why = format!("the goal is not reached in case {}, so there is no lemma yet", case + 1);
            return Err(Error::new(ErrorKind::No, why));
        }
        if self.is_symbolic() {
            return self.lemma_by_cases(name);
        }
        let (stage, library) = (self.stage(), self.engine.library());
        Ok(stage.with_trails(|trails| derivation(name, trails, stage.worked(), library, self.limits))?.0)
    }

    /// Its guard is what has been assumed, and its derivation has a branch for each case.
    fn lemma_by_cases(&self, name: &str) -> Result<String, Error> {
        let (library, cases) = (self.engine.library(), self.each_case()?);
        let (diagrams, domain) = self.stated()?;
        let (body, in_sight) = match (self.stage().worked(), diagrams) {
            (Some(worked), _) => (worked.item.rule.body().to_owned(), worked.in_sight.clone()),
            (None, [first, goal]) => body_of([first, goal], domain)?,
            (None, _) if cases.len() == 1 => body_of([&diagrams[0], &self.symbolic_diagram()?], domain)?,
            (None, _) => return Err(Error::input("a lemma has one right side for all cases, so set a goal first")),
        };
        let statement = statement(self.diagram().is_mixed(), domain, &body);
        derivation_by_cases(name, &statement, library, self.limits, |detail| {
            let calls = |(guard, stage): &(String, Stage)| {
                let calls =
                    stage.within(|| Ok(stage.with_trails(|all| transcript(library, all, &in_sight, &[], detail))));
                Some((guard.clone(), calls.ok()??))
            };
            cases.iter().map(calls).collect()
        })
    }
}

impl Stage {
    /// Without a goal, the right end is where the left one has come to.
    fn with_trails<T>(&self, work: impl FnOnce(&[Trail; 2]) -> T) -> T {
        let (left, right) = self.ends();
        let right = right.cloned().unwrap_or_else(|| Position::start(left.now.diagram.clone()));
        work(&[left.trail(), right.trail()])
    }
}

/// Two trails that meet, as a lemma that `check` accepts, and the calls of its derivation.
pub(super) fn derivation(
    name: &str,
    trails: &[Trail; 2],
    worked: Option<&WorkedInstance>,
    library: &Library,
    limits: Limits,
) -> Result<(String, Calls), Error> {
    let (statements, in_sight) = match worked {
        Some(worked) => (vec![worked.item.rule.statement.clone()], worked.in_sight.clone()),
        None => statements([trails[0].origin, trails[1].origin]),
    };
    let links: Vec<_> = transcripts(library, trails, &in_sight, worked).collect();
    let mut fault = None;
    for (statement, link) in statements.iter().flat_map(|statement| links.iter().map(move |link| (statement, link))) {
        let text = link.lemma(name, statement);
        match accept(&text, library, limits) {
            Ok(()) => return Ok((text, link.clone())),
            Err(why) if why.kind() != ErrorKind::No => return Err(why),
            Err(why) => fault = if worked.is_some() { fault.or(Some(why)) } else { Some(why) },
        }
    }
    Err(fault.unwrap_or_else(|| no_lemma(None)))
}

/// The first lemma that `check` accepts. `spell` gives each case's guard and calls, in some detail.
pub(super) fn derivation_by_cases(
    name: &str,
    statement: &str,
    library: &Library,
    limits: Limits,
    spell: impl FnMut(Detail) -> Option<Vec<(String, Calls)>>,
) -> Result<String, Error> {
    let mut fault = None;
    for branches in Detail::ALL.into_iter().filter_map(spell) {
        let text = Calls::by_cases(branches).lemma(name, statement);
        match accept(&text, library, limits) {
            Err(why) if why.kind() == ErrorKind::No => drop(fault.get_or_insert(why)),
            outcome => return outcome.map(|()| text),
        }
    }
    Err(fault.unwrap_or_else(|| no_lemma(None)))
}

/// Runs `check` on a lemma.
fn accept(lemma: &str, library: &Library, limits: Limits) -> Result<(), Error> {
    let mut library = library.clone();
    let items = library.load_source(&Source::new("<lemma>", lemma.to_owned()), &limits)?;
    let audit = Audit::run(&library, &items, &AuditOptions { limits, ..Default::default() }, |_| {});
    let finding = &audit.findings[0];
    if !finding.status.is_failure() && finding.derived_instances > 0 {
        return Ok(());
    }
    let why = finding.refutation_text().or_else(|| finding.fault_text());
    Err(no_lemma(why.or_else(|| audit.errors.first().map(ToString::to_string))))
}

fn no_lemma(why: Option<String>) -> Error {
    let why = why.unwrap_or_else(|| "some step has no call that picks it out".to_owned());
    Error::new(ErrorKind::No, format_args!("the moves do not make a lemma: {why}"))
}

/// Rules that say two diagrams without symbols are equal, the most general first.
fn statements(sides: [&Diagram; 2]) -> (Vec<String>, InSight) {
    let (names, prime) = (side_names(sides, &[]), sides[0].prime());
    let statement = |prime, label: &dyn Fn(Zp) -> String| {
        let body = body([0, 1].map(|end| side_text(sides[end], &names[end], label)));
        statement(sides[0].is_mixed(), &Assumptions { prime, ..Assumptions::default() }, &body)
    };
    let (signed, plain) = (|z| Literal::number(z, prime).text, |z: Zp| z.to_string());
    let mut statements = vec![statement(None, &signed), statement(None, &plain), statement(Some(prime), &plain)];
    statements.dedup();
    (statements, in_sight(sides, names))
}

pub(super) fn body_of(sides: [&SymbolicDiagram; 2], domain: &Assumptions) -> Result<(String, InSight), Error> {
    let shapes = sides.map(|side| &side.shape);
    let names = side_names(shapes, &domain.variables);
    let [left, right] = [0, 1].map(|end| sides[end].shown(|side| side_text(side, &names[end], &|z| z.to_string())));
    Ok((body([left?, right?]), in_sight(shapes, names)))
}

fn body([left, right]: [String; 2]) -> String {
    format!("{{ {left}\n  = {right} }}")
}

pub(super) fn statement(is_mixed: bool, domain: &Assumptions, body: &str) -> String {
    let guards = match (domain.prime, domain.conjunction()) {
        (None, guards) if guards.is_empty() => guards,
        (None, guards) => format!("where {guards} "),
        (Some(prime), guards) if guards.is_empty() => format!("where p == {prime} "),
        (Some(prime), guards) if guards.contains(" or ") => format!("where p == {prime} and ({guards}) "),
        (Some(prime), guards) => format!("where p == {prime} and {guards} "),
    };
    format!("{}rule _ {guards}{body}", if is_mixed { "mixed " } else { "" })
}

/// What each side's vertices are called in a rule: both have the first one's boundaries, and none a variable's name.
fn side_names(sides: [&Diagram; 2], variables: &[String]) -> [Vec<String>; 2] {
    let mut names = sides.map(|side| side.vertices().map(|(id, _)| side.name(id).to_string()).collect::<Vec<_>>());
    let mut taken: HashSet<String> = names.iter().flatten().chain(variables).cloned().collect();
    let mut rename = |name: &mut String| {
        while !taken.insert(name.clone()) {
            name.push('_');
        }
    };
    let mut ends: Vec<String> = sides[0].boundaries().map(|end| names[0][end.index()].clone()).collect();
    ends.iter_mut().filter(|name| variables.contains(name)).for_each(&mut rename);
    for (side, names) in sides.iter().zip(&mut names) {
        let inner = side.vertices().zip(&mut *names).filter(|((_, kind), _)| *kind != VertexKind::Boundary);
        inner.map(|named| named.1).filter(|name| ends.contains(name) || variables.contains(name)).for_each(&mut rename);
        side.boundaries().zip(&ends).for_each(|(end, name)| names[end.index()].clone_from(name));
    }
    names
}

fn in_sight(sides: [&Diagram; 2], names: [Vec<String>; 2]) -> InSight {
    [0, 1].map(|end| names[end].iter().cloned().zip(sides[end].vertices().map(|(id, _)| Value::Vertex(id))).collect())
}

fn side_text(side: &Diagram, names: &[String], label: &dyn Fn(Zp) -> String) -> String {
    let vertices = side.vertices().filter_map(|(vertex, kind)| {
        let kind = match kind {
            VertexKind::Z(phase) | VertexKind::X(phase) => {
                let labels = format!("({}, {})", label(phase.a), label(phase.b));
                format!("{}{}", if kind.is_green() { "Z" } else { "X" }, labels.trim_start_matches("(0, 0)"))
            }
            VertexKind::Ground => "ground".to_owned(),
            VertexKind::Star => "star".to_owned(),
            VertexKind::Wire => "wire".to_owned(),
            VertexKind::Boundary => return None,
        };
        Some(format!("{}: {kind}", names[vertex.index()]))
    });
    let edges = side.edges().iter().map(|edge| {
        let link = match edge.kind {
            EdgeKind::H(Zp::ONE) => "-H-".to_owned(),
            EdgeKind::H(w) => format!("-H({})-", label(w)),
            EdgeKind::Plain => "--".to_owned(),
        };
        format!("{} {link} {}", names[edge.ends[0].index()], names[edge.ends[1].index()])
    });
    let scalar = (side.scalar() != Scalar::ONE).then(|| format!("scalar {}", side.scalar()));
    let parts: Vec<String> = vertices.chain(edges).chain(scalar).collect();
    if parts.is_empty() { "empty".to_owned() } else { parts.join("; ") }
}
