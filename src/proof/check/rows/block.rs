//! The dense part of the graph: green spiders whose H-edges to one another are the entries of a matrix.
//!
//! Two spiders in the block have at most one H-edge between them. Its weight is not 0, and it is in no list.

use super::matrix::{self, Matrix};
use crate::algebra::{Prime, Scalar, Zp};
use crate::diagram::EdgeKind;
use crate::proof::check::graph::{Graph, Slot};

#[derive(Debug)]
pub(in crate::proof) struct Block {
    pub(super) matrix: Box<dyn Matrix>,
    /// Who has each row.
    pub(super) slots: Vec<Option<Slot>>,
    free: Vec<u32>,
    /// The edges that came in one by one, less those that left so. Each other edge owes the scalar a factor √p.
    accounted: i64,
    /// The rows that steps have passed over to no purpose.
    pub(super) waste: usize,
}

impl Clone for Block {
    fn clone(&self) -> Block {
        Block { matrix: self.matrix.copy(), slots: self.slots.clone(), free: self.free.clone(), ..*self }
    }
}

impl Block {
    pub fn new(prime: Prime) -> Block {
        Block { matrix: matrix::empty(prime), slots: Vec::new(), free: Vec::new(), accounted: 0, waste: 0 }
    }

    pub fn settle(&mut self) {
        self.matrix.settle();
    }

    pub fn is_settled(&self) -> bool {
        self.matrix.is_settled()
    }

    /// Slow unless it is settled.
    pub fn edge_count(&self) -> usize {
        if self.matrix.is_settled() {
            return self.matrix.nonzero();
        }
        let mut settled = self.matrix.copy();
        settled.settle();
        settled.nonzero()
    }

    /// A scalar, times what the edges owe.
    pub fn scaled(&self, scalar: Scalar) -> Scalar {
        let owed = self.edge_count() as i64 - self.accounted;
        scalar.powers().filter(|_| owed != 0).map_or(scalar, |(i, omega, root_p)| Scalar::new(i, omega, root_p + owed))
    }

    /// For when the scalar is replaced.
    pub fn forgive(&mut self) {
        self.settle();
        self.accounted = self.edge_count() as i64;
    }

    pub fn legs(&self, row: Option<u32>) -> impl Iterator<Item = (Slot, EdgeKind)> {
        let weights = row.map_or_else(Vec::new, |row| self.matrix.row(row as usize));
        let legs = weights.into_iter().zip(&self.slots).filter(|(weight, _)| !weight.is_zero());
        legs.filter_map(|(weight, &to)| Some((to?, EdgeKind::H(weight))))
    }
}

impl Graph {
    pub(super) fn rows(&self, u: Slot, v: Slot) -> Option<(usize, usize)> {
        Some((self.at(u).row? as usize, self.at(v).row? as usize)).filter(|_| u != v)
    }

    pub(in crate::proof) fn weight_in_block(&self, u: Slot, v: Slot) -> Option<Zp> {
        self.rows(u, v).map(|(i, j)| self.block.matrix.get(i, j)).filter(|weight| !weight.is_zero())
    }

    /// False if the edges belong in the lists.
    pub(in crate::proof::check) fn add_to_block(&mut self, u: Slot, v: Slot, kind: EdgeKind, copies: usize) -> bool {
        let (EdgeKind::H(weight), Some((i, j))) = (kind, self.rows(u, v)) else { return false };
        if copies != 1 || weight.is_zero() || self.weight_in_block(u, v).is_some() {
            self.evict(u);
            return false;
        }
        self.block.matrix.add(i, j, weight);
        self.block.accounted += 1;
        true
    }

    /// False if the edges are not in the block.
    pub(in crate::proof::check) fn remove_from_block(&mut self, u: Slot, v: Slot, kind: EdgeKind, n: usize) -> bool {
        let (EdgeKind::H(weight), Some((i, j))) = (kind, self.rows(u, v)) else { return false };
        if n != 1 || self.weight_in_block(u, v) != Some(weight) {
            return false;
        }
        let opposite = self.prime().neg(weight);
        self.block.matrix.add(i, j, opposite);
        self.block.accounted -= 1;
        true
    }

    /// The row of a green spider, which it is given if need be. `None` if its edges to the block do not allow that.
    pub(super) fn admit(&mut self, slot: Slot) -> Option<usize> {
        let vertex = self.at(slot);
        if let Some(row) = vertex.row {
            return Some(row as usize);
        }
        let mut others: Vec<Slot> = if vertex.listed.len() <= self.block.slots.len() {
            vertex.listed.keys().map(|&(to, _)| to).filter(|&to| self.at(to).row.is_some()).collect()
        } else {
            self.block.slots.iter().flatten().copied().collect()
        };
        others.dedup();
        let mut edges = Vec::new();
        for to in others {
            let mut weights = self.listed_weights(slot, to);
            match (weights.next(), weights.next()) {
                (None, _) => {}
                (Some((weight, 1)), None) if !weight.is_zero() => edges.push((to, EdgeKind::H(weight))),
                _ => return None,
            }
        }
        let row = self.block.free.pop().unwrap_or_else(|| {
            self.block.matrix.grow();
            self.block.slots.push(None);
            self.block.slots.len() as u32 - 1
        });
        self.block.slots[row as usize] = Some(slot);
        self.at_mut(slot).row = Some(row);
        for (to, kind) in edges {
            self.unlist_edges(slot, to, kind, 1);
            self.add_edges(slot, to, kind, 1);
        }
        Some(row as usize)
    }

    /// Takes a spider out of the block, if it is there, and lists its edges.
    pub(in crate::proof::check) fn evict(&mut self, slot: Slot) {
        if let row @ Some(_) = self.at(slot).row {
            self.drop_row(slot, self.block.legs(row).collect());
        }
    }

    /// Takes a spider out of the block, and lists some of its edges there. Each other one goes, with a factor √p.
    pub(super) fn drop_row(&mut self, slot: Slot, kept: Vec<(Slot, EdgeKind)>) {
        let Some(row) = self.at_mut(slot).row.take() else { return };
        self.block.matrix.clear_row(row as usize);
        self.block.slots[row as usize] = None;
        self.block.free.push(row);
        self.block.accounted -= kept.len() as i64;
        kept.into_iter().for_each(|(to, kind)| self.list_edges(slot, to, kind, 1));
    }

    /// Lists every edge, and starts a new block.
    pub(super) fn dissolve(&mut self) {
        self.block.settle();
        self.block.slots.clone().into_iter().flatten().for_each(|slot| self.evict(slot));
        self.scalar = self.scalar();
        self.block = Block::new(self.prime());
    }
}
