//! From a strategy's syntax tree to the form that runs, with every error that can be told beforehand.

mod search;
mod term;
mod vertices;

pub(crate) use vertices::VertexNames;

use super::function::Function;
use super::program::{Local, Node, Program, Routine, RoutineId, RoutineKey, TermKind};
use crate::limits::{Limits, with_stack_room};
use crate::rule::{Callable, Library, Namespace, Origin, ShapeItem, StrategyItem};
use crate::syntax::script::{Call, Ident, Strategy, StrategyKind};
use crate::syntax::{Diagnostic, Diagnostics, Span};

/// A compiled strategy. It belongs to the engine that made it.
#[derive(Debug)]
pub(crate) struct Script {
    pub(super) body: Node,
    pub(super) locals: usize,
    pub(super) span: Span,
}

/// Whether the strategy is the searching half of a link in a derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Anywhere,
    AtGoal,
}

struct Binding {
    name: String,
    local: Local,
    used: bool,
}

/// The names in sight within one routine, innermost last.
#[derive(Default)]
struct Frame<'a> {
    vertices: Option<VertexNames<'a>>,
    bindings: Vec<Binding>,
    locals: usize,
    /// Since these were last reset: the lowest local read, and whether anything else far away was.
    lowest_read: Option<Local>,
    looks_around: bool,
    /// Whether the routine is a built-in one.
    built_in: bool,
}

impl Frame<'_> {
    fn bind(&mut self, name: &str) -> Local {
        let local = Local(self.locals);
        self.locals += 1;
        self.bindings.push(Binding { name: name.to_owned(), local, used: false });
        local
    }

    fn read(&mut self, name: &str) -> Option<Local> {
        let binding = self.bindings.iter_mut().rev().find(|binding| binding.name == name)?;
        binding.used = true;
        self.lowest_read = Some(self.lowest_read.map_or(binding.local, |lowest| lowest.min(binding.local)));
        Some(binding.local)
    }
}

pub(crate) struct Compiler<'a> {
    library: &'a Library,
    limits: Limits,
    program: &'a mut Program,
    frame: Frame<'a>,
    errors: Vec<Diagnostic>,
    /// No diagram will be a channel, so built-in strategies need no branch for one.
    pub(super) only_pure: bool,
}

impl<'a> Compiler<'a> {
    /// Runs `work`. If there are errors, the program is left as it was.
    pub(super) fn within<T>(
        library: &'a Library,
        limits: Limits,
        program: &'a mut Program,
        work: impl FnOnce(&mut Compiler<'a>) -> T,
    ) -> Result<T, Diagnostics> {
        let (routines, sites) = (program.routines.len(), program.sites.len());
        let mut compiler =
            Compiler { library, limits, program, frame: Frame::default(), errors: Vec::new(), only_pure: false };
        let compiled = work(&mut compiler);
        if compiler.errors.is_empty() {
            return Ok(compiled);
        }
        compiler.program.routines.truncate(routines);
        compiler.program.named.retain(|_, routine| routine.0 < routines);
        compiler.program.sites.truncate(sites);
        compiler.program.warnings.clear();
        compiler.errors.dedup();
        Err(Diagnostics(compiler.errors))
    }

    pub fn script(&mut self, strategy: &Strategy, parameters: &[&str], ending: Ending) -> Script {
        self.frame = Frame::default();
        for parameter in parameters {
            self.frame.bind(parameter);
        }
        self.body(strategy, ending)
    }

    pub fn script_for(&mut self, strategy: &Strategy, vertices: VertexNames<'a>) -> Script {
        self.frame = Frame { vertices: Some(vertices), ..Frame::default() };
        self.body(strategy, Ending::Anywhere)
    }

    fn body(&mut self, strategy: &Strategy, ending: Ending) -> Script {
        let body = match &strategy.kind {
            StrategyKind::Sequence(parts) => self.sequence(parts, ending),
            _ => self.sequence(std::slice::from_ref(strategy), ending),
        };
        Script { body, locals: self.frame.locals, span: strategy.span.clone() }
    }

    fn report<T>(&mut self, error: Diagnostic) -> Option<T> {
        const MAX_ERRORS: usize = 25;
        if self.errors.len() < MAX_ERRORS {
            self.errors.push(error);
        }
        None
    }

    fn take<T>(&mut self, result: Result<T, Diagnostics>) -> Option<T> {
        result.map_err(|errors| self.errors.extend(errors.0)).ok()
    }

    /// Names bound inside are out of sight afterwards.
    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let visible = self.frame.bindings.len();
        let compiled = with_stack_room(|| work(self));
        self.frame.bindings.truncate(visible);
        compiled
    }

