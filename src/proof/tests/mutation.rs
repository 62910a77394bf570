//! Damages valid proofs. Whatever the checker still accepts, the evaluator must find true.

use std::ops::Range;

use fastrand::Rng;

use super::rows::{TUNINGS, agreed_verdict};
use super::*;
use crate::diagram::random::Recipe;
use crate::proof::{Entry, Replay, diagram_of};

/// Proofs by the normaliser, pure and mixed, and equalities made of them.
fn originals() -> Vec<String> {
    let mut rng = Rng::with_seed(7);
    let mut proofs = vec![varied()];
    for round in 0..24 {
        let recipe = Recipe::new([3, 5, 7, 13][round % 4]).spiders(2 + round % 5).grounds(usize::from(round % 3 == 0));
        let diagram = recipe.generate(&mut rng);
        proofs.push(if round % 5 == 0 { equating(&diagram, &mut rng) } else { normalising(&diagram) });
    }
    proofs
}

/// A proof's lines, and which of them are of each sort.
#[derive(Clone)]
struct Lines {
    text: Vec<String>,
    steps: Vec<usize>,
    statements: Vec<usize>,
    diagrams: Vec<usize>,
}

impl Lines {
    fn new(proof: &str) -> Lines {
        let text: Vec<String> = proof.lines().map(|line| line.trim().to_owned()).collect();
        let mut lines = Lines { text, steps: Vec::new(), statements: Vec::new(), diagrams: Vec::new() };
        let mut in_diagram = false;
        for (at, line) in lines.text.iter().enumerate().skip(3) {
            match line.split(' ').next().unwrap() {
                "}" => in_diagram = false,
                "from" | "to" => in_diagram = true,
                "map" | "rename" | "factor" => lines.diagrams.push(at),
                _ if in_diagram => lines.diagrams.push(at),
                "use" => lines.statements.push(at),
                "" | "by" | "qed" => {}
                _ => lines.steps.push(at),
            }
        }
        lines
    }

    fn step(&mut self, rng: &mut Rng) -> Option<&mut String> {
        Some(&mut self.text[*rng.choice(&self.steps)?])
    }

    fn statement(&mut self, rng: &mut Rng) -> Option<&mut String> {
        Some(&mut self.text[*rng.choice(&self.statements)?])
    }

    fn diagram_line(&mut self, rng: &mut Rng) -> Option<&mut String> {
        Some(&mut self.text[*rng.choice(&self.diagrams)?])
    }

    /// Replaces a piece of text in one of the lines that have it.
    fn edit(&mut self, among: &[usize], from: &str, to: &str, rng: &mut Rng) -> Option<()> {
        let places = among.iter().flat_map(|&line| self.text[line].match_indices(from).map(move |(at, _)| (line, at)));
        let (line, at) = rng.choice(places.collect::<Vec<_>>())?;
        self.text[line].replace_range(at..at + from.len(), to);
        Some(())
    }
}

/// The words of a line that are numbers, or else those that are names and do not stand before `=`.
fn words(line: &str, numbers: bool) -> Vec<Range<usize>> {
    let pieces = line.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty());
    let ranges = pieces.map(|word| word.as_ptr().addr() - line.as_ptr().addr()).map(|start| {
        start
            ..line[start..].find(|c: char| !c.is_alphanumeric() && c != '_').map_or(line.len(), |length| start + length)
    });
    let wanted = |word: &Range<usize>| match line[word.clone()].parse::<u64>() {
        Ok(_) => numbers,
        Err(_) => !numbers && line[..word.start].ends_with(['=', '>', ',', '[']),
    };
    ranges.filter(wanted).collect()
}

fn change_number(line: &mut String, rng: &mut Rng) -> Option<()> {
    let word = rng.choice(words(line, true))?;
    line.replace_range(word, &rng.u8(..5).to_string());
    Some(())
}

type Mutation = fn(&mut Lines, &mut Rng) -> Option<()>;

