//! Turns a cleared tableau, or a network, into gates.
//!
//! Single-qudit gates are put off for as long as they can be, and a swap is merged into a gate on the same two qudits.

use super::block::{
    Block, IDENTITY, Interaction, NOTHING, Pair, adjugate, direction, plus, product, single_qudit_map, times,
    transposed, turned,
};
use super::network::Network;
use super::tableau::{End, Tableau};
use crate::algebra::{Prime, Zp};
use crate::circuit::{Circuit, Gate, Qudit};
use crate::diagram::Phase;

/// A qudit as the tableau sees it.
#[derive(Clone, Copy)]
struct Wire {
    /// Where it is now.
    place: usize,
    /// The single-qudit gates that it is still owed.
    owed: Block,
    /// Whether the qudit there is still |0⟩.
    is_zero: bool,
}

struct Emitter {
    f: Prime,
    circuit: Circuit,
    /// By the output at which each ends.
    wires: Vec<Wire>,
}

/// The circuit's first `inputs` qudits are inputs. Those that the tableau has no column for may end anywhere.
pub(super) fn circuit(tableau: &Tableau, inputs: usize) -> Circuit {
    let (f, rows) = (tableau.prime, tableau.lines(End::Outputs));
    let columns: Vec<_> = rows.iter().map(|row| row.blocks.first().map(|&(at, block)| (at as usize, block))).collect();
    let starts = columns.iter().map(|column| Some(column.as_ref()?.0).filter(|&column| column < tableau.inputs));
    let is_zero = |output: usize| columns[output].is_some_and(|(column, _)| column >= tableau.inputs);
    let places = starting_places(starts.collect(), is_zero, inputs);
    let mut output_of = vec![0; tableau.inputs];
    (0..rows.len())
        .filter(|&output| places[output] < tableau.inputs)
        .for_each(|output| output_of[places[output]] = output);
    let mut emitter = Emitter::new(f, places, inputs);

    // A gate was taken off the inputs by acting on the transpose.
    for gate in &tableau.taken[End::Inputs as usize] {
        let (qudits, functions) = (gate.qudits.map(|input| output_of[input]), gate.functions.map(|u| turned(u, f)));
        emitter.interact(Interaction { qudits, functions, weight: gate.weight });
    }
    for (output, (column, block)) in columns.iter().enumerate().filter_map(|(output, at)| Some((output, (*at)?))) {
        emitter.middle(output, block, tableau.phases[column], column >= tableau.inputs);
    }
    for gate in tableau.taken[End::Outputs as usize].iter().rev() {
        emitter.interact(gate.inverse(f));
    }
    emitter.finish()
}

/// The Pauli is put where it acts on the fewest qudits.
pub(super) fn circuit_of_network(Network { prime: f, inputs, gates, paulis, maps }: &Network) -> Circuit {
    let (f, mut emitter) = (*f, Emitter::new(*f, (0..maps.len()).collect(), *inputs));
    let last = paulis.iter().zip(maps).map(|(&powers, &map)| times(powers, &transposed(adjugate(map, f)), f));
    let (mut pauli, mut weight, mut lightest) = (last.collect::<Vec<_>>(), 0, (0, gates.len()));
    for (place, gate) in gates.iter().enumerate().rev() {
        let own_weight = |pauli: &[Pair]| gate.qudits.iter().filter(|&&qudit| pauli[qudit] != NOTHING).count() as i64;
        weight -= own_weight(&pauli);
        gate.inverse(f).conjugate(&mut pauli, f);
        weight += own_weight(&pauli);
        lightest = lightest.min((weight, place));
    }
    let (earlier, later) = gates.split_at(lightest.1);
    for gate in earlier {
        gate.conjugate(&mut pauli, f);
        emitter.interact(*gate);
    }
    pauli.into_iter().enumerate().for_each(|(wire, powers)| emitter.pauli(wire, powers));
    later.iter().for_each(|&gate| emitter.interact(gate));
    emitter.wires.iter_mut().zip(maps).for_each(|(wire, map)| wire.owed = product(map, &wire.owed, f));
    emitter.finish()
}

/// Where each output's wire starts. Those that are free to choose do so as to need the fewest swaps.
fn starting_places(mut starts: Vec<Option<usize>>, is_zero: impl Fn(usize) -> bool, inputs: usize) -> Vec<usize> {
    let mut ends = vec![None; starts.len()];
    let free: Vec<_> = (0..starts.len()).filter(|&output| starts[output].is_none() && !is_zero(output)).collect();
    let mut vacant = (0..inputs).filter(|&input| is_zero(input));
    free.into_iter().for_each(|output| starts[output] = if output < inputs { Some(output) } else { vacant.next() });
    starts.iter().enumerate().for_each(|(output, start)| start.iter().for_each(|&start| ends[start] = Some(output)));
    let close_cycle = |output| std::iter::successors(Some(output), |&place| ends[place]).last().unwrap_or(output);
    starts.iter().enumerate().map(|(output, start)| start.unwrap_or_else(|| close_cycle(output))).collect()
}

impl Emitter {
    fn new(f: Prime, places: Vec<usize>, inputs: usize) -> Emitter {
        let mut circuit = Circuit::new(f, places.len());
        circuit.keep_inputs(inputs);
        let wires = places.into_iter().map(|place| Wire { place, owed: IDENTITY, is_zero: place >= inputs }).collect();
        Emitter { f, circuit, wires }
    }

