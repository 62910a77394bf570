//! A rule's expressions as they would be written on paper.

use super::formula::{Formula, Piece};
use crate::algebra::Scalar;
use crate::rule::{FamilyId, Guard, Index, Integer, Label, ScalarExpr, Scope, Symbol, Symbols};

/// How tightly a term holds together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Remainder,
    Sum,
    Quotient,
    Product,
    Power,
    Atom,
}

struct Term(Formula, Binding);

impl Term {
    fn atom(formula: Formula) -> Term {
        Term(formula, Binding::Atom)
    }

    fn integer(n: i64) -> Term {
        Term(Formula::integer(n), if n < 0 { Binding::Product } else { Binding::Atom })
    }

    fn starts_with(&self, test: impl Fn(char) -> bool) -> bool {
        matches!(self.0.0.first(), Some(Piece::Symbols(text)) if text.starts_with(test))
    }

    /// The term as a left operand.
    fn leading(self, least: Binding) -> Formula {
        if self.1 < least { self.0.bracketed() } else { self.0 }
    }

    /// The term after an operator, where a minus sign needs brackets.
    fn trailing(self, least: Binding) -> Formula {
        if self.starts_with(|c| c == '−') { self.0.bracketed() } else { self.leading(least) }
    }

    fn negated(self) -> Term {
        let binding = self.1.clamp(Binding::Quotient, Binding::Product);
        Term(Formula::symbols("−") + self.trailing(Binding::Quotient), binding)
    }

    fn sum(self, sign: char, other: Term) -> Term {
        Term(self.leading(Binding::Sum) + Piece::Operator(sign) + other.trailing(Binding::Quotient), Binding::Sum)
    }

    fn times(self, other: Term) -> Term {
        let is_word = |piece: Option<&Piece>| match piece {
            Some(Piece::Variable(name)) => name.chars().count() > 1,
            piece => matches!(piece, Some(Piece::Words(_))),
        };
        let dot = other.starts_with(|c| c.is_ascii_digit()) || is_word(self.0.0.last()) || is_word(other.0.0.first());
        let (left, right) = (self.leading(Binding::Product), other.trailing(Binding::Product));
        Term(if dot { left + Piece::Operator('·') + right } else { left + right }, Binding::Product)
    }

    fn over(self, other: Term) -> Term {
        Term(self.leading(Binding::Product) + Formula::symbols("/") + other.trailing(Binding::Power), Binding::Quotient)
    }

    fn power(self, exponent: Formula) -> Term {
        Term(self.leading(Binding::Atom) + Piece::Exponent(exponent), Binding::Power)
    }
}

/// The subscripts of a statement's first and second index.
pub(super) type Members = [Formula; 2];

pub(super) struct Notation<'a> {
    symbols: &'a Symbols,
    /// For each family, the letter for its size and the one for any of its members.
    letters: Vec<[Formula; 2]>,
    spare: Vec<&'static str>,
}

impl<'a> Notation<'a> {
    pub fn new(symbols: &'a Symbols) -> Notation<'a> {
        let named = [&symbols.vars, &symbols.nodes, &symbols.ends, &symbols.rests].into_iter().flatten();
        let used: Vec<&str> = named.map(|symbol| &*symbol.name).chain(symbols.families.iter().map(|f| &**f)).collect();
        let mut sizes = ["n", "m", "r", "N", "M", "K"].into_iter().filter(|letter| !used.contains(letter));
        let mut spare: Vec<_> = ["l", "k", "j", "i"].into_iter().filter(|letter| !used.contains(letter)).collect();
        let letters = symbols.families.iter().map(|family| {
            let index = Formula::variable(if family.len() > 1 { spare.pop().unwrap_or(family) } else { family });
            let size = sizes.next().map_or_else(|| Formula::symbols("#") + index.clone(), Formula::variable);
            [size, index]
        });
        Notation { symbols, letters: letters.collect(), spare }
    }

    pub fn size(&self, family: FamilyId) -> Formula {
        self.letters[family.0][0].clone()
    }

    /// The subscripts that stand for any pass through a scope.
    pub fn any_members(&self, scope: Scope) -> Members {
        let index = |family: FamilyId| self.letters[family.0][1].clone();
        match scope {
            Scope::Once => Members::default(),
            Scope::Each(family) => [index(family), Formula::default()],
            Scope::Pairs(family) => [
                index(family),
                self.spare.last().map_or_else(|| index(family) + Formula::symbols("'"), |&j| Formula::variable(j)),
            ],
            Scope::Product(first, second) => [index(first), index(second)],
        }
    }

    /// Says what the indices of a scope run over.
    pub fn range(&self, scope: Scope) -> Formula {
        let [first, second] = self.any_members(scope);
        let below = |index: Formula, family| index + Piece::Operator('≤') + self.size(family);
        match scope {
            Scope::Once => Formula::default(),
            Scope::Each(family) => below(first, family),
            Scope::Pairs(family) => first + Piece::Operator('<') + below(second, family),
            Scope::Product(f, g) => Formula::pair(below(first, f), below(second, g)),
        }
    }

    /// `w_1` is w with the subscript 1.
    pub fn indexed(name: &str) -> Formula {
        let is_number = |digits: &str| !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit());
        match name.rsplit_once('_') {
            Some((stem, digits)) if !stem.is_empty() && is_number(digits) => {
                Formula::variable(stem) + Piece::Subscript(Formula::symbols(digits))
            }
            _ => Formula::variable(name),
        }
    }

