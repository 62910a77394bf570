"""The two checkers, on the same sound and damaged proofs. ZXP names the command."""

import importlib.util
import os
import random
import re
import subprocess
import sys
import tempfile
import unittest
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[2]
SCRIPT = ROOT / "checker" / "check_proof.py"
spec = importlib.util.spec_from_file_location("check_proof", SCRIPT)
check_proof = sys.modules["check_proof"] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(check_proof)

# Between them, these use every axiom and definition.
RUNS = [
    ("prime 5; inputs a; outputs b; a -- Z(1, 2) -- X(3, 1) -- Z(1, 0) -- b", "shear | ~shear(a = 1)"),
    ("prime 3; inputs a; outputs b; a -- u: Z(1, 1) -H(2)- v: Z -- b; u -H- v; u -- u", "loop; h_sum; h_zero_edge"),
    ("prime 7; outputs b; b -- X; Z(0, 3); Z(0, 1); Z(2, 0) -- X(1, 0); Z", "gauss_one; gauss; omega; one_dimension"),
    ("prime 3; inputs a; outputs b; a -- Z -- X -- b; Z(0, 1)", "mult; ~minus_one; ~minus_one; m_one"),
    ("prime 5; outputs b; b -- Z; Z(1, 0); scalar omega", "zero; zero_scalar; ~zero_scalar; ~root_p; ~root_p_inverse"),
    ("prime 5; outputs a b; a -- g: Z -- b; g -- X(2, 0); Z(1, 1) -- X", "copy; one"),
    ("prime 3; inputs a b; outputs c d; a -- r: X -- b; r -- g: Z -- c; g -- d", "~bigebra"),
    ("prime 5; outputs a; a -- Z -[2]- X -- X(1, 3); Z -- Z -[5]- X -- X", "m_elim(z = 2); char"),
    (
        "prime 3; inputs a b; a -- Z(1, 1) -- ground; b -H- ground; X -- ground; scalar omega",
        "ground_phase; ground_hadamard; ground_state; ground_scalar(t = 1, s = 1); ~ground_entangle",
    ),
]
EQUAL = [
    "prime 3; inputs a; outputs b; a -- Z(1, 0) -- Z(1, 1) -- b; scalar omega * p",
    "prime 3; inputs x; outputs y; x -- Z(2, 1) -- Z -- y",
]


def command(*words, text=None):
    return subprocess.run(words, input=text, capture_output=True, text=True, check=False)


def zxp(*arguments, text=None):
    return command(os.environ["ZXP"], *arguments, text=text)


def output(*arguments, text=None):
    run = zxp(*arguments, text=text)
    assert run.returncode == 0, f"{arguments}: {run.stderr}"
    return run.stdout


def refusals(text):
    """The line at which each checker refuses the proof, or None."""
    run = zxp("replay", "--axioms-only", "-", text=text)
    assert run.returncode in (0, 1, 2), run.stderr
    first = int(re.search(r":(\d+):\d+:", run.stderr)[1]) if run.returncode else None
    checker = check_proof.Checker(text.splitlines())
    try:
        checker.check()
    except (check_proof.Invalid, check_proof.Unreadable):
        return first, checker.line_number
    return first, None


def sorts_of_line(lines):
    sorts, in_diagram = {"step": [], "use": [], "end": []}, False
    for number, line in enumerate(lines[3:], 3):
        word = line.partition(" ")[0]
        in_diagram &= word != "}"
        if in_diagram or word in ("map", "rename", "factor"):
            sorts["end"].append(number)
        elif word not in ("", "}", "by", "qed", "from", "to"):
            sorts["use" if word == "use" else "step"].append(number)
        in_diagram |= word in ("from", "to")
    return sorts


def replacing(pattern, *choices):
    def mutate(line, rng):
        places = list(re.finditer(pattern, line))
        if not places:
            return line
        place = rng.choice(places)
        return line[: place.start()] + place.expand(rng.choice(choices)) + line[place.end() :]

    return mutate


def another_vertex(line, rng):
    vertex = r"(?<=[=>\[, ])[a-z]\w*(?![\w=(])"
    return replacing(vertex, *re.findall(vertex, line), "v0", "v1", "v999")(line, rng)


