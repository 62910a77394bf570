"""Fills .fuzz/corpus from the repository's examples, test data and rules. Usage: seed.py PATH_TO_ZXP"""

import hashlib
import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LONGEST = 4000
CIRCUIT = "#\nd 5 qudits=3\nH 0\nP 1\nCNOT 0 1\nCZ 1 2\nX 2\nZ_INV 0\nSWAP 0 2\nM 1\nRESET 1\n"
OWN_RULE = "rule own where a != 0 { u: Z(a, b) -- v: Z(c, d); u -- x; v -- ys... = u: Z(a + c, b + d) -- x; u -- ys... }"
OWN_DIAGRAM = "prime 5; outputs a b c; a -- Z(1, 2) -- v: Z(3, 0) -H- b; v -- X -- c"


def save(target: str, text: str) -> None:
    if 0 < len(text) <= LONGEST:
        folder = ROOT / ".fuzz/corpus" / target
        folder.mkdir(parents=True, exist_ok=True)
        (folder / hashlib.sha1(text.encode()).hexdigest()).write_text(text)


def zxp(text: str, *arguments: str) -> str:
    return subprocess.run([sys.argv[1], *arguments], input=text, capture_output=True, text=True, timeout=60).stdout


def files(*endings: str) -> list[Path]:
    found = (path for folder in ("examples", "tests/data", "rules") for path in (ROOT / folder).rglob("*"))
    return sorted(path for path in found if path.suffix in endings)


def diagrams() -> Iterator[str]:
    yield CIRCUIT
    yield from (path.read_text() for path in files(".zx", ".chp", ".qasm", ".json"))
    for path in files(".jsonl"):
        for case in map(json.loads, path.read_text().splitlines()[::6]):
            yield case.get("diagram") or case["left"]


def main() -> None:
    for number, text in enumerate(diagrams()):
        save("input", text)
        save("pipeline", text)
        if number % 2 == 0:
            save("proof", zxp(text, "normalise", "-", "--proof", "-"))
    for path in files(".proof"):
        save("proof", path.read_text())
    for path in files(".rules"):
        for item in re.split(r"\n\n+", re.sub(r"(?m)^#.*", "", path.read_text())):
            save("library", item)

    # Proofs with two chains, with axioms alone, and with a rule that is not built in.
    folder = ROOT / ".fuzz/corpus"
    (folder / "own.rules").write_text(OWN_RULE)
    (folder / "own.zx").write_text(OWN_DIAGRAM + "; scalar omega")
    save("proof", zxp(OWN_DIAGRAM, "equal", "-", str(folder / "own.zx"), "--up-to-scalar", "--proof", "-"))
    save("proof", zxp(OWN_DIAGRAM, "run", "own", "-", "--rules", str(folder / "own.rules"), "--proof", "-"))
    save("proof", zxp(zxp(OWN_DIAGRAM, "run", "~colour", "-", "--proof", "-"), "expand", "-", "--levels", "1"))


if __name__ == "__main__":
    main()
