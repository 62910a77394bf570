//! Which outcomes are outputs, and in what order; and the measurements at the end of a circuit.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::{Circuit, Gate, Record};

impl Circuit {
    /// Gives each record its classical bit. Only the order of the bits counts.
    pub(crate) fn write_to_bits(&mut self, bits: &[impl Ord]) {
        let mut distinct: Vec<_> = bits.iter().collect();
        distinct.sort_unstable();
        distinct.dedup();
        let ranks = || bits.iter().map(|bit| distinct.partition_point(|&other| other < bit)).collect();
        self.bits = (!bits.is_sorted_by(|earlier, later| earlier < later)).then(ranks);
    }

    /// The classical bit that a record is written to, counted from 0.
    pub(crate) fn bit(&self, record: usize) -> usize {
        self.bits.as_ref().map_or(record, |bits| bits[record])
    }

    pub(crate) fn records(&self) -> usize {
        self.gates.iter().filter(|gate| gate.has_record()).count()
    }

    /// The outcomes that are outputs, in the outputs' order. Outcomes are numbered in the order of time.
    ///
    /// A bit keeps the last outcome written to it. A reset's outcome has no bit, and keeps its place in time.
    pub(crate) fn output_outcomes(&self) -> Vec<usize> {
        let measuring: Vec<_> = self.gates.iter().filter(|gate| gate.has_outcome()).collect();
        let Some(bits) = &self.bits else { return (0..measuring.len()).collect() };
        let mut last_written = vec![None; bits.len()];
        let recorded = (0..measuring.len()).filter(|&outcome| measuring[outcome].has_record());
        recorded.zip(bits).for_each(|(outcome, &bit)| last_written[bit] = Some(outcome));
        let mut is_kept = vec![false; measuring.len()];
        last_written.iter().flatten().for_each(|&outcome| is_kept[outcome] = true);
        let mut by_bit = last_written.into_iter().flatten();
        let output = |outcome: usize| match measuring[outcome].has_record() {
            true => is_kept[outcome].then(|| by_bit.next())?,
            false => Some(outcome),
        };
        (0..measuring.len()).filter_map(output).collect()
    }

    /// The same channel with its measurements in the order of its outputs, for a format that has no bits.
    /// `None` if a bit is overwritten, or if the gates do not let the measurements pass one another.
    pub(crate) fn with_outcomes_in_order(&self) -> Option<Circuit> {
        if self.bits.is_none() {
            return Some(self.clone());
        }
        let measuring: Vec<_> = (0..self.gates.len()).filter(|&index| self.gates[index].has_outcome()).collect();
        let outputs = self.output_outcomes();
        let names_records = !self.detectors.is_empty() || self.gates.iter().any(|gate| gate.control().is_some());
        if outputs.len() < measuring.len() || names_records {
            return None;
        }
        let (mut later, mut waiting) = (vec![Vec::new(); self.gates.len()], vec![0; self.gates.len()]);
        let mut order = |first: usize, second: usize| {
            later[first].push(second);
            waiting[second] += 1;
        };
        outputs.windows(2).for_each(|pair| order(measuring[pair[0]], measuring[pair[1]]));
        let mut last = vec![None; self.qudits()];
        for (index, gate) in self.gates.iter().enumerate() {
            let earlier = gate.each_qudit().filter_map(|qudit| last[qudit.index()].replace(index));
            earlier.for_each(|earlier| order(earlier, index));
        }
        let mut ready: BinaryHeap<_> = (0..waiting.len()).filter(|&index| waiting[index] == 0).map(Reverse).collect();
        let mut sorted = self.clone();
        (sorted.gates, sorted.bits) = (Vec::new(), None);
        while let Some(Reverse(index)) = ready.pop() {
            sorted.gates.push(self.gates[index]);
            for &next in &later[index] {
                waiting[next] -= 1;
                ready.extend((waiting[next] == 0).then_some(Reverse(next)));
            }
        }
        (sorted.gates.len() == self.gates.len()).then_some(sorted)
    }

    /// For each record, whether its measurement is final: no gate uses the outcome, and only final
    /// measurements follow on the qudit.
    fn final_records(&self) -> Vec<bool> {
        let mut records = self.records();
        let (mut is_final, mut is_followed) = (vec![true; records], vec![false; self.qudits()]);
        for gate in self.gates.iter().rev() {
            if records == 0 {
                break;
            }
            if gate.has_record() {
                records -= 1;
                is_final[records] &= !is_followed[gate.qudits().0.index()];
                if is_final[records] {
                    continue;
                }
            }
            gate.control().into_iter().for_each(|record| is_final[record.index(records)] = false);
            gate.each_qudit().for_each(|qudit| is_followed[qudit.index()] = true);
        }
        is_final
    }

    pub(crate) fn ends_by_measuring_everything(&self) -> bool {
        if !self.gates.last().is_some_and(|gate| gate.has_record()) {
            return false;
        }
        let mut is_measured = vec![false; self.qudits()];
        for (gate, is_final) in self.gates.iter().filter(|gate| gate.has_record()).zip(self.final_records()) {
            is_measured[gate.qudits().0.index()] |= is_final;
        }
        !is_measured.contains(&false)
    }

    /// Leaves out the final measurements, and the detectors that read them. It gives the number of those detectors.
    pub(crate) fn drop_final_measurements(&mut self) -> usize {
        let is_final = self.final_records();
        let mut kept_before = vec![0];
        is_final
            .iter()
            .for_each(|&is_final| kept_before.push(kept_before[kept_before.len() - 1] + usize::from(!is_final)));
        let renumber = |record: Record, records: usize| {
            let index = record.index(records);
            (!is_final[index]).then(|| record.spelt_alike(kept_before[index], kept_before[records]))
        };
        let detectors = self.detectors().filter_map(|(gates, records, detector)| {
            let detector = detector.renumbered(|record| renumber(record, records))?;
            Some((gates - (records - kept_before[records]), Arc::new(detector)))
        });
        let detectors: Vec<_> = detectors.collect();
        let lost = std::mem::replace(&mut self.detectors, detectors).len() - self.detectors.len();
        let mut records = 0;
        self.gates.retain_mut(|gate| {
            if let Gate::ShiftBy(record, ..) | Gate::PhaseBy(record, ..) = gate {
                *record = renumber(*record, records).expect("a record that a gate uses is not final");
            }
            records += usize::from(gate.has_record());
            !(gate.has_record() && is_final[records - 1])
        });
        if let Some(bits) = self.bits.take() {
            let kept = bits.into_iter().zip(&is_final).filter(|(_, is_final)| !**is_final);
            self.write_to_bits(&kept.map(|(bit, _)| bit).collect::<Vec<_>>());
        }
        lost
    }
}
