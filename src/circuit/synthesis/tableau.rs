//! The symplectic matrix of an isometry, in sparse blocks, and the gates that have been taken off its two sides.

use super::Image;
use super::block::{Block, EMPTY, Interaction, NOTHING, Pair, cancelling, plus, rank, transposed};
use crate::algebra::Prime;

/// The end of the circuit at which a gate is taken off. Its lines are the matrix's rows, or its columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum End {
    Outputs,
    Inputs,
}

impl End {
    pub fn other(self) -> End {
        if self == End::Outputs { End::Inputs } else { End::Outputs }
    }
}

/// A row or a column: its blocks that are not 0, in order of the line that crosses it there.
#[derive(Clone, Debug, Default)]
pub(super) struct Line {
    pub blocks: Vec<(u32, Block)>,
    /// The sum of their ranks.
    pub ranks: usize,
}

impl Line {
    pub fn get(&self, crossing: usize) -> Block {
        self.blocks.binary_search_by_key(&(crossing as u32), |entry| entry.0).map_or(EMPTY, |at| self.blocks[at].1)
    }

    fn set(&mut self, crossing: usize, block: Block) {
        match self.blocks.binary_search_by_key(&(crossing as u32), |entry| entry.0) {
            Ok(at) if block == EMPTY => drop(self.blocks.remove(at)),
            Ok(at) => self.blocks[at].1 = block,
            Err(at) => self.blocks.insert(at, (crossing as u32, block)),
        }
    }
}

/// The blocks of two lines side by side, wherever either has one.
pub(super) fn side_by_side<'l>(first: &'l Line, second: &'l Line) -> impl Iterator<Item = (u32, [Block; 2])> + 'l {
    let mut rests = [&first.blocks[..], &second.blocks[..]];
    std::iter::from_fn(move || {
        let crossing = rests.iter().filter_map(|rest| Some(rest.first()?.0)).min()?;
        let take = |rest: &mut &[(u32, Block)]| match rest.split_first() {
            Some((&(at, block), later)) if at == crossing => {
                *rest = later;
                block
            }
            _ => EMPTY,
        };
        Some((crossing, rests.each_mut().map(take)))
    })
}

/// A row for each output. A column for each input, with the images of its X and its Z; then one for each qudit that
/// starts in |0⟩, with the image of its Z alone, which is a stabiliser.
#[derive(Clone, Debug)]
pub(super) struct Tableau {
    pub prime: Prime,
    /// The number of columns that are inputs.
    pub inputs: usize,
    /// The rows, then the columns with their blocks transposed. The columns are optional, since they cost time.
    lines: [Vec<Line>; 2],
    /// For each column, the powers of ω of its two images.
    pub phases: Vec<Pair>,
    /// By end, in the order taken off.
    pub taken: [Vec<Interaction>; 2],
    /// The number of blocks.
    pub size: usize,
}

impl Tableau {
    pub fn new(prime: Prime, outputs: usize, logical: &[[Image; 2]], stabilisers: &[Image]) -> Tableau {
        let mut rows = vec![Line::default(); outputs];
        let mut phases = vec![NOTHING; logical.len() + stabilisers.len()];
        let of_inputs = logical.iter().enumerate().flat_map(|(column, [x, z])| [(column, 0, x), (column, 1, z)]);
        let of_zeros = stabilisers.iter().enumerate().map(|(index, image)| (logical.len() + index, 1, image));
        for (column, which, image) in of_inputs.chain(of_zeros) {
            phases[column][which] = image.phase;
            for &(output, [x, z]) in &image.powers {
                let mut block = rows[output].get(column);
                (block[0][which], block[1][which]) = (x, z);
                rows[output].set(column, block);
            }
        }
        rows.iter_mut().for_each(|row| row.ranks = row.blocks.iter().map(|entry| rank(&entry.1, prime)).sum());
        let size = rows.iter().map(|row| row.blocks.len()).sum();
        Tableau { prime, inputs: logical.len(), lines: [rows, Vec::new()], phases, taken: Default::default(), size }
    }

    /// What [`new`](Self::new) would be given for the map that is left. It needs the columns.
    pub fn images(&self) -> (Vec<[Image; 2]>, Vec<Image>) {
        let image = |column: usize, which: usize| {
            let powers = self.lines(End::Inputs)[column].blocks.iter().map(|at| (at.0 as usize, at.1[which]));
            Image { powers: powers.filter(|at| at.1 != NOTHING).collect(), phase: self.phases[column][which] }
        };
        let logical = (0..self.inputs).map(|column| [image(column, 0), image(column, 1)]).collect();
        (logical, (self.inputs..self.phases.len()).map(|column| image(column, 1)).collect())
    }

