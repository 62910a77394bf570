//! Shortens a circuit by synthesising a few neighbouring gates at a time afresh.
//!
//! A search that takes one wrong gate pays for it nearby, and a window around the place undoes that. New gates that
//! are as many as the old are kept too, since they offer other windows.

use std::collections::{BTreeMap, BTreeSet};

use super::block::{IDENTITY, Interaction, NOTHING, Pair, det, product};
use super::network::Network;
use super::search::{Search, Taste};
use super::tableau::Tableau;
use super::{emit, plain};
use crate::algebra::Prime;
use crate::limits::{LimitExceeded, Limits};

/// The numbers of gates that a window aims at, in turn.
const SIZES: [usize; 4] = [6, 12, 8, 20];
/// The work ends once the windows have covered the circuit so many times in vain.
const PATIENCE: usize = 60;

/// What a gate must be like on one qudit to commute with some others there.
#[derive(Clone, Copy)]
enum Commuting {
    Any,
    Along(Pair),
    None,
}

impl Commuting {
    fn allows(self, function: Pair, f: Prime) -> bool {
        match self {
            Commuting::Any => true,
            Commuting::Along(other) => det(function, other, f).is_zero(),
            Commuting::None => false,
        }
    }
}

/// Gates in their order.
struct Stretch {
    gates: Vec<Interaction>,
    commuting: Vec<Commuting>,
}

impl Stretch {
    fn commutes_with(&self, gate: &Interaction, f: Prime) -> bool {
        (0..2).all(|own| self.commuting[gate.qudits[own]].allows(gate.functions[own], f))
    }

    fn push(&mut self, gate: Interaction, f: Prime) {
        for (qudit, function) in gate.qudits.into_iter().zip(gate.functions) {
            let commuting = &mut self.commuting[qudit];
            *commuting = if commuting.allows(function, f) { Commuting::Along(function) } else { Commuting::None };
        }
        self.gates.push(gate);
    }
}

pub(super) fn shorten(
    network: &mut Network,
    rng: &mut fastrand::Rng,
    work: &mut i64,
    limits: &Limits,
) -> Result<(), LimitExceeded> {
    let mut in_vain = 0;
    for (round, size) in SIZES.into_iter().cycle().enumerate() {
        let before = network.gates.len();
        if *work <= 0 || in_vain >= PATIENCE * before {
            break;
        }
        *work -= 4 * (before + network.maps.len()) as i64;
        let chosen = neighbours(network, size, rng);
        rewrite(network, &chosen, Taste::nth(4 + round), rng, work, limits)?;
        in_vain = if network.gates.len() < before { 0 } else { in_vain + size };
    }
    Ok(())
}

/// Up to so many gates around a random one, on few qudits.
fn neighbours(network: &Network, size: usize, rng: &mut fastrand::Rng) -> BTreeSet<usize> {
    let gates = &network.gates;
    let (mut latest, mut adjacent) = (vec![None; network.maps.len()], vec![[None; 4]; gates.len()]);
    for (index, gate) in gates.iter().enumerate() {
        for own in 0..2 {
            if let Some((earlier, side)) = latest[gate.qudits[own]].replace((index, own)) {
                (adjacent[index][own], adjacent[earlier][2 + side]) = (Some(earlier), Some(index));
            }
        }
    }
    let (mut chosen, mut qudits, mut frontier) = (BTreeSet::new(), BTreeSet::new(), vec![rng.usize(..gates.len())]);
    while chosen.len() < size && !frontier.is_empty() {
        let brings_no_qudit = |&index: &usize| gates[index].qudits.iter().all(|qudit| qudits.contains(qudit));
        let place = frontier.iter().position(brings_no_qudit).unwrap_or_else(|| rng.usize(..frontier.len()));
        let index = frontier.swap_remove(place);
        if chosen.insert(index) {
            qudits.extend(gates[index].qudits);
            frontier.extend(adjacent[index].into_iter().flatten());
        }
    }
    chosen
}

/// The gates before the window, in it and after it. It has those of the chosen gates that can be brought together.
fn split(network: &Network, chosen: &BTreeSet<usize>) -> [Vec<Interaction>; 3] {
    let f = network.prime;
    let [mut window, mut after] =
        [0, 1].map(|_| Stretch { gates: Vec::new(), commuting: vec![Commuting::Any; network.maps.len()] });
    let mut before = Vec::new();
    for (index, &gate) in network.gates.iter().enumerate() {
        match (after.commutes_with(&gate, f), chosen.contains(&index)) {
            (true, true) => window.push(gate, f),
            (true, false) if window.commutes_with(&gate, f) => before.push(gate),
            _ => after.push(gate, f),
        }
    }
    [before, window.gates, after.gates]
}

/// Puts other gates in the window's place, if a search finds no more than it has.
fn rewrite(
    network: &mut Network,
    chosen: &BTreeSet<usize>,
    taste: Taste,
    rng: &mut fastrand::Rng,
    work: &mut i64,
    limits: &Limits,
) -> Result<(), LimitExceeded> {
    let (f, [mut gates, window, after]) = (network.prime, split(network, chosen));
    let mut is_zero: Vec<_> = (0..network.maps.len()).map(|qudit| qudit >= network.inputs).collect();
    gates.iter().flat_map(|gate| gate.qudits).for_each(|qudit| is_zero[qudit] = false);
    let qudits: BTreeSet<_> = window.iter().flat_map(|gate| gate.qudits).map(|qudit| (is_zero[qudit], qudit)).collect();
    let inputs = qudits.iter().filter(|(is_zero, _)| !is_zero).count();
    let qudits: Vec<_> = qudits.into_iter().map(|(_, qudit)| qudit).collect();
    // Gates that form no cycle on inputs are all needed.
    if window.len() < qudits.len() && inputs == qudits.len() {
        return Ok(());
    }
    let places: BTreeMap<_, _> = qudits.iter().zip(0..).collect();
    let window: Vec<_> = window.iter().map(|gate| gate.moved(|qudit| places[&qudit])).collect();
    let image = |qudit, which| Network::image(&window, qudits.len(), qudit, which, f);
    let logical: Vec<_> = (0..inputs).map(|qudit| [image(qudit, 0), image(qudit, 1)]).collect();
    let stabilisers: Vec<_> = (inputs..qudits.len()).map(|qudit| image(qudit, 1)).collect();

    let tableau = Tableau::new(f, qudits.len(), &logical, &stabilisers);
    let mut search = Search::new(tableau, taste, window.len() + 1, rng, work);
    search.run(limits);
    if search.tableau.gates() > window.len() {
        return Ok(());
    }
    plain::finish(&mut search.tableau, limits)?;
    let found = Network::of(&emit::circuit(&search.tableau, inputs));
    debug_assert!(found.paulis.iter().all(|&pauli| pauli == NOTHING));
    if found.gates.len() <= window.len() {
        let mut maps = vec![IDENTITY; network.maps.len()];
        for (&qudit, map) in qudits.iter().zip(found.maps) {
            (maps[qudit], network.maps[qudit]) = (map, product(&network.maps[qudit], &map, f));
        }
        gates.extend(found.gates.iter().map(|gate| gate.moved(|place| qudits[place])));
        gates.extend(after.iter().map(|gate| gate.before(&maps, f)));
        network.gates = gates;
    }
    Ok(())
}