NUMBER = replacing(r"\b\d+\b", "0", "1", "2", "4", "-1")
MUTATIONS = {
    "step": [
        lambda line, rng: "",
        lambda line, rng: f"{line}\n{line}",
        another_vertex,
        NUMBER,
        replacing(r"(^|(?<=; ))(?!cut|join)(~?)(?=\w)", "", "~"),
        replacing(r" \w+=\S+(?<!;)", ""),
        replacing(r"(?=; join)|$", " apart", " a=1", " quotient(p)", " quotient(omega^(0))", " xs=[]", " count(xs)=1"),
        replacing(r",[\w:]+|:\d+|^cut [^;]*; |; join.*", ""),
    ],
    "use": [
        NUMBER,
        replacing(r" \+ | - ", " - ", " + "),
        replacing(r" = ", "; scalar p = ", " = scalar omega; ", "; star = "),
        replacing(r" where z != 0|mixed ", ""),
        replacing(r"\b(axiom|define) \w+", "rule mine", "mixed axiom fusion"),
        replacing(r"\bZ(?![\w(])|-H-| -- ", "Z(0, 0)", "-H(1)-", "X", " -H- "),
    ],
    "end": [
        lambda line, rng: "",
        NUMBER,
        another_vertex,
        replacing(r" -- |: Z|: X", " -H- ", ": X", ": Z"),
        replacing(r"^prime", "star; prime", "mixed; prime", "scalar -1; prime", "scalar 0; prime", "empty; prime"),
        replacing(r"^(\w+) (-\S*-) (\w+)$", r"\3 \2 \1", r"\1 \2 \3; \1 \2 \3"),
        replacing(r"^factor ", "factor 0 * ", "factor omega^(4) * ", "factor p * "),
    ],
}


class AgreementTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        proofs = [output("run", strategy, "-", "--proof", "-", text=diagram) for diagram, strategy in RUNS]
        with tempfile.TemporaryDirectory() as folder:
            (Path(folder) / "b.zx").write_text(EQUAL[1])
            proofs.append(output("equal", "-", f"{folder}/b.zx", "--up-to-scalar", "--proof", "-", text=EQUAL[0]))
        cls.proofs = [output("expand", "-", text=proof) for proof in proofs]
        cls.proofs.append((ROOT / "tests/data/v1/expanded.proof").read_text())

    def test_the_axioms_are_the_built_in_ones_and_all_are_tried(self):
        text = "".join((ROOT / f"rules/{name}.rules").read_text() for name in ["axioms", "mixed_axioms", "definitions"])
        built_in = re.findall(r"^(?:mixed )?(?:axiom|define) [^}]*}", text, re.MULTILINE)
        own = check_proof.AXIOMS.strip().splitlines()
        self.assertEqual([line.split() for line in own], [statement.split() for statement in built_in])
        used = set(re.findall(r"use (\w+):", "".join(self.proofs)))
        self.assertEqual(used, set(re.findall(r"(?:axiom|define) (\w+)", check_proof.AXIOMS)))

    def test_both_accept_sound_proofs_with_the_same_claim(self):
        examples = [ROOT / "examples" / name for name in ["teleportation.zx", "identity_channel.zx"]]
        teleportation = output("expand", "-", text=output("equal", *examples, "--proof", "-"))
        for proof in [*self.proofs, teleportation]:
            second = command(sys.executable, SCRIPT, "-", text=proof)
            first = output("replay", "--axioms-only", "-", text=proof).splitlines()[0]
            self.assertEqual((second.returncode, second.stdout.strip()), (0, first), second.stderr)

    def test_both_refuse_a_lemma_and_a_part_of_a_proof(self):
        lemma = (ROOT / "tests/data/v1/equality.proof").read_text()
        for text, code in [(lemma, 1), (self.proofs[0][:-5], 2), ("", 2)]:
            second = command(sys.executable, SCRIPT, "-", text=text)
            self.assertEqual((zxp("replay", "--axioms-only", "-", text=text).returncode, second.returncode), (code, code))

    def test_both_judge_damaged_proofs_alike(self):
        rng, outcomes = random.Random(1), Counter()
        for proof in self.proofs:
            original = [line.strip() for line in proof.splitlines()]
            for sort, numbers in sorts_of_line(original).items():
                for kind, mutate in enumerate(MUTATIONS[sort]):
                    changes = [(number, mutate(original[number], rng)) for number in numbers]
                    changes = [(number, line) for number, line in changes if line != original[number]]
                    for number, line in rng.sample(changes, min(len(changes), 3 if sort == "step" else 1)):
                        lines = [*original[:number], *line.split("\n"), *original[number + 1 :]]
                        first, second = refusals("\n".join(lines) + "\n")
                        steps = sorts_of_line(lines)["step"] if sort == "step" else []
                        places = [at and (at if at - 1 in steps else "elsewhere") for at in (first, second)]
                        self.assertEqual(*places, f"line {number + 1}, `{original[number]}`, became `{line}`")
                        outcomes[(sort, kind) if first else "accepted"] += 1
        self.assertEqual(len(outcomes), 1 + sum(map(len, MUTATIONS.values())), outcomes)
