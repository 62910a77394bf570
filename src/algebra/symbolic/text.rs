//! Formulas as a person would write them, in the rule language. What is printed reads back to the same value.

use super::Formulas;
use super::case::{Case, Class, Fact, Statement};
use super::scalar::Base;
use super::table::{Fraction, Product};
use super::whole::IntegerSymbol;
use crate::algebra::polynomial::{Monomial, Polynomial, Unknown};
use crate::algebra::{Prime, Scalar, Zp};

/// A sign, and factors over factors. Each factor can stand beside `*`.
#[derive(Clone, Default)]
struct Quotient {
    negative: bool,
    above: Vec<String>,
    below: Vec<String>,
}

impl Quotient {
    fn magnitude(&self) -> String {
        let above = if self.above.is_empty() { "1".to_owned() } else { self.above.join("*") };
        match &self.below[..] {
            [] => above,
            [only] => format!("{above}/{only}"),
            below => format!("{above}/({})", below.join("*")),
        }
    }
}

/// It starts with a positive term, if it has one.
fn sum(mut terms: Vec<Quotient>) -> String {
    if let Some(positive) = terms.iter().position(|term| !term.negative) {
        terms[..=positive].rotate_right(1);
    }
    let signs = |place: usize| if place == 0 { ["", "-"] } else { [" + ", " - "] };
    let signed =
        |(place, term): (usize, &Quotient)| signs(place)[usize::from(term.negative)].to_owned() + &term.magnitude();
    if terms.is_empty() { "0".to_owned() } else { terms.iter().enumerate().map(signed).collect() }
}

/// In brackets, unless it is one name, number or call.
pub(crate) fn operand(text: &str) -> String {
    let mut depth = 0;
    let is_single = text.chars().all(|c| {
        depth += i32::from(matches!(c, '(' | '[')) - i32::from(matches!(c, ')' | ']'));
        depth > 0 || c.is_alphanumeric() || matches!(c, '_' | ')' | ']')
    });
    if is_single { text.to_owned() } else { format!("({text})") }
}

fn power(base: &str, n: impl ToString) -> String {
    match &*n.to_string() {
        "1" => operand(base),
        n if n.parse::<i128>().is_ok() => format!("{}^{n}", operand(base)),
        n => format!("{}^{}", operand(base), operand(n)),
    }
}

/// Prints polynomials, given each unknown's name. Over Z_p a coefficient is shown at its least magnitude.
struct Printer<'a> {
    name: &'a dyn Fn(Unknown) -> String,
    prime: Option<Prime>,
}

impl Printer<'_> {
    fn signed(&self, k: i128) -> i128 {
        let p = self.prime.map(|prime| i128::from(prime.get()));
        p.filter(|p| k > p / 2).map_or(k, |p| k - p)
    }

    fn factors(&self, k: i128, unknowns: &[Unknown]) -> Vec<String> {
        let powers = unknowns.chunk_by(|x, y| x == y).map(|like| power(&(self.name)(like[0]), like.len()));
        (k.abs() != 1).then(|| k.abs().to_string()).into_iter().chain(powers).collect()
    }

    /// A term over a term, in lowest terms.
    fn term(&self, (monomial, k): &(Monomial, i128), (divisor, d): &(Monomial, i128)) -> Quotient {
        let (k, mut above) = (self.signed(*k), monomial.0.to_vec());
        let cancels = |x: &Unknown| above.iter().position(|y| y == x).map(|place| above.remove(place)).is_none();
        let below: Vec<_> = divisor.0.iter().copied().filter(cancels).collect();
        let common = crate::algebra::factor::gcd(k, *d);
        Quotient { negative: k < 0, above: self.factors(k / common, &above), below: self.factors(d / common, &below) }
    }

    fn terms(&self, f: &Polynomial) -> Vec<Quotient> {
        f.0.iter().map(|term| self.term(term, &(Monomial::default(), 1))).collect()
    }

    fn polynomial(&self, f: &Polynomial) -> String {
        sum(self.terms(f))
    }

    /// The number first, then the unknowns, then the sums.
    fn product<'p>(&self, mut k: i128, powers: impl Iterator<Item = (&'p Polynomial, u32)>) -> Vec<String> {
        let mut powers: Vec<_> = powers.collect();
        powers.sort_by(|x, y| x.0.size().cmp(&y.0.size()).then_with(|| y.0.cmp(x.0)));
        powers.retain(|&(f, n)| {
            f.as_constant().and_then(|c| k.checked_mul(c.checked_pow(n)?)).map(|all| k = all).is_none()
        });
        self.factors(k, &[]).into_iter().chain(powers.iter().map(|&(f, n)| power(&self.polynomial(f), n))).collect()
    }

    fn comparison(&self, f: &Polynomial, operator: &str) -> String {
        if let Some(n) = f.as_constant() {
            let is_prime = n.try_into().is_ok_and(|n| Prime::new(n).is_ok());
            return if is_prime { format!("p {operator} {n}") } else { format!("{n} {operator} 0") };
        }
        // A fact is older than the choice of the prime, so its terms may vanish there.
        let reduced = self.prime.map(|prime| f.map_coefficients(|k| k.rem_euclid(prime.get().into())));
        let mut terms = self.terms(reduced.as_ref().filter(|f| f.degree() > 0).unwrap_or(f));
        let is_flipped = terms[0].negative;
        let mut right: Vec<_> = terms.extract_if(.., |term| term.negative != is_flipped).collect();
        terms.iter_mut().chain(&mut right).for_each(|term| term.negative = false);
        format!("{} {operator} {}", sum(terms), sum(right))
    }
}

