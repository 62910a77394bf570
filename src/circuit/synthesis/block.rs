//! The plane of one qudit's Paulis, its 2 × 2 matrices, and the gates between two such planes.

use crate::algebra::{Prime, Zp};
use crate::circuit::Gate;

/// The powers of X and of Z in a Pauli; or a linear function of them.
pub(super) type Pair = [Zp; 2];
/// By rows.
pub(super) type Block = [Pair; 2];

pub(super) const NOTHING: Pair = [Zp::ZERO; 2];
pub(super) const EMPTY: Block = [NOTHING; 2];
pub(super) const IDENTITY: Block = [[Zp::ONE, Zp::ZERO], [Zp::ZERO, Zp::ONE]];

#[inline]
pub(super) fn det([a, b]: Pair, [c, d]: Pair, f: Prime) -> Zp {
    f.sub(f.mul(a, d), f.mul(b, c))
}

#[inline]
pub(super) fn rank(block: &Block, f: Prime) -> usize {
    if *block == EMPTY { 0 } else { 1 + usize::from(!det(block[0], block[1], f).is_zero()) }
}

/// `u + k·v`
#[inline]
pub(super) fn plus(u: Pair, k: Zp, v: Pair, f: Prime) -> Pair {
    [f.add(u[0], f.mul(k, v[0])), f.add(u[1], f.mul(k, v[1]))]
}

/// A row times a block.
#[inline]
pub(super) fn times(row: Pair, block: &Block, f: Prime) -> Pair {
    plus(plus(NOTHING, row[0], block[0], f), row[1], block[1], f)
}

pub(super) fn product(left: &Block, right: &Block, f: Prime) -> Block {
    left.map(|row| times(row, right, f))
}

#[inline]
pub(super) fn transposed([[a, b], [c, d]]: Block) -> Block {
    [[a, c], [b, d]]
}

/// The inverse times the determinant.
pub(super) fn adjugate([[a, b], [c, d]]: Block, f: Prime) -> Block {
    [[d, f.neg(b)], [f.neg(c), a]]
}

/// A quarter turn, on which the pair as a function is 0.
#[inline]
pub(super) fn turned([x, z]: Pair, f: Prime) -> Pair {
    [f.neg(z), x]
}

/// The multiple whose first entry other than 0 is 1.
pub(super) fn direction(pair: Pair, f: Prime) -> Option<Pair> {
    let scale = f.inv(if pair[0].is_zero() { pair[1] } else { pair[0] })?;
    Some(plus(NOTHING, scale, pair, f))
}

/// The k for which `u + k·v` is 0, if there is just one.
#[inline]
pub(super) fn cancelling(u: Pair, v: Pair, f: Prime) -> Option<Zp> {
    let place = usize::from(v[0].is_zero());
    det(u, v, f).is_zero().then(|| f.div(f.neg(u[place]), v[place]))?
}

/// What a gate on one qudit does to the column of a Pauli's powers.
pub(super) fn single_qudit_map(gate: Gate, f: Prime) -> Block {
    match gate {
        Gate::Phase(_, phase) => [IDENTITY[0], [phase.b, Zp::ONE]],
        Gate::Multiply(_, a) => [[a, Zp::ZERO], [Zp::ZERO, f.inv(a).unwrap_or_default()]],
        Gate::Fourier(_, power) => {
            let turn = transposed(IDENTITY.map(|axis| turned(axis, f)));
            (0..power).fold(IDENTITY, |map, _| product(&turn, &map, f))
        }
        _ => IDENTITY,
    }
}

/// A controlled phase between single-qudit Clifford gates and their inverses, which costs one two-qudit gate.
///
/// It reads each qudit's Pauli with that qudit's function, and adds `weight` times the value to the other qudit's
/// Pauli, in the direction that the other's function does not see. CZ has the function "the power of X" on both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Interaction {
    pub qudits: [usize; 2],
    pub functions: [Pair; 2],
    pub weight: Zp,
}

impl Interaction {
    /// Acts on the columns of a block for each qudit.
    #[inline]
    pub fn apply(&self, blocks: [Block; 2], f: Prime) -> [Block; 2] {
        [0, 1].map(|own| {
            let read = times(self.functions[1 - own], &blocks[1 - own], f);
            let step = plus(NOTHING, self.weight, turned(self.functions[own], f), f);
            [0, 1].map(|row| plus(blocks[own][row], step[row], read, f))
        })
    }

    /// Takes a Pauli, given by its powers on every qudit, from before the gate to after it.
    pub fn conjugate(&self, pauli: &mut [Pair], f: Prime) {
        let blocks = self.apply(self.qudits.map(|qudit| pauli[qudit].map(|power| [power, Zp::ZERO])), f);
        self.qudits.into_iter().zip(blocks).for_each(|(qudit, block)| pauli[qudit] = block.map(|row| row[0]));
    }

    pub fn inverse(&self, f: Prime) -> Interaction {
        Interaction { weight: f.neg(self.weight), ..*self }
    }

    /// The gate that does before these maps, one for each qudit, what this one does after them.
    pub fn before(&self, maps: &[Block], f: Prime) -> Interaction {
        Interaction { functions: [0, 1].map(|own| times(self.functions[own], &maps[self.qudits[own]], f)), ..*self }
    }

    pub fn moved(&self, place: impl Fn(usize) -> usize) -> Interaction {
        Interaction { qudits: self.qudits.map(place), ..*self }
    }
}
