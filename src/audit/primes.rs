//! The primes and sizes at which a rule may be special, going by the numbers that it is written with.

use std::collections::BTreeSet;

use crate::algebra::Prime;
use crate::rule::Rule;

/// A rule with more different numbers than this is a table, and its first few stand for the rest.
const MOST_NUMBERS: usize = 12;
const LARGEST_FAMILY: u64 = 64;

fn numbers(rule: &Rule) -> Vec<u64> {
    let words = rule.statement.split(|c: char| !c.is_alphanumeric() && c != '_');
    let mut numbers: indexmap::IndexSet<u64> = [0, 1].into();
    numbers.extend(words.filter_map(|word| word.parse::<u64>().ok()));
    numbers.into_iter().take(MOST_NUMBERS).collect()
}

/// The prime factors of `n` that trial division finds soon.
fn factors(mut n: u64) -> Vec<u64> {
    let mut found = Vec::new();
    for divisor in 2..=n.isqrt().min(1 << 16) {
        while n.is_multiple_of(divisor) {
            n /= divisor;
            found.push(divisor);
        }
    }
    found.push(n);
    found
}

/// In order: every prime below `bound`, those modulo which two of the numbers are equal or opposite, and the first
/// few after each number.
pub(super) fn primes_for(rule: &Rule, bound: u64) -> Vec<Prime> {
    let numbers = numbers(rule);
    let mut candidates: BTreeSet<u64> = (3..bound).collect();
    for &a in &numbers {
        candidates.extend(numbers.iter().flat_map(|&b| [a.abs_diff(b), a.saturating_add(b)]).flat_map(factors));
        candidates.extend((a..a.saturating_add(1000)).filter(|&n| Prime::new(n).is_ok()).take(4));
    }
    candidates.into_iter().flat_map(Prime::new).collect()
}

/// Where runs of four sizes start, for families larger than the usual ones.
pub(super) fn family_sizes_for(rule: &Rule) -> Vec<usize> {
    let named = numbers(rule).into_iter().filter(|n| (12..=LARGEST_FAMILY).contains(n)).map(|n| n as usize - 1);
    if rule.symbols.families.is_empty() { Vec::new() } else { [4, 8].into_iter().chain(named).collect() }
}