    pub fn symbol(symbol: &Symbol, member: &Formula) -> Formula {
        match symbol.scope {
            Scope::Once => Self::indexed(&symbol.name),
            _ => Formula::variable(&symbol.name) + Piece::Subscript(member.clone()),
        }
    }

    pub fn label(&self, label: &Label, members: &Members) -> Formula {
        self.residue(label, members).0
    }

    pub fn count(&self, integer: &Integer, members: &Members) -> Formula {
        self.integer(integer, members).0
    }

    fn residue(&self, label: &Label, members: &Members) -> Term {
        let of = |label: &Label| self.residue(label, members);
        match label {
            Label::Number(n) => Term::integer(*n),
            Label::Digits(digits) => Term::atom(Formula::symbols(&**digits)),
            Label::Var(var, index) => {
                Term::atom(Self::symbol(&self.symbols.vars[var.0], &members[usize::from(*index == Index::Second)]))
            }
            Label::Neg(x) => of(x).negated(),
            Label::Add(x, y) => of(x).sum('+', of(y)),
            Label::Sub(x, y) => of(x).sum('−', of(y)),
            Label::Mul(x, y) => of(x).times(of(y)),
            Label::Div(x, y) => of(x).over(of(y)),
            Label::Pow(x, n) => of(x).power(self.count(n, members)),
            Label::Residue(n) => self.integer(n, members),
        }
    }

    fn integer(&self, integer: &Integer, members: &Members) -> Term {
        let of = |integer: &Integer| self.integer(integer, members);
        match integer {
            Integer::Number(n) => Term::integer(*n),
            Integer::Prime => Term::atom(Formula::variable("p")),
            Integer::Count(family) => Term::atom(self.size(*family)),
            Integer::Representative(z) => Term::atom(Formula::words("int") + self.label(z, members).bracketed()),
            Integer::Chi(z) => Term::atom(Formula::variable("χ") + self.label(z, members).bracketed()),
            Integer::Neg(x) => of(x).negated(),
            Integer::Add(x, y) => of(x).sum('+', of(y)),
            Integer::Sub(x, y) => of(x).sum('−', of(y)),
            Integer::Mul(x, y) => of(x).times(of(y)),
            Integer::Rem(x, y) => {
                let text = of(x).leading(Binding::Product) + Formula::words(" mod ") + of(y).trailing(Binding::Power);
                Term(text, Binding::Remainder)
            }
        }
    }

    /// The product of a side's `scalar` statements; empty if it has none.
    pub fn scalars(&self, factors: &[(Scope, ScalarExpr)]) -> Formula {
        let factor =
            |(scope, factor): &(Scope, ScalarExpr)| match (scope, self.scalar(factor, &self.any_members(*scope))) {
                (Scope::Once, term) => term,
                (_, term) => {
                    let product =
                        Formula::symbols("∏") + Piece::Subscript(self.range(*scope)) + term.trailing(Binding::Power);
                    Term(product, Binding::Quotient)
                }
            };
        factors.iter().map(factor).reduce(Term::times).map(|term| term.0).unwrap_or_default()
    }

    fn scalar(&self, scalar: &ScalarExpr, members: &Members) -> Term {
        match scalar {
            ScalarExpr::Constant(value) => {
                let formula = Formula::scalar(*value);
                let binding = if formula.0.len() == 1 { Binding::Atom } else { Binding::Product };
                Term(formula, binding)
            }
            ScalarExpr::Omega(Label::Number(1)) => Term::atom(Formula::variable("ω")),
            ScalarExpr::Omega(t) => Term::atom(Formula::variable("ω")).power(self.label(t, members)),
            ScalarExpr::Gauss(b) => Term::atom(Formula::words("gauss") + self.label(b, members).bracketed()),
            ScalarExpr::Pow(x, n) => self.scalar(x, members).power(self.count(n, members)),
            ScalarExpr::Mul(x, y) if **x == ScalarExpr::Constant(Scalar::MINUS_ONE) => {
                self.scalar(y, members).negated()
            }
            ScalarExpr::Mul(x, y) => self.scalar(x, members).times(self.scalar(y, members)),
        }
    }

    pub fn guard(&self, guard: &Guard) -> Formula {
        self.condition(guard, true)
    }

    /// The guard if `holds`, or else its negation.
    fn condition(&self, guard: &Guard, holds: bool) -> Formula {
        let once = Members::default();
        let relation = |x: Formula, signs: [char; 2], y: Formula| x + Piece::Operator(signs[usize::from(!holds)]) + y;
        let part = |part: &Guard| {
            let text = self.condition(part, holds);
            if text.0.iter().any(|piece| matches!(piece, Piece::Words(w) if w == " or " || w == " and ")) {
                text.bracketed()
            } else {
                text
            }
        };
        match guard {
            Guard::Congruent(x, y) => relation(self.label(x, &once), ['=', '≠'], self.label(y, &once)),
            Guard::Equal(x, y) => relation(self.count(x, &once), ['=', '≠'], self.count(y, &once)),
            Guard::Less(x, y) => relation(self.count(x, &once), ['<', '≥'], self.count(y, &once)),
            Guard::Not(x) => self.condition(x, !holds),
            Guard::And(x, y) | Guard::Or(x, y) => {
                let both = matches!(guard, Guard::And(..)) == holds;
                part(x) + Formula::words(if both { " and " } else { " or " }) + part(y)
            }
        }
    }
}
