//! From a matrix back to a diagram.

use super::Meaning;
use super::matrix::digits;
use crate::algebra::{Prime, Scalar, Zp};
use crate::diagram::{Diagram, EdgeKind, Name, Phase, VertexKind};
use crate::limits::{LimitExceeded, Limits};

impl Diagram {
    /// A pure diagram whose matrix, row by row, has these powers of ω and is 0 elsewhere, if there is one.
    ///
    /// Such a matrix is not 0 on an affine space, and has a quadratic phase there. In the order of the entries, the
    /// point with parameters t comes at the place whose digits are t, so a few entries give a guess. The evaluator
    /// then holds the guess against all of them.
    pub(crate) fn with_entries(
        f: Prime,
        [inputs, outputs]: [usize; 2],
        powers: &[Option<Zp>],
        limits: &Limits,
    ) -> Result<Option<Diagram>, LimitExceeded> {
        let p = f.get() as usize;
        let support: Vec<(usize, Zp)> = powers.iter().enumerate().filter_map(|(at, k)| Some((at, (*k)?))).collect();
        let steps: Vec<usize> = (0..support.len().max(1).ilog(p)).map(|parameter| p.pow(parameter)).collect();
        let point = |place: usize| digits(support[place].0, outputs + inputs, f);
        let phase = |place: usize| f.sub(support[place].1, support[0].1);
        let mut diagram = Diagram::empty(f);
        let columns: Vec<_> = (0..inputs).map(|wire| diagram.add_input(Name::new(&format!("i{wire}")))).collect();
        let rows: Vec<_> = (0..outputs).map(|wire| diagram.add_output(Name::new(&format!("o{wire}")))).collect();
        let origin = if support.is_empty() { vec![Zp::ZERO; outputs + inputs] } else { point(0) };
        // Summing over each of these spiders makes its wire's value an affine function of the parameters.
        let mut sums = Vec::new();
        for (wire, &x) in rows.into_iter().chain(columns).zip(&origin) {
            sums.push(diagram.add_vertex(VertexKind::Z(Phase { a: f.add(x, x), b: Zp::ZERO })));
            diagram.add_edge(wire, sums[sums.len() - 1], EdgeKind::H(f.neg(Zp::ONE)));
        }
        let mut parameters = Vec::new();
        for &step in &steps {
            let twice = f.add(phase(step), phase(step));
            let b = f.sub(phase(2 * step), twice);
            let spider = diagram.add_vertex(VertexKind::Z(Phase { a: f.sub(twice, b), b }));
            let direction = point(step).into_iter().zip(&origin).map(|(x, &start)| f.sub(x, start));
            let cross = steps.iter().map(|&other| f.sub(phase(step + other), f.add(phase(step), phase(other))));
            for (&other, weight) in sums.iter().zip(direction).chain(parameters.iter().zip(cross)) {
                if !weight.is_zero() {
                    diagram.add_edge(spider, other, EdgeKind::H(weight));
                }
            }
            parameters.push(spider);
        }
        let wanted = |power: &Option<Zp>| power.map_or(Scalar::ZERO, Scalar::omega);
        let guess = Meaning::new(&diagram, limits)?.matrix(limits)?.entries;
        let first = support.first().map_or(0, |entry| entry.0);
        let scalar = powers.get(first).zip(guess.get(first)).and_then(|(k, &entry)| wanted(k).div(entry, f).ok());
        let Some(scalar) = scalar.filter(|_| guess.len() == powers.len()) else { return Ok(None) };
        diagram.set_scalar(scalar);
        Ok(guess.iter().zip(powers).all(|(entry, k)| entry.mul(scalar, f) == Ok(wanted(k))).then_some(diagram))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagram::random::Recipe;

    #[test]
    fn a_diagrams_matrix_is_recognised_and_one_with_a_wrong_entry_is_not() {
        let limits = Limits::default();
        for seed in 0..100 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let shape = [rng.usize(..3), 2];
            let recipe = Recipe::new([3, 5][seed as usize % 2]).spiders(5).boundaries(shape[0], shape[1]);
            let meaning = Meaning::of(&recipe.generate(&mut rng));
            let (f, entries) = (meaning.prime, meaning.matrix(&limits).unwrap().entries);
            let mut powers: Vec<_> = entries.iter().map(|entry| entry.powers().map(|powers| powers.1)).collect();
            let found = Diagram::with_entries(f, shape, &powers, &limits).unwrap().unwrap();
            assert!(Meaning::of(&found).ratio(&meaning).is_some(), "seed {seed}");
            if powers.iter().flatten().count() > 3 {
                let last = powers.iter_mut().flatten().last().unwrap();
                *last = f.add(*last, Zp::ONE);
                assert!(Diagram::with_entries(f, shape, &powers, &limits).unwrap().is_none(), "seed {seed}");
            }
        }
    }
}
