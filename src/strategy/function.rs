//! The built-in functions and operators of strategy expressions.

use super::value::{List, Mismatch, Value};
use crate::algebra::{Prime, ScalarError, Zp};
use crate::diagram::VertexId;
use crate::limits::{Limit, LimitExceeded, Limits};
use crate::rewrite::{Host, Sorts, Sweep};
use crate::rule::Undefined;
use crate::syntax::script::Operator;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Function {
    Prime,
    IsMixed,
    IsZero,
    ScalarI,
    ScalarOmega,
    ScalarRoot,
    ScalarGauss,
    IsFormula,
    Int,
    Chi,
    Root,
    Count,
    Tail,
    Range,
    Member,
    Least,
    Greatest,
    Measure(VertexMeasure),
    Neighbours,
    Weight,
    EdgesAmong,
    Test(VertexTest),
    Sweep,
}

/// A number that every vertex has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum VertexMeasure {
    Degree,
    OuterDegree,
    GroundedDegree,
    Position,
}

impl VertexMeasure {
    #[inline]
    pub fn of(self, host: &Host, vertex: VertexId) -> usize {
        match self {
            VertexMeasure::Degree => host.degree(vertex),
            VertexMeasure::OuterDegree => host.outer_degree(vertex),
            VertexMeasure::GroundedDegree => host.grounded_degree(vertex),
            VertexMeasure::Position => {
                let beside = || host.outer_neighbours(vertex).filter_map(|outer| host.position(outer)).min();
                host.position(vertex).or_else(beside).unwrap_or(host.boundary_count())
            }
        }
    }
}

/// A question about one vertex that always has an answer, so it may be asked early in a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum VertexTest {
    Exists,
    Boundary,
    Grounded,
    Inner,
}

impl VertexTest {
    #[inline]
    pub fn holds_of(self, host: &Host, vertex: VertexId) -> bool {
        match self {
            VertexTest::Exists => host.is_among(vertex, Sorts::ANY),
            VertexTest::Boundary => host.is_among(vertex, Sorts::BOUNDARY),
            VertexTest::Grounded => host.is_among(vertex, Sorts::ANY) && host.is_grounded(vertex),
            VertexTest::Inner => host.is_among(vertex, Sorts::SPIDERS) && host.outer_degree(vertex) == 0,
        }
    }
}

/// Each function's name and number of arguments.
pub(super) const FUNCTIONS: [(&str, usize, Function); 29] = [
    ("p", 0, Function::Prime),
    ("is_mixed", 0, Function::IsMixed),
    ("is_zero", 0, Function::IsZero),
    ("scalar_i", 0, Function::ScalarI),
    ("scalar_omega", 0, Function::ScalarOmega),
    ("scalar_root", 0, Function::ScalarRoot),
    ("scalar_gauss", 0, Function::ScalarGauss),
    ("is_formula", 1, Function::IsFormula),
    ("int", 1, Function::Int),
    ("chi", 1, Function::Chi),
    ("root", 1, Function::Root),
    ("count", 1, Function::Count),
    ("tail", 1, Function::Tail),
    ("range", 1, Function::Range),
    ("member", 2, Function::Member),
    ("min", 1, Function::Least),
    ("max", 1, Function::Greatest),
    ("degree", 1, Function::Measure(VertexMeasure::Degree)),
    ("outer_degree", 1, Function::Measure(VertexMeasure::OuterDegree)),
    ("grounded_degree", 1, Function::Measure(VertexMeasure::GroundedDegree)),
    ("neighbours", 1, Function::Neighbours),
    ("weight", 2, Function::Weight),
    ("edges_among", 1, Function::EdgesAmong),
    ("exists", 1, Function::Test(VertexTest::Exists)),
    ("boundary", 1, Function::Test(VertexTest::Boundary)),
    ("grounded", 1, Function::Test(VertexTest::Grounded)),
    ("inner", 1, Function::Test(VertexTest::Inner)),
    ("position", 1, Function::Measure(VertexMeasure::Position)),
    ("sweep", 1, Function::Sweep),
];

