"""Measures whole `learn` runs on generated tables: small, long and wide ones, and the use of a second core.

usage: python3 benches/scale.py BINARY      (needs GNU time)
"""

import json
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import planted
from paper import FAMILIES

INSTANCES = 20
UNSEEN = 20_000


def run(binary: str, path: Path, *flags: str) -> tuple[Any, float]:
    """The JSON report and the wall time."""
    start = time.perf_counter()
    output = subprocess.run([binary, "learn", str(path), "--format=json", *flags], capture_output=True, check=False)
    return json.loads(output.stdout), time.perf_counter() - start


def peak_megabytes(binary: str, path: Path) -> float:
    output = subprocess.run(["time", "-f%M", binary, "learn", "-q", str(path)], capture_output=True, check=True)
    return int(output.stderr.split()[-1]) / 1000


def scatter(rng: random.Random, rows: int, columns: int) -> list[planted.Point]:
    return [tuple(rng.choices(range(-50, 51), k=columns)) for _ in range(rows)]


def small(binary: str, path: Path) -> None:
    print("| planted | points | no larger than planted | median ms | most ms | MB |\n|---|---|---|---|---|---|")
    for family in FAMILIES:
        points, times, minimal = planted.grid(family.radius), [], 0
        rng = random.Random(family.name)
        for _ in range(INSTANCES):
            cubes = planted.plant(lambda: family.draw(rng), family.cubes, family.width, points)  # noqa: B023
            path.write_text(planted.table(cubes, points))
            report, seconds = run(binary, path)
            times.append(1000 * seconds)
            minimal += report["predicates"][0]["tests"] <= family.cubes * family.width
        cells = f"{minimal}/{INSTANCES} | {statistics.median(times):.0f} | {max(times):.0f}"
        print(f"| {family.name} | {len(points):,} | {cells} | {peak_megabytes(binary, path):.1f} |", flush=True)


def large(binary: str, path: Path, rows: int, columns: int, relevant: Sequence[int]) -> None:
    rng = random.Random(columns)
    unseen = scatter(rng, UNSEEN, columns)
    cubes = planted.plant(lambda: planted.line(rng, rng.sample(relevant, rng.randint(2, 3)), 20), 2, 2, unseen)
    path.write_text(planted.table(cubes, scatter(rng, rows, columns)))
    report, seconds = run(binary, path)
    megabytes, found = peak_megabytes(binary, path), report["predicates"][0]
    used = set(re.findall(r"x\d+", found["text"]))
    path.write_text(planted.table(cubes, unseen))
    saved = path.with_suffix(".smt2")
    saved.write_text(found["smt2"])
    check = subprocess.run([binary, "check", str(saved), str(path), "--format=json"], capture_output=True, check=False)
    right = 100 - 100 * len(json.loads(check.stdout)["mistakes"]) / UNSEEN
    cells = f"{found['tests']} | {len(used)} | {right:.2f}% | {seconds:.2f} | {megabytes:.0f}"
    print(f"| {rows:,} x {columns} | {cells} |", flush=True)


def second_core(binary: str, path: Path) -> None:
    points, rng = planted.grid(25), random.Random(0)
    path.write_text(planted.table(planted.plant(lambda: planted.line(rng, [0, 1], 9), 2, 2, points), points))
    flags = ["--preset=paper", "--hidden=8:8", "--steps=2000", "--loss-threshold=0", "--retries=19"]
    # They take turns, so that a slow spell of the machine hits both alike.
    rounds = [[run(binary, path, *flags, f"--jobs={jobs}")[1] for jobs in (1, 2)] for _ in range(10)]
    one, two = (20 / min(times) for times in zip(*rounds, strict=True))
    print(f"Restarts a second: {one:.1f} on one core, {two:.1f} on two, {two / one:.2f} times as many.")


def main() -> None:
    binary = sys.argv[1]
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "table.csv"
        small(binary, path)
        print("\n| rows x columns | tests | columns used | right on unseen rows | s | MB |\n|---|---|---|---|---|---|")
        large(binary, path, 100_000, 10, range(10))
        large(binary, path, 1_000_000, 10, range(10))
        large(binary, path, 20_000, 100, [7, 23, 58, 61, 94])
        print()
        second_core(binary, path)


if __name__ == "__main__":
    main()
