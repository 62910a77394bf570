"""The plain values that the native module hands out, and the little that it asks of Python."""

import html
import importlib
import os
import re
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from types import FrameType, ModuleType
from typing import Literal, NamedTuple, TypeVar

from ._zxp import Diagram, Scalar

T = TypeVar("T")
ErrorKind = Literal["no", "limit", "input", "output"]


class Place(NamedTuple):
    """A place in a text. The file is `<text>` or `<strategy>` for a string, and lines and columns count from 1."""

    file: str
    line: int
    column: int


class Vertex(NamedTuple):
    """The kind is "Z", "X", "boundary", "ground", "star" or "wire". A spider's phase is its (a, b)."""

    name: str
    kind: str
    phase: tuple[int, int] | None


class Edge(NamedTuple):
    """The weight is that of an H-box, or None on a plain edge."""

    ends: tuple[str, str]
    weight: int | None


class Gate(NamedTuple):
    """A gate of a Circuit. The manual's page on Python says what each name means."""

    name: str
    qudits: tuple[int, ...]
    labels: tuple[int, ...]


class Flow(NamedTuple):
    """If a map acts as K when it gives the outcomes m, then K · input = omega^(omega + outcomes · m) · output · K.

    A Pauli gives the (x, z) of X^x·Z^z for each place, from 0, where it is not the identity.
    """

    input: dict[int, tuple[int, int]]
    output: dict[int, tuple[int, int]]
    omega: int
    outcomes: dict[int, int]
    text: str

    def __repr__(self) -> str:
        return self.text


class DetectorCheck(NamedTuple):
    """`is_deterministic` is None for an expression that is not linear. The suggestion is one near it that is."""

    line: int
    is_deterministic: bool | None
    suggestion: str | None
    text: str


class Case(NamedTuple):
    """Where the guard holds, a proof shows that `left` is `factor` times `right`. With symbols that is a formula."""

    guard: str
    left: Diagram
    right: Diagram
    factor: Scalar | str


class Counterexample(NamedTuple):
    """An instance in which two diagrams with symbols differ. `diagram.instance(*counterexample)` shows it."""

    prime: int
    values: dict[str, int]


class Finding(NamedTuple):
    """What became of one rule in a check. A false one has the instance at which it fails, and its two sides there.

    With axioms of one's own, `axioms` has those that a derived lemma uses.
    """

    name: str
    status: str
    proved: bool
    explanation: str
    instance: str | None
    sides: tuple[Diagram, Diagram] | None
    axioms: list[str] | None


class Snapshot(NamedTuple):
    """The status is "same", "changed", "missing" or "obsolete". The failure is why the test's strategy fails."""

    name: str
    file: Path
    status: str
    diff: str | None
    failure: str | None


class Error(Exception):
    """Why something has no result.

    `kind` is "no" for a clean no, such as a strategy that fails; "limit", with the keyword of `Limits` in `limit`;
    "input"; or "output". `place` is where the first fault is, if it is in a text.

    >>> try:
    ...     zxp.Diagram("prime 5\\ninputs a\\na -- b")
    ... except zxp.Error as error:
    ...     print(error.kind, error.place)
    input Place(file='<text>', line=3, column=6)
    """

    __module__ = "zxp"
    kind: ErrorKind = "input"
    place: Place | None = None
    limit: str | None = None


class Warning(UserWarning):
    """Something to know that stops nothing: a circuit that may mislead, or an item that replaces a built-in one."""

    __module__ = "zxp"


SWITCHES = "state|ignore-noise|drop-final-measurements|reset-outcomes|up-to-scalar|up-to-pauli|all-primes"
KEYWORDS = {
    r"--limit ([a-z-]+)=N": r"with zxp.Limits(\1=N)",
    rf"--({SWITCHES})": r"\1=True",
    r"--(format|convention|layout) ([a-z]+)": r'\1="\2"',
    r"--prime (P|\d+)": r"prime=\1",
    r"--set (\w+)=N": r'set={"\1": N}',
    r"--where": "assume=",
    r"--(format|convention|layout|prime|set)": r"\1=",
}


def in_python(text: str) -> str:
    """The core names the command's options, and here they are keywords."""

    def keyword(option: str) -> str | None:
        found = (match.expand(to) for pattern, to in KEYWORDS.items() if (match := re.fullmatch(pattern, option)))
        return next(found, None)

    def keywords(quoted: re.Match[str]) -> str:
        made = [keyword(option) for option in re.split(" (?=--)", quoted[1])]
        joined = ", ".join(filter(None, made)).replace("}, set={", ", ").replace("-", "_")
        return quoted[0] if None in made else f"`{joined}`"

    return re.sub("`(--[^`]+)`", keywords, text)


def error(text: str, kind: ErrorKind, place: tuple[str, int, int] | None, limit: str | None) -> Error:
    made = Error(in_python(text))
    made.kind, made.place, made.limit = kind, Place(*place) if place else None, limit
    return made


def warn(text: str) -> None:
    """Points at the first caller outside this package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(in_python(text.removeprefix("warning: ")), Warning, stacklevel=level)


def vertices(rows: Iterable[tuple[str, str, tuple[int, int] | None]]) -> list[Vertex]:
    return [Vertex(*row) for row in rows]


def edges(rows: Iterable[tuple[tuple[str, str], int | None]]) -> list[Edge]:
    return [Edge(*row) for row in rows]


def gates(rows: Iterable[tuple[str, list[int], list[int]]]) -> list[Gate]:
    return [Gate(name, tuple(qudits), tuple(labels)) for name, qudits, labels in rows]


def finding(
    name: str, status: str, proved: bool, why: str, at: str | None, sides: list[str] | None, axioms: list[str] | None
) -> Finding:
    return Finding(name, status, proved, why, at, (Diagram(sides[0]), Diagram(sides[1])) if sides else None, axioms)


def each(sequence: Sequence[T]) -> Iterator[T]:
    return (sequence[index] for index in range(len(sequence)))


def frame(page: str) -> str:
    """A frame keeps the viewer's ids, styles and keys from the notebook and from other viewers."""
    style = "box-sizing: border-box; width: 100%; height: 44em; border: 1px solid #ccc; resize: vertical"
    return f'<iframe title="Proof" sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(page)}"></iframe>'


def replace_file(path: Path, text: str) -> None:
    """Whole or not at all."""
    target = Path(path).resolve()
    temporary = target.with_name(f".zxp-{os.getpid()}-{target.name}.tmp")
    try:
        temporary.write_bytes(text.encode())
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


def optional(module: str, package: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as cause:
        raise ModuleNotFoundError(f"this needs {package}: `pip install {package}`", name=cause.name) from cause
