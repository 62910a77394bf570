#!/usr/bin/env python3
"""Measures zxp beside its peers, and prints the tables of docs/performance.md."""

import argparse
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import experiments
import inputs

HERE = Path(__file__).resolve().parent
PEERS = ["quizx==0.3.0", "sdim==1.4.0", "stim==1.16.0"]
SIZES = [(50, 10_000), (200, 20_000), (100, 100_000), (1000, 100_000)]


@dataclass
class Bench:
    zxp: Path
    work: Path
    runs: int

    def python(self) -> Path:
        """The interpreter of a throw-away environment that has the peers."""
        environment = self.work / "peers"
        if not environment.exists():
            subprocess.run([sys.executable, "-m", "venv", environment], check=True)
            subprocess.run([environment / "bin/pip", "install", "--quiet", *PEERS], check=True)
        return environment / "bin/python"

    def peer(self, name: str, circuit: Path) -> float:
        command = [self.python(), "-B", HERE / "peers.py", name, circuit]
        return float(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)

    def file(self, name: str, text: str) -> Path:
        path = self.work / name
        path.write_text(text)
        return path

    def circuit(self, prime: int, qudits: int, gates: int) -> Path:
        return self.file("random.chp", inputs.circuit_text(prime, qudits, inputs.random_gates(qudits, gates)))

    def in_turn(self, *timings: Callable[[], float]) -> list[float]:
        """The best of each. They take turns, so that a change in the machine's load falls on all alike."""
        rounds = [[timing() for timing in timings] for _ in range(self.runs)]
        return [min(times) for times in zip(*rounds)]

    def once(self, *arguments: str | Path, status: int = 0) -> float:
        """The seconds of the whole process, with its result written to a file."""
        with open(self.work / "out", "wb") as out, open(self.work / "err", "wb") as err:
            start = time.perf_counter()
            code = subprocess.run([self.zxp, *arguments], stdout=out, stderr=err).returncode
            seconds = time.perf_counter() - start
        if code != status:
            sys.exit(f"zxp {arguments} gave exit {code}: {(self.work / 'err').read_text()}")
        return seconds

    def peak_megabytes(self, *arguments: str | Path) -> float:
        """Measured from a small process, since a child starts with its parent's peak."""
        script = (
            "import resource, subprocess, sys; subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True);"
            "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
        )
        command = [sys.executable, "-S", "-c", script, self.zxp, *arguments]
        return int(subprocess.run(command, check=True, capture_output=True).stdout) / 1000


def header(*cells: str) -> None:
    print()
    row(*cells)
    print("|" + "---|" * len(cells))


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def quizx(bench: Bench) -> None:
    header("Qudits, gates", "`zxp normalise`", "`quizx.clifford_simp`", "Times faster")
    circuit = bench.circuit(3, *SIZES[0])
    theirs, ours = bench.in_turn(lambda: bench.peer("quizx", circuit), lambda: bench.once("normalise", circuit))
    row("50, 10,000", f"{ours:.3f} s", f"{theirs:.1f} s", f"{theirs / ours:.0f}")


def against_sdim(bench: Bench, primes: list[int]) -> None:
    header("p", "Qudits, gates", "`zxp normalise`", "Memory", "sdim `simulate`", "zxp / sdim")
    for prime in primes:
        for qudits, gates in SIZES if prime == 3 else SIZES[1:]:
            circuit = bench.circuit(prime, qudits, gates)
            theirs, ours = bench.in_turn(lambda: bench.peer("sdim", circuit), lambda: bench.once("normalise", circuit))
            memory = f"{bench.peak_megabytes('normalise', circuit):.0f} MB"
            row(f"{prime:,}", f"{qudits:,}, {gates:,}", f"{ours:.3f} s", memory, f"{theirs:.3f} s", f"{ours / theirs:.2f}")


def against_stim(bench: Bench) -> None:
    header("Qudits, gates", "`zxp normalise`", "Stim `to_tableau`", "zxp / Stim")
    for qudits, gates in SIZES:
        circuit = bench.circuit(3, qudits, gates)
        theirs, ours = bench.in_turn(partial(bench.peer, "stim", circuit), partial(bench.once, "normalise", circuit))
        row(f"{qudits:,}, {gates:,}", f"{ours:.3f} s", f"{theirs:.4f} s", f"{ours / theirs:.0f}")


def measured(bench: Bench) -> None:
    header("Circuit", "p", "`zxp normalise --state`", "sdim, one shot", "zxp / sdim")
    for name, prime in [(name, 3) for name in experiments.EXPERIMENTS] + [(name, 7) for name in experiments.AT_SEVEN]:
        circuit = bench.file("measured.chp", experiments.text(experiments.EXPERIMENTS[name](), prime))
        normalise = partial(bench.once, "normalise", "--state", circuit)
        theirs, ours = bench.in_turn(partial(bench.peer, "sdim", circuit), normalise)
        row(name, str(prime), f"{ours:.3f} s", f"{theirs:.3f} s", f"{ours / theirs:.2f}")


