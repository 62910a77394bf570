//! Lighter generators for a tableau's stabilisers.
//!
//! Multiplying them in pairs cannot find a light stabiliser that is a product of many heavy ones. But it shows in a
//! reduced echelon form if just one of its qudits has pivots, and a random order of the qudits often brings that about.

use super::Image;
use super::block::NOTHING;
use super::tableau::{End, Tableau};
use crate::algebra::{Affine, Echelon, Inserted, Prime, Zp};
use crate::limits::{LimitExceeded, Limits};

/// A variable for each power, and the phase as the constant. For Paulis that commute, a product is then a sum.
fn row(image: &Image, place: impl Fn(usize) -> usize, f: Prime) -> Affine {
    let terms = image.powers.iter().flat_map(|&(qudit, powers)| (2 * place(qudit) as u32..).zip(powers));
    Affine::collect(image.phase, terms.collect(), f)
}

fn image(row: &Affine, qudits: &[usize]) -> Image {
    let on_qudit = |terms: &[(u32, Zp)]| {
        let mut powers = NOTHING;
        terms.iter().for_each(|&(variable, k)| powers[variable as usize % 2] = k);
        (qudits[terms[0].0 as usize / 2], powers)
    };
    let mut powers: Vec<_> = row.terms.chunk_by(|a, b| a.0 / 2 == b.0 / 2).map(on_qudit).collect();
    powers.sort_unstable();
    Image { powers, phase: row.constant }
}

/// Independent generators of the same group, the lightest that there are among these. The group has `most` or fewer.
pub(in crate::circuit) fn lightest_generators(
    mut stabilisers: Vec<Image>,
    most: usize,
    f: Prime,
    limits: &Limits,
) -> Result<Vec<Image>, LimitExceeded> {
    stabilisers.sort_by_key(|stabiliser| stabiliser.powers.len());
    let (mut echelon, mut independent) = (Echelon::new(f, limits), Vec::new());
    for stabiliser in stabilisers {
        if independent.len() < most && matches!(echelon.insert(&row(&stabiliser, |q| q, f))?, Inserted::Pivot(_)) {
            independent.push(stabiliser);
        }
    }
    Ok(independent)
}

/// The sum of the first row and a multiple of the second in which most terms cancel.
fn lightest_sum(first: &Affine, second: &Affine, f: Prime) -> Option<Affine> {
    let cancelling = |&(variable, k): &(u32, Zp)| {
        let place = second.terms.binary_search_by_key(&variable, |term| term.0).ok()?;
        f.div(f.neg(k), second.terms[place].1)
    };
    let mut multiples: Vec<_> = first.terms.iter().filter_map(cancelling).collect();
    multiples.sort_unstable();
    Some(first.plus(multiples.chunk_by(|a, b| a == b).max_by_key(|alike| alike.len())?[0], second, f))
}

/// Tries one order of the qudits, and gives the work that it took.
pub(super) fn lighten(tableau: &mut Tableau, rng: &mut fastrand::Rng, limits: &Limits) -> Result<usize, LimitExceeded> {
    let (f, (mut logical, mut stabilisers)) = (tableau.prime, tableau.images());
    let mut qudits: Vec<_> = (0..tableau.lines(End::Outputs).len()).collect();
    rng.shuffle(&mut qudits);
    let mut places = qudits.clone();
    qudits.iter().enumerate().for_each(|(place, &qudit)| places[qudit] = place);

    let (mut echelon, count) = (Echelon::new(f, limits), stabilisers.len());
    for stabiliser in &stabilisers {
        echelon.insert(&row(stabiliser, |qudit| places[qudit], f))?;
    }
    for old in logical.iter_mut().flatten() {
        let new = image(&echelon.remainder(&row(old, |qudit| places[qudit], f)), &qudits);
        if new.powers.len() < old.powers.len() {
            *old = new;
        }
    }
    let vanishing = |(pivot, value)| (pivot / 2, Affine::variable(pivot).plus(f.neg(Zp::ONE), &value, f));
    let rows: Vec<_> = echelon.into_reduced()?.into_iter().map(vanishing).collect();
    for on_qudit in rows.chunk_by(|a, b| a.0 == b.0) {
        if let [(_, first), (_, second)] = on_qudit {
            stabilisers.extend(lightest_sum(first, second, f).map(|sum| image(&sum, &qudits)));
        }
        stabilisers.extend(on_qudit.iter().map(|(_, row)| image(row, &qudits)));
    }
    let work = rows.iter().map(|(_, row)| row.terms.len().pow(2) / 4).sum::<usize>() + 8 * tableau.size;
    tableau.replace_images(&logical, &lightest_generators(stabilisers, count, f, limits)?);
    Ok(work)
}