    /// They must be of the same map.
    pub fn replace_images(&mut self, logical: &[[Image; 2]], stabilisers: &[Image]) {
        let taken = std::mem::take(&mut self.taken);
        *self = Tableau { taken, ..Tableau::new(self.prime, self.lines(End::Outputs).len(), logical, stabilisers) };
        self.keep_columns(true);
    }

    pub fn lines(&self, end: End) -> &[Line] {
        &self.lines[end as usize]
    }

    pub fn gates(&self) -> usize {
        self.taken.iter().map(Vec::len).sum()
    }

    pub fn keep_columns(&mut self, keep: bool) {
        let [rows, columns] = &mut self.lines;
        *columns = vec![Line::default(); if keep { self.phases.len() } else { 0 }];
        for (output, row) in (0..).zip(rows).filter(|_| keep) {
            for &(column, block) in &row.blocks {
                columns[column as usize].blocks.push((output, transposed(block)));
                columns[column as usize].ranks += rank(&block, self.prime);
            }
        }
    }

    /// Takes a gate off, and gives the crossing lines in which a block has changed its rank.
    pub fn take(&mut self, end: End, gate: Interaction) -> Vec<usize> {
        let f = self.prime;
        self.taken[end as usize].push(gate);
        if end == End::Inputs {
            gate.conjugate(&mut self.phases, f);
        }
        self.change(end, gate.qudits, |blocks| gate.apply(blocks, f))
    }

    /// Multiplies a column's two images by powers of a stabiliser, which takes no gate.
    pub fn multiply(&mut self, column: usize, powers: Pair, stabiliser: usize) {
        let f = self.prime;
        self.phases[column] = plus(self.phases[column], self.phases[stabiliser][1], powers, f);
        self.change(End::Inputs, [column, stabiliser], |[own, other]| {
            [[0, 1].map(|which| plus(own[which], powers[which], other[1], f)), other]
        });
    }

    /// Does that to clear a row, once a stabiliser acts on that output alone.
    pub fn clear_row(&mut self, output: usize, stabiliser: usize) {
        let (f, [rows, columns]) = (self.prime, &mut self.lines);
        let own = rows[output].get(stabiliser);
        let cleared = std::mem::replace(&mut rows[output], Line { blocks: vec![(stabiliser as u32, own)], ranks: 1 });
        for (column, block) in cleared.blocks.into_iter().filter(|entry| entry.0 as usize != stabiliser) {
            // Each image commutes with the stabiliser, so on this output it is a power of it.
            let powers = transposed(block).map(|image| cancelling(image, transposed(own)[1], f));
            let (column, powers) = (column as usize, powers.map(Option::unwrap_or_default));
            self.phases[column] = plus(self.phases[column], self.phases[stabiliser][1], powers, f);
            self.size -= 1;
            if let Some(line) = columns.get_mut(column) {
                line.set(output, EMPTY);
                line.ranks -= 1;
            }
        }
    }

    fn change(&mut self, end: End, pair: [usize; 2], new: impl Fn([Block; 2]) -> [Block; 2]) -> Vec<usize> {
        let (f, [rows, columns]) = (self.prime, &mut self.lines);
        let (lines, crossings) = if end == End::Outputs { (rows, columns) } else { (columns, rows) };
        let old = pair.map(|index| std::mem::take(&mut lines[index]));
        let room = old[0].blocks.len().max(old[1].blocks.len());
        let mut made = [0, 1].map(|_| Line { blocks: Vec::with_capacity(room), ranks: 0 });
        let mut reranked = Vec::new();
        for (crossing, before) in side_by_side(&old[0], &old[1]) {
            for (own, after) in new(before).into_iter().enumerate() {
                let new_rank = rank(&after, f);
                made[own].ranks += new_rank;
                if new_rank > 0 {
                    made[own].blocks.push((crossing, after));
                }
                if let Some(line) = crossings.get_mut(crossing as usize).filter(|_| after != before[own]) {
                    let old_rank = rank(&before[own], f);
                    line.set(pair[own], transposed(after));
                    line.ranks = line.ranks + new_rank - old_rank;
                    reranked.extend((new_rank != old_rank).then_some(crossing as usize));
                }
            }
        }
        for (own, line) in made.into_iter().enumerate() {
            self.size = self.size + line.blocks.len() - old[own].blocks.len();
            lines[pair[own]] = line;
        }
        reranked.dedup();
        reranked
    }
}
