"""Claims for every prime, held against their instances."""

import itertools
import pickle

import pytest
import zxp

THERE = zxp.Diagram("prime p; inputs x; outputs y; x -H(w)- Z(a, 0) -H(-w)- y")
SHIFT = zxp.Diagram("prime p; inputs x; outputs y; x -- X -- X(a/w, 0) -- y")
STATE = zxp.Diagram("prime p; outputs y; v: Z(a, b) -H- Z -- y")


def test_a_text_gives_the_class_of_what_it_holds():
    assert isinstance(THERE, zxp.SymbolicDiagram) and (THERE.prime, THERE.inputs) == (None, ["x"])
    assert type(zxp.Diagram(str(THERE), prime=5, set={"a": 1, "w": 2})) is zxp.Diagram
    assert type(zxp.Diagram("d p\nP^a 0", prime=5, set={"a": 1})) is zxp.Circuit
    assert pickle.loads(pickle.dumps(SHIFT)) == SHIFT and "a/w" in SHIFT.to_json()


def test_a_counterexample_is_one():
    wrong = SHIFT.set(a="a^3")
    found = THERE.compare(wrong)
    assert THERE.equals(SHIFT) and not found
    assert not THERE.instance(*found.counterexample).equals(wrong.instance(*found.counterexample))


def test_not_knowing_is_no_answer():
    with zxp.Limits(cases=1), pytest.raises(zxp.Error, match="cannot tell") as caught:
        STATE.equals(STATE.run("colour at v"))
    assert caught.value.limit == "cases"


def test_what_needs_numbers_says_which():
    with pytest.raises(zxp.Error, match='`prime=P, set={"a": N, "w": N}`'):
        THERE.to_numpy()


def test_every_step_in_every_case_keeps_the_meaning():
    proof = zxp.Proof(str(zxp.prove_normalise(STATE)))
    assert proof.is_of(STATE) and not proof.is_of(STATE.set(a=1))
    assert {step.case for step in proof.steps} == set(range(len(proof.cases))) and len(proof.cases) > 1
    assert all(step.before.equals(STATE) and step.after.equals(STATE) for step in proof.steps[::-1])
    assert [case.right for case in proof.cases] == STATE.normalise()
    with pytest.raises(zxp.Error, match="`cases`"):
        print(proof.right)
    for a, b in itertools.product(range(3), repeat=2):
        values = {"a": a, "b": b}
        assert proof.instance(3, values).right.same_meaning(STATE.instance(3, values))


def test_an_equality_has_both_sides_and_shows_its_viewer():
    proof = zxp.prove_equal(THERE, SHIFT)
    assert proof.factor == "1" and {step.side for step in proof.steps} == {"left", "right"}
    assert proof.right.equals(SHIFT) and proof._repr_html_().startswith("<iframe")
    proof.instance(5, {"a": 1, "w": 2}).expand().check_axioms_only()


def test_a_match_is_chosen_by_its_formulas():
    session = zxp.Session(zxp.Diagram("prime p; r: Z(a, 0) -- s: Z(-a, 1) -- t: Z(c, 0)"))
    [match] = [match for match in session.matches("fusion") if (match["a"], match["c"]) == ("a", "-a")]
    session.apply(match)
    assert (match["b"], match["d"]) == (0, 1) and "r: Z(0, 1)" in str(session.diagram)
    assert session.proof().steps[0].values["c"] == ["-a"]


def test_a_search_and_a_lemma_keep_the_symbols():
    two = zxp.Diagram("prime p; inputs x; outputs y; x -- Z(a, 0) -- Z(b, 0) -- y")
    one = zxp.Diagram("prime p; inputs x; outputs y; x -- Z(a + b, 0) -- y")
    assert zxp.search(two, one, using="fusion").proof.is_of(two, one)
    session = zxp.Session(two)
    session.set_goal(one)
    assert session.search(using="fusion") and "Z(a + b, 0)" in session.lemma("add")
    assert zxp.Session.for_rule("add", zxp.Library(session.lemma("add")), symbols=True).goal.variables == ["a", "b"]


def test_combining_keeps_the_symbols():
    gate, wire = zxp.Diagram("d p\nP^a 0"), zxp.Diagram("prime p; inputs x; outputs y; x -- y")
    assert gate.compose(gate.adjoint()).equals(wire) and not gate.compose(gate).equals(wire)
    pair = gate.tensor(zxp.Circuit("d 5\nH 0")).plug(zero=[1])
    assert pair.instance(5, {"a": 1}).equals(zxp.Circuit("d 5\nP 0\nH 1").plug(zero=[1]))
