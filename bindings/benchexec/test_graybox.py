"""Runs the benchmark definition under the real BenchExec, with `graybox` from the PATH.

From the repository's root: python -m unittest bindings.benchexec.test_graybox
"""

import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

HERE = Path(__file__).resolve().parent
# Containers and limits need kernel features that a test machine may not grant.
UNCONFINED = ["--no-container", "--timelimit=-1", "--memorylimit=-1", "--limitCores=-1"]


def statuses(definition: Path) -> dict[str, tuple[str, str]]:
    """The status and the category of each task of `definition`, by the stem of its name."""
    with tempfile.TemporaryDirectory() as output:
        options = [*UNCONFINED, "--no-compress-results", "--outputpath", output + os.sep]
        finished = subprocess.run(
            [sys.executable, "-m", "benchexec.benchexec", str(definition), *options],
            env={**os.environ, "PYTHONPATH": str(HERE.parents[1]), "PYTHONDONTWRITEBYTECODE": "1"},
            capture_output=True,
            text=True,
            check=False,
            timeout=120,
        )
        if finished.returncode != 0:
            raise AssertionError(f"BenchExec failed (pip install benchexec):\n{finished.stderr}")
        [results] = Path(output).glob("*.xml")
        found = {}
        for run in ElementTree.parse(results).iter("run"):
            columns = {column.attrib["title"]: column.attrib["value"] for column in run.iter("column")}
            found[Path(run.attrib["name"]).stem] = (columns["status"], columns["category"])
        return found


class BenchExecTest(unittest.TestCase):
    def test_the_samples_get_their_verdicts_in_every_dialect(self) -> None:
        safe, unsafe = ("true", "correct"), ("false", "correct")
        expected = {"countdown": safe, "lock": safe, "overflow": unsafe, "transfer": safe}
        self.assertEqual(statuses(HERE / "graybox.xml"), expected)

    def test_unknown_and_bad_input_are_no_verdicts(self) -> None:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "reals.smt2").write_text(
                "(declare-fun p (Real) Bool) (assert (p 0.5))"
                "(assert (forall ((x Real)) (=> (p x) (> x 0.0)))) (check-sat)"
            )
            (folder / "broken.smt2").write_text("(check-sat")
            (folder / "own.xml").write_text(
                '<benchmark tool="bindings.benchexec.graybox"><rundefinition/>'
                "<tasks><include>*.smt2</include></tasks></benchmark>"
            )
            found = {task: status for task, (status, _) in statuses(folder / "own.xml").items()}
        self.assertEqual(found, {"reals": "unknown", "broken": "ERROR (2)"})
