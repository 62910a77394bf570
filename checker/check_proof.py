#!/usr/bin/env python3
"""Checks a version 1 zxp proof that uses only axioms and definitions, as docs/proofs.md defines it.

    zxp expand PROOF | python3 check_proof.py -

Exit 0: valid. Exit 1: invalid. Exit 2: not readable as a proof.
"""

from __future__ import annotations

import itertools
import math
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

AXIOMS = """
axiom fusion { u: Z(a, b) -- v: Z(c, d); u -- xs...; v -- ys... = u: Z(a + c, b + d); u -- xs...; u -- ys... }
axiom colour { u: Z(a, b); u -H- xs... = u: X(-a, b); u -- xs... }
axiom shear { x -- Z(a, 0) -- X(c, d) -- Z(a, 0) -- y = x -- X(c + a*d, d) -- y; scalar omega^(a*c/4 + a^2*d/8) }
axiom char { x -- Z -[p]- X -- y; scalar sqrt(p)^p = x -- Z; X -- y }
axiom bigebra { x -- g: Z; y -- h: Z; r: X -- s; q: X -- t; g -- r; g -- q; h -- r; h -- q; scalar sqrt(p) \
    = x -- r: X -- y; r -- g: Z; s -- g -- t }
axiom copy { X(a, 0) -- g: Z; x -- g -- y; scalar sqrt(p) = X(a, 0) -- x; X(a, 0) -- y }
axiom g_elim { x -- Z -- y = x -- y }
axiom r_elim { x -- X -- X -- y = x -- y }
axiom mult where z != 0 { x -- Z -[int(z)]- X -- y; Z(0, z); scalar sqrt(p)^int(z) \
    = x -H(-1)- Z(0, 1/z) -- X(0, z) -- Z(0, 1/z) -- y; scalar p }
axiom m_elim where z != 0 { x -- Z -[int(z)]- X -- X(a, b); scalar sqrt(p)^(int(z) - 1) = x -- X(-a/z, b/z^2) }
axiom gauss where z != 0 { Z(0, z) = Z(0, 1); scalar (-1)^chi(z) }
axiom m_one { star; star = empty }
axiom one { Z(a, b) -- X; scalar sqrt(p)^-1 = empty }
axiom one_dimension { Z; scalar p^-1 = empty }
axiom zero where z != 0 { Z(z, 0); x -- Z = Z(z, 0); x -- X }
axiom ground_phase { x -- Z(a, b) -- ground = x -- ground }
axiom ground_hadamard { x -H- ground = x -- ground }
axiom ground_entangle { x -- u: Z -- ground; y -- v: Z -- ground; u -E(1)- v = x -- ground; y -- ground }
axiom ground_state { X -- ground = scalar sqrt(p) }
mixed axiom ground_scalar { scalar omega^t * gauss(1)^int(s) = scalar sqrt(p)^int(s) }
define root_p { Z -- X = scalar sqrt(p) }
define root_p_inverse { g: Z -[2]- r: X; g -- X -- r = scalar sqrt(p)^-1 }
define omega { Z(s, 0) -- X(1, 0) = scalar sqrt(p) * omega^(s/4) }
define gauss_one { Z(0, 1) = scalar gauss(1) }
define minus_one { star = scalar -1 }
define zero_scalar { Z(1, 0) = scalar 0 }
define h_box { x -H(w)- y = x -- Z -[int(w)]- X -- X -H- y; scalar sqrt(p)^(int(w) - 1) }
"""

T = TypeVar("T")
Expression = Any  # An int, a name, or a tuple of an operator or function and its operands.
Scalar = tuple[int, int, int] | None  # The powers of i, omega and sqrt(p). None is 0.
Kind = tuple[Any, ...]  # ("Z", a, b), ("X", a, b), ("ground",), ("star",), ("wire",) or ("boundary",).
Leg = tuple[str, int]  # The vertex that it leads to, and a weight or PLAIN.

PLAIN = -1
ONE: Scalar = (0, 0, 0)
LEGS = {"boundary": 1, "ground": 1, "star": 0, "wire": 2}
KEYWORD = r"(from|to|use|by|cut|join|rename|map|factor|qed)(?![\w'])"
NAME = r"(?!(?:Z|X|ground|star|wire|prime|inputs|outputs|scalar|mixed|empty|for)\b)\w+"


