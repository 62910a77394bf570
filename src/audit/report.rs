//! An audit in words.

use std::collections::BTreeMap;
use std::fmt;

use super::{Audit, DerivationFault, Finding, Status};
use crate::limits::Limits;
use crate::rule::Rule;
use crate::semantics::{Counterexample, Flaw, Meaning, instance_sides, mended_scalar};
use crate::syntax::{Diagnostic, counted};

/// A counterexample, explained.
#[derive(Clone, Debug)]
pub(crate) struct Refutation {
    pub instance: String,
    /// Why a side has no meaning, if one has none.
    pub undefined: Option<String>,
    /// The two sides as diagrams, and an entry at which they differ.
    pub sides: Option<([String; 2], String)>,
    /// The statements that make the rule true, in place of the `scalar` statements of its right side.
    pub scalar: Option<String>,
}

impl Refutation {
    pub(super) fn new(rule: &Rule, found: &Counterexample, limits: &Limits) -> Refutation {
        let mut scalar = None;
        let mut sides = || {
            let [left, right] = instance_sides(rule, &found.instance, limits).ok()?;
            let [x, y] = Meaning::of_both(&left, &right, limits).ok()?;
            let witness = x.witness(&y)?;
            let (entry, [on_left, on_right]) = (x.describe_entry(&witness.at), witness.entries);
            let ratio = x.ratio(&y);
            scalar = (ratio.is_some() || x.is_zero() || y.is_zero()).then(|| mended_scalar(rule, limits)).flatten();
            let lack = ratio.map(|ratio| format!("; here the left side is {} times the right", ratio.weight(x.mixed)));
            let difference = format!("{entry} is {on_left} on the left and {on_right} on the right");
            Some(([left.to_string(), right.to_string()], difference + &lack.unwrap_or_default()))
        };
        let undefined = if let Flaw::Undefined(cause) = found.flaw { Some(cause.to_string()) } else { None };
        let sides = sides();
        Refutation { instance: found.instance.describe(&rule.symbols), undefined, sides, scalar }
    }
}

impl fmt::Display for Audit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_findings(f)?;
        self.completeness.iter().try_for_each(|completeness| writeln!(f, "\n{completeness}"))
    }
}

impl Audit {
    fn write_findings(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.findings.is_empty() {
            return writeln!(f, "There are no rules to test.");
        }
        let widest = |text: fn(&Finding) -> &str| self.findings.iter().map(|one| text(one).len()).max().unwrap_or(0);
        let (name_width, status_width) = (widest(|f| &f.item.rule.name).min(60), widest(Finding::standing));
        let mut counts = BTreeMap::<(Status, &str), usize>::new();
        for finding in &self.findings {
            let (name, status) = (&finding.item.rule.name, finding.standing());
            writeln!(f, "{name:name_width$}  {status:status_width$}  {}", finding.evidence())?;
            *counts.entry((finding.status, status)).or_default() += 1;
        }
        for text in self.findings.iter().flat_map(|one| [one.refutation_text(), one.fault_text()]).flatten() {
            writeln!(f, "\n{text}")?;
        }
        let counts: Vec<_> = counts.iter().map(|((_, status), count)| format!("{count} {status}")).collect();
        writeln!(f, "\n{}: {}.", counted(self.findings.len(), "rule"), counts.join(", "))?;
        match self.findings.iter().filter(|finding| finding.proved).count() {
            0 => {}
            proved => writeln!(
                f,
                "Proved {proved} of {} for every odd prime, all labels and all sizes.",
                self.findings.len()
            )?,
        }
        match self.findings.iter().map(|finding| finding.derived_instances).sum() {
            0 => {}
            derived => writeln!(f, "Ran derivations on {}, which tests them.", counted(derived, "instance"))?,
        }
        let tried = || self.findings.iter().flat_map(|finding| &finding.soundness.tried);
        let primes: BTreeMap<_, _> = tried().map(|(prime, _)| (prime.get(), prime.to_string())).collect();
        if primes.is_empty() {
            return Ok(());
        }
        writeln!(
            f,
            "Evaluated {} at p = {}. These are tests of instances, not proofs of all.",
            counted(tried().map(|(_, count)| count).sum::<usize>(), "instance"),
            primes.into_values().collect::<Vec<_>>().join(", "),
        )
    }
}