    fn unit(&mut self, strategy: &Strategy) -> Node {
        self.scoped(|this| this.part(strategy))
    }

    /// Leaves what `let` and `as` name in sight, for the rest of a sequence.
    fn part(&mut self, strategy: &Strategy) -> Node {
        let span = strategy.span.clone();
        let compiled = match &strategy.kind {
            StrategyKind::Skip => Some(Node::Skip),
            StrategyKind::Fail => None,
            StrategyKind::Call(call) => self.call(call, &span),
            StrategyKind::Sequence(parts) => Some(self.sequence(parts, Ending::Anywhere)),
            StrategyKind::Choice(options) => {
                let nodes: Vec<Node> = options.iter().map(|option| self.unit(option)).collect();
                if let Some((_, next)) = nodes.iter().zip(&options[1..]).find(|(node, _)| !node.may_fail(self.program))
                {
                    self.program
                        .warnings
                        .push((next.span.clone(), "this never runs: the branch before it cannot fail"));
                }
                Some(Node::Choice(nodes))
            }
            StrategyKind::Try(body) => Some(Node::Try(self.unit(body).into())),
            StrategyKind::Repeat(body) => {
                let body = self.unit(body);
                if !body.may_fail(self.program) {
                    self.program.warnings.push((span.clone(), "this never ends: what it repeats cannot fail"));
                }
                Some(Node::Repeat(body.into(), span.clone()))
            }
            StrategyKind::If(condition, then, otherwise) => {
                let condition = self.term(condition);
                let is_dead = self.only_pure
                    && self.frame.built_in
                    && matches!(condition.kind, TermKind::Function(Function::IsMixed, _));
                let branches = [
                    if is_dead { Node::Skip } else { self.unit(then) },
                    otherwise.as_ref().map_or(Node::Skip, |s| self.unit(s)),
                ];
                Some(Node::If(condition, branches.into()))
            }
            StrategyKind::Assert(condition) => Some(Node::Assert(self.term(condition))),
            StrategyKind::Let(name, value) => {
                let value = self.term(value);
                Some(Node::Let(self.frame.bind(&name.text), value))
            }
            StrategyKind::With(selection, body) | StrategyKind::Each(selection, body) => self.scoped(|this| {
                let each = matches!(strategy.kind, StrategyKind::Each(..));
                let (selection, body) = (this.selection(selection, each), this.unit(body).into());
                Some(if each { Node::Each(selection?, body) } else { Node::With(selection?, body) })
            }),
        };
        compiled.unwrap_or(Node::Fail(span))
    }

    fn sequence(&mut self, parts: &[Strategy], ending: Ending) -> Node {
        let searches = |part: &Strategy| matches!(&part.kind, StrategyKind::Call(call) if call.any || ending == Ending::AtGoal && parts.len() == 1);
        let compiled: Vec<Node> = self.scoped(|this| parts.iter().map(|part| this.part(part)).collect());
        // From the back, since `any` takes the rest of the sequence inside itself.
        let mut later = if ending == Ending::AtGoal { vec![Node::Goal] } else { Vec::new() };
        for (part, node) in parts.iter().zip(compiled).rev() {
            match node {
                Node::Rule(call) if searches(part) && !later.is_empty() => {
                    later = vec![Node::Any(call, self.in_order(later).into())];
                }
                node => later.push(node),
            }
        }
        self.in_order(later)
    }

    fn in_order(&self, mut reversed: Vec<Node>) -> Node {
        if reversed.len() <= 1 {
            return reversed.pop().unwrap_or(Node::Skip);
        }
        reversed.reverse();
        let undoes =
            reversed.iter().skip_while(|part| !part.may_change()).skip(1).any(|part| part.may_fail(self.program));
        Node::Sequence { parts: reversed, undoes }
    }

