//! The best gate between two lines of a tableau.
//!
//! With its two functions chosen, a gate changes a block's rank in the same way for every weight but at most one. So
//! one pass over the lines finds the best weight, at any prime.

use super::block::{Block, EMPTY, IDENTITY, NOTHING, Pair, adjugate, det, direction, rank, times, transposed, turned};
use crate::algebra::{Prime, Zp};

/// Up to this prime, every function is tried.
const SMALL_PRIME: u32 = 7;
/// Past it, the functions that most of so many blocks suggest.
const SAMPLE: usize = 24;
const SUGGESTIONS: usize = 7;
/// Lines that share more crossings than this are dear to try, and suggest well. So past p = 3 they get only a few.
const LONG: usize = 16;
const LONG_SUGGESTIONS: usize = 3;

/// The two lines' blocks at one crossing, and what each would cost with each rank.
pub(super) struct Crossing<C> {
    pub blocks: [Block; 2],
    pub costs: [[C; 3]; 2],
}

/// Something that adds up over blocks.
pub(super) trait Cost: Copy + Default + std::ops::Add<Output = Self> + std::ops::Sub<Output = Self> {}

impl<C: Copy + Default + std::ops::Add<Output = C> + std::ops::Sub<Output = C>> Cost for C {}

/// The functions and the weight with the highest score, of those that lower some rank; and the work that it took.
pub(super) fn best_gate<C: Cost>(
    crossings: &[Crossing<C>],
    f: Prime,
    score: impl Fn(C) -> Option<i64>,
) -> (Option<(i64, [Pair; 2], Zp)>, usize) {
    let shared: Vec<_> = crossings.iter().filter(|crossing| !crossing.blocks.contains(&EMPTY)).collect();
    let functions = functions(crossings, &shared, f);
    // For each function: what the other line gains where it has no block, and the shared blocks in its basis.
    let views = [0, 1].map(|own| {
        let view = |&function: &Pair| {
            let alone = crossings.iter().filter(|crossing| crossing.blocks[1 - own] == EMPTY);
            let spread = alone.fold(C::default(), |sum, Crossing { blocks, costs }| {
                sum + costs[own][rank(&blocks[own], f)]
                    + costs[1 - own][usize::from(times(function, &blocks[own], f) != NOTHING)]
            });
            let changed = if function[0].is_zero() { turned(function, f) } else { IDENTITY[1] };
            let basis = |crossing: &&Crossing<C>| [function, changed].map(|row| times(row, &crossing.blocks[own], f));
            (function, spread, shared.iter().map(basis).collect::<Vec<Block>>())
        };
        functions[own].iter().map(view).collect::<Vec<_>>()
    });
    let inverses: [_; SMALL_PRIME as usize] = std::array::from_fn(|n| f.inv(f.element(n as i64)));
    let inverse = |n: Zp| inverses.get(n.value() as usize).copied().unwrap_or_else(|| f.inv(n));
    let (mut best, mut special) = (None::<(i64, _, _)>, Vec::<(Zp, C)>::new());
    for (first, second) in views[0].iter().flat_map(|first| views[1].iter().map(move |second| (first, second))) {
        let mut usual = first.1 + second.1;
        special.clear();
        for (index, crossing) in shared.iter().enumerate() {
            let blocks = [&first.2[index], &second.2[index]];
            for own in 0..2 {
                let (rank, [old, slope]) = new_rank(blocks[own], blocks[1 - own][0], f);
                usual = usual + crossing.costs[own][rank];
                if let Some(weight) = (!old.is_zero()).then(|| inverse(slope)).flatten().map(|k| f.mul(f.neg(old), k)) {
                    let saved = crossing.costs[own][rank - 1] - crossing.costs[own][rank];
                    match special.iter_mut().rev().take(SAMPLE).find(|entry| entry.0 == weight) {
                        Some(entry) => entry.1 = entry.1 + saved,
                        None => special.push((weight, saved)),
                    }
                }
            }
        }
        for &(weight, saved) in &special {
            let better = score(usual + saved).filter(|&score| best.is_none_or(|(highest, ..)| score > highest));
            best = better.map(|score| (score, [first.0, second.0], weight)).or(best);
        }
    }
    let [m, n] = functions.map(|functions| functions.len());
    (best, (m + n) * (crossings.len() + 4) + 2 * m * n * (shared.len() + 1))
}

