#!/usr/bin/env python3
"""Count the problems that `graybox solve` answers in each folder, with and without some of its parts.

    benches/solve.py target/release/graybox FOLDER... --without net --without net,equalities

Prints a Markdown table: a row for the defaults and for each `--without`. Each problem has one core, and as many
run at once as this process has cores (Linux; `taskset` narrows them). With `--check`, Z3 confirms each certificate,
off the clock. Exits 1 if a run fails, overruns its time, contradicts another, or has a certificate unconfirmed.
"""

import argparse
import csv
import json
import os
import queue
import statistics
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import certificates

GRACE_SECONDS = 2
ANSWERS = {"safe", "unsafe"}


class Run(NamedTuple):
    problem: Path
    without: str
    verdict: str  # safe, unsafe, unknown, failed or unconfirmed
    seconds: float


class Runner:
    def __init__(self, binary: Path, timeout: float, seed: int, solver: str | None, checks: bool) -> None:
        self.timeout = timeout
        self.checks = checks
        self.command = [str(binary.resolve()), "solve", "--format=json", "--jobs=1", f"--seed={seed}"]
        self.command += [f"--solver={solver}"] if solver else []
        self.cores: queue.Queue[int] = queue.Queue()
        for core in os.sched_getaffinity(0):
            self.cores.put(core)

    def run(self, problem: Path, without: str) -> Run:
        flags = [f"--timeout={self.timeout}", *([f"--without={without}"] if without else [])]
        core = self.cores.get()
        # This pins the calling thread, and the child inherits that.
        os.sched_setaffinity(0, {core})
        start = time.perf_counter()
        try:
            command = [*self.command, *flags, "--", str(problem)]
            done = subprocess.run(command, capture_output=True, timeout=self.timeout + GRACE_SECONDS, check=False)
            seconds, answer = time.perf_counter() - start, json.loads(done.stdout)
            if self.checks and answer["verdict"] in ANSWERS:
                certificates.check(problem.read_text(), answer)
            return Run(problem, without, answer["verdict"], seconds)
        except (subprocess.TimeoutExpired, json.JSONDecodeError):
            return Run(problem, without, "failed", time.perf_counter() - start)
        except certificates.Unconfirmed as error:
            print(f"{problem}: {error}", file=sys.stderr)
            return Run(problem, without, "unconfirmed", seconds)
        finally:
            self.cores.put(core)

    def run_all(self, problems: list[Path], without: str) -> list[Run]:
        with ThreadPoolExecutor(self.cores.qsize()) as pool:
            return list(pool.map(lambda problem: self.run(problem, without), problems))


def row(cells: list[str]) -> str:
    return "| " + " | ".join(cells) + " |"


def summary(without: str, runs: list[Run], folders: list[Path]) -> list[str]:
    answered = [run for run in runs if run.verdict in ANSWERS]
    counts = [sum(run.problem.parent == folder for run in answered) for folder in folders]
    median = f"{statistics.median(run.seconds for run in answered):.3f}" if answered else "-"
    return [f"`{without}`" if without else "(nothing)", *map(str, counts), str(len(answered)), median]


def faults(runs: list[Run]) -> list[str]:
    faulty = [run for run in runs if run.verdict in {"failed", "unconfirmed"}]
    failed = [f"{run.problem}: {run.verdict} without `{run.without}`" for run in faulty]
    safe, unsafe = ({run.problem for run in runs if run.verdict == verdict} for verdict in ("safe", "unsafe"))
    return failed + [f"{problem}: both safe and unsafe" for problem in sorted(safe & unsafe)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("folders", type=Path, nargs="+", metavar="folder")
    parser.add_argument("--without", action="append", default=[], metavar="PARTS", help="add a row; may be repeated")
    parser.add_argument("--timeout", type=float, default=10, metavar="SECONDS", help="for each problem (default: 10)")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--solver", metavar="PATH", help="the SMT solver, if not the default one")
    parser.add_argument("--check", action="store_true", help="confirm each certificate with the z3 of the PATH")
    parser.add_argument("--details", type=Path, metavar="TSV", help="write a line for each run to this file")
    args = parser.parse_args()
    for path, is_there in [(args.binary, args.binary.is_file()), *((path, path.is_dir()) for path in args.folders)]:
        if not is_there:
            parser.error(f"cannot find {path}")

    problems = [path for folder in args.folders for path in sorted(folder.iterdir()) if path.suffix in {".smt2", ".sl"}]
    runner = Runner(args.binary, args.timeout, args.seed, args.solver, args.check)
    names = [f"{folder.name} ({sum(path.parent == folder for path in problems)})" for folder in args.folders]
    header = ["without", *names, f"all ({len(problems)})", "median, s"]
    print(row(header), row(["---"] * len(header)), sep="\n", flush=True)
    runs: list[Run] = []
    for without in ["", *args.without]:
        latest = runner.run_all(problems, without)
        print(row(summary(without, latest, args.folders)), flush=True)
        runs += latest
        if args.details:
            with args.details.open("w", newline="") as file:
                csv.writer(file, delimiter="\t", lineterminator="\n").writerows([Run._fields, *runs])
    for fault in faults(runs):
        print(fault, file=sys.stderr)
    return 1 if faults(runs) else 0


if __name__ == "__main__":
    sys.exit(main())
