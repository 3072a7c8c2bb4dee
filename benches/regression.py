#!/usr/bin/env python3
"""Run `graybox learn` beside Operon, a tool for symbolic regression, on tables of composed rules.

    cargo bench -p graybox-compose -- 12 --tables FOLDER
    benches/regression.py target/release/graybox FOLDER     # needs: pip install pyoperon pandas scikit-learn

Each learns from the first half of a table, on one thread, and predicts the second. Operon gets a column of 0 and 1
for each category, and its values are rounded to cents, as the outcomes are. Prints a Markdown table.
"""

import argparse
import io
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy
import pandas
from pyoperon.sklearn import SymbolicRegressor

# A rule has come back if it is right to the cent on this share of the fresh rows.
RIGHT = 0.995


def by_graybox(binary: Path, known: Any, fresh: Any, seconds: int) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        rule = Path(folder, "rule.json")
        learn = [
            str(binary),
            "learn",
            "-",
            "-q",
            "--jobs=1",
            f"--timeout={seconds}",
            "--format=json",
            f"--output={rule}",
        ]
        learned = subprocess.run(learn, input=known.to_csv(index=False), text=True, capture_output=True, check=False)
        if learned.returncode != 0:
            return 0 * fresh.total
        inputs = fresh.drop(columns="total").to_csv(index=False)
        predict = [str(binary), "predict", "-q", str(rule), "-"]
        predicted = subprocess.run(predict, input=inputs, text=True, capture_output=True, check=True).stdout
    return pandas.read_csv(io.StringIO(predicted)).total.to_numpy()


def by_operon(known: Any, fresh: Any, seconds: int) -> Any:
    inputs = pandas.get_dummies(pandas.concat([known, fresh]).drop(columns="total")).to_numpy("float32", copy=True)
    regressor = SymbolicRegressor(
        allowed_symbols="add,sub,mul,div,fmin,fmax,constant,variable",
        optimizer_iterations=5,
        generations=10**6,
        max_evaluations=10**9,
        max_time=seconds,
        n_threads=1,
        random_state=0,
    )
    # Operon predicts nonsense from an array that is not stored by columns.
    known_inputs = numpy.asfortranarray(inputs[: len(known)])
    fresh_inputs = numpy.asfortranarray(inputs[len(known) :])
    regressor.fit(known_inputs, known.total.to_numpy("float32", copy=True))
    return regressor.predict(fresh_inputs).round(2)


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=int, default=5)
    args = parser.parse_args()

    tables = [pandas.read_csv(path) for path in sorted(args.folder.glob("*.csv"))]
    print(f"| tool | back of {len(tables)} | median error | median seconds |\n|---|---|---|---|")
    for tool in ["Graybox", "Operon"]:
        back = 0
        errors = []
        times = []
        for table in tables:
            known = table[: len(table) // 2]
            fresh = table[len(table) // 2 :]
            start = time.monotonic()
            if tool == "Graybox":
                predicted = by_graybox(args.binary.resolve(), known, fresh, args.seconds)
            else:
                predicted = by_operon(known, fresh, args.seconds)
            times.append(time.monotonic() - start)
            error = abs(fresh.total.to_numpy() - predicted)
            back += (error < 0.005).mean() >= RIGHT
            errors.append(error.mean())
        print(f"| {tool} | {back} | {statistics.median(errors):.2f} | {statistics.median(times):.2f} |")


if __name__ == "__main__":
    main()