    fn finish(mut self) -> Circuit {
        (0..self.wires.len()).for_each(|wire| self.settle(wire));
        self.circuit.gather(self.wires.iter().map(|wire| wire.place));
        self.circuit
    }

    fn qudit(&self, wire: usize) -> Qudit {
        Qudit::new(self.wires[wire].place)
    }

    /// Writes a single-qudit gate, whose inverse the wire is then owed.
    fn local(&mut self, wire: usize, gate: impl FnOnce(Qudit) -> Gate) {
        let (f, gate) = (self.f, gate(self.qudit(wire)));
        let Wire { owed, is_zero, .. } = &mut self.wires[wire];
        *owed = product(owed, &adjugate(single_qudit_map(gate, f), f), f);
        *is_zero &= match gate {
            Gate::Phase(..) | Gate::Multiply(..) => true,
            Gate::Fourier(_, power) => power % 2 == 0,
            _ => gate.is_identity(),
        };
        if !*is_zero {
            self.circuit.push(gate);
        }
    }

    fn shear(&mut self, wire: usize, over: Zp, under: Zp) {
        let b = self.f.div(over, under).unwrap_or_default();
        self.local(wire, |qudit| Gate::Phase(qudit, Phase { a: Zp::ZERO, b }));
    }

    /// The single-qudit map that was left of the tableau, with the Pauli that gives its images their phases.
    fn middle(&mut self, wire: usize, mut block: Block, mut phases: Pair, is_stabiliser: bool) {
        let f = self.f;
        if is_stabiliser {
            // Any power of the stabiliser will do, and any image of X that goes with it.
            let image = transposed(block)[1];
            let place = usize::from(image[0].is_zero());
            let [x, z] = direction(image, f).unwrap_or_default();
            phases[1] = f.div(phases[1], image[place]).unwrap_or_default();
            if x.is_zero() {
                block = IDENTITY;
            } else {
                (block, phases[1]) = ([[Zp::ZERO, f.neg(x)], [Zp::ONE, f.neg(z)]], f.neg(phases[1]));
            }
        }
        self.pauli(wire, turned(phases, f));
        self.wires[wire].owed = product(&block, &self.wires[wire].owed, f);
    }

    fn pauli(&mut self, wire: usize, powers: Pair) {
        let f = self.f;
        let [x, z] = times(powers, &transposed(adjugate(self.wires[wire].owed, f)), f);
        self.local(wire, |qudit| Gate::Phase(qudit, Phase { a: f.add(z, z), b: Zp::ZERO }));
        self.local(wire, |qudit| Gate::Shift(qudit, x));
    }

    fn interact(&mut self, Interaction { qudits: wires, functions, weight }: Interaction) {
        let f = self.f;
        let function = |emitter: &Emitter, own: usize| times(functions[own], &emitter.wires[wires[own]].owed, f);
        // A control reads the power of X, and a target that of Z.
        for (own, wire) in wires.into_iter().enumerate() {
            let [x, z] = function(self, own);
            self.shear(wire, x, z);
        }
        let is_target = |emitter: &Emitter, own: usize| function(emitter, own)[0].is_zero();
        let crosses = self.share_a_cycle(wires);
        if is_target(self, 0) == is_target(self, 1) && (crosses || is_target(self, 0)) {
            self.local(wires[0], |qudit| Gate::Fourier(qudit, 1));
        }
        let control = usize::from(is_target(self, 0));
        let ([x, z], [own, other]) = (function(self, 1 - control), [wires[control], wires[1 - control]]);
        let mut weight = f.mul(f.mul(weight, function(self, control)[0]), f.sub(x, z));
        // Not every format has powers of gates.
        if weight != Zp::ONE && weight != f.neg(Zp::ONE) {
            self.local(own, |qudit| Gate::Multiply(qudit, weight));
            weight = Zp::ONE;
        }
        let (q, r) = (self.qudit(own), self.qudit(other));
        if crosses {
            // From (j, k) these make (w·(k + wj), −wj): the gate's two values, on each other's qudits.
            if !self.wires[other].is_zero {
                self.circuit.push(Gate::Sum(r, q, weight));
            }
            self.circuit.push(Gate::Sum(q, r, f.neg(weight)));
            for (wire, place, sign) in [(own, r, f.neg(weight)), (other, q, weight)] {
                let wire = &mut self.wires[wire];
                (wire.place, wire.owed) = (place.index(), wire.owed.map(|row| plus(NOTHING, sign, row, f)));
            }
        } else {
            self.circuit.push(if z.is_zero() { Gate::Cz(q, r, weight) } else { Gate::Sum(q, r, weight) });
        }
        wires.into_iter().for_each(|wire| self.wires[wire].is_zero = false);
    }

    /// Whether exchanging their places would save one of the swaps at the end.
    fn share_a_cycle(&self, [first, second]: [usize; 2]) -> bool {
        let next = |&wire: &usize| Some(self.wires[wire].place).filter(|&next| next != first);
        std::iter::successors(Some(first), next).any(|wire| wire == second)
    }

    /// Writes the gates that a wire is owed.
    fn settle(&mut self, wire: usize) {
        let [[a, b], _] = self.wires[wire].owed;
        if !b.is_zero() {
            self.shear(wire, a, b);
            self.local(wire, |qudit| Gate::Fourier(qudit, if b == Zp::ONE { 3 } else { 1 }));
        }
        let [[a, _], [c, _]] = self.wires[wire].owed;
        self.local(wire, |qudit| Gate::Multiply(qudit, a));
        self.shear(wire, c, a);
    }
}
