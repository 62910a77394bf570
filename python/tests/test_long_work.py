"""Long work lets other threads run, and stops on Ctrl-C. Each job here would take hours."""

import random
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest
import zxp

SPIDER = zxp.Diagram("prime 3; Z")
ENDLESS = "repeat (colour | ~colour)"


def wide_circuit():
    rng = random.Random(0)
    pairs = (rng.sample(range(1500), 2) for _ in range(60_000))
    return zxp.Circuit("#\nd 7\n" + "".join(f"H {a}\nP {b}\nCNOT {a} {b}\n" for a, b in pairs))


def interrupted(job):
    """The timer's thread runs only if the job has let go of the GIL."""
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    with zxp.Limits(steps=10**15, edges=10**9, working_memory=10**10), pytest.raises(KeyboardInterrupt):
        timer.start()
        job()


def test_a_strategy_stops():
    interrupted(lambda: SPIDER.run(ENDLESS))
    assert SPIDER.run("colour").vertices()[0].kind == "X"


def test_the_evaluator_stops():
    interrupted(wide_circuit().flows)


def test_the_search_for_one_match_stops():
    library = zxp.Library("rule far { Z(a, 0); Z(b, 0); Z(c, 0); Z(d, 0); Z(a + b + c + d, 1) = Z }")
    interrupted(lambda: zxp.Diagram("prime 5\n" + "Z\n" * 1000 + "Z(0, 2)").run("far", library=library))


def test_a_check_stops():
    interrupted(lambda: zxp.Library().check(instances=10**6))
    assert zxp.Library().check("g_elim")


def test_a_session_is_as_it_was():
    with zxp.Limits(steps=10**15, working_memory=10**10):
        session = zxp.Session(SPIDER)
    interrupted(lambda: session.run(ENDLESS))
    assert session.diagram == SPIDER and session.run("colour") == 1 and len(session.proof().steps) == 1


def test_the_command_stops_and_leaves_no_file(tmp_path):
    (tmp_path / "a.zx").write_text(str(SPIDER))
    arguments = ["run", ENDLESS, "a.zx", "--limit", "steps=999G", "--trace", "--proof", "a.proof"]
    command = [Path(sys.executable).with_name("zxp"), *arguments]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE) as child:
        child.stderr.readline()
        child.send_signal(signal.SIGINT)
        child.communicate()
    assert child.returncode == -signal.SIGINT and [path.name for path in tmp_path.iterdir()] == ["a.zx"]
