//! The fixed sum of outcomes that differs from a given sum in the fewest coefficients.
//!
//! That is a decoding problem, and hard in general. The search changes one record more at a time, and at each step
//! tries only the records that could remove one chosen random variable from what is left.

use crate::algebra::{Affine, Prime, Zp};

/// The most records that are changed, and the most terms that are handled on the way.
const FARTHEST: usize = 6;
const WORK: usize = 3_000_000;

/// How a circuit's records depend on one another.
pub(super) struct Outcomes {
    pub prime: Prime,
    /// Each record, in terms of those that are free.
    values: Vec<Affine>,
    /// For each free record, the records whose value holds it, in order.
    users: Vec<Vec<u32>>,
}

pub(super) enum Suggestion {
    Nearest(Affine),
    Distant(Affine),
}

/// A sum of records, with its value in the free ones.
#[derive(Clone)]
struct Sum {
    records: Affine,
    value: Affine,
}

impl Sum {
    /// Without that free variable, by a multiple of another sum that has it.
    fn without(&self, variable: u32, other: &Sum, f: Prime) -> Sum {
        let k =
            f.div(f.neg(coefficient(&self.value, variable)), coefficient(&other.value, variable)).unwrap_or_default();
        Sum { records: self.records.plus(k, &other.records, f), value: self.value.plus(k, &other.value, f) }
    }
}

fn coefficient(sum: &Affine, variable: u32) -> Zp {
    sum.terms.binary_search_by_key(&variable, |term| term.0).map_or(Zp::ZERO, |place| sum.terms[place].1)
}

struct Search<'o> {
    outcomes: &'o Outcomes,
    records: usize,
    /// For each record that may change so far, the variable that it removes and the sum that does it.
    chosen: Vec<(u32, Sum)>,
    found: Vec<Affine>,
    work: usize,
}

impl Outcomes {
    pub fn new(values: Vec<Affine>, prime: Prime) -> Outcomes {
        let mut users = vec![Vec::new(); values.len()];
        for (record, value) in (0..).zip(&values) {
            value.terms.iter().for_each(|term| users[term.0 as usize].push(record));
        }
        Outcomes { prime, values, users }
    }

    fn value(&self, sum: &Affine) -> Affine {
        let (f, mut constant, mut terms) = (self.prime, sum.constant, Vec::new());
        for (value, k) in sum.terms.iter().map(|&(record, k)| (&self.values[record as usize], k)) {
            constant = f.add(constant, f.mul(k, value.constant));
            terms.extend(value.terms.iter().map(|&(free, w)| (free, f.mul(k, w))));
        }
        Affine::collect(constant, terms, f)
    }

    /// The value of a sum of records, if it is the same in every run.
    pub fn fixed(&self, sum: &Affine) -> Option<Zp> {
        Some(self.value(sum)).filter(|value| value.terms.is_empty()).map(|value| value.constant)
    }

    /// A fixed sum of the first so many records, which keeps at least one of the given sum's.
    pub fn nearest(&self, given: &Affine, records: usize) -> Option<Suggestion> {
        let (f, start) = (self.prime, Sum { records: given.clone(), value: self.value(given) });
        let is_related = |sum: &Affine| sum.terms.iter().any(|term| !coefficient(given, term.0).is_zero());
        // Of those that are as near: one that keeps the latest record, a short one, one with records close to these.
        let oddness = |sum: &Affine| {
            let keeps_latest = given.terms.last().is_some_and(|&(record, k)| coefficient(sum, record) == k);
            let gap = |term: &(u32, Zp)| given.terms.iter().map(|own| u64::from(own.0.abs_diff(term.0))).min();
            (!keeps_latest, sum.terms.len(), sum.terms.iter().filter_map(gap).sum::<u64>())
        };
        let mut search = Search { outcomes: self, records, chosen: Vec::new(), found: Vec::new(), work: 0 };
        for changes in 1..=FARTHEST {
            search.extend(&start, changes);
            if let Some(best) = search.found.drain(..).filter(is_related).min_by_key(oddness) {
                return Some(Suggestion::Nearest(best));
            }
        }
        // The free variables are records too, so they can be taken off as they are.
        let corrected = given.plus(f.neg(Zp::ONE), &Affine { constant: Zp::ZERO, ..start.value }, f);
        is_related(&corrected).then_some(Suggestion::Distant(corrected))
    }
}

impl Search<'_> {
    fn extend(&mut self, sum: &Sum, changes: usize) {
        let Outcomes { prime: f, values, users } = self.outcomes;
        let Some(&(variable, _)) = sum.value.terms.iter().min_by_key(|term| users[term.0 as usize].len()) else {
            return self.found.push(sum.records.clone());
        };
        if changes == 0 {
            return;
        }
        // A record helps if it holds the variable, or one of those that the earlier choices remove.
        let removed = self.chosen.iter().map(|choice| choice.0).chain([variable]);
        let mut candidates: Vec<u32> = removed.flat_map(|free| &users[free as usize]).copied().collect();
        self.work += candidates.len();
        candidates.retain(|&record| (record as usize) < self.records);
        candidates.sort_unstable();
        candidates.dedup();
        for record in candidates.into_iter().rev() {
            if self.work > WORK {
                return;
            }
            let own = Sum { records: Affine::variable(record), value: values[record as usize].clone() };
            let change = self.chosen.iter().fold(own, |change, (free, by)| change.without(*free, by, *f));
            self.work += (self.chosen.len() + 1) * (change.value.terms.len() + 4) + sum.records.terms.len();
            if !coefficient(&change.value, variable).is_zero() {
                let left = sum.without(variable, &change, *f);
                self.work += left.value.terms.len();
                self.chosen.push((variable, change));
                self.extend(&left, changes - 1);
                self.chosen.pop();
            }
        }
    }
}
