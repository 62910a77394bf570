//! Evaluating expressions, which never change the diagram.

use smallvec::SmallVec;

use super::state::{Halt, Halted, State, halt, halt_past};
use super::{Machine, Options};
use crate::algebra::Prime;
use crate::diagram::Diagram;
use crate::limits::with_stack_room;
use crate::rewrite::Host;
use crate::rule::Undefined;
use crate::strategy::function::{Function, NoValue, VertexMeasure, operate, operate_on_integers, shallow_list};
use crate::strategy::memory::Held;
use crate::strategy::program::{Filter, Node, Program, Routine, Term, TermKind};
use crate::strategy::value::Value;
use crate::syntax::Span;
use crate::syntax::script::Operator;

pub(super) struct Reader<'a> {
    pub program: &'a Program,
    pub host: &'a Host,
    pub origin: &'a Diagram,
    pub state: &'a mut State,
    pub timed: bool,
}

impl<'a> Reader<'a> {
    pub fn holds(&mut self, term: &Term) -> Result<bool, Halt> {
        match &term.kind {
            TermKind::Not(x) => Ok(!self.holds(x)?),
            TermKind::Binary(Operator::And, sides) => Ok(self.holds(&sides[0])? && self.holds(&sides[1])?),
            TermKind::Binary(Operator::Or, sides) => Ok(self.holds(&sides[0])? || self.holds(&sides[1])?),
            TermKind::Some(selection) => self.choose_any(selection),
            _ => self.eval(term)?.truth().map_err(|why| halt(&term.span, why)),
        }
    }

    #[inline]
    pub fn eval(&mut self, term: &Term) -> Result<Value, Halt> {
        match &term.kind {
            TermKind::Constant(value) => Ok(value.clone()),
            TermKind::Local(local) => Ok(self.state.local(*local).clone()),
            TermKind::Function(Function::Measure(measure), arguments) => self.measure(*measure, arguments, term),
            TermKind::Binary(operator, sides) if !matches!(operator, Operator::And | Operator::Or) => {
                self.operate(*operator, sides, term)
            }
            _ => self.eval_compound(term),
        }
    }

    // These two are most of what conditions do, so they stay out of the large frame of `eval_compound`.

    #[inline(never)]
    fn measure(&mut self, measure: VertexMeasure, arguments: &[Term], term: &Term) -> Result<Value, Halt> {
        let vertex = self.eval(&arguments[0])?.vertex().map_err(|why| halt(&term.span, why))?;
        Ok(Value::count(measure.of(self.host, vertex)))
    }

    #[inline(never)]
    fn operate(&mut self, operator: Operator, sides: &[Term; 2], term: &Term) -> Result<Value, Halt> {
        let (x, y) = match self.eval(&sides[0]) {
            Ok(x) => (x, self.eval(&sides[1])?),
            Err(halted) => return self.about_p(operator, sides, halted),
        };
        match (&x, &y) {
            (&Value::Integer(m), &Value::Integer(n)) if let Some(value) = operate_on_integers(operator, m, n) => {
                return Ok(value);
            }
            (Value::List(xs), Value::List(ys)) => {
                let passes = if operator == Operator::Sub { ys.len() } else { 1 };
                self.state.look(xs.len().saturating_mul(passes), &term.span)?;
            }
            _ => {}
        }
        let value = operate(operator, &x, &y, self.host.prime(), &self.state.limits);
        self.account_for(value, term)
    }

    #[inline]
    fn account_for(&mut self, value: Result<Value, NoValue>, term: &Term) -> Result<Value, Halt> {
        if let Ok(Value::List(entries)) = &value {
            self.state.check_memory(self.host.undo_bytes(), &term.span)?;
            self.state.look(entries.len(), &term.span)?;
        }
        value.map_err(|why| match why {
            NoValue::Undefined(Undefined::Open) => Box::new(Halted::Open(term.span.clone())),
            _ => halt_past(why.limit(), &term.span, why),
        })
    }

    /// Whether the condition of a filter holds, if it has one. An open one does not.
    #[inline]
    pub fn lets_through(&mut self, filter: &Filter) -> Result<bool, Halt> {
        match &filter.condition {
            None => Ok(true),
            Some(condition) if self.host.prime().is_symbolic() => self.surely_holds(condition),
            Some(condition) => self.holds(condition),
        }
    }

    #[cold]
    fn surely_holds(&mut self, condition: &Term) -> Result<bool, Halt> {
        let (base, depth, height) = (self.state.base, self.state.depth, self.state.stack.len());
        self.holds(condition).or_else(|halted| {
            let Halted::Open(_) = *halted else { return Err(halted) };
            (self.state.base, self.state.depth) = (base, depth);
            self.state.stack.truncate(height);
            Ok(false)
        })
    }

    /// `p` has no value if it stands for every prime, but the assumptions may settle `p % n` and `p == n`.
    #[cold]
    fn about_p(&mut self, operator: Operator, sides: &[Term; 2], halted: Halt) -> Result<Value, Halt> {
        let (TermKind::Function(Function::Prime, _), prime) = (&sides[0].kind, self.host.prime()) else {
            return Err(halted);
        };
        let Value::Integer(n @ 1..) = self.eval(&sides[1])? else { return Err(halted) };
        let is_n = || Prime::new(n as u64).map_or(Some(false), |_| prime.vanishes(prime.element(n)));
        let value = match operator {
            Operator::Rem => prime.formulas(|table| table.prime_modulo(n.into())).map(|r| Value::Integer(r as i64)),
            Operator::Eq | Operator::Ne => is_n().map(|is_n| Value::Truth(is_n == (operator == Operator::Eq))),
            _ => None,
        };
        value.ok_or(halted)
    }