class Invalid(Exception):
    """The proof is wrong."""


class Unreadable(Exception):
    """The text is not a proof."""


def require(condition: object, message: str, error: type[Exception] = Invalid) -> None:
    if not condition:
        raise error(message)


class Scanner:
    def __init__(self, text: str) -> None:
        self.rest = text.strip()

    def take(self, pattern: str) -> str:
        """What the pattern matches here, which is then passed. Empty if it does not match."""
        found = re.match(pattern, self.rest)
        self.rest = self.rest[found.end() :].lstrip() if found else self.rest
        return found.group() if found else ""

    def expect(self, *patterns: str) -> str:
        """Takes each in turn, and returns the first."""
        found = [self.take(pattern) for pattern in patterns]
        require(all(found), f"unexpected `{self.rest[:20]}`" if self.rest else "the line ends early", Unreadable)
        return found[0]

    def finish(self) -> None:
        require(not self.rest, f"unexpected `{self.rest[:20]}`", Unreadable)

    def list_of(self, entry: Callable[[], T]) -> list[T]:
        self.expect(r"\[")
        entries = [] if self.rest.startswith("]") else [entry()]
        while self.take(","):
            entries.append(entry())
        self.expect("]")
        return entries

    def expression(self, operators: tuple[str, ...] = ("[-+]", "[*/]")) -> Expression:
        if operators:
            tree = self.expression(operators[1:])
            while operator := self.take(operators[0]):
                tree = (operator, tree, self.expression(operators[1:]))
            return tree
        if self.take("-"):
            return ("neg", self.expression(()))
        self.take(r"\+")
        word = self.take(r"\w+")
        base: Expression = int(word) if word.isdecimal() else word
        if not word or self.rest.startswith("("):
            self.expect(r"\(")
            base = (word, self.expression()) if word else self.expression()
            self.expect(r"\)")
        return ("^", base, self.expression(())) if self.take(r"\^") else base