const MUTATIONS: [(&str, Mutation); 17] = [
    ("drop a step", |lines, rng| lines.step(rng).map(String::clear)),
    ("repeat a step", |lines, rng| lines.step(rng).map(|step| *step = format!("{step}\n{step}"))),
    ("swap two steps", |lines, rng| {
        let pair = rng.choice(lines.steps.windows(2))?;
        lines.text.swap(pair[0], pair[1]);
        Some(())
    }),
    ("change a vertex", |lines, rng| {
        let other = lines.step(rng)?.clone();
        let step = lines.step(rng)?;
        step.replace_range(rng.choice(words(step, false))?, &other[rng.choice(words(&other, false))?]);
        Some(())
    }),
    ("change a value", |lines, rng| change_number(lines.step(rng)?, rng)),
    ("change a direction", |lines, rng| {
        let step = lines.step(rng)?;
        let at = if step.starts_with("cut ") { step.find("; ")? + 2 } else { 0 };
        *step = if step.contains('~') { step.replace('~', "") } else { format!("{}~{}", &step[..at], &step[at..]) };
        Some(())
    }),
    ("add to a step", |lines, rng| {
        let part = rng.choice([" apart", " quotient(p)", " quotient(0)", " a=1", " xs=[]"])?;
        lines.step(rng).map(|step| step.insert_str(step.find("; join").unwrap_or(step.len()), part))
    }),
    ("change a scalar", |lines, rng| {
        let (among, factor) = (lines.diagrams.clone(), rng.choice(["omega", "sqrt(p)", "-1", "0"])?);
        match rng.bool() {
            true => lines.edit(&among, "prime", &format!("scalar {factor}; prime"), rng),
            false => lines.edit(&among, "factor ", &format!("factor {factor} * "), rng),
        }
    }),
    ("change the prime", |lines, rng| {
        let (prime, everywhere) = (format!("prime {}", rng.choice([3, 5, 7, 11])?), rng.u8(..4) > 0);
        let places = lines.text.iter_mut().filter(|line| line.starts_with("prime"));
        places.filter(|_| everywhere || rng.bool()).for_each(|line| line.clone_from(&prime));
        Some(())
    }),
    ("change a label in an end", |lines, rng| change_number(lines.diagram_line(rng)?, rng)),
    ("change the shape of an end", |lines, rng| {
        let (from, to) = rng.choice([
            (" -- ", " -H- "),
            (" -H- ", " -- "),
            (": Z", ": X"),
            (": X", ": Z"),
            ("prime", "star; prime"),
        ])?;
        lines.edit(&lines.diagrams.clone(), from, to, rng)
    }),
    ("drop a line of an end", |lines, rng| lines.diagram_line(rng).map(String::clear)),
    ("edit a statement", |lines, rng| change_number(lines.statement(rng)?, rng)),
    ("shadow a rule with a false one", |lines, rng| {
        let edits =
            [(" + ", " - "), (" - ", " + "), ("-H-", "-H(2)-"), (" = ", "; scalar p = "), (" = ", " = scalar omega; ")];
        let (from, to) = rng.choice(edits)?;
        lines.edit(&lines.statements.clone(), from, to, rng)
    }),
    ("use mixed rules in a pure proof", |lines, rng| {
        lines.text.iter().position(|line| line == "mixed")?;
        let unmark = rng.bool();
        for line in &mut lines.text {
            *line = if line == "mixed" {
                String::new()
            } else {
                line.replace(": mixed ", if unmark { ": " } else { ": mixed " })
            };
        }
        lines.text[2] = "pure".to_owned();
        Some(())
    }),
    ("break a guard", |lines, rng| lines.edit(&lines.statements.clone(), " != ", " == ", rng)),
    ("leave an edge dangling", |lines, rng| {
        let spiders: Vec<usize> = lines.diagrams.iter().copied().filter(|&at| lines.text[at].contains(": Z")).collect();
        let line = &mut lines.text[rng.choice(spiders)?];
        *line = format!("{line}; {} -H- extra: X(1, 1)", line.split(':').next()?);
        Some(())
    }),
];

/// Whether the proof is accepted. A damaged proof seldom reaches its last diagram, which would hide a wrong step,
/// so the diagram after each accepted step is evaluated too.
fn accepts(text: &str) -> bool {
    let Ok(mut replay) = Replay::new("t.proof", text.as_bytes(), &ReplayOptions::default()) else { return false };
    let mut meaning = None;
    loop {
        match replay.next_entry() {
            Err(_) => return false,
            Ok(Entry::First(first)) => meaning = Some(Meaning::of(&first)),
            Ok(Entry::Step) => {
                let now = Meaning::of(&diagram_of(replay.graph()));
                assert!(meaning == Some(now), "step {} changes the meaning:\n{text}", replay.steps());
            }
            Ok(Entry::Qed(_)) => {
                assert_true(&replay.into_report(), text);
                return true;
            }
            Ok(_) => {}
        }
    }
}

#[test]
fn no_mutation_makes_a_false_proof_valid() {
    let (proofs, mut rng, mut survivors) = (originals(), Rng::with_seed(1), 0);
    assert!(proofs.iter().all(|proof| accepts(proof)));
    let originals: Vec<Lines> = proofs.iter().map(|proof| Lines::new(proof)).collect();
    for (name, mutate) in MUTATIONS {
        let mut refused = 0;
        for original in originals.iter().flat_map(|original| [original; 3]) {
            let mut lines = original.clone();
            if mutate(&mut lines, &mut rng).is_some() && lines.text != original.text {
                let text = lines.text.join("\n");
                let accepted = accepts(&text);
                assert_eq!(agreed_verdict(&text, TUNINGS[rng.usize(..3)], 8), accepted);
                *(if accepted { &mut survivors } else { &mut refused }) += 1;
            }
        }
        assert!(refused >= 10, "`{name}` was refused only {refused} times");
    }
    assert!(survivors >= 10, "too few mutants were valid to test the evaluator's agreement");
}

#[test]
fn no_part_of_a_proof_is_a_proof() {
    let mut rng = Rng::with_seed(2);
    for proof in originals() {
        for _ in 0..6 {
            unreadable(&proof[..rng.usize(12..proof.trim_end().len())], "the proof is cut short");
        }
    }
}

#[test]
fn the_normaliser_s_proofs_can_be_walked() {
    for proof in originals() {
        walking::assert_walks(&walking::read(&proof));
    }
}
