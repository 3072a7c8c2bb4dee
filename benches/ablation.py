"""Measures what the network adds: the default search, the search without it, and with networks that are not trained.

usage: python3 benches/ablation.py BINARY [--instances N] [--timeout SECONDS] [FAMILY ...]

Prints a Markdown table. A cell has the runs that end no larger than the planted formula, and the median CPU seconds.
"""

import argparse
import json
import random
import resource
import statistics
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

import planted
from planted import Inequality, Point

SETTINGS = {"default": [], "`--without net`": ["--without=net"], "untrained (`--steps 0`)": ["--steps=0"]}
Draw = Callable[[], Inequality]
Family = tuple[list[list[Draw]], Callable[[], list[Point]]]


def families(rng: random.Random) -> dict[str, Family]:
    """The shape of each family's formulas, and its points."""

    def line(columns: int, terms: int, largest: int, reach: int, centre: int = 0) -> Draw:
        def draw() -> Inequality:
            chosen = rng.sample(range(columns), terms)
            coefficients = [rng.randint(1, largest) * rng.choice([-1, 1]) for _ in chosen]
            constant = rng.randint(-reach, reach) - centre * sum(coefficients)
            return Inequality(tuple((c, (column,)) for c, column in zip(coefficients, chosen, strict=True)), constant)

        return draw

    def conic() -> Inequality:
        return planted.conic(rng)

    def remainder() -> Inequality:
        return Inequality(((1, (rng.randrange(2),)),), rng.randrange(60), rng.randint(2, 5))

    def grid(radius: int) -> Callable[[], list[Point]]:
        return lambda: planted.grid(radius)

    def cloud(rows: int, columns: int, radius: int, centre: int = 0) -> Callable[[], list[Point]]:
        values = range(centre - radius, centre + radius + 1)
        return lambda: [tuple(rng.choices(values, k=columns)) for _ in range(rows)]

    near, far = line(2, 2, 4, 9), line(2, 2, 4, 30)
    return {
        "2 x 2 lines": ([[near] * 2] * 2, grid(25)),
        "3 x 3 lines": ([[far] * 3] * 3, grid(30)),
        "one conic": ([[conic]], grid(20)),
        "two conics": ([[conic], [conic]], grid(20)),
        "three conics": ([[conic, conic], [conic]], grid(30)),
        "a remainder and a line": ([[remainder, near]], grid(25)),
        "a conic, a remainder, two lines": ([[conic, far], [remainder, far]], grid(30)),
        "2 x 2, 3 of 10 columns": ([[line(10, 3, 4, 20)] * 2] * 2, cloud(5000, 10, 30)),
        "1 x 3, all of 5 columns": ([[line(5, 5, 6, 30)] * 3], cloud(5000, 5, 30)),
        "1 x 2, far from the origin": ([[line(3, 3, 12, 200, 500_000)] * 2], cloud(5000, 3, 100, 500_000)),
        "4 x 4, 3 of 4 columns": ([[line(4, 3, 4, 60)] * 4] * 4, cloud(20_000, 4, 30)),
        "2 x 2, all of 12 columns": ([[line(12, 12, 9, 100)] * 2] * 2, cloud(20_000, 12, 30)),
        "2 x 3, 5 of 60 columns": ([[line(60, 5, 4, 40)] * 3] * 2, cloud(10_000, 60, 30)),
        "2 x 2, coefficients to 60": ([[line(3, 3, 60, 900)] * 2] * 2, cloud(20_000, 3, 200)),
    }


def measure(command: list[str], planted_tests: int) -> tuple[bool, float]:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    report = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
    seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    return report["status"] == "found" and report["predicates"][0]["tests"] <= planted_tests, seconds


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--instances", type=int, default=10)
    parser.add_argument("--timeout", default="60")
    parser.add_argument("families", nargs="*")
    args = parser.parse_intermixed_args()
    rng = random.Random()
    print(f"| planted | {' | '.join(SETTINGS)} |\n" + "|---" * (1 + len(SETTINGS)) + "|")
    for name, (shape, draw_points) in families(rng).items():
        if args.families and name not in args.families:
            continue
        results: list[list[tuple[bool, float]]] = []
        for index in range(args.instances):
            rng.seed(f"{name} {index}")
            points = draw_points()
            with tempfile.TemporaryDirectory() as scratch:
                path = Path(scratch) / "examples.csv"
                path.write_text(planted.table(planted.plant_each(shape, points), points))
                command = [args.binary, "learn", str(path), "--format=json", "--jobs=1", f"--timeout={args.timeout}"]
                results.append([measure([*command, *flags], sum(map(len, shape))) for flags in SETTINGS.values()])
        cells = [
            f"{sum(small for small, _ in runs)}/{len(runs)}, {statistics.median(time for _, time in runs):.2f} s"
            for runs in zip(*results, strict=True)
        ]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
