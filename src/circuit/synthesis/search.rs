//! Takes off, at either end, the gate that leaves the sparsest tableau.
//!
//! A line costs the logarithm of its weight, which favours the lines that are nearly done. Where no gate helps, the
//! lightest line is cleared by the gates that harm the others least.

use std::collections::BinaryHeap;
use std::ops::{Add, Sub};

use hashbrown::HashMap;

use super::basis;
use super::block::{EMPTY, Interaction, NOTHING, cancelling, rank};
use super::choice::{Crossing, best_gate};
use super::tableau::{End, Line, Tableau, side_by_side};
use crate::algebra::Zp;
use crate::limits::Limits;

/// The fixed-point 1 of scores.
const UNIT: i64 = 1 << 24;
/// The lines that each line is tried with.
const PARTNERS: usize = 6;
/// The crossings that are looked at to find them, and that are looked at again after a gate.
const LIGHTEST: usize = 12;
/// Fewer are looked at again once they have so many blocks between them.
const REVISITED: usize = 200;
/// A stabiliser on more qudits than this may hide a lighter one.
const HEAVY: usize = 10;
/// The orders of qudits in which to look for that in vain.
const ORDERS: usize = 16;

/// One way to search. None is best on every circuit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Taste {
    /// Whether to take any gate that helps, and not only to clear lines.
    pub is_greedy: bool,
    /// What a block of rank 2 weighs, where one of rank 1 weighs 2.
    pub full_block: i64,
    /// What it costs an input, for each rank, that it does not reach the output of its own number.
    pub displacement: i64,
    /// Each score is changed at random by up to so many parts in 100.
    pub noise: i64,
}

impl Taste {
    /// The first only clears lines, which is quick, and as good as any on a dense map.
    pub fn nth(round: usize) -> Taste {
        Taste {
            is_greedy: round > 0,
            full_block: [4, 4, 3][round % 3],
            displacement: [4, 4, 4, 0, 8][round % 5],
            noise: if round < 4 { 0 } else { 20 },
        }
    }
}

/// How a gate changes the weights of its two lines, the cost of the crossing lines, and the ranks in the focus.
#[derive(Clone, Copy, Default)]
struct Change([i64; 4]);

impl Add for Change {
    type Output = Change;

    #[inline]
    fn add(self, other: Change) -> Change {
        Change(std::array::from_fn(|part| self.0[part] + other.0[part]))
    }
}

impl Sub for Change {
    type Output = Change;

    #[inline]
    fn sub(self, other: Change) -> Change {
        Change(std::array::from_fn(|part| self.0[part] - other.0[part]))
    }
}

pub(super) struct Search<'s> {
    pub tableau: Tableau,
    taste: Taste,
    rng: &'s mut fastrand::Rng,
    /// What is left of the work that may be done, in blocks looked at.
    work: &'s mut i64,
    /// The search gives up at so many gates.
    most_gates: usize,
    /// Harmonic numbers, as logarithms that are the same on every machine.
    logarithms: Vec<i64>,
    /// Pairs of lines, by their score when they were last tried.
    queue: BinaryHeap<(i64, End, [usize; 2])>,
    orders_in_vain: usize,
}