def against_build(bench: Bench, other: Path) -> None:
    """Shows what a change costs runs that do not use it, on the fast paths and off them."""
    header("Run", "This build", "The other", "Ratio")
    chain = partial(bench.file, "chain.zx")
    runs: list[tuple[str, list[str], Callable[[], Path]]] = [
        ("`normalise`, 100 qudits, 100,000 gates", ["normalise"], partial(bench.circuit, 3, 100, 100_000)),
        ("The same at p = 251", ["normalise"], partial(bench.circuit, 251, 100, 100_000)),
        ("`repeat fusion`, 1,000,000 spiders", ["run", "repeat fusion"], lambda: chain(inputs.chain_text(10**6))),
    ]
    for name, command, write in runs:
        path = write()
        ours, theirs = bench.in_turn(*(partial(b.once, *command, path) for b in (bench, replace(bench, zxp=other))))
        row(name, f"{ours:.3f} s", f"{theirs:.3f} s", f"{ours / theirs:.2f}")


def variations(bench: Bench) -> None:
    """Each against the plain run: a user's renamed rules, shuffled lines, and a proof."""
    library = "".join((HERE.parent / "rules" / name).read_text() for name in ("working.rules", "pipeline.rules"))
    renamed = bench.file("renamed.rules", re.sub(r"\b(complement|pivot)\b", r"my_\1", library))
    header("Qudits, gates", "Renamed rules", "Shuffled `.zx`", "With `--proof`", "Proof size", "A step")
    for qudits, gates in SIZES:
        circuit, proof = bench.circuit(3, qudits, gates), bench.work / "run.proof"
        bench.once("convert", circuit, "--to", "zx")
        diagram = bench.file("shuffled.zx", inputs.shuffled((bench.work / "out").read_text()))
        variants: list[list[str | Path]] = [[circuit], [circuit, "--rules", renamed], [diagram]]
        proving, normalising, *times = bench.in_turn(
            partial(bench.once, "normalise", circuit, "--proof", proof),
            partial(bench.once, "normalise", circuit),
            *(partial(bench.once, "run", "canonical", *variant) for variant in variants),
            *(partial(bench.once, "run", "fail", *variant, status=1) for variant in variants),
        )
        plain, *others = (whole - parsing for whole, parsing in zip(times[:3], times[3:]))
        ratios = [f"× {ratio:.2f}" for ratio in (*(other / plain for other in others), proving / normalising)]
        size, steps = step_lines(proof)
        row(f"{qudits:,}, {gates:,}", *ratios, f"{proof.stat().st_size / 1e6:.1f} MB", f"{size / steps:.0f} bytes")


def step_lines(proof: Path) -> tuple[int, int]:
    """The bytes between a proof's two diagrams, and the steps there."""
    chain = proof.read_text().split("\n}\n", 1)[1].split("\nto {", 1)[0]
    return len(chain), sum(not re.match(r" *(by |use |rename |}|$)", line) for line in chain.splitlines())


def replay(bench: Bench) -> None:
    header("Circuit", "Steps", "`normalise --proof`", "`replay`", "Ratio", "`--html` against `replay`")
    proof, page = bench.work / "run.proof", bench.work / "run.html"

    def measure(name: str, *arguments: str | Path) -> None:
        proving, checking, viewing = bench.in_turn(
            partial(bench.once, "normalise", *arguments, "--proof", proof),
            partial(bench.once, "replay", proof),
            partial(bench.once, "replay", proof, "--html", page),
        )
        ratios = [f"× {checking / proving:.1f}", f"× {viewing / checking:.1f}"]
        row(name, f"{step_lines(proof)[1]:,}", f"{proving:.2f} s", f"{checking:.2f} s", *ratios)

    for prime, (qudits, gates) in [(3, size) for size in SIZES] + [(251, SIZES[1]), (251, SIZES[3])]:
        measure(f"{qudits:,} qudits, {gates:,} gates, p = {prime}", bench.circuit(prime, qudits, gates))
    for name in experiments.REPLAYED:
        measure(name, "--state", bench.file("measured.chp", experiments.text(experiments.EXPERIMENTS[name]())))


def axioms(bench: Bench) -> None:
    """The worst of some random diagrams of six spiders, from the diagram to a checked proof from the axioms."""
    header("p", "Most steps", "Longest time")
    proof, expanded = bench.work / "run.proof", bench.work / "expanded.proof"
    for prime in (3, 5, 7):
        steps, times = [], []
        for seed in range(20):
            diagram = bench.file("small.zx", inputs.random_text(prime, 6, seed, grounds=seed % 2))
            commands: list[list[str | Path]] = [
                ["normalise", diagram, "--proof", proof],
                ["expand", proof, "-o", expanded],
                ["replay", "--axioms-only", expanded],
            ]
            times.append(sum(bench.once(*command) for command in commands))
            steps.append(step_lines(expanded)[1])
        row(str(prime), f"{max(steps):,}", f"{max(times):.2f} s")


