"""Errors, warnings, libraries, sessions and the command."""

import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import zxp

CHAIN = zxp.Diagram("prime 5; inputs a; outputs b; a -- s: Z(1, 2) -- t: Z(1, 1) -- b")
FALSE = "rule fusion { u: Z(a, b) -- v: Z(c, d); u -- xs...; v -- ys... = u: Z(a - a, b - b); u -- xs...; u -- ys... }"


@pytest.mark.parametrize(
    "call, kind, place, words",
    [
        (lambda: zxp.Diagram("prime 4"), "input", ("<text>", 1, 7), "prime"),
        (lambda: zxp.Diagram("Z", prime=-3), "input", None, "-3 is not an odd prime"),
        (lambda: zxp.Diagram("prime 3", format="png"), "input", None, "there is no format `png`"),
        (lambda: zxp.Circuit("#\nd 3\nN1 0 prob=0.1"), "input", ("<text>", 3, 1), "`ignore_noise=True`"),
        (lambda: zxp.Circuit(__file__), "input", None, "names a file"),
        (lambda: zxp.read("absent.zx"), "input", None, "absent.zx: cannot read it"),
        (lambda: zxp.Library("rule r {"), "input", ("<text>", 1, 9), "expected"),
        (lambda: zxp.Library("strategy s = fusoin").check(), "input", ("<text>", 1, 14), "did you mean `fusion`?"),
        (lambda: zxp.Library("test t { prime 3; Z } by skip").test(), "input", None, "from a file"),
        (lambda: CHAIN.run("skip; g_elim"), "no", ("<strategy>", 1, 7), "does not match"),
        (lambda: CHAIN.compose(zxp.Diagram("prime 5")), "input", None, "has 1 output, but"),
        (lambda: CHAIN.plug(zero=[1]), "input", None, "no input 1"),
        (lambda: zxp.prove_equal(CHAIN, CHAIN.adjoint()), "no", None, "<2| D |2>"),
        (lambda: zxp.prove_normalise(CHAIN).to_tikz(0), "input", None, "1"),
        (lambda: zxp.Circuit("#\nd 3\nH 9").to_numpy(), "limit", None, "`with zxp.Limits(matrix=N)`"),
        (lambda: zxp.Code.from_check_matrix([[1, 0], [0, 1]], 3), "input", None, "commute"),
        (lambda: zxp.Code.from_check_matrix([[1, 0], [0, 1, 1]], 3), "input", None, "row 1 has 3 columns"),
        (lambda: zxp.Code.from_check_matrix([[1, 0.5]], 3), "input", None, "row 0, column 1"),
        (lambda: zxp.Code.from_check_matrix([1, 0], 3), "input", None, "row 0"),
        (lambda: zxp.Code.from_check_matrix([[1, 0]], 9), "input", None, "9"),
    ],
)
def test_an_error_has_its_kind_and_its_place(call, kind, place, words):
    with pytest.raises(zxp.Error) as caught:
        call()
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.kind, error.place) == (kind, place) and words in str(error)


def test_a_misspelt_keyword_is_a_type_error():
    with pytest.raises(TypeError, match="did you mean `state`"):
        zxp.Diagram("prime 3", stat=True)
    with pytest.raises(TypeError, match="did you mean `dense_memory`"):
        zxp.Limits(densememory=1)


def test_limits_nest_and_end_with_their_block():
    with zxp.Limits(matrix=1), zxp.Limits(steps=1), pytest.raises(zxp.Error) as caught:
        CHAIN.to_numpy()
    assert caught.value.limit == "matrix" and CHAIN.to_numpy().shape == (5, 5)


def test_a_false_rule_is_announced_and_gives_no_verdict():
    with pytest.warns(zxp.Warning, match="`fusion` replaces") as heard:
        library = zxp.Library(FALSE)
    assert heard[0].filename == __file__
    with pytest.raises(zxp.Error, match="the rule `fusion` is false"):
        CHAIN.equals(zxp.Diagram("prime 5; inputs a; outputs b; a -- Z(3, 0) -- Z -- b"), library=library)
    left, right = library.check().findings["fusion"].sides
    assert not left.equals(right) and CHAIN.normalise().same_meaning(CHAIN)


def test_every_step_keeps_the_meaning_in_any_order():
    proof = zxp.prove_equal(CHAIN, zxp.Diagram("prime 5; inputs a; outputs b; a -- X -- X -- Z(2, 3) -- b"))
    steps = proof.steps
    assert {step.side for step in steps} == {"left", "right"}
    assert all(step.before.same_meaning(CHAIN) and step.after.same_meaning(CHAIN) for step in steps)
    assert [str(step.after) for step in steps[::-1]] == [str(step.after) for step in steps][::-1]
    for index in len(steps), -len(steps) - 1:
        with pytest.raises(IndexError):
            steps[index]
    assert str(pickle.loads(pickle.dumps(proof))) == str(proof) and pickle.loads(pickle.dumps(CHAIN)) == CHAIN


def test_a_match_is_for_its_own_moment_and_thread():
    session = zxp.Session(zxp.Diagram("prime 5; outputs 1; 2: Z(2, 0) -- 3: Z -- 1"))
    [match] = session.matches("fusion at 3")
    assert (match["v"], match["c"]) == ("2", 2)
    with ThreadPoolExecutor() as pool, pytest.raises(zxp.Error, match="thread"):
        pool.submit(session.apply, match).result()
    session.apply(match)
    with pytest.raises(zxp.Error, match="has changed"):
        session.apply(match)


def test_snapshots_are_those_of_the_command(tmp_path):
    path = tmp_path / "mine.rules"
    path.write_text("test two { prime 5; Z(1, 0) -- Z(2, 0) } by fusion")
    assert zxp.Library.read(path).test(update=True)
    command = Path(sys.executable).with_name("zxp")
    assert subprocess.check_output([command, "test", path], text=True) == "passed: 1 same\n"
    path.write_text("test two { prime 5; Z(1, 0) -- Z(3, 0) } by fusion")
    report = zxp.Library.read(path).test()
    assert not report and "Z(4, 0)" in report.snapshots[0].diff and "Z(4, 0)" in repr(report)
    assert subprocess.run([command, "test", path], capture_output=True, check=False).returncode == 1


def test_importing_it_imports_no_other_package():
    script = "import sys, zxp; print([name for name in ('numpy', 'sdim', 'cirq', 'mqt') if name in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"