impl Case {
    /// Each fact as a guard.
    pub fn guards(&self, variables: &[String]) -> Vec<String> {
        let prime = self.prime();
        // Where the prime is named, the other facts about it alone say nothing.
        let is_implied = |fact: &Fact, prime| !fact.has_variables() && fact.prime().is_none() && fact.holds(&[], prime);
        let is_needed = |fact: &&Fact| prime.is_none_or(|prime| !is_implied(fact, prime));
        self.facts.iter().filter(is_needed).map(|fact| fact.guard(variables, prime)).collect()
    }
}

impl Fact {
    /// As a guard, to be read at `prime` if that is given.
    pub fn guard(&self, variables: &[String], prime: Option<Prime>) -> String {
        let name = |x: Unknown| variables[x.0 as usize].clone();
        let printer = Printer { name: &name, prime };
        match &self.0 {
            Statement::Zero(f) => printer.comparison(f, "=="),
            Statement::NonZero(f) => printer.comparison(f, "!="),
            Statement::Square(f, is_square) => format!("chi({}) == {}", printer.polynomial(f), u8::from(!is_square)),
            Statement::Class(Class { modulus, residue }) => format!("p % {modulus} == {residue}"),
        }
    }
}

impl Formulas {
    fn print<T>(&self, work: impl FnOnce(&Printer) -> T) -> T {
        work(&Printer { name: &|x| self.names[x.0 as usize].clone(), prime: self.ring.prime })
    }

    /// The shortest of three forms: term by term, over one denominator, and in factors.
    pub fn text(&self, z: Zp) -> String {
        const FACTORED_TERMS: usize = 40;
        let Fraction { above, below } = self.fraction(z);
        if let ([x], true) = (&above.unknowns()[..], below.is_empty())
            && above == Polynomial::unknown(*x)
        {
            return self.names[x.0 as usize].clone();
        }
        // Printing is not part of the work that is limited, and must give the same text whenever it is asked.
        let ring = self.ring.afresh();
        self.print(|printer| {
            let atoms =
                |product: &Product| product.iter().map(|(atom, &n)| (&self.atoms[atom.0], n)).collect::<Vec<_>>();
            let over = |negative, above| {
                sum(vec![Quotient { negative, above, below: printer.product(1, atoms(&below).into_iter()) }])
            };
            let divisor = atoms(&below).iter().try_fold(Polynomial::constant(1), |all, &(atom, n)| {
                ring.mul(&all, &ring.pow(atom, n).ok()?).ok().filter(|product| product.0.len() == 1)
            });
            let termwise = divisor.map(|divisor| sum(above.0.iter().map(|t| printer.term(t, &divisor.0[0])).collect()));
            let whole = over(false, vec![operand(&printer.polynomial(&above))]);
            let factors = (1..FACTORED_TERMS).contains(&above.0.len()).then(|| ring.factors(&above, &[]).ok());
            let factored = factors.flatten().map(|factors| {
                let unit = printer.signed(factors.unit);
                over(unit < 0, printer.product(unit, factors.powers.iter().map(|(f, n)| (f, *n))))
            });
            [termwise, factored, Some(whole)].into_iter().flatten().min_by_key(String::len).unwrap_or_default()
        })
    }

