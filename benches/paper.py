"""Reruns the experiments of Kobayashi, Sekiyama, Sato and Unno (SAS 2021) on instances generated here.

usage: python3 benches/paper.py BINARY [--instances N] [--runs N] [--only PATTERN]

Prints a Markdown table for each family, with the published figures beside ours. Times are CPU seconds.
A row is first run as the paper describes it, then with each of its family's departures from the paper's text.
--only keeps the rows whose "family: flags; departure" has a match for the pattern.
"""

import argparse
import functools
import json
import random
import re
import resource
import statistics
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import planted

# Published: success %, qualifiers found %, candidates, seconds.
Published = tuple[float, float, float, float]


@dataclass(frozen=True)
class Family:
    name: str
    radius: int
    cubes: int
    width: int
    draw: Callable[[random.Random], planted.Inequality]
    flags: str
    departures: list[str]
    variants: dict[str, Published]


def near_line(rng: random.Random) -> planted.Inequality:
    return planted.line(rng, [0, 1], 9)


def far_line(rng: random.Random) -> planted.Inequality:
    return planted.line(rng, [0, 1], 30)


CURVED = "--polynomials always --constants 1,10"
# What NeuGuS does and the paper does not say.
TEN = "--constants=1,10"
AGAIN = "--second-chance"
LONGER = "--early-stop=0.01"
# What neither does: the constants of a conic are large, and so are their errors.
WIDER = "--offsets=10"
# fmt: off
FAMILIES = [
    Family("A and B", 25, 1, 2, near_line, "", [AGAIN], {
        "--hidden 4:4": (100, 100, 6.8, 27.7),
        "--hidden 4": (100, 100, 6.7, 25.2),
    }),
    Family("(A and B) or (C and D)", 25, 2, 2, near_line, "", [AGAIN], {
        "--hidden 8:8": (93.3, 96.7, 18.6, 42.1),
        "--hidden 8:8 --loss mse": (86.7, 94.6, 18.1, 40.6),
        "--hidden 16:16": (91.7, 95.8, 26.2, 32.9),
        "--hidden 16:16 --loss mse": (85, 92.5, 26.9, 31.7),
        "--hidden 32:32": (100, 97.9, 38.9, 31.1),
        "--hidden 32:32 --loss mse": (85, 91.7, 40.4, 39.9),
        "--hidden 32:32 --activation relu --output-activation relu": (18.3, 66.7, 72.4, 55.9),
        "--hidden 32:32 --activation leaky-relu --output-activation leaky-relu": (61.7, 88.8, 64.4, 52.8),
        "--hidden 8": (36.7, 66.3, 21.6, 92.4),
        "--hidden 16": (95, 96.7, 37.1, 55.8),
        "--hidden 32": (100, 98.3, 58.5, 36.3),
    }),
    Family("Three cubes of three", 30, 3, 3, far_line, "--offsets 2 --loss-threshold 1e-5", [f"{TEN} {AGAIN}"], {
        "--hidden 32 --loss-threshold 1e-4": (83.3, 86.5, 126.6, 78.7),
        "--hidden 32:4": (78.3, 84.6, 127.3, 79.6),
        "--hidden 32:32": (70, 79.6, 134.1, 71.1),
        "--hidden 64": (100, 90.2, 126.6, 200.1),
        "--hidden 64:16": (96.7, 86.7, 204.9, 86.1),
        "--hidden 64:64": (91.7, 84.1, 215.3, 107.6),
    }),
    Family("One conic", 20, 1, 1, planted.conic, CURVED, [f"{AGAIN} {LONGER}", WIDER], {
        "--hidden 4": (100, 100, 7.4, 22.2),
        "--hidden 8": (100, 100, 10.7, 18.3),
    }),
    Family("Either of two conics", 20, 2, 1, planted.conic, CURVED, [f"{AGAIN} {LONGER}", WIDER], {
        "--hidden 8": (50, 52.8, 22.1, 43.9),
        "--hidden 16": (44.4, 55.6, 38.6, 26.1),
        "--hidden 32": (66.7, 80.6, 72.1, 25.4),
    }),
]
# fmt: on


def split(truth: list[bool]) -> tuple[bool, ...]:
    """The same for a test and its negation."""
    return tuple(value == truth[0] for value in truth)


def candidate_split(text: str, points: list[planted.Point]) -> tuple[bool, ...]:
    """`text` is the binary's own rendering of a comparison over x0 and x1, which is also Python."""
    test = eval("lambda x0, x1: " + text.replace(" mod ", " % "), {"__builtins__": {}})
    return split([test(*point) for point in points])


def measure(command: list[str], cubes: planted.Cubes, points: list[planted.Point]) -> Published:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    report = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
    seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    candidates = report["predicates"][0]["qualifiers"]
    found = {candidate_split(candidate["text"], points) for candidate in candidates}
    wanted = [split([part.holds(point) for point in points]) for cube in cubes for part in cube]
    share = statistics.fmean(one in found for one in wanted)
    # The default search always fits the examples, so its success is a formula no larger than the planted one.
    is_small = "--preset=paper" in command or report["predicates"][0]["tests"] <= len(wanted)
    return 100 * (report["status"] == "found" and is_small), 100 * share, len(candidates), seconds


def report(family: Family, args: argparse.Namespace, scratch: Path) -> None:
    rows = [(variant, departure) for variant in family.variants for departure in ["", *family.departures]]
    rows = [row for row in [*rows, ("", "")] if re.search(args.only, f"{family.name}: {row[0]}; {row[1]}")]
    if not rows:
        return
    points, cases = planted.grid(family.radius), []
    for index in range(args.instances):
        draw = functools.partial(family.draw, random.Random(f"{family.name} {index}"))
        cubes = planted.plant(draw, family.cubes, family.width, points)
        path = scratch / f"{index}.csv"
        path.write_text(planted.table(cubes, points))
        cases.append((path, cubes))
    print(f"\n## {family.name}\n")
    print(f"Each preset run also has `{family.flags}`.\n" if family.flags else "", end="\n" if family.flags else "")
    print("| flags | departure | runs | success % | qualifiers found % | candidates | seconds |\n" + "|---" * 7 + "|")
    for variant, departure in rows:
        published = family.variants.get(variant)
        words = f"--preset paper {family.flags} {variant}".split() if published else []
        flags = [f"{name}={value}" for name, value in dict(zip(words[::2], words[1::2], strict=True)).items()]
        command = [args.binary, "learn", "--format=json", "--jobs=1", *flags, *departure.split()]
        results = [
            measure([*command, f"--seed={seed}", str(path)], cubes, points)
            for path, cubes in cases
            for seed in range(args.runs)
        ]
        ours = [f"{statistics.fmean(column):.3g}" for column in zip(*results, strict=True)]
        cells = [f"{a} ({b:g})" for a, b in zip(ours, published, strict=True)] if published else ours
        setting = [f"`{variant}`" if published else "the default search", f"`{departure}`" if departure else "none"]
        print(f"| {' | '.join([*setting, str(len(results)), *cells])} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--instances", type=int, default=20)
    parser.add_argument("--runs", type=int, default=1)
    parser.add_argument("--only", default="")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for family in FAMILIES:
            report(family, args, Path(scratch))


if __name__ == "__main__":
    main()