@dataclass
class Values:
    """Evaluates expressions, at a prime and at values of the variables."""

    p: int
    variables: dict[str, int] = field(default_factory=dict)

    def label(self, expression: Expression) -> int:
        match expression:
            case str(name) if name in self.variables:
                return self.variables[name]
            case ("neg", x):
                return -self.label(x) % self.p
            case ("+", x, y):
                return (self.label(x) + self.label(y)) % self.p
            case ("-", x, y):
                return (self.label(x) - self.label(y)) % self.p
            case ("*", x, y):
                return self.label(x) * self.label(y) % self.p
            case ("/", x, y):
                return self.label(("*", x, ("^", y, -1)))
            case ("^", x, n):
                require(self.label(x) != 0 or self.integer(n) >= 0, "division by 0")
                return pow(self.label(x), self.integer(n), self.p)
        return self.integer(expression) % self.p

    def integer(self, expression: Expression) -> int:
        match expression:
            case int(n):
                return n
            case "p":
                return self.p
            case ("int", z):
                return self.label(z)
            case ("chi", z):
                return int(pow(self.label(z), self.p // 2, self.p) > 1)
            case ("neg", x):
                return -self.integer(x)
            case ("-", x, y):
                return self.integer(x) - self.integer(y)
        raise Unreadable("expected a number")

    def scalar(self, expression: Expression) -> Scalar:
        has_i = self.p % 4 == 3
        match expression:
            case 0:
                return None
            case 1:
                return ONE
            case "i" if has_i:
                return (1, 0, 0)
            case "omega":
                return (0, 1, 0)
            case ("sqrt", "p"):
                return (0, 0, 1)
            case "p":
                return (0, 0, 2)
            case ("gauss", b):
                return (0, 0, 2) if self.label(b) == 0 else (has_i + 2 * self.integer(("chi", ("*", 2, b))), 0, 1)
            case ("neg", x):
                return self.product([(2, 0, 0), self.scalar(x)])
            case ("*", x, y):
                return self.product([self.scalar(x), self.scalar(y)])
            case ("^", x, n):
                return self.power(self.scalar(x), self.label(n) if x == "omega" else self.integer(n))
        raise Unreadable("expected a scalar")

    def product(self, factors: list[Scalar]) -> Scalar:
        i, omega, root = (sum(factor[k] for factor in factors if factor) for k in range(3))
        return (i % 4, omega % self.p, root) if all(factors) else None

    def power(self, base: Scalar, n: int) -> Scalar:
        require(base or n >= 0, "division by 0")
        return (base[0] * n % 4, base[1] * n % self.p, base[2] * n) if base else ONE if n == 0 else None

    def kind(self, kind: Kind) -> Kind:
        return (kind[0], *map(self.label, kind[1:]))

    def edges(self, link: str, number: Expression) -> tuple[int, int]:
        """The weight and the number of the edges that a link stands for."""
        weight, copies = (PLAIN, self.integer(number)) if link == "plain" else (self.label(number), 1)
        require(copies >= 0, "a negative number of edges", Unreadable)
        return weight, copies


@dataclass
class Side:
    """A side of a rule, or a diagram, as written. An unnamed vertex is `#` and a number, and a rest ends in `...`."""

    vertices: dict[str, Kind] = field(default_factory=dict)
    edges: list[tuple[str, str, str, Expression]] = field(default_factory=list)
    scalars: list[Expression] = field(default_factory=list)

    def declare(self, name: str, kind: Kind) -> str:
        name = name or f"#{len(self.vertices)}"
        require(name not in self.vertices, f"`{name}` is declared twice", Unreadable)
        self.vertices[name] = kind
        return name

    def read_statement(self, line: Scanner) -> None:
        if line.take(r"scalar\b"):
            self.scalars.append(line.expression())
        elif not line.take(r"empty\b"):
            self.read_chain(line)

    def read_element(self, line: Scanner) -> str:
        name = line.take(NAME)
        if name and not line.take(":"):
            return name + line.take(r"\.\.\.")
        word = line.expect(r"(Z|X|ground|star|wire)\b")
        labels: list[Expression] = [0, 0] if word in "ZX" else []
        if labels and line.take(r"\("):
            labels = [(line.expression(), line.expect(closer))[0] for closer in (",", r"\)")]
        return self.declare(name, (word, *labels))

    def read_chain(self, line: Scanner) -> None:
        u = self.read_element(line)
        require(u in self.vertices or line.rest[:1] in ("-", "<"), f"`{u}` has no edge", Unreadable)
        while opener := line.take(r"--|-[HEM\[]|<-M"):
            number: Expression = 1
            if opener == "-[" or opener != "--" and line.take(r"\("):
                number = line.expression()
                line.expect("]" if opener == "-[" else r"\)")
            if opener != "--":
                line.expect("->" if opener == "-M" else "-")
            v = self.read_element(line)
            if opener.endswith("M"):
                (start, end), point = (u, v) if opener == "-M" else (v, u), self.declare("", ("wire",))
                self.edges += [(start, point, "H", number), (point, end, "H", -1)]
            else:
                self.edges.append((u, v, {"-H": "H", "-E": "E"}.get(opener, "plain"), number))
            u = v

    def name_the_unnamed(self, names: Iterator[str]) -> None:
        fresh = {name: next(names) for name in self.vertices if name[0] == "#"}
        self.vertices = {fresh.get(name, name): kind for name, kind in self.vertices.items()}
        self.edges = [(fresh.get(u, u), fresh.get(v, v), link, number) for u, v, link, number in self.edges]

    def scalar(self, values: Values) -> Scalar:
        roots: Scalar = (0, 0, sum(link == "E" for _, _, link, _ in self.edges))
        return values.product([roots, *map(values.scalar, self.scalars)])


def names_in(expression: Expression) -> Iterator[str]:
    if isinstance(expression, tuple):
        yield from (name for operand in expression[1:] for name in names_in(operand))
    elif isinstance(expression, str) and expression not in ("p", "i", "omega"):
        yield expression


class Rule:
    """An equation with no `for`, and with no guard but `z != 0`. Every axiom is one."""

    def __init__(self, statement: str) -> None:
        line = Scanner(statement)
        self.is_mixed = bool(line.take(r"mixed\b"))
        line.expect(r"(axiom|define|lemma|rule)\b", r"\w+")
        self.nonzero = [line.expect(r"\w+", "!=", r"0\b")] if line.take(r"where\b") else []
        line.expect("{")
        self.sides, taken = [Side(), Side()], re.findall(r"\w+", line.rest)
        unnamed = (f"_{k}" for k in itertools.count(1) if f"_{k}" not in taken)
        for side, closer in zip(self.sides, "=}", strict=True):
            while not line.take(closer):
                side.read_statement(line)
                require(line.take(";") or line.rest.startswith(closer), "expected `;`", Unreadable)
            side.name_the_unnamed(unnamed)
            side.edges = [(u, v, link, n) if u in side.vertices else (v, u, link, n) for u, v, link, n in side.edges]
            self.is_mixed |= ("ground",) in side.vertices.values()
        line.finish()
        edges = [edge for side in self.sides for edge in side.edges]
        self.vertices = list(dict.fromkeys(name for side in self.sides for name in side.vertices))
        outside = list(dict.fromkeys(end for edge in edges for end in edge[:2] if end not in self.vertices))
        self.ends = [name for name in outside if not name.endswith("...")]
        self.families = list(dict.fromkeys(v for _, v, link, _ in edges if v.endswith("...") and link != "plain"))
        self.rests = [name for name in outside if name not in self.ends + self.families]
        kinds = [kind for side in self.sides for kind in side.vertices.values()]
        expressions = ("", *kinds, *(edge[3] for edge in edges), *self.sides[0].scalars, *self.sides[1].scalars)
        self.variables = list(dict.fromkeys(names_in(expressions)))
        symbols = [name.rstrip(".") for name in self.vertices + outside + self.variables]
        require(len(set(symbols)) == len(symbols), "a name has two meanings", Unreadable)

    def key(self) -> object:
        """The statement, with each symbol replaced by its sort and its number."""
        sorts = enumerate([self.vertices, self.ends, self.families, self.rests, self.variables])
        numbers = {name: ("symbol", sort, k) for sort, names in sorts for k, name in enumerate(names)}

        def renamed(tree: Expression) -> Expression:
            return (tree[0], *map(renamed, tree[1:])) if isinstance(tree, tuple) else numbers.get(tree, tree)

        parts = [
            ([renamed(("", name, kind)) for name, kind in side.vertices.items()],
             [renamed((link, u, v, number)) for u, v, link, number in side.edges],
             [renamed(scalar) for scalar in side.scalars])
            for side in self.sides
        ]  # fmt: skip
        return self.is_mixed, [renamed(name) for name in self.nonzero], parts


AXIOM_KEYS = [Rule(statement).key() for statement in AXIOMS.strip().splitlines()]


def axiom(statement: str) -> Rule | None:
    try:
        rule = Rule(statement)
    except Unreadable:
        return None
    return rule if rule.key() in AXIOM_KEYS else None


class Diagram:
    def __init__(self, lines: Iterable[str], p: int) -> None:
        side, primes = Side(), set()
        self.is_mixed = False
        self.boundaries: dict[str, list[str]] = {}
        for line in (Scanner(part) for text in lines for part in text.split(";") if part.strip()):
            if line.take(r"prime\b"):
                primes.add(int(line.expect(r"\d+")))
            elif word := line.take(r"(inputs|outputs)\b"):
                require(word not in self.boundaries, f"a second `{word}`", Unreadable)
                names = line.take(r".*").split()
                self.boundaries[word] = [side.declare(name, ("boundary",)) for name in names]
                require(all(re.fullmatch(NAME, name) for name in names), "expected names", Unreadable)
            elif line.take(r"mixed\b"):
                self.is_mixed = True
            else:
                side.read_statement(line)
            line.finish()
        require(primes == {p}, "the diagram's prime is not the proof's")
        numbers = sorted(int(name[1:]) for name in side.vertices if re.fullmatch(r"v(0|[1-9][0-9]*)", name))
        self.first_new = 0
        for number in numbers:
            self.first_new = number + 1 if number < max(10**18, self.first_new + 2**32) else self.first_new
        side.name_the_unnamed(f"v{number}" for number in itertools.count(self.first_new))
        self.kinds = {name: Values(p).kind(kind) for name, kind in side.vertices.items()}
        self.legs: dict[str, Counter[Leg]] = {name: Counter() for name in self.kinds}
        self.first_names = set(self.kinds)
        for u, v, link, number in side.edges:
            require(u in side.vertices and v in side.vertices and link != "E", f"a bad edge at `{u}`", Unreadable)
            self.change(u, v, *Values(p).edges(link, number))
        for name, (word, *_) in self.kinds.items():
            require(word in "ZX" or self.legs[name].total() == LEGS[word], f"`{name}` has the wrong legs", Unreadable)
        self.is_mixed |= ("ground",) in self.kinds.values()
        self.scalar = side.scalar(Values(p))

    def add_vertex(self, name: str, kind: Kind) -> None:
        require(name not in self.kinds, f"`{name}` is not new")
        self.kinds[name], self.legs[name] = kind, Counter()

    def change(self, u: str, v: str, weight: int, copies: int) -> None:
        """Adds edges, or removes them if `copies` is negative. A loop is two legs."""
        require(u in self.kinds and v in self.kinds, f"`{u}` or `{v}` is not in the diagram")
        for start, end in (u, v), (v, u):
            self.legs[start][end, weight] += copies
            require(self.legs[start][end, weight] >= 0, f"an edge from `{u}` to `{v}` is missing")
            if self.legs[start][end, weight] == 0:
                del self.legs[start][end, weight]

    def remove_vertex(self, name: str) -> list[tuple[str, int, int]]:
        """Returns the other end, the weight and the number of the edges that go with it."""
        edges = [(to, weight, legs // 2 if to == name else legs) for (to, weight), legs in self.legs[name].items()]
        for to, weight, copies in edges:
            self.change(name, to, weight, -copies)
        del self.kinds[name], self.legs[name]
        return edges

    def require_same(self, other: Diagram, image: dict[str, str]) -> None:
        """`image` takes this diagram's vertices to the other's."""
        is_onto = sorted(image.values()) == sorted(other.kinds)
        require(is_onto and image.keys() == self.kinds.keys(), "the vertices do not pair off")
        for word in "inputs", "outputs":
            ours = [image[name] for name in self.boundaries.get(word, [])]
            require(ours == other.boundaries.get(word, []), f"the {word} differ")
        for name, kind in self.kinds.items():
            legs = {(image[to], weight): count for (to, weight), count in self.legs[name].items()}
            require(kind == other.kinds[image[name]] and legs == other.legs[image[name]], f"they differ at `{name}`")


class Application(NamedTuple):
    rule: Rule
    is_backward: bool
    values: Values
    places: dict[str, list[str]]  # The vertices of each vertex, open end and family.
    given: dict[str, list[Leg]]  # The legs of some rests.
    quotient: Scalar

    def make(self, diagram: Diagram) -> None:
        rule, is_backward, values, places, given, quotient = self
        matched, written = rule.sides[::-1] if is_backward else rule.sides
        require(diagram.is_mixed or not rule.is_mixed, "a pure proof uses a mixed rule")
        require(all(values.label(name) != 0 for name in rule.nonzero), "the guard is false")
        require(all(name in places for name in rule.vertices + rule.ends), "a vertex or an open end is not given")
        at = {name: places[name][0] for name in rule.vertices}
        require(len(set(at.values())) == len(at), "a vertex stands for two of the rule's")
        for name, vertex in at.items():
            kind = values.kind(matched.vertices[name]) if name in matched.vertices else None
            require(diagram.kinds.get(vertex) == kind, f"`{vertex}` is not what the rule's `{name}` must be")
        outside = [vertex for name in rule.ends + rule.families for vertex in places[name]]
        for vertex in outside + [to for legs in given.values() for to, _ in legs]:
            require(vertex in diagram.kinds and vertex not in at.values(), f"`{vertex}` is not outside the match")

        def change_edges(side: Side, sign: int) -> None:
            for u, v, link, number in side.edges:
                weight, copies = values.edges(link, number)
                for to, its_weight in given.get(v, []) if v in rule.rests else [(to, weight) for to in places[v]]:
                    diagram.change(places[u][0], to, its_weight, sign * copies)

        change_edges(matched, -1)
        holders = {v: at[u] for u, v, _, _ in written.edges if v in rule.rests}
        heirs = [(at[u], holders[v]) for u, v, _, _ in matched.edges if v in rule.rests and v not in given]
        heir = dict(heirs)
        require(len(heir) == len(heirs), "two rests of one vertex are not given")
        for name in matched.vertices:
            require(at[name] in heir or not diagram.legs[at[name]], f"`{at[name]}` has legs left")
        moving = [(at[name], *edge) for name in matched.vertices for edge in diagram.remove_vertex(at[name])]
        for name, kind in written.vertices.items():
            diagram.add_vertex(at[name], values.kind(kind))
        for u, v, weight, copies in moving:
            diagram.change(heir[u], heir.get(v, v), weight, copies)
        change_edges(written, 1)

        divisor = matched.scalar(values)
        require(quotient == ONE if divisor else diagram.scalar is None, "the scalar does not match")
        stays = values.product([diagram.scalar, values.power(divisor, -1)]) if divisor else quotient
        diagram.scalar = values.product([stays, written.scalar(values)])


class Checker:
    def __init__(self, lines: Iterable[str]) -> None:
        self.lines, self.line_number, self.steps, self.p = iter(lines), 0, 0, 0
        self.rules: dict[str, Rule | None] = {}

    def next_line(self, may_end: bool = False) -> Scanner:
        for text in self.lines:
            self.line_number += 1
            if (line := Scanner(text.partition("#")[0])).rest:
                return line
        require(may_end, "the file ends before `qed`", Unreadable)
        return Scanner("")

    def next_item(self) -> Scanner:
        """The next line that is not a `use`."""
        while (line := self.next_line()).take(r"use(?![\w'])"):
            label = line.expect(rf"(?!{KEYWORD})[\w']+", ":")
            require(label not in self.rules, f"`{label}` is stated twice", Unreadable)
            self.rules[label] = axiom(line.rest)
        return line

    def check(self) -> str:
        """Returns the claim."""
        self.next_line().expect(r"zxp\s+proof\s+1$")
        self.p = p = int(self.next_line().expect(r"prime\s+\d+$").split()[1])
        is_prime = 2 < p < 2**31 and all(p % divisor for divisor in range(2, math.isqrt(p) + 1))
        require(is_prime, "expected an odd prime below 2^31", Unreadable)
        is_mixed = self.next_line().expect(r"(pure|mixed)$") == "mixed"
        left, times = self.check_chain(self.next_item(), is_mixed), ""
        if (line := self.next_item()).rest != "qed":
            right, image = self.check_chain(line, is_mixed), {}
            line = self.next_item()
            while line.take(r"map\b"):
                name = line.expect(r"\w+")
                require(name not in image, f"`{name}` is mapped twice")
                image[name], line = line.expect(r"\w+$"), self.next_line()
            line.expect(r"factor\b")
            times = "" if line.rest == "1" else f"{line.rest} * "
            factor = Values(p).scalar(line.expression())
            line.finish()
            left.require_same(right, image)
            require(factor and left.scalar == Values(p).product([factor, right.scalar]), "the factor is wrong")
            self.next_line().expect("qed$")
        self.next_line(may_end=True).finish()
        steps = f"{self.steps} step{'' if self.steps == 1 else 's'}"
        return f"A = {times}B as {'channels' if is_mixed else 'pure maps'}, for p = {p}, in {steps}"

    def read_diagram(self, opening: Scanner, keyword: str, is_mixed: bool) -> Diagram:
        opening.expect(keyword, "{$")
        diagram = Diagram(iter(lambda: self.next_line().rest, "}"), self.p)
        require(diagram.is_mixed == is_mixed, "only one of the proof and this diagram is mixed")
        return diagram

    def check_chain(self, opening: Scanner, is_mixed: bool) -> Diagram:
        """Returns its last diagram."""
        diagram, depth = self.read_diagram(opening, "from", is_mixed), 0
        while not re.match(r"(to|rename)(?![\w'])", (line := self.next_item()).rest) or depth > 0:
            if line.take(r"by(?![\w']).*{$"):
                depth += 1
            elif depth > 0 and line.take("}$"):
                depth -= 1
            else:
                self.steps += 1
                self.check_step(line, diagram)
        renamed: dict[str, str] = {}
        while line.take(r"rename\b"):
            vertex, name = self.read_vertex(line, diagram), line.expect(r"\w+$")
            require(name not in renamed, f"two vertices are renamed `{name}`", Unreadable)
            renamed[name], line = vertex, self.next_line()
        last = self.read_diagram(line, "to", is_mixed)
        last.require_same(diagram, {name: name for name in last.kinds} | renamed)
        require(last.scalar == diagram.scalar, "the steps reach another scalar")
        return last

    def read_vertex(self, line: Scanner, diagram: Diagram) -> str:
        name = line.expect(r"[\w']+")
        is_new = re.fullmatch(r"v(0|[1-9][0-9]*)", name) and int(name[1:]) >= diagram.first_new
        require(name in diagram.first_names or is_new, f"`{name}` cannot be a vertex", Unreadable)
        return name

    def read_label(self, line: Scanner) -> int:
        return int(line.take("-") + line.expect(r"[0-9]+\b")) % self.p

    def read_leg(self, line: Scanner, diagram: Diagram) -> Leg:
        return self.read_vertex(line, diagram), self.read_label(line) if line.take(":") else PLAIN

    def check_step(self, line: Scanner, diagram: Diagram) -> None:
        def entries() -> Iterator[None]:
            yield
            while line.rest[:1] not in ("", ";"):
                yield

        more = True
        if line.take(r"cut(?![\w'])"):
            for _ in entries():
                point, start = [(self.read_vertex(line, diagram), line.expect(sign))[0] for sign in "=>"]
                end, weight = self.read_leg(line, diagram)
                diagram.change(start, end, weight, -1)
                diagram.add_vertex(point, ("wire",))
                diagram.change(start, point, PLAIN, 1)
                diagram.change(point, end, weight, 1)
            more = bool(line.take(";"))
        if more and not re.match(r"join(?![\w'])", line.rest):
            self.read_application(line, diagram).make(diagram)
            more = bool(line.take(";"))
        if more and line.expect(r"join\b"):
            for _ in entries():
                point = self.read_vertex(line, diagram)
                require(diagram.kinds.get(point) == ("wire",), f"`{point}` is not a `wire` point")
                (start, first_weight), (end, weight) = sorted(diagram.legs[point].elements(), key=lambda leg: leg[1])
                require(first_weight == PLAIN and start != point, f"`{point}` has no plain edge to another vertex")
                diagram.remove_vertex(point)
                diagram.change(start, end, weight, 1)
        line.finish()

    def read_application(self, line: Scanner, diagram: Diagram) -> Application:
        is_backward, label = bool(line.take("~")), line.expect(r"[\w']+")
        require(label in self.rules, f"`{label}` has not been stated", Unreadable)
        if (rule := self.rules[label]) is None:
            raise Invalid(f"`{label}` is not an axiom or a definition")
        values, quotient = Values(self.p, dict.fromkeys(rule.variables, 0)), ONE
        places: dict[str, list[str]] = {name: [] for name in rule.families}
        given: dict[str, list[Leg]] = {}
        counts: dict[str, int] = {}
        seen: set[str] = set()
        while line.rest[:1] not in ("", ";"):
            if line.take(r"apart\b(?!\s*=)"):
                continue
            part = re.sub(r"\s", "", line.expect(r"quotient\s*\(|count\s*\(\s*\w+\s*\)\s*=|\w+\s*=")).rstrip("=")
            require(part not in seen, f"`{part}` is given twice", Unreadable)
            seen.add(part)
            if part == "quotient(":
                quotient = Values(self.p).scalar(line.expression())
                line.expect(r"\)")
            elif part.startswith("count(") and f"{part[6:-1]}..." in rule.families:
                counts[f"{part[6:-1]}..."] = int(line.expect(r"[0-9]+\b"))
            elif part in rule.variables:
                values.variables[part] = self.read_label(line)
            elif part in rule.vertices + rule.ends:
                places[part] = [self.read_vertex(line, diagram)]
            elif f"{part}..." in rule.families:
                places[f"{part}..."] = line.list_of(lambda: self.read_vertex(line, diagram))
            else:
                require(f"{part}..." in rule.rests, f"the rule has no `{part}`", Unreadable)
                given[f"{part}..."] = line.list_of(lambda: self.read_leg(line, diagram))
        require(all(counts.get(name) == len(places[name]) for name in rule.families), "a family's count is wrong")
        return Application(rule, is_backward, values, places, given, quotient)


def main(arguments: list[str]) -> int:
    if len(arguments) != 1:
        print(__doc__, file=sys.stderr)
        return 2
    sys.set_int_max_str_digits(0)
    checker = Checker([])
    try:
        with open(sys.stdin.fileno() if arguments[0] == "-" else arguments[0], encoding="utf-8-sig") as file:
            checker = Checker(file)
            print(f"valid: {checker.check()}")
            return 0
    except (Invalid, Unreadable, OSError, UnicodeError, RecursionError) as error:
        verdict, code = ("invalid", 1) if isinstance(error, Invalid) else ("unreadable", 2)
        print(f"{arguments[0]}:{checker.line_number}: {verdict}: {error}", file=sys.stderr)
        return code


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