impl<'s> Search<'s> {
    pub fn new(
        mut tableau: Tableau,
        taste: Taste,
        most_gates: usize,
        rng: &'s mut fastrand::Rng,
        work: &'s mut i64,
    ) -> Search<'s> {
        tableau.keep_columns(true);
        *work -= 4 * tableau.size as i64 + 100;
        let longest = 8 * tableau.lines(End::Outputs).len() as i64 + 32;
        let logarithms = (1..longest).scan(0, |sum, n| Some(std::mem::replace(sum, *sum + UNIT / n))).collect();
        Search { tableau, taste, rng, work, most_gates, logarithms, queue: BinaryHeap::new(), orders_in_vain: 0 }
    }

    fn can_go_on(&self) -> bool {
        crate::limits::interrupt::poll();
        *self.work > 0 && self.tableau.gates() < self.most_gates
    }

    /// Goes on until each column has one block, or the work or the gates run out.
    pub fn run(&mut self, limits: &Limits) {
        self.thin_columns((0..self.tableau.phases.len()).collect());
        while self.can_go_on() {
            if self.taste.is_greedy {
                self.lighten_stabilisers(limits);
                self.descend();
            }
            let Some((end, line)) = self.lightest_line() else { return };
            self.clear(end, line);
        }
    }

    /// Tries once, and then for as long as that has lately helped.
    fn lighten_stabilisers(&mut self, limits: &Limits) {
        let is_heavy = |line: &Line| line.blocks.len() > HEAVY;
        while self.can_go_on() && self.tableau.lines(End::Inputs)[self.tableau.inputs..].iter().any(is_heavy) {
            let size = self.tableau.size;
            // An elimination that is over a limit ends the searches, and is no error.
            *self.work -= basis::lighten(&mut self.tableau, self.rng, limits).map_or(*self.work, |work| work as i64);
            self.thin_columns((0..self.tableau.phases.len()).collect());
            self.orders_in_vain = if self.tableau.size + HEAVY <= size { 0 } else { self.orders_in_vain + 1 };
            if self.orders_in_vain >= ORDERS {
                return;
            }
        }
    }

    /// The ends at which gates can be taken off, with how many lines they can join.
    fn ends(&self) -> [(End, usize); 2] {
        [(End::Outputs, self.tableau.lines(End::Outputs).len()), (End::Inputs, self.tableau.inputs)]
    }

    /// Takes gates for as long as one helps.
    fn descend(&mut self) {
        let mut since_refresh = None;
        while self.can_go_on() {
            let Some((_, end, pair)) = self.queue.pop() else {
                if since_refresh.replace(0) == Some(0) {
                    return;
                }
                for (end, count) in self.ends() {
                    self.offer(end, 0..count);
                }
                continue;
            };
            match self.best(end, pair, None) {
                Some((score, _)) if self.queue.peek().is_some_and(|next| next.0 > score + score / 16) => {
                    self.queue.extend((score > 0).then_some((score, end, pair)));
                }
                Some((score, gate)) if score > 0 => {
                    self.take(end, gate);
                    since_refresh = Some(1);
                }
                _ => {}
            }
        }
    }

    fn take(&mut self, end: End, gate: Interaction) {
        let mut reranked = self.tableau.take(end, gate);
        *self.work -=
            gate.qudits.iter().map(|&line| 8 * self.tableau.lines(end)[line].blocks.len() as i64).sum::<i64>();
        self.thin_columns(if end == End::Outputs { reranked.clone() } else { gate.qudits.to_vec() });
        if self.taste.is_greedy {
            reranked.sort_by_key(|&line| self.tableau.lines(end.other())[line].ranks);
            self.offer(end, gate.qudits);
            let length = |line: usize| self.tableau.lines(end.other())[line].blocks.len();
            let lengths =
                reranked.iter().take(LIGHTEST).scan(0, |sum, &line| Some(std::mem::replace(sum, *sum + length(line))));
            let count = lengths.take_while(|&so_far| so_far < REVISITED).count();
            self.offer(end.other(), reranked.into_iter().take(count));
        }
    }

    /// Queues the pairs that these lines are likely to be in.
    fn offer(&mut self, end: End, lines: impl IntoIterator<Item = usize>) {
        let count = self.ends()[end as usize].1;
        let mut pairs = Vec::new();
        for line in lines.into_iter().filter(|&line| line < count) {
            pairs
                .extend(self.partners(end, line, 0..count).into_iter().map(|other| [line.min(other), line.max(other)]));
        }
        pairs.sort_unstable();
        pairs.dedup();
        for pair in pairs {
            let best = (*self.work > 0).then(|| self.best(end, pair, None)).flatten();
            self.queue.extend(best.filter(|best| best.0 > 0).map(|(score, _)| (score, end, pair)));
        }
    }

    /// The lines most like this one, where a light crossing says more than a heavy one.
    fn partners(&mut self, end: End, line: usize, among: std::ops::Range<usize>) -> Vec<usize> {
        let (lines, crossings) = (self.tableau.lines(end), self.tableau.lines(end.other()));
        let mut lightest: Vec<_> = lines[line].blocks.iter().map(|at| &crossings[at.0 as usize]).collect();
        *self.work -= lightest.len() as i64;
        lightest.sort_by_key(|crossing| crossing.ranks);
        let mut likeness = HashMap::<usize, i64>::new();
        for crossing in lightest.into_iter().take(if *self.work > 0 { LIGHTEST } else { 0 }) {
            *self.work -= crossing.blocks.len() as i64;
            for other in crossing.blocks.iter().map(|at| at.0 as usize).filter(|other| among.contains(other)) {
                *likeness.entry(other).or_default() += UNIT / (crossing.blocks.len() as i64).isqrt();
            }
        }
        likeness.remove(&line);
        let length = |line: usize| lines[line].blocks.len() as i64;
        let mut ranked: Vec<_> =
            likeness.into_iter().map(|(other, likeness)| (-likeness / (length(line) + length(other)), other)).collect();
        ranked.sort_unstable();
        ranked.into_iter().take(PARTNERS).map(|(_, other)| other).collect()
    }

    /// The best gate between two lines, with its score. With a focus, it must lower the ranks in that crossing line.
    fn best(&mut self, end: End, pair: [usize; 2], focus: Option<usize>) -> Option<(i64, Interaction)> {
        let (f, taste) = (self.tableau.prime, self.taste);
        let lines = self.tableau.lines(end);
        let weight = |index: usize, end: End| {
            let line = &self.tableau.lines(end)[index];
            let full = (line.ranks - line.blocks.len()) as i64;
            2 * line.blocks.len() as i64 + (taste.full_block - 2) * full
        };
        let crossing = |(at, blocks): (u32, [_; 2])| {
            let at = at as usize;
            let slope = UNIT / weight(at, end.other()).max(1);
            let costs = [0, 1].map(|own| {
                let cost = |rank: usize| {
                    let mut parts = [0; 4];
                    parts[own] = [0, 2, taste.full_block][rank];
                    let is_diagonal = at == pair[own] && at < self.tableau.inputs;
                    parts[2] = slope * (parts[own] - if is_diagonal { taste.displacement * rank as i64 } else { 0 });
                    parts[3] = if focus == Some(at) { rank as i64 } else { 0 };
                    Change(parts)
                };
                [0, 1, 2].map(|new| cost(new) - cost(rank(&blocks[own], f)))
            });
            Crossing { blocks, costs }
        };
        let crossings: Vec<_> = side_by_side(&lines[pair[0]], &lines[pair[1]]).map(crossing).collect();
        let weights = pair.map(|line| weight(line, end));
        let logarithm = |weight: i64| self.logarithms[weight as usize];
        let (best, work) = best_gate(&crossings, f, |Change([first, second, crossing, ranks])| {
            let before = logarithm(weights[0]) + logarithm(weights[1]);
            let score = before - logarithm(weights[0] + first) - logarithm(weights[1] + second) - crossing;
            (focus.is_none() || ranks < 0).then_some(score - ranks * UNIT)
        });
        *self.work -= work as i64 + 50;
        let (score, functions, weight) = best?;
        let noise = score.abs() * self.rng.i64(-taste.noise..=taste.noise) / 100;
        Some((score + noise, Interaction { qudits: pair, functions, weight }))
    }

    /// The line that takes the fewest gates to clear. A row can be cleared only if it meets no stabiliser.
    fn lightest_line(&mut self) -> Option<(End, usize)> {
        let (tableau, inputs) = (&self.tableau, self.tableau.inputs);
        let lines = [End::Inputs, End::Outputs].into_iter().flat_map(|end| {
            let lines = tableau.lines(end).iter().enumerate().filter(|(_, line)| line.blocks.len() > 1);
            lines.filter_map(move |(index, line)| {
                let can_clear = end == End::Inputs || (line.blocks.last()?.0 as usize) < inputs;
                let kept = if end == End::Inputs && index >= inputs { 1 } else { 2 };
                can_clear.then_some((line.ranks - kept, end, index))
            })
        });
        *self.work -= tableau.phases.len() as i64;
        let noise = self.taste.noise;
        let (_, end, index) = lines.min_by_key(|line| line.0 as i64 * (100 + self.rng.i64(0..=noise)))?;
        Some((end, index))
    }

    /// Leaves one block in a line, by gates between the lines that cross it.
    fn clear(&mut self, end: End, focus: usize) {
        let f = self.tableau.prime;
        while self.can_go_on() && self.tableau.lines(end)[focus].blocks.len() > 1 {
            let mut crossing = self.tableau.lines(end)[focus].blocks.clone();
            crossing.sort_by_key(|at| self.tableau.lines(end.other())[at.0 as usize].ranks);
            // With a block of the highest rank among them, some gate will do.
            let highest = (0..crossing.len()).rev().max_by_key(|&place| rank(&crossing[place].1, f));
            crossing.swap(0, highest.unwrap_or(0));
            crossing.truncate(if crossing.len() > 2 * PARTNERS { 3 } else { PARTNERS });
            let pairs = (0..crossing.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
            let pairs = pairs.map(|pair| pair.map(|place| crossing[place].0 as usize));
            let Some((_, gate)) = pairs.filter_map(|pair| self.best(end.other(), pair, Some(focus))).max() else {
                self.most_gates = 0;
                return;
            };
            self.take(end.other(), gate);
        }
    }

    /// Multiplies columns by stabilisers for as long as that makes one lighter.
    fn thin_columns(&mut self, mut changed: Vec<usize>) {
        let (inputs, columns) = (self.tableau.inputs, self.tableau.phases.len());
        while let Some(column) = changed.pop().filter(|_| inputs < columns) {
            if let (true, &[(output, _)]) = (column >= inputs, &self.tableau.lines(End::Inputs)[column].blocks[..]) {
                self.tableau.clear_row(output as usize, column);
                continue;
            }
            let among = if column < inputs { inputs..columns } else { 0..columns };
            for other in self.partners(End::Inputs, column, among) {
                for [thinned, stabiliser] in [[column, other], [other, column]] {
                    if stabiliser >= inputs && self.thin(thinned, stabiliser) {
                        changed.push(thinned);
                    }
                }
            }
        }
    }

    fn thin(&mut self, column: usize, stabiliser: usize) -> bool {
        let (f, lines) = (self.tableau.prime, self.tableau.lines(End::Inputs));
        *self.work -= 4 * (lines[column].blocks.len() + lines[stabiliser].blocks.len()) as i64;
        let powers = [0, 1].map(|which| {
            let met = side_by_side(&lines[column], &lines[stabiliser]).filter(|(_, [_, other])| *other != EMPTY);
            let mut powers: Vec<_> = met.filter_map(|(_, [own, other])| cancelling(own[which], other[1], f)).collect();
            powers.sort_unstable();
            // The power 0 comes first, and wins a tie.
            powers.chunk_by(|a, b| a == b).rev().max_by_key(|alike| alike.len()).map_or(Zp::ZERO, |alike| alike[0])
        });
        if powers != NOTHING {
            self.tableau.multiply(column, powers, stabiliser);
        }
        powers != NOTHING
    }
}
