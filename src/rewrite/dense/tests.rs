//! The packed block against a plain matrix.

use fastrand::Rng;

use super::{Block, Montgomery, Slot};
use crate::algebra::{Prime, Zp};
use crate::diagram::{Phase, VertexId};

const PRIMES: [u64; 17] =
    [3, 5, 37, 41, 43, 47, 127, 131, 251, 257, 11_579, 11_587, 65_521, 65_537, 759_250_111, 759_250_133, (1 << 31) - 1];

/// One entry in `sparsity` is set, often to the largest value.
fn vector(prime: Prime, width: usize, padded: usize, sparsity: usize, rng: &mut Rng) -> Vec<u32> {
    let mut entry = |k| {
        if k < width && rng.usize(..sparsity) == 0 { rng.u32(..2 * prime.get() - 1).min(prime.get() - 1) } else { 0 }
    };
    (0..padded).map(&mut entry).collect()
}

#[test]
fn updates_and_rows_agree_with_a_plain_matrix() {
    let mut rng = Rng::with_seed(1);
    for prime in PRIMES.map(|p| Prime::new(p).unwrap()) {
        let width = if prime.get() == 3 { 1100 } else { 280 };
        let (mut block, mut matrix) = (Block::new(prime), vec![vec![Zp::ZERO; width]; width]);
        (0..width).for_each(|k| assert_eq!(block.allocate(VertexId::new(k), Phase::ZERO), Slot::new(k)));
        for round in 0..if prime.get() == 3 { 8 } else { 100 } {
            let [f, g] = [[1, 1], [1, width], [width, 1], [3, 2]][round % 4]
                .map(|s| vector(prime, width, block.padded_width(), s, &mut rng));
            block.add_outer_product(&f, &g);
            for i in (0..width).filter(|&i| f[i] != 0) {
                for j in (0..i).filter(|&j| g[j] != 0) {
                    matrix[i][j] = prime.add(matrix[i][j], prime.mul(Zp::from_reduced(f[i]), Zp::from_reduced(g[j])));
                }
            }
            let (i, j) = (rng.usize(width / 2..width), rng.usize(..width / 2));
            assert_eq!(block.weight(Slot::new(j), Slot::new(i)), matrix[i][j]);
            matrix[i][j] = prime.element(rng.i64(..));
            block.set_weight(Slot::new(i), Slot::new(j), matrix[i][j]);
            let (taken, mut row) = (rng.usize(..width), Vec::new());
            let mut read = vec![0; width];
            block.for_each_edge(Slot::new(taken), |to, weight| read[to.index()] = weight.value());
            block.take_row(Slot::new(taken), &mut row);
            assert_eq!((&read[..], block.degree(Slot::new(taken))), (&row[..width], 0), "p = {prime}");
            let expected: Vec<_> =
                (0..width).map(|k| std::mem::take(&mut matrix[taken.max(k)][taken.min(k)]).value()).collect();
            assert_eq!(row[..width], expected, "p = {prime}");
        }
        assert!(
            (0..width).all(|i| (0..i).all(|j| block.weight(Slot::new(i), Slot::new(j)) == matrix[i][j])),
            "p = {prime}"
        );
        assert_eq!(block.edge_count(), matrix.iter().flatten().filter(|weight| !weight.is_zero()).count());
    }
}

/// The block is wide enough to be shared among threads, and every weight and product is as large as can be.
#[test]
fn the_largest_sums_of_products_do_not_overflow() {
    const WIDTH: usize = 1536;
    for prime in [43, 11_579, 759_250_111, (1 << 31) - 1].map(|p| Prime::new(p).unwrap()) {
        let mut block = Block::new(prime);
        let slots: Vec<_> = (0..WIDTH).map(|k| block.allocate(VertexId::new(k), Phase::ZERO)).collect();
        let [one, largest] = [1, prime.get() - 1].map(|weight| vec![weight; WIDTH]);
        block.add_outer_product(&one, &largest);
        assert_eq!(block.edge_count(), WIDTH * (WIDTH - 1) / 2);
        (0..40).for_each(|_| block.add_outer_product(&largest, &largest));
        let is_right = |i: usize| slots[..i].iter().all(|&other| block.weight(slots[i], other) == prime.element(39));
        assert!((0..WIDTH).all(is_right), "p = {prime}");
    }
}

#[test]
fn products_of_vectors_agree_with_the_field() {
    let mut rng = Rng::with_seed(2);
    for prime in PRIMES.map(|p| Prime::new(p).unwrap()) {
        for degree in 1..=3 {
            let [mut sum, x, y, z] = [(); 4].map(|()| vector(prime, 64, 64, 1, &mut rng));
            let (coefficient, factors) = (prime.element(-1), &[&x[..], &y, &z][..degree]);
            let product =
                |k: usize| factors.iter().fold(coefficient, |product, v| prime.mul(product, Zp::from_reduced(v[k])));
            let expected: Vec<_> = (0..64).map(|k| prime.add(Zp::from_reduced(sum[k]), product(k)).value()).collect();
            Montgomery::new(prime).add_product(&mut sum, coefficient, factors);
            assert_eq!(sum, expected, "p = {prime}");
        }
    }
}