    /// A built-in item always gets the built-in one of a private name, so that a library which had that name first
    /// does not take its place.
    fn callable(&self, name: &str) -> Result<Option<Callable>, Diagnostics> {
        const PRIVATE: &str = "rules/private/";
        if self.frame.built_in && self.library.loaded().next().is_some() {
            let built_in = Library::built_in();
            if built_in.item(Namespace::Callable, name)?.is_some_and(|item| item.origin().file().starts_with(PRIVATE)) {
                return built_in.callable(name);
            }
        }
        self.library.callable(name)
    }

    fn call(&mut self, call: &Call, span: &Span) -> Option<Node> {
        let name = &call.name;
        let item = match self.take(self.callable(&name.text))? {
            Some(Callable::Rule(item)) => return Some(Node::Rule(self.rule_call(&item, call, span)?.into())),
            Some(Callable::Strategy(item)) => item,
            None => {
                let error = Diagnostic::new(&name.span, format_args!("there is no rule or strategy `{}`", name.text));
                return self.report(error.suggesting(&name.text, self.library.callable_names()));
            }
        };
        let filtered = call.filter.condition.is_some() || !call.filter.order.is_empty();
        if call.any || call.reversed || filtered || !call.results.is_empty() {
            let message =
                format!("`{}` is a strategy, and only a rule takes `~`, `any`, `where`, `order by` or `as`", name.text);
            return self.report(Diagnostic::new(span, message));
        }
        let mut arguments: Vec<_> = item.parameters.iter().map(|_| None).collect();
        let by_name = call.arguments.iter().map(|argument| (argument.name.as_ref(), &argument.value));
        for (index, (label, value)) in by_name.chain(call.at.iter().map(|vertex| (None, vertex))).enumerate() {
            let place = match label {
                None => arguments.iter().position(Option::is_none),
                Some(label) => item.parameters.iter().position(|parameter| parameter.text == label.text),
            };
            let Some(place) = place.filter(|&place| arguments[place].is_none()) else {
                return self.wrong_arguments(name, &item.parameters, &value.span);
            };
            arguments[place] = Some(if index < call.arguments.len() { self.term(value) } else { self.place(value) });
        }
        let routine = self.strategy(&item);
        match arguments.into_iter().collect() {
            Some(arguments) => Some(Node::Call(routine, arguments, span.clone())),
            None => self.wrong_arguments(name, &item.parameters, span),
        }
    }

    fn wrong_arguments<T>(&mut self, name: &Ident, parameters: &[Ident], span: &Span) -> Option<T> {
        let parameters: Vec<&str> = parameters.iter().map(|parameter| parameter.text.as_str()).collect();
        let wanted = if parameters.is_empty() {
            "no arguments".into()
        } else {
            format!("the arguments ({})", parameters.join(", "))
        };
        self.report(Diagnostic::new(span, format_args!("`{}` takes {wanted}", name.text)))
    }

    pub(super) fn strategy(&mut self, item: &StrategyItem) -> RoutineId {
        self.routine(&item.origin, false, &item.parameters, |this| this.unit(&item.body))
    }

    pub(super) fn shape(&mut self, item: &ShapeItem) -> RoutineId {
        self.routine(&item.origin, true, &item.parameters, |this| {
            Node::Assert(this.scoped(|this| this.term(&item.body)))
        })
    }

    fn routine(
        &mut self,
        origin: &Origin,
        is_shape: bool,
        parameters: &[Ident],
        body: impl FnOnce(&mut Self) -> Node,
    ) -> RoutineId {
        let (name, built_in) = (origin.name.text.as_str(), origin.built_in);
        let key = RoutineKey { name: name.into(), is_shape, built_in, only_pure: self.only_pure };
        if let Some(&known) = self.program.named.get(&key) {
            return known;
        }
        // Entered before its body is compiled, so that it may call itself.
        let id = RoutineId(self.program.routines.len());
        self.program.named.insert(key, id);
        self.program.routines.push(Routine { name: name.into(), locals: 0, body: Node::Skip, may_fail: true });
        let caller = std::mem::replace(&mut self.frame, Frame { built_in, ..Frame::default() });
        for parameter in parameters {
            self.frame.bind(&parameter.text);
        }
        let body = body(self);
        let (locals, may_fail) = (std::mem::replace(&mut self.frame, caller).locals, body.may_fail(self.program));
        self.program.routines[id.0] = Routine { name: name.into(), locals, body, may_fail };
        id
    }
}