/// Why an expression has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum NoValue {
    #[error(transparent)]
    Mismatch(#[from] Mismatch),
    #[error(transparent)]
    Undefined(#[from] Undefined),
    #[error(transparent)]
    Scalar(#[from] ScalarError),
    #[error(transparent)]
    Limit(#[from] LimitExceeded),
    #[error("{0} is not a square")]
    NotSquare(Zp),
    #[error("the scalar is 0, which has no exponents; test `is_zero` first")]
    ZeroScalar,
    #[error("index {0} is outside a list of {1}")]
    OutOfRange(i64, usize),
    #[error("a list may hold lists, but those may not")]
    DeepList,
    #[error("the arguments give one family both {0} and {1} members")]
    UnevenFamily(usize, usize),
}

impl NoValue {
    pub fn limit(&self) -> Option<Limit> {
        if let NoValue::Limit(over) = self { Some(over.limit) } else { None }
    }
}

/// The sweep order, found again once the diagram has changed about as much as it is large.
#[derive(Debug, Default)]
pub(super) struct SweepCache {
    order: Sweep,
    era: u64,
    stale_at: usize,
}

impl SweepCache {
    fn place(&mut self, host: &Host, vertex: VertexId) -> usize {
        if self.era != host.era() || host.touch_count() >= self.stale_at {
            let stale_at = host.touch_count() + host.id_bound();
            *self = SweepCache { order: Sweep::new(host), era: host.era(), stale_at };
        }
        self.order.place(vertex)
    }
}

impl Function {
    /// Whether the value depends only on the arguments, and on the legs of those that are vertices.
    pub fn is_local(self) -> bool {
        use Function::*;
        !matches!(
            self,
            ScalarI
                | ScalarOmega
                | ScalarRoot
                | ScalarGauss
                | Measure(VertexMeasure::GroundedDegree)
                | EdgesAmong
                | Neighbours
                | Sweep
        )
    }

    pub fn call(
        self,
        arguments: &[Value],
        host: &Host,
        sweep: &mut SweepCache,
        limits: &Limits,
    ) -> Result<Value, NoValue> {
        let prime = host.prime();
        let (vertex, element) = (|at: usize| arguments[at].vertex(), || arguments[0].element(prime));
        let powers = || host.scalar()?.powers().ok_or(NoValue::ZeroScalar);
        Ok(match self {
            Function::Prime | Function::ScalarI | Function::ScalarRoot | Function::ScalarGauss
                if prime.is_symbolic() =>
            {
                self.of_formulas(Zp::ZERO, host)?
            }
            Function::Int | Function::Chi | Function::Root | Function::IsFormula if prime.is_symbolic() => {
                self.of_formulas(element()?, host)?
            }
            Function::ScalarGauss => Value::Element(Zp::ZERO),
            Function::IsFormula => element().map(|_| Value::Truth(false))?,
            Function::Prime => Value::Integer(prime.get().into()),
            Function::IsMixed => Value::Truth(host.is_mixed()),
            Function::IsZero => Value::Truth(host.is_zero()),
            Function::ScalarI => Value::Integer(powers()?.0.into()),
            Function::ScalarOmega => Value::Element(powers()?.1),
            Function::ScalarRoot => Value::Integer(powers()?.2),
            Function::Int => Value::Integer(element()?.value().into()),
            Function::Chi => Value::Integer((!prime.is_square(element()?)).into()),
            Function::Root => Value::Element(prime.sqrt(element()?).ok_or(NoValue::NotSquare(element()?))?),
            Function::Count => Value::count(arguments[0].entries()?.len()),
            Function::Tail => Value::list(arguments[0].entries()?.iter().skip(1).cloned()),
            Function::Range => {
                let length = arguments[0].integer()?.max(0);
                limits.check(Limit::WorkingMemory, List::bytes(length as usize) as u64)?;
                Value::list((0..length).map(Value::Integer))
            }
            Function::Member => Value::Truth(find(&arguments[0], arguments[1].entries()?, prime)?.is_some()),
            Function::Least | Function::Greatest => {
                let entries = arguments[0].entries()?;
                let keys = entries.iter().map(Value::key).collect::<Result<Vec<_>, _>>()?.into_iter().zip(entries);
                let found = if self == Function::Least { keys.min_by_key(|x| x.0) } else { keys.max_by_key(|x| x.0) };
                found.ok_or(NoValue::OutOfRange(0, 0))?.1.clone()
            }
            Function::Measure(measure) => Value::count(measure.of(host, vertex(0)?)),
            Function::EdgesAmong => {
                let vertices = arguments[0].entries()?.iter().map(Value::vertex).collect::<Result<_, _>>()?;
                Value::count(host.edges_among(vertices))
            }
            Function::Neighbours => {
                let mut neighbours = Vec::new();
                host.for_each_leg(vertex(0)?, |leg| neighbours.push(leg.to));
                neighbours.sort_unstable();
                Value::list(neighbours.into_iter().map(Value::Vertex))
            }
            Function::Weight => {
                let (u, v) = (vertex(0)?, vertex(1)?);
                let sum = host.weights_between(u, v).fold(Zp::ZERO, |sum, weight| prime.add(sum, weight));
                Value::Element(if u == v { prime.half(sum) } else { sum })
            }
            Function::Test(test) => Value::Truth(test.holds_of(host, vertex(0)?)),
            Function::Sweep => Value::count(sweep.place(host, vertex(0)?)),
        })
    }

    /// The functions whose value the assumptions may leave open, at their argument if they have one.
    #[cold]
    fn of_formulas(self, z: Zp, host: &Host) -> Result<Value, NoValue> {
        let prime = host.prime();
        let scalar = || Some(host.scalar()?).filter(|scalar| !scalar.is_zero()).ok_or(NoValue::ZeroScalar);
        let value = match self {
            Function::ScalarI | Function::ScalarRoot | Function::ScalarGauss => {
                let x = scalar()?;
                prime.formulas(|table| match self {
                    Function::ScalarI => table.settle(x).and_then(|x| x.powers()).map(|x| Value::Integer(x.0.into())),
                    Function::ScalarRoot => table.power_of_root_p(x).map(Value::Integer),
                    _ => Some(Value::Element(table.open_gauss_sum(x))),
                })
            }
            Function::Int => prime.formulas(|table| table.representative(z)).as_number().map(Value::Integer),
            Function::Chi => prime.formulas(|table| table.is_square(z)).map(|is| Value::Integer((!is).into())),
            Function::Root if z <= Zp::ONE => Some(Value::Element(z)),
            Function::Root => match prime.fixed().filter(|_| z.handle().is_none()) {
                Some(fixed) => Some(Value::Element(fixed.sqrt(z).ok_or(NoValue::NotSquare(z))?)),
                None => None,
            },
            Function::IsFormula => Some(Value::Truth(z.handle().is_some() || (prime.fixed().is_none() && z > Zp::ONE))),
            _ => prime.fixed().map(|prime| Value::Integer(prime.get().into())),
        };
        Ok(value.ok_or(Undefined::Open)?)
    }
}

fn find(wanted: &Value, entries: &[Value], prime: Prime) -> Result<Option<usize>, NoValue> {
    for (at, entry) in entries.iter().enumerate() {
        if wanted.equals(entry, prime)? {
            return Ok(Some(at));
        }
    }
    Ok(None)
}

/// A list, unless it nests deeper than a family of rests does. That keeps every walk over a value shallow.
pub(super) fn shallow_list(entries: Vec<Value>) -> Result<Value, NoValue> {
    let is_list = |value: &Value| matches!(value, Value::List(_));
    if entries.iter().any(|entry| entry.entries().is_ok_and(|inner| inner.iter().any(is_list))) {
        return Err(NoValue::DeepList);
    }
    Ok(Value::list(entries))
}

/// `None` where the result is no integer or truth value, or overflows.
#[inline]
pub(super) fn operate_on_integers(operator: Operator, m: i64, n: i64) -> Option<Value> {
    Some(match operator {
        Operator::Eq => Value::Truth(m == n),
        Operator::Ne => Value::Truth(m != n),
        Operator::Lt => Value::Truth(m < n),
        Operator::Le => Value::Truth(m <= n),
        Operator::Gt => Value::Truth(m > n),
        Operator::Ge => Value::Truth(m >= n),
        Operator::Add => Value::Integer(m.checked_add(n)?),
        Operator::Sub => Value::Integer(m.checked_sub(n)?),
        Operator::Mul => Value::Integer(m.checked_mul(n)?),
        _ => return None,
    })
}

/// Both sides are evaluated already: `and` and `or` stop early elsewhere.
pub(super) fn operate(
    operator: Operator,
    x: &Value,
    y: &Value,
    prime: Prime,
    limits: &Limits,
) -> Result<Value, NoValue> {
    let integer = |checked: Option<i64>| checked.map(Value::Integer).ok_or(Undefined::Overflow);
    let quotient = |result: Option<Zp>, divisor| result.map(Value::Element).ok_or(Undefined::dividing_by(divisor));
    Ok(match (operator, x, y) {
        (Operator::Eq, ..) => Value::Truth(x.equals(y, prime)?),
        (Operator::Ne, ..) => Value::Truth(!x.equals(y, prime)?),
        (Operator::Lt, ..) => Value::Truth(x.key()? < y.key()?),
        (Operator::Le, ..) => Value::Truth(x.key()? <= y.key()?),
        (Operator::Gt, ..) => Value::Truth(x.key()? > y.key()?),
        (Operator::Ge, ..) => Value::Truth(x.key()? >= y.key()?),
        (Operator::And | Operator::Or, ..) => Value::Truth(y.truth()?),
        (Operator::Add, Value::List(xs), _) => {
            limits.check(Limit::WorkingMemory, List::bytes(xs.len() + y.entries()?.len()) as u64)?;
            Value::list(xs.iter().chain(y.entries()?).cloned())
        }
        (Operator::Sub, Value::List(xs), _) => {
            let mut kept = xs.to_vec();
            for entry in y.entries()? {
                find(entry, &kept, prime)?.map(|at| kept.remove(at));
            }
            Value::list(kept)
        }
        (Operator::Add | Operator::Sub | Operator::Mul, &Value::Integer(m), &Value::Integer(n)) => {
            operate_on_integers(operator, m, n).ok_or(Undefined::Overflow)?
        }
        (Operator::Pow, Value::Integer(m), Value::Integer(n @ 0..)) => {
            integer(u32::try_from(*n).ok().and_then(|n| m.checked_pow(n)))?
        }
        (Operator::Rem, _, Value::Integer(0)) => return Err(Undefined::DivisionByZero.into()),
        (Operator::Rem, ..) => integer(x.integer()?.checked_rem_euclid(y.integer()?))?,
        (Operator::Add, ..) => Value::Element(prime.add(x.element(prime)?, y.element(prime)?)),
        (Operator::Sub, ..) => Value::Element(prime.sub(x.element(prime)?, y.element(prime)?)),
        (Operator::Mul, ..) => Value::Element(prime.mul(x.element(prime)?, y.element(prime)?)),
        (Operator::Div, ..) => quotient(prime.div(x.element(prime)?, y.element(prime)?), y.element(prime)?)?,
        (Operator::Pow, ..) => quotient(prime.signed_pow(x.element(prime)?, y.integer()?), x.element(prime)?)?,
    })
}
