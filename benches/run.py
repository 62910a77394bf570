#!/usr/bin/env python3
"""Measures zxp beside its peers, and prints the tables of docs/performance.md."""

import argparse
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import inputs

HERE = Path(__file__).resolve().parent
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
            subprocess.run([environment / "bin/pip", "install", "--quiet", "quizx", "sdim"], check=True)
        return environment / "bin/python"

    def peer(self, name: str, prime: int, qudits: int, gates: int, runs: int) -> float:
        command = [self.python(), "-B", HERE / "peers.py", name, *map(str, (prime, qudits, gates, runs))]
        return float(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)

    def file(self, name: str, text: str) -> Path:
        path = self.work / name
        path.write_text(text)
        return path

    def circuit(self, prime: int, qudits: int, gates: int) -> Path:
        return self.file("random.chp", inputs.circuit_text(prime, qudits, inputs.random_gates(qudits, gates)))

    def cost(self, *arguments: str | Path, status: int = 0, runs: int | None = None) -> float:
        """The seconds of the best run of the whole process, with its result written to a file."""
        return min(self._once(arguments, status) for _ in range(runs or self.runs))

    def _once(self, arguments: tuple[str | Path, ...], status: int) -> float:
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
        return int(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout) / 1000


def header(*cells: str) -> None:
    print()
    row(*cells)
    print("|" + "---|" * len(cells))


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def quizx(bench: Bench) -> None:
    header("Qudits, gates", "`zxp normalise`", "`quizx.clifford_simp`", "Times faster")
    theirs = bench.peer("quizx", 2, *SIZES[0], runs=1)
    ours = bench.cost("normalise", bench.circuit(3, *SIZES[0]))
    row("50, 10,000", f"{ours:.3f} s", f"{theirs:.1f} s", f"{theirs / ours:.0f}")


def against_sdim(bench: Bench, primes: list[int]) -> None:
    header("p", "Qudits, gates", "`zxp normalise`", "Memory", "sdim `simulate`", "zxp / sdim")
    for prime in primes:
        for qudits, gates in SIZES if prime == 3 else SIZES[1:]:
            runs = 1 if qudits >= 1000 else bench.runs
            theirs = bench.peer("sdim", prime, qudits, gates, runs)
            circuit = bench.circuit(prime, qudits, gates)
            ours = bench.cost("normalise", circuit, runs=runs)
            memory = f"{bench.peak_megabytes('normalise', circuit):.0f} MB" if prime == 3 or runs > 1 else ""
            row(f"{prime:,}", f"{qudits:,}, {gates:,}", f"{ours:.3f} s", memory, f"{theirs:.3f} s", f"{ours / theirs:.2f}")


def variations(bench: Bench) -> None:
    """Each against the plain run: a user's renamed rules, shuffled lines, and a proof."""
    library = "".join((HERE.parent / "rules" / name).read_text() for name in ("working.rules", "pipeline.rules"))
    renamed = bench.file("renamed.rules", re.sub(r"\b(complement|pivot)\b", r"my_\1", library))
    header("Qudits, gates", "Renamed rules", "Shuffled `.zx`", "With `--proof`", "Proof size", "`zxp replay`")
    for qudits, gates in SIZES:
        runs = 1 if qudits >= 1000 else bench.runs
        circuit, proof = bench.circuit(3, qudits, gates), bench.work / "run.proof"

        def past_parsing(*arguments: str | Path) -> float:
            parsing = bench.cost("run", "fail", *arguments, status=1, runs=runs)
            return bench.cost("normalise", *arguments, runs=runs) - parsing

        bench.cost("convert", circuit, "--to", "zx", runs=1)
        diagram = bench.file("shuffled.zx", inputs.shuffled((bench.work / "out").read_text()))
        plain = past_parsing(circuit)
        ratios = [past_parsing(circuit, "--rules", renamed) / plain, past_parsing(diagram) / plain]
        whole = bench.cost("normalise", circuit, runs=runs)
        ratios.append(bench.cost("normalise", circuit, "--proof", proof, runs=runs) / whole)
        replay = f"{bench.cost('replay', proof, runs=1):.1f} s" if qudits <= 200 else "not run"
        row(f"{qudits:,}, {gates:,}", *(f"× {r:.2f}" for r in ratios), f"{proof.stat().st_size / 1e6:.1f} MB", replay)


def scaling(bench: Bench) -> None:
    families: list[tuple[str, int, Callable[[int], str]]] = [
        ("Chain of spiders", 10**6, inputs.chain_text),
        ("Chain of spiders, H-edges", 10**6, lambda n: inputs.chain_text(n, "-H-")),
        ("Star, leaves", 10**5, inputs.star_text),
        ("Star, leaves on H-edges", 10**5, lambda n: inputs.star_text(n, "-H-")),
        ("Star, outputs", 10**5, inputs.ghz_text),
        ("50 qudits, gates", 10**6, lambda n: inputs.circuit_text(3, 50, inputs.random_gates(50, n))),
        ("Brickwork of depth 4, qudits", 10**4, lambda n: inputs.circuit_text(3, n, inputs.brickwork_gates(n, 4))),
    ]
    header("Input", "Size", "Time", "Memory", "Time against a tenth", "Memory against a tenth")
    for name, size, text in families:
        costs = []
        for n in (size // 10, size):
            path = bench.file("scaling", text(n))
            costs.append((bench.cost("normalise", path, runs=min(2, bench.runs)), bench.peak_megabytes("normalise", path)))
        (small_time, small_memory), (seconds, memory) = costs
        growth = [f"× {seconds / small_time:.1f}", f"× {memory / small_memory:.1f}"]
        row(name, f"{size:,}", f"{seconds:.2f} s", f"{memory:.0f} MB", *growth)


def fusion(bench: Bench) -> None:
    spiders, target = 10**6, bench.work / "spider_simp"
    manifest = HERE / "spider_simp" / "Cargo.toml"
    subprocess.run(["cargo", "build", "--quiet", "--release", "--manifest-path", manifest, "--target-dir", target], check=True)
    command = [target / "release/spider_simp", str(spiders)]
    theirs = min(float(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout) for _ in range(bench.runs))
    chain = bench.file("chain.zx", inputs.chain_text(spiders))

    def rewriting() -> float:
        bench.cost("run", "repeat fusion", chain, "--stats", runs=1)
        return float((bench.work / "err").read_text().splitlines()[1].split()[2]) / 1000

    ours = min(rewriting() for _ in range(bench.runs))
    header("Spiders", "`repeat fusion`", "`spider_simp`", "zxp / QuiZX")
    row(f"{spiders:,}", f"{ours:.3f} s", f"{theirs:.3f} s", f"{ours / theirs:.2f}")


def start(bench: Bench) -> None:
    tiny = bench.file("tiny.zx", "prime 5; inputs a; outputs b; a -- Z(1, 2) -- X(0, 1) -- b\n")
    header("Command", "Time")
    row("`zxp normalise`, two spiders", f"{1000 * bench.cost('normalise', tiny, runs=30):.1f} ms")


SECTIONS: dict[str, Callable[[Bench], None]] = {
    "quizx": quizx,
    "sdim": lambda bench: against_sdim(bench, [3]),
    "primes": lambda bench: against_sdim(bench, [7, 251, 65_537]),
    "variations": variations,
    "scaling": scaling,
    "fusion": fusion,
    "start": start,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; all by default")
    parser.add_argument("--zxp", type=Path, help="the command to measure; by default it is built")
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


if __name__ == "__main__":
    main()