def scaling(bench: Bench) -> None:
    families: list[tuple[str, int, Callable[[int], str]]] = [
        ("Chain of spiders", 10**6, inputs.chain_text),
        ("Chain of spiders, H-edges", 10**6, lambda n: inputs.chain_text(n, "-H-")),
        ("Star, leaves", 10**5, inputs.star_text),
        ("Star, leaves on H-edges", 10**5, lambda n: inputs.star_text(n, "-H-")),
        ("Star, outputs", 10**5, inputs.ghz_text),
        ("50 qudits, gates", 10**6, lambda n: inputs.circuit_text(3, 50, inputs.random_gates(50, n))),
        ("Brickwork of depth 4, qudits", 10**4, lambda n: inputs.circuit_text(3, n, inputs.brickwork_gates(n, 4))),
        ("Measured GHZ state, qudits", 10**4, lambda n: experiments.text(experiments.ghz(n))),
        ("Measured GHZ state, qudits", 10**5, lambda n: experiments.text(experiments.ghz(n))),
    ]
    header("Input", "Size", "Time", "Memory", "Time against a tenth", "Memory against a tenth")
    for name, size, text in families:
        paths = [bench.file("tenth", text(size // 10)), bench.file("whole", text(size))]
        command = ["normalise", "--state"] if name.startswith("Measured") else ["normalise"]
        small_time, seconds = bench.in_turn(*(partial(bench.once, *command, path) for path in paths))
        small_memory, memory = (bench.peak_megabytes(*command, path) for path in paths)
        growth = [f"× {seconds / small_time:.1f}", f"× {memory / small_memory:.1f}"]
        row(name, f"{size:,}", f"{seconds:.2f} s", f"{memory:.0f} MB", *growth)


def fusion(bench: Bench) -> None:
    spiders, target = 10**6, bench.work / "spider_simp"
    manifest = HERE / "spider_simp" / "Cargo.toml"
    build = ["cargo", "build", "--quiet", "--release", "--examples"]
    subprocess.run([*build, "--manifest-path", manifest, "--target-dir", target], check=True)
    command = [target / "release/examples/spider_simp", str(spiders)]
    chain = bench.file("chain.zx", inputs.chain_text(spiders))

    def rewriting() -> float:
        bench.once("run", "repeat fusion", chain, "--stats")
        return float((bench.work / "err").read_text().splitlines()[1].split()[2]) / 1000

    theirs, ours = bench.in_turn(lambda: float(subprocess.check_output(command)), rewriting)
    header("Spiders", "`repeat fusion`", "`spider_simp`", "zxp / QuiZX")
    row(f"{spiders:,}", f"{ours:.3f} s", f"{theirs:.3f} s", f"{ours / theirs:.2f}")


def start(bench: Bench) -> None:
    tiny = bench.file("tiny.zx", "prime 5; inputs a; outputs b; a -- Z(1, 2) -- X(0, 1) -- b\n")
    header("Command", "Time")
    row("`zxp normalise`, two spiders", f"{1000 * min(bench.once('normalise', tiny) for _ in range(30)):.1f} ms")


SECTIONS: dict[str, Callable[[Bench], None]] = {
    "quizx": quizx,
    "sdim": lambda bench: against_sdim(bench, [3]),
    "primes": lambda bench: against_sdim(bench, [7, 251, 65_537, 2**31 - 1]),
    "stim": against_stim,
    "measured": measured,
    "variations": variations,
    "replay": replay,
    "axioms": axioms,
    "scaling": scaling,
    "fusion": fusion,
    "start": start,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; all by default")
    parser.add_argument("--zxp", type=Path, help="the command to measure; by default it is built")
    parser.add_argument("--against", type=Path, help="another build of zxp, to time beside this one")
    parser.add_argument("--keep", type=Path, help="a folder in which the peers stay installed")
    parser.add_argument("--runs", type=int, default=3, help="the best of this many runs counts")
    options = parser.parse_args()
    if unknown := [name for name in options.sections if name not in SECTIONS]:
        parser.error(f"no section {unknown[0]}")
    if options.zxp is None:
        subprocess.run(["cargo", "build", "--release"], cwd=HERE.parent, check=True)
    with tempfile.TemporaryDirectory() as scratch:
        work = (options.keep or Path(scratch)).resolve()
        work.mkdir(parents=True, exist_ok=True)
        bench = Bench(options.zxp or HERE.parent / "target/release/zxp", work, options.runs)
        for name in options.sections or SECTIONS:
            SECTIONS[name](bench)
        if options.against:
            against_build(bench, options.against)


if __name__ == "__main__":
    main()