    fn eval_compound(&mut self, term: &Term) -> Result<Value, Halt> {
        let prime = self.host.prime();
        let value = match &term.kind {
            TermKind::Constant(_) | TermKind::Local(_) => return self.eval(term),
            TermKind::Digits(digits) => Ok(Value::Element(prime.element_of_digits(digits))),
            TermKind::Function(function, arguments) => {
                let mut values = SmallVec::<[Value; 2]>::new();
                for argument in arguments {
                    values.push(self.eval(argument)?);
                }
                if let [_, Value::List(searched)] = &values[..] {
                    self.state.look(searched.len(), &term.span)?;
                }
                function.call(&values, self.host, &mut self.state.sweep, &self.state.limits)
            }
            TermKind::Shape(shape, arguments) => {
                let routine = &self.program.routines[shape.0];
                let caller = self.enter(routine, arguments, &term.span)?;
                let value = with_stack_room(|| self.eval_shape(routine))?;
                self.state.leave(caller);
                Ok(value)
            }
            TermKind::Neg(x) => match self.eval(x)? {
                // A key that puts the newest vertex first.
                Value::Vertex(vertex) => Ok(Value::Integer(-(vertex.index() as i64))),
                x => operate(Operator::Sub, &Value::Integer(0), &x, prime, &self.state.limits),
            },
            TermKind::Not(_) | TermKind::Binary(Operator::And | Operator::Or, _) | TermKind::Some(_) => {
                return self.holds(term).map(Value::Truth);
            }
            TermKind::Binary(operator, sides) => return self.operate(*operator, sides, term),
            TermKind::Index(parts) => index(&self.eval(&parts[0])?, &self.eval(&parts[1])?),
            TermKind::List(entries) => {
                shallow_list(entries.iter().map(|entry| self.eval(entry)).collect::<Result<_, _>>()?)
            }
            TermKind::Collect(entry, selection) => {
                let choices = self.choices(selection)?;
                let entries = choices.iter().map(|choice| {
                    self.choose(selection, choice);
                    self.eval(entry)
                });
                shallow_list(entries.collect::<Result<_, _>>()?)
            }
            TermKind::Can(strategy) => Ok(Value::Truth(self.would_succeed(strategy, &term.span)?)),
        };
        self.account_for(value, term)
    }

    fn eval_shape(&mut self, shape: &Routine) -> Result<Value, Halt> {
        match &shape.body {
            Node::Assert(condition) => self.eval(condition),
            _ => Ok(Value::Truth(true)),
        }
    }

    /// Starts the routine's frame, and gives the caller's.
    #[inline]
    pub fn enter(&mut self, routine: &Routine, arguments: &[Term], at: &Span) -> Result<usize, Halt> {
        // Only a call from deep inside others can be part of an endless recursion.
        if self.state.depth > 16 {
            self.state.spend(at)?;
        }
        let base = self.state.stack.len();
        for argument in arguments {
            let value = self.eval(argument)?;
            self.state.stack.push(value);
        }
        self.state.enter(&routine.name, base, routine.locals, at)
    }

    /// Works on a copy, because a search may be under way in the diagram itself.
    fn would_succeed(&mut self, strategy: &Node, at: &Span) -> Result<bool, Halt> {
        let _copy = Held::new(self.host.bytes());
        self.state.check_memory(0, at)?;
        let mut copy = self.host.fork();
        let mut machine = Machine::new(self.program, &mut copy, self.origin, self.state, Options::default());
        machine.optional += 1;
        machine.run(strategy, false)
    }

    /// The innermost part of a false condition that is to blame, and the vertices that show it.
    pub fn blame(&mut self, term: &'a Term) -> Result<(&'a Term, Option<String>), Halt> {
        match &term.kind {
            TermKind::Binary(Operator::And, sides) => {
                let first_holds = self.holds(&sides[0])?;
                self.blame(&sides[usize::from(first_holds)])
            }
            TermKind::Shape(shape, arguments) => {
                let routine = &self.program.routines[shape.0];
                let Node::Assert(condition) = &routine.body else { return Ok((term, None)) };
                self.enter(routine, arguments, &term.span)?;
                with_stack_room(|| self.blame(condition))
            }
            TermKind::Not(inner) => match &inner.kind {
                TermKind::Some(selection) if self.choose_any(selection)? => {
                    Ok((term, Some(self.describe_choice(selection))))
                }
                _ => Ok((term, None)),
            },
            _ => Ok((term, None)),
        }
    }
}

fn index(list: &Value, index: &Value) -> Result<Value, NoValue> {
    let (entries, at) = (list.entries()?, index.integer()?);
    usize::try_from(at).ok().and_then(|at| entries.get(at)).cloned().ok_or(NoValue::OutOfRange(at, entries.len()))
}