    fn integer_text(&self, n: &Polynomial) -> String {
        let name = |x| match self.symbol_of(x) {
            IntegerSymbol::Prime => "p".to_owned(),
            IntegerSymbol::Representative(z) => format!("int({})", self.text(z)),
            IntegerSymbol::Natural(z) => self.text(z),
            IntegerSymbol::Chi(z) => format!("chi({})", self.text(z)),
        };
        // An integer has no powers in the rule language.
        let term = |(monomial, k): &(Monomial, i128)| {
            let factors = monomial.0.iter().map(|&x| operand(&name(x)));
            let above = (k.abs() != 1).then(|| k.abs().to_string()).into_iter().chain(factors).collect();
            Quotient { negative: *k < 0, above, below: Vec::new() }
        };
        sum(n.0.iter().map(term).collect())
    }

    pub fn scalar_text(&self, scalar: Scalar) -> String {
        let Some(mut x) = self.unpack(scalar) else { return "0".to_owned() };
        let ring = self.integers.afresh();
        let raised = |base: &str, n: &Polynomial| (!n.is_zero()).then(|| power(base, self.integer_text(n)));
        let radicand = |characters: &[_]| {
            let f = self.radicand(characters.iter().copied()).unwrap_or_default();
            let factors = self.ring.afresh().factors(&f, &self.atoms).ok().filter(|factors| factors.powers.len() > 1);
            self.print(|printer| match factors {
                Some(factors) => {
                    let unit = printer.signed(factors.unit);
                    let above = printer.product(unit, factors.powers.iter().map(|(f, n)| (f, *n)));
                    sum(vec![Quotient { negative: unit < 0, above, below: Vec::new() }])
                }
                None => printer.polynomial(&f),
            })
        };
        let mut take = |base| x.exponents.remove(&base).unwrap_or_default();
        let (i, gauss, root_p) = (take(Base::I), take(Base::GaussPhase), take(Base::RootP));
        // The Legendre symbols with the power of the Gauss sum go inside it, and the others are grouped by power.
        let mut groups = std::collections::BTreeMap::<&Polynomial, Vec<_>>::new();
        let mut others = Vec::new();
        for (base, n) in &x.exponents {
            match *base {
                Base::Legendre(character) => groups.entry(n).or_default().push(character),
                Base::Gauss(b) => others.extend(raised(&format!("gauss({})", self.text(b)), n)),
                Base::Written(name) => others.push(self.text(name)),
                Base::I | Base::GaussPhase | Base::RootP => {}
            }
        }
        let inside = groups.remove(&gauss).unwrap_or_default();
        let signs = groups.iter().map(|(n, characters)| match (format!("chi({})", radicand(characters)), n.degree()) {
            (chi, 0) => power("-1", chi),
            (chi, _) => power("-1", format!("{chi}*{}", operand(&self.integer_text(n)))),
        });
        let mut halves = i.map_coefficients(|k| k / 2);
        let is_negative = halves.constant_term() != 0 && halves.0.pop().is_some();
        let factors = [raised("i", &i.map_coefficients(|k| k % 2)), raised("-1", &halves)].into_iter().flatten();
        let factors =
            factors.chain(signs).chain(raised(&format!("gauss({})", radicand(&inside)), &gauss)).chain(others);
        let omega = (!x.omega.is_zero()).then(|| power("omega", self.text(x.omega)));
        let root_p = raised("sqrt(p)", &ring.sub(&root_p, &gauss).unwrap_or_default());
        let product = factors.chain(omega).chain(root_p).collect::<Vec<_>>().join(" * ");
        format!("{}{}", if is_negative { "-" } else { "" }, if product.is_empty() { "1" } else { &product })
    }
}