/// The rank of a block after w times a row is added to its second row, for most w. It is less where old + w·slope is 0.
#[inline]
fn new_rank(&[kept, changed]: &Block, added: Pair, f: Prime) -> (usize, [Zp; 2]) {
    if kept == NOTHING {
        let place = usize::from(added[0].is_zero());
        return (1, if det(changed, added, f).is_zero() { [changed[place], added[place]] } else { NOTHING });
    }
    let determinant = [det(kept, changed, f), det(kept, added, f)];
    (1 + usize::from(determinant != NOTHING), determinant)
}

/// The functions to try on each line. The axes come first, since they need no single-qudit gates.
fn functions<C>(crossings: &[Crossing<C>], shared: &[&Crossing<C>], f: Prime) -> [Vec<Pair>; 2] {
    let is_long = shared.len() > LONG;
    let is_small = f.get() == 3 || f.get() <= SMALL_PRIME && !is_long;
    if is_small && crossings.len() > 1 {
        let slanted = f.elements().skip(1).map(|slope| [Zp::ONE, slope]);
        return [0, 1].map(|_| IDENTITY.into_iter().chain(slanted.clone()).collect());
    }
    let mut suggested = [Vec::new(), Vec::new()];
    let first_row = |block: Block| if block[0] == NOTHING { block[1] } else { block[0] };
    for Crossing { blocks, .. } in crossings.iter().step_by(crossings.len().div_ceil(SAMPLE).max(1)) {
        for own in (0..2).filter(|&own| rank(&blocks[own], f) == 1) {
            // The function that is 0 on this block, and the one that makes the other block cancel it.
            suggested[own].push(turned(first_row(transposed(blocks[own])), f));
            suggested[1 - own].push(times(first_row(blocks[own]), &adjugate(blocks[1 - own], f), f));
        }
    }
    // A combination of the four rows that is 0 at several crossings.
    let step = shared.len().div_ceil(SAMPLE).max(1);
    for start in (0..shared.len()).step_by(step) {
        let later = shared.iter().cycle().skip(start).take(shared.len().min(SAMPLE));
        if let Some([a, b, c, d]) = vanishing_combination(later.map(|crossing| crossing.blocks), f) {
            suggested[0].push([a, b]);
            suggested[1].push([c, d]);
        }
    }
    suggested.map(|pairs| {
        let mut directions: Vec<_> = pairs.into_iter().filter_map(|pair| direction(pair, f)).collect();
        directions.retain(|direction| is_long || !IDENTITY.contains(direction));
        directions.sort_unstable();
        let mut counted: Vec<_> = directions.chunk_by(|a, b| a == b).collect();
        counted.sort_by_key(|alike| std::cmp::Reverse(alike.len()));
        let likeliest = counted.into_iter().map(|alike| alike[0]);
        if is_long && !directions.is_empty() {
            likeliest.take(LONG_SUGGESTIONS).collect()
        } else {
            IDENTITY.into_iter().chain(likeliest.take(SUGGESTIONS)).collect()
        }
    })
}

/// The combination of four rows that is 0 at the first few crossings, if they leave just one.
fn vanishing_combination(crossings: impl Iterator<Item = [Block; 2]>, f: Prime) -> Option<[Zp; 4]> {
    let mut left: Vec<[Zp; 4]> = (0..4).map(|own| std::array::from_fn(|row| f.element((row == own).into()))).collect();
    for [first, second] in crossings {
        for which in 0..2 {
            let column = [first[0], first[1], second[0], second[1]].map(|row| row[which]);
            let value = |row: &[Zp; 4]| row.iter().zip(column).fold(Zp::ZERO, |sum, (&k, x)| f.add(sum, f.mul(k, x)));
            let Some(place) = left.iter().position(|row| !value(row).is_zero()) else { continue };
            let pivot = left.remove(place);
            for row in &mut left {
                *row = std::array::from_fn(|at| f.sub(f.mul(value(&pivot), row[at]), f.mul(value(row), pivot[at])));
            }
        }
        if left.len() <= 1 {
            return left.pop();
        }
    }
    None
}
