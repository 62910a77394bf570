//! Outer products that have yet to be added to a triangle.

use std::ops::Range;
use std::sync::{LazyLock, Mutex};
use std::thread;

use multiversion::multiversion;

use super::triangle::Triangle;
use super::words::{LANES, Modulus, Word, Words};
use crate::algebra::Zp;

/// One chunk of each waiting vector, and zeros for the rest. It stays in the fastest cache for a whole band of rows.
type Stack<W, const DEPTH: usize> = [Words<W>; DEPTH];

/// The cell at a row and a column is owed the sum over k of `f[k][row] * g[k][column]`.
#[derive(Clone, Debug)]
pub(super) struct Backlog<W, const DEPTH: usize> {
    pub modulus: Modulus,
    f: Vec<Stack<W, DEPTH>>,
    g: Vec<Stack<W, DEPTH>>,
    length: usize,
}

impl<W: Word, const DEPTH: usize> Backlog<W, DEPTH> {
    /// A wide word must hold `DEPTH` products.
    pub fn new(modulus: Modulus) -> Self {
        Backlog { modulus, f: Vec::new(), g: Vec::new(), length: 0 }
    }

    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    pub fn is_full(&self) -> bool {
        self.length == DEPTH
    }

    pub fn widen(&mut self, width: usize) {
        for stacks in [&mut self.f, &mut self.g] {
            stacks.resize_with(width.div_ceil(LANES), || [Words::ZERO; DEPTH]);
        }
    }

    pub fn push(&mut self, f: &[u32], g: &[u32]) {
        for (stacks, vector) in [(&mut self.f, f), (&mut self.g, g)] {
            stacks
                .iter_mut()
                .zip(vector.as_chunks().0)
                .for_each(|(stack, part)| stack[self.length] = Words::pack(part));
        }
        self.length += 1;
    }

    pub fn owed(&self, row: usize, column: usize) -> Zp {
        let (f, g) = (entries(&self.f, row), entries(&self.g, column));
        Zp::from_reduced(W::ZERO.add_products(&f, |k| g[k], self.modulus).into())
    }

    /// Adds to `weights` what a row of the whole matrix is owed.
    pub fn add_to_row(&self, row: usize, weights: &mut [u32]) {
        if !self.is_empty() {
            add_owed(&self.g, &entries(&self.f, row), 0..row, weights, self.modulus);
            add_owed(&self.f, &entries(&self.g, row), row + 1..weights.len(), weights, self.modulus);
        }
    }

    /// The same, and the row is then owed nothing.
    pub fn take_row(&mut self, row: usize, weights: &mut [u32]) {
        if self.is_empty() {
            return;
        }
        self.add_to_row(row, weights);
        for stacks in [&mut self.f, &mut self.g] {
            stacks[row / LANES].iter_mut().for_each(|chunk| chunk.set(row % LANES, 0));
        }
    }

    /// Adds every product to the triangle. Its bands of rows are independent, so cores may share them.
    pub fn pay(&mut self, triangle: &mut Triangle<W>) {
        /// Multiplying this many bytes takes much longer than starting a thread.
        const BYTES_FOR_A_THREAD: usize = 1 << 24;
        static CORES: LazyLock<usize> = LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));
        if self.is_empty() {
            return;
        }
        let threads = size_of_val(&triangle.chunks[..]) / (BYTES_FOR_A_THREAD / DEPTH);
        // The longest bands go first, so that the threads end together.
        let bands = triangle.starts.chunks(LANES).enumerate().rev();
        let bands = Mutex::new(bands.scan(&mut triangle.chunks[..], |rest, (band, starts)| {
            Some((band, starts, rest.split_off_mut(starts[0]..)?))
        }));
        let pay_bands = || {
            while let Some((band, starts, chunks)) = bands.lock().ok().and_then(|mut bands| bands.next()) {
                self.pay_band(band, starts, chunks);
            }
        };
        thread::scope(|scope| {
            for _ in (1..threads).take_while(|&started| started < *CORES) {
                // If no thread can start, this one does it all.
                thread::Builder::new().spawn_scoped(scope, pay_bands).ok();
            }
            pay_bands();
        });
        for stacks in [&mut self.f, &mut self.g] {
            stacks.as_flattened_mut().fill(Words::ZERO);
        }
        self.length = 0;
    }

    /// `chunks` are the rows that begin at `starts`: as many rows as a chunk has lanes.
    fn pay_band(&self, band: usize, starts: &[usize], chunks: &mut [Words<W>]) {
        let factors: [_; LANES] = std::array::from_fn(|lane| entries(&self.f, band * LANES + lane));
        for (column, stack) in self.g[..=band].iter().enumerate() {
            // The band's first row ends just before the tile on the diagonal.
            for (start, factors) in starts.iter().zip(&factors).skip(usize::from(column == band)) {
                add_stack(&mut chunks[start - starts[0] + column], factors, stack, &self.modulus);
            }
        }
    }
}

/// One entry of each waiting vector.
#[inline]
fn entries<W: Word, const DEPTH: usize>(stacks: &[Stack<W, DEPTH>], index: usize) -> [W; DEPTH] {
    let stack = &stacks[index / LANES];
    std::array::from_fn(|k| stack[k].0[index % LANES])
}

/// Adds the vectors in `stacks`, each times its factor, to a range of `weights`.
fn add_owed<W: Word, const DEPTH: usize>(
    stacks: &[Stack<W, DEPTH>],
    factors: &[W; DEPTH],
    range: Range<usize>,
    weights: &mut [u32],
    modulus: Modulus,
) {
    let parts = weights.as_chunks_mut().0.iter_mut().zip(stacks).zip((0..range.end).step_by(LANES));
    for ((part, stack), first) in parts.skip(range.start / LANES) {
        let (mut sum, lanes) = (Words::pack(part), range.start.saturating_sub(first)..LANES.min(range.end - first));
        add_stack(&mut sum, factors, stack, &modulus);
        part[lanes.clone()].iter_mut().zip(&sum.0[lanes]).for_each(|(weight, &word)| *weight = word.into());
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn add_stack<W: Word, const DEPTH: usize>(
    sum: &mut Words<W>,
    factors: &[W; DEPTH],
    stack: &Stack<W, DEPTH>,
    modulus: &Modulus,
) {
    // A build for AVX2 throughout would make the call from the plain version too, where it is not safe.
    #[cfg(not(target_feature = "avx2"))]
    multiversion::target::match_target! {
        "x86_64+avx2" => if size_of::<W>() <= 2 {
            return super::avx2::add_products(sum, factors, stack, *modulus);
        },
        _ => {}
    }
    sum.add_products(factors, stack, *modulus);
}
