#!/usr/bin/env python3
"""How much `zxp search` finds in a given time. docs/search.md explains each table.

search.py ZXP lemmas   each built-in lemma, from the rules that come before it
search.py ZXP axioms   each axiom, from the others, and again with the lemmas that do not use it
search.py ZXP walks    pairs of diagrams that lie four random steps apart
"""

import argparse
import json
import random
import re
import resource
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

Case = tuple[str, list[str]]


def library(zxp: str) -> list[dict[str, str]]:
    listed = subprocess.run([zxp, "rules", "--json"], capture_output=True, text=True, check=True)
    items: list[dict[str, str]] = json.loads(listed.stdout)["items"]
    return [item for item in items if item["kind"] not in ("shape", "test")]


def lemmas(zxp: str, _folder: Path) -> Iterator[Case]:
    """The library's order, with whatever a derivation names moved ahead of it."""
    items = {item["name"]: item for item in library(zxp)}
    before = [name for name, item in items.items() if item["kind"] in ("axiom", "define")]
    given, visited = set(before), set(before)

    def visit(name: str) -> Iterator[Case]:
        if name in visited or name not in items:
            return
        visited.add(name)
        source = items[name]["source"]
        # A step that writes an `E` edge may merge it, which these two lemmas justify.
        merging = ["h_sum", "h_zero_edge"] if "-E(" in source else []
        for word in merging + re.findall(r"\w+", source):
            yield from visit(word)
        # A lemma that restates an axiom is no test.
        if items[name]["kind"] == "lemma" and name.removesuffix("_derived") not in given:
            yield name, ["--rule", name, "--using", ",".join(before)]
            before.append(name)

    for name in items:
        yield from visit(name)


def axioms(zxp: str, folder: Path) -> Iterator[Case]:
    items = library(zxp)
    names = {kind: [item["name"] for item in items if item["kind"] == kind] for kind in ("axiom", "define", "lemma")}
    theory = folder / "axioms.rules"
    theory.write_text("\n".join(item["source"] for item in items if item["kind"] == "axiom"))
    check = [zxp, "check", "--axioms", str(theory), "--only", ",".join(names["lemma"]), "--json"]
    uses = {rule["name"]: rule["axioms"] for rule in json.loads(subprocess.check_output(check))["rules"]}
    for name in names["axiom"]:
        yield name, ["--rule", name]
        others = [other for other in names["axiom"] + names["define"] if other != name]
        others += [lemma for lemma, used in uses.items() if name not in used and not lemma.endswith("_derived")]
        yield f"{name}, with lemmas", ["--rule", name, "--using", ",".join(others)]


def random_diagram(rng: random.Random, prime: int) -> str:
    def spider() -> str:
        labels = rng.choice([(0, 0), (0, 0), (rng.randrange(prime), 0), (rng.randrange(prime), rng.randrange(prime))])
        return rng.choice("ZX") + str(labels)

    lines = [f"prime {prime}; inputs i; outputs o; i -- s0; s5 -- o"] + [f"s{n}: {spider()}" for n in range(6)]
    pairs = [(rng.randrange(n), n) for n in range(1, 6)] + [(rng.randrange(3), rng.randrange(3, 6))]
    return "\n".join(lines + [f"s{u} {rng.choice(['--', '--', '--', '-H-'])} s{v}" for u, v in pairs])


def random_step(zxp: str, rng: random.Random, prime: int, rules: list[str], diagram: str) -> str:
    """One of the rules, in either direction, at one of its matches and with any values that it needs."""
    while True:
        call = rng.choice(["", "~"]) + rng.choice(rules)
        values = [rng.randrange(prime) for _ in range(2)]
        edges = re.findall(r"^(\w+) -\S+ (\w+)$", diagram, re.MULTILINE)
        spider = rng.choice([u for edge in edges for u in edge])
        legs = [v if u == spider else u for u, v in edges if spider in (u, v) and rng.random() < 0.5]
        call += {
            "~fusion": f"(c = {values[0]}, d = {values[1]}, ys = [{', '.join(legs)}]) at {spider}",
            "~shear": f"(a = {values[0]})",
            "~g_elim": "(x = {}, y = {})".format(*rng.choice(edges)),
            "~r_elim": "(x = {}, y = {})".format(*rng.choice(edges)),
            "~colour": f" at {spider}",
        }.get(call, "")
        done = subprocess.run([zxp, "run", call, "-"], input=diagram, capture_output=True, text=True, check=False)
        if done.returncode == 0:
            return done.stdout


def walks(zxp: str, folder: Path) -> Iterator[Case]:
    for seed in range(300):
        rng = random.Random(seed)
        prime = rng.choice([3, 5, 7, 13, 101])
        rules = ["fusion", "colour", "g_elim", "r_elim", *rng.sample(["bigebra", "copy", "shear"], 2)]
        read = [zxp, "run", "skip", "-"]
        first = last = subprocess.check_output(read, input=random_diagram(rng, prime), text=True)
        for _ in range(4):
            last = random_step(zxp, rng, prime, rules, last)
        paths = [folder / f"{seed}{end}.zx" for end in "ab"]
        paths[0].write_text(first)
        paths[1].write_text(last)
        yield f"seed {seed}", [*map(str, paths), "--using", ",".join(rules)]


def processor_time() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def attempt(zxp: str, arguments: list[str], seconds: int) -> tuple[str, float, str]:
    """Why the search stopped, the processor time that it took, and what it printed."""
    start = processor_time()
    done = subprocess.run(
        [zxp, "search", *arguments, "--json", "--limit", "steps=1000M", "--limit", "working-memory=2000M"],
        capture_output=True,
        text=True,
        check=False,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds)),
    )
    taken = processor_time() - start
    if done.returncode < 0:
        return "time", taken, ""
    result = json.loads(done.stdout)
    return result["stop"], taken, result["lemma"] or result["strategy"] or ""


def main() -> None:
    tables = {"lemmas": lemmas, "axioms": axioms, "walks": walks}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("zxp")
    parser.add_argument("table", choices=tables)
    parser.add_argument("--seconds", type=int, default=10, help="processor time for each search")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="leave out the other searches")
    options = parser.parse_args()
    times, found, total = [], [], 0
    with tempfile.TemporaryDirectory() as folder:
        for name, arguments in tables[options.table](options.zxp, Path(folder)):
            if options.only and name not in options.only:
                continue
            stop, taken, text = attempt(options.zxp, arguments, options.seconds)
            print(f"{name:34}{stop:10}{taken:6.2f} s  {' '.join(text.rpartition(' by ')[2].split())}", flush=True)
            total += 1
            if stop == "found":
                times.append(taken)
                found.append(text)
        print(
            f"found {len(found)} of {total}, {sum(t < 1 for t in times)} within 1 s; slowest {max(times, default=0):.2f} s"
        )
        if options.table == "lemmas" and found:
            derived = Path(folder, "found.rules")
            derived.write_text("\n".join(found))
            checked = subprocess.run(
                [options.zxp, "check", derived, "--seed", "7"], stdout=subprocess.PIPE, text=True, check=False
            )
            print(*checked.stdout.splitlines()[len(found) :], sep="\n")


if __name__ == "__main__":
    main()
