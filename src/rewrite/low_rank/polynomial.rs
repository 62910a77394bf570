//! A label as a polynomial in the variables of a family's members.

use crate::rule::{Index, Integer, Label, VarId};

/// A sorted product of members' variables.
pub(super) type Monomial = Vec<(VarId, Index)>;

/// Distinct monomials, each with a coefficient that has no member's variable in it.
#[derive(Clone, Debug, Default)]
pub(super) struct Polynomial(pub Vec<(Monomial, Label)>);

impl Polynomial {
    const MAX_TERMS: usize = 64;
    const MAX_DEGREE: usize = 8;

    /// `None` if the label divides by a member's variable, or is too large to be worth it.
    pub fn expand(label: &Label) -> Option<Polynomial> {
        let constant = |label: &Label| {
            let mut constant = true;
            label.visit_vars(&mut |_, index| constant &= index == Index::Only);
            constant
        };
        let one = || Polynomial(vec![(Vec::new(), Label::Number(1))]);
        let negated = |label| Some(Polynomial::expand(label)?.map(|c| Label::Neg(c.into())));
        let expanded = match label {
            _ if constant(label) => Polynomial(vec![(Vec::new(), label.clone())]),
            Label::Var(var, index) => Polynomial(vec![(vec![(*var, *index)], Label::Number(1))]),
            Label::Neg(x) => negated(x)?,
            Label::Add(x, y) => Polynomial::expand(x)?.plus(Polynomial::expand(y)?.0),
            Label::Sub(x, y) => Polynomial::expand(x)?.plus(negated(y)?.0),
            Label::Mul(x, y) => Polynomial::expand(x)?.times(&Polynomial::expand(y)?)?,
            Label::Div(x, y) if constant(y) => Polynomial::expand(x)?.map(|c| Label::Div(c.into(), y.clone())),
            Label::Pow(x, n) => {
                let (base, &Integer::Number(n @ 1..=8)) = (Polynomial::expand(x)?, &**n) else { return None };
                (0..n).try_fold(one(), |power, _| power.times(&base))?
            }
            _ => return None,
        };
        expanded.bounded()
    }

    fn bounded(self) -> Option<Polynomial> {
        (self.0.len() <= Self::MAX_TERMS && self.0.iter().all(|term| term.0.len() <= Self::MAX_DEGREE)).then_some(self)
    }

    fn map(self, change: impl Fn(Label) -> Label) -> Polynomial {
        Polynomial(self.0.into_iter().map(|(monomial, coefficient)| (monomial, change(coefficient))).collect())
    }

    fn plus(mut self, terms: impl IntoIterator<Item = (Monomial, Label)>) -> Polynomial {
        for (monomial, coefficient) in terms {
            match self.0.iter_mut().find(|term| term.0 == monomial) {
                Some((_, sum)) => *sum = Label::Add(sum.clone().into(), coefficient.into()),
                None => self.0.push((monomial, coefficient)),
            }
        }
        self
    }

    fn times(&self, other: &Polynomial) -> Option<Polynomial> {
        let products = self.0.iter().flat_map(|(m, c)| {
            other.0.iter().map(move |(n, d)| {
                let mut monomial = [&m[..], &n[..]].concat();
                monomial.sort_by_key(|&(var, index)| (index == Index::Second, var));
                let coefficient = match (c, d) {
                    (Label::Number(1), only) | (only, Label::Number(1)) => only.clone(),
                    _ => Label::Mul(c.clone().into(), d.clone().into()),
                };
                (monomial, coefficient)
            })
        });
        Polynomial::default().plus(products).bounded()
    }
}
