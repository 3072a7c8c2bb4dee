import json
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

import graybox

COMMAND = Path(sys.executable).with_name("graybox")
EVENS = """
(declare-fun even (Int) Bool)
(assert (even 0))
(assert (forall ((x Int)) (=> (even x) (even (+ x 2)))))
"""
# Safe if no cycle of the Collatz map has a large start, which nobody knows.
COLLATZ = """
(declare-fun reaches (Int Int) Bool)
(define-fun next ((n Int)) Int (ite (= (mod n 2) 0) (div n 2) (+ (* 3 n) 1)))
(assert (forall ((n Int)) (=> (> n 4) (reaches n (next n)))))
(assert (forall ((n Int) (m Int)) (=> (reaches n m) (reaches n (next m)))))
(assert (forall ((n Int)) (not (reaches n n))))
"""


def test_solve_gives_certificates():
    safe, unsafe = (graybox.solve(f"{EVENS}(assert (not (even {number})))") for number in (7, 4))
    assert safe.verdict == "safe" and safe.model.startswith("(define-fun even") and str(safe).startswith("sat\n")
    assert unsafe.verdict == "unsafe" and unsafe.derivation[-1]["predicate"] is None


def test_a_timeout_gives_unknown():
    solution = graybox.solve(COLLATZ, timeout=0.2)
    assert (solution.verdict, solution.reason) == ("unknown", "the time ran out")


def test_fill_gives_programs():
    filling = graybox.fill("let main x = assert (oracle x = (x > 2))")
    assert filling.status == "proved" and str(filling).startswith(filling.definitions.strip())
    assert graybox.fill("let main x = assert (oracle 0 = (x > 2))", ranges=[(0, 5)]).status == "impossible"
    with pytest.warns(graybox.RuleWarning, match="no hole"):
        graybox.fill("let main x = assert (x + 0 = x)")
    with pytest.raises(ValueError, match="low bound"):
        graybox.fill("let main x = assert (oracle x)", ranges=[(5, 0)])


@pytest.mark.parametrize(("call", "text", "line"), [("solve", "", 1), ("solve", "\n(odd", 2), ("fill", "\n\nlet 3", 3)])
def test_bad_text_raises(call, text, line):
    with pytest.raises(graybox.ReadError) as raised:
        getattr(graybox, call)(text)
    assert raised.value.line == line


def learn_noise():
    generator = np.random.default_rng(0)
    graybox.RuleClassifier(tolerance=0).fit(generator.integers(999, size=(50_000, 12)), generator.random(50_000) < 0.5)


@pytest.fixture
def keyboard():
    """A shell's background jobs start with Ctrl-C ignored, and Python then raises nothing for it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize("work", [lambda: graybox.solve(COLLATZ, timeout=60), learn_noise])
def test_other_threads_run_and_ctrl_c_interrupts(work, keyboard):
    assert graybox.RuleClassifier
    threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        work()


def test_the_command_is_installed(tmp_path):
    def run(*words, text=""):
        return subprocess.run(words, input=text, capture_output=True, text=True, check=False)

    table = "x,big\n" + "".join(f"{x},{x > 6}\n" for x in range(20))
    assert run(COMMAND, "learn", "-", text=table).stdout in ("big(x) := x > 6\n", "big(x) := x >= 7\n")
    assert json.loads(run(COMMAND, "solve", "-", "--format", "json", text=EVENS).stdout)["verdict"] == "safe"
    assert run(COMMAND, "learn", tmp_path / "absent").returncode == 2
    assert run(sys.executable, "-m", "graybox", "--version").stdout == f"graybox {graybox.__version__}\n"
    (tmp_path / "z3").symlink_to(COMMAND)
    assert run(tmp_path / "z3", "-in", text=f"{EVENS}(check-sat)").stdout == "sat\n"


def test_the_command_starts_without_scikit_learn():
    program = "import sys, graybox.__main__; graybox.solve; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
