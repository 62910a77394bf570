//! Weights modulo 3, two bits each, in square tiles. A row and a column are then both quick to read.

use multiversion::multiversion;

use super::cells::Cells;

/// The rows, and the columns, of a tile.
const SIDE: usize = u32::BITS as usize;

/// A word for each row, in one plane of bits for the cells that hold 1, and one for those that hold 2.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
struct Tile {
    ones: [u32; SIDE],
    twos: [u32; SIDE],
}

impl Tile {
    #[inline(always)]
    fn get(&self, row: usize, column: usize) -> u32 {
        (self.ones[row] >> column & 1) + 2 * (self.twos[row] >> column & 1)
    }

    #[inline(always)]
    fn set(&mut self, row: usize, column: usize, weight: u32) {
        self.ones[row] = self.ones[row] & !(1 << column) | (weight & 1) << column;
        self.twos[row] = self.twos[row] & !(1 << column) | (weight >> 1) << column;
    }
}

/// The tiles on and below the diagonal, band after band. In a tile on the diagonal, the cells on and above it are
/// updated with the rest but never read.
#[derive(Clone, Debug, Default)]
pub(super) struct Ternary {
    tiles: Vec<Tile>,
    width: usize,
    /// Room for a vector's words that are not 0: the place of each, and its two planes.
    words: Vec<(usize, u32, u32)>,
}

/// The first tile of a band of rows.
#[inline(always)]
fn start(band: usize) -> usize {
    band * (band + 1) / 2
}

impl Cells for Ternary {
    fn add_row(&mut self) {
        self.width += 1;
        let tiles = start(self.width.div_ceil(SIDE));
        // Doubling would ask for twice the memory that the limit allows.
        if tiles > self.tiles.capacity() {
            self.tiles.reserve_exact(tiles + tiles / 2 - self.tiles.len());
        }
        self.tiles.resize(tiles, Tile::default());
    }

    fn get(&self, row: usize, column: usize) -> u32 {
        self.tiles[start(row / SIDE) + column / SIDE].get(row % SIDE, column % SIDE)
    }

    fn set(&mut self, row: usize, column: usize, weight: u32) {
        self.tiles[start(row / SIDE) + column / SIDE].set(row % SIDE, column % SIDE, weight);
    }

    fn read_row(&self, row: usize, weights: &mut [u32]) {
        read_row(self, row, weights);
    }

    fn take_row(&mut self, row: usize, weights: &mut [u32]) {
        read_row(self, row, weights);
        clear_row(self, row);
    }

    fn add_outer_product(&mut self, f: &[u32], g: &[u32]) {
        add_outer_product(self, f, g);
    }

    fn count_nonzero(&self) -> usize {
        let mut count = 0;
        for band in 0..self.width.div_ceil(SIDE) {
            for (at, tile) in self.tiles[start(band)..start(band + 1)].iter().enumerate() {
                let columns = |row: usize| if at < band { u32::MAX } else { (1 << row) - 1 };
                count += (0..SIDE)
                    .map(|row| ((tile.ones[row] | tile.twos[row]) & columns(row)).count_ones())
                    .sum::<u32>() as usize;
            }
        }
        count
    }

    fn bytes_at(&self, width: usize) -> u64 {
        let bands = width.div_ceil(SIDE) as u64;
        (bands * (bands + 1) / 2).saturating_mul(size_of::<Tile>() as u64)
    }

    fn boxed_clone(&self) -> Box<dyn Cells> {
        Box::new(self.clone())
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn read_row(cells: &Ternary, row: usize, weights: &mut [u32]) {
    let (own, lane) = (row / SIDE, row % SIDE);
    let parts = &mut weights.as_chunks_mut::<SIDE>().0[..cells.width.div_ceil(SIDE)];
    for (part, tile) in parts[..own].iter_mut().zip(&cells.tiles[start(own)..]) {
        for (column, weight) in part.iter_mut().enumerate() {
            *weight = tile.get(lane, column);
        }
    }
    for (band, part) in parts.iter_mut().enumerate().skip(own) {
        let tile = &cells.tiles[start(band) + own];
        for (other, weight) in part.iter_mut().enumerate() {
            *weight = tile.get(other, lane);
        }
    }
    let diagonal = &cells.tiles[start(own) + own];
    for (column, weight) in parts[own].iter_mut().enumerate() {
        *weight = if column < lane { diagonal.get(lane, column) } else { *weight * u32::from(column > lane) };
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn clear_row(cells: &mut Ternary, row: usize) {
    let (own, lane) = (row / SIDE, row % SIDE);
    for band in own..cells.width.div_ceil(SIDE) {
        let tile = &mut cells.tiles[start(band) + own];
        for other in 0..SIDE {
            tile.set(other, lane, 0);
        }
    }
    for tile in &mut cells.tiles[start(own)..start(own + 1)] {
        (tile.ones[lane], tile.twos[lane]) = (0, 0);
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn add_outer_product(cells: &mut Ternary, f: &[u32], g: &[u32]) {
    let Ternary { tiles, width, words } = cells;
    words.clear();
    let bands = f.as_chunks::<SIDE>().0.iter().zip(g.as_chunks::<SIDE>().0).take(width.div_ceil(SIDE));
    for (band, (f, g)) in bands.enumerate() {
        let (mut ones, mut twos, mut any) = (0, 0, 0);
        // All bits set in the rows that gain g once, and in those that gain it twice.
        let (mut once, mut twice) = ([0; SIDE], [0; SIDE]);
        for k in 0..SIDE {
            ones |= (g[k] & 1) << k;
            twos |= (g[k] >> 1) << k;
            (once[k], twice[k]) = ((f[k] & 1).wrapping_neg(), (f[k] >> 1).wrapping_neg());
            any |= f[k];
        }
        if ones | twos != 0 {
            words.push((band, ones, twos));
        }
        if any == 0 {
            continue;
        }
        let tiles = &mut tiles[start(band)..start(band + 1)];
        for &(at, ones, twos) in &*words {
            let tile = &mut tiles[at];
            for k in 0..SIDE {
                let (x, y) = (
                    (tile.ones[k], tile.twos[k]),
                    (once[k] & ones | twice[k] & twos, once[k] & twos | twice[k] & ones),
                );
                let unequal = (x.0 | y.1) ^ (x.1 | y.0);
                (tile.ones[k], tile.twos[k]) = ((x.1 | y.1) ^ unequal, (x.0 | y.0) ^ unequal);
            }
        }
    }
}