impl Finding {
    /// Its status, but a rule that is proved is more than only tested.
    pub fn standing(&self) -> &str {
        if self.proved && self.status == Status::OnlyTested { "proved" } else { self.status.words() }
    }

    pub fn evidence(&self) -> String {
        let variables = self.item.rule.symbols.vars.iter().filter(|var| !var.anonymous).map(|var| &*var.name);
        let proof = match variables.collect::<Vec<_>>().join(", ") {
            names if names.is_empty() => "proved".to_owned(),
            names => format!("proved for all {names}"),
        };
        let mut text = match self.soundness.total() {
            0 if self.proved => proof,
            total if self.proved => format!("{proof}; {} evaluated", counted(total, "instance")),
            0 if self.is_vacuous => "no instance meets its guards".to_owned(),
            0 if self.refutation.is_some() => "refuted by its closed form".to_owned(),
            0 => "found no instance that meets its guards and is small enough".to_owned(),
            total => format!("{} evaluated", counted(total, "instance")),
        };
        if self.item.derived {
            text += &format!("; {} derived", counted(self.derived_instances, "instance"));
        }
        text.extend(self.obstacle.as_ref().map(|why| format!("; not proved, since {why}")));
        match self.axioms.as_deref() {
            Some([]) => text += "; uses no axiom",
            Some(axioms) => text += &format!("; uses {}", axioms.join(", ")),
            None => {}
        }
        let mut by_status = BTreeMap::<Status, Vec<&str>>::new();
        self.rests_on.iter().for_each(|(name, status)| by_status.entry(*status).or_default().push(name));
        for (status, names) in by_status {
            let words = if status == Status::OnlyTested { "not derived" } else { status.words() };
            text += &format!("; rests on {} ({words})", names.join(", "));
        }
        match &self.assumes[..] {
            [] => text,
            [_, _, _, _, ..] => format!("{text}; assumes the derivations of {} other lemmas", self.assumes.len()),
            names => format!("{text}; assumes the derivation of {}", names.join(", ")),
        }
    }

    pub fn refutation_text(&self) -> Option<String> {
        let (name, Refutation { instance, undefined, sides, scalar }) =
            (&self.item.rule.name, self.refutation.as_ref()?);
        let headline = match undefined {
            None => format!("`{name}` is false at {instance}"),
            Some(cause) => format!("`{name}` has no meaning at {instance}: {cause}"),
        };
        let details = (sides.as_ref())
            .map(|([left, right], entry)| format!("\n{entry}\n\n# left\n{left}\n# right\n{}", right.trim_end()));
        let mend = scalar.as_ref().map(|line| {
            format!("\n\n`{name}` is proved with this on its right side, in place of any `scalar` there:\n  {line}")
        });
        let place = Diagnostic::new(&self.item.origin.name.span, headline);
        Some(format!("{place}{}{}", details.unwrap_or_default(), mend.unwrap_or_default()))
    }

    /// `None` also if the audit's errors say it all.
    pub fn fault_text(&self) -> Option<String> {
        let (rule, place) = (&self.item.rule, self.item.origin.name.span.place());
        let cause = match self.fault.as_ref()? {
            DerivationFault::DoesNotCompile => return None,
            DerivationFault::Circular(names) => format!("is circular: {}", names.join(" uses ")),
            DerivationFault::Fails(at, error) => format!("fails at {}\n{error}", at.describe(&rule.symbols)),
        };
        Some(format!("{place:?}: the derivation of `{}` {cause}", rule.name))
    }
}
