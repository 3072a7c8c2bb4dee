#!/usr/bin/env python3
"""Times a full-batch training step of graybox, PyTorch and compiled JAX, on one core in one run.

All three train the same network on the same 2,601 points in single precision: inputs (x, y, 1),
sigmoid layers, log loss, Adam. The time of graybox is that of its whole process, divided by the steps;
the peers' imports and compilation are left out. Needs Linux and `pip install torch jax`.
"""

import argparse
import itertools
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

RATE = 0.001
OUR_STEPS = 10_000
PEER_STEPS = 200

POINTS = [[x, y, 1] for x, y in itertools.product(range(-25, 26), repeat=2)]
LABELS = [(3 * x + y > 4 and x < 2 * y) or (x + 3 * y < -7 and 2 * x > y - 11) for x, y, _ in POINTS]


class Contender(NamedTuple):
    """A call of `train` takes `steps` steps."""

    train: Callable[[], object]
    steps: int

    def microseconds_per_step(self) -> float:
        start = time.perf_counter()
        self.train()
        return (time.perf_counter() - start) * 1e6 / self.steps


def write_examples(path: Path) -> None:
    lines = [f"{'P' if label else 'N'} p {x} {y}" for (x, y, _), label in zip(POINTS, LABELS, strict=True)]
    path.write_text("\n".join(["Signature:", "p Int Int", "Constraints:", *lines, ""]))


def graybox(binary: Path, examples: Path, hidden: list[int]) -> Contender:
    flags = {
        "preset": "paper",
        "hidden": ":".join(map(str, hidden)),
        "steps": OUR_STEPS,
        "retries": 0,
        "loss-threshold": 0,
        "jobs": 1,
        "format": "json",
    }
    command = [str(binary), "learn", str(examples), *(f"--{name}={value}" for name, value in flags.items())]

    def train() -> None:
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        # Exit 1 says that no formula was found, which does not matter to the time of a step.
        if done.returncode not in (0, 1) or json.loads(done.stdout)["stats"]["steps"] != OUR_STEPS:
            sys.exit(f"graybox did not take {OUR_STEPS} steps (exit {done.returncode}): {done.stderr}")

    return Contender(train, OUR_STEPS)


def pytorch(hidden: list[int]) -> Contender:
    """Eager PyTorch, with the loss and Adam in their fused forms."""
    import torch

    torch.set_num_threads(1)
    torch.manual_seed(0)
    layers: list[torch.nn.Module] = []
    for depth, (fan_in, units) in enumerate(itertools.pairwise([3, *hidden, 1])):
        layers += [torch.nn.Linear(fan_in, units, bias=depth > 0), torch.nn.Sigmoid()]
    model = torch.nn.Sequential(*layers[:-1])
    criterion = torch.nn.BCEWithLogitsLoss()
    optimizer = torch.optim.Adam(model.parameters(), lr=RATE, fused=True)
    points = torch.tensor(POINTS, dtype=torch.float32)
    labels = torch.tensor(LABELS, dtype=torch.float32).unsqueeze(1)

    def train() -> None:
        for _ in range(PEER_STEPS):
            criterion(model(points), labels).backward()
            optimizer.step()
            optimizer.zero_grad()

    return Contender(train, PEER_STEPS)


def compiled_jax(hidden: list[int]) -> Contender:
    """JAX, with all the steps in one compiled loop."""
    import jax
    import jax.numpy as jnp

    Arrays = list[jax.Array]
    State = tuple[Arrays, Arrays, Arrays]
    points = jnp.array(POINTS, jnp.float32)
    signs = jnp.where(jnp.array(LABELS), 1.0, -1.0)[:, None]
    initial: Arrays = []
    for depth, (fan_in, units) in enumerate(itertools.pairwise([3, *hidden, 1])):
        bound = fan_in**-0.5
        initial.append(jax.random.uniform(jax.random.key(depth), (fan_in, units), minval=-bound, maxval=bound))
        if depth > 0:
            initial.append(jnp.zeros(units))

    def mean_loss(params: Arrays) -> jax.Array:
        z = points @ params[0]
        for weights, biases in zip(params[1::2], params[2::2], strict=True):
            z = jax.nn.sigmoid(z) @ weights + biases
        return -jnp.mean(jax.nn.log_sigmoid(signs * z))

    def adam(state: State, count: jax.Array) -> tuple[State, None]:
        params, means, squares = state
        slopes = jax.grad(mean_loss)(params)
        means = jax.tree.map(lambda mean, slope: mean + 0.1 * (slope - mean), means, slopes)
        squares = jax.tree.map(lambda square, slope: square + 0.001 * (slope**2 - square), squares, slopes)
        rate = RATE * jnp.sqrt(1 - 0.999**count) / (1 - 0.9**count)
        moves = jax.tree.map(lambda mean, square: rate * mean / (jnp.sqrt(square) + 1e-8), means, squares)
        return (jax.tree.map(jnp.subtract, params, moves), means, squares), None

    @jax.jit
    def trained(params: Arrays) -> Arrays:
        rest = jax.tree.map(jnp.zeros_like, params)
        return jax.lax.scan(adam, (params, rest, rest), jnp.arange(1.0, PEER_STEPS + 1))[0][0]

    return Contender(lambda: trained(initial)[0].block_until_ready(), PEER_STEPS)


def widths(text: str) -> list[int]:
    return [int(width) for width in text.split(":")]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a release build of graybox")
    usual = [[4, 4], [8, 8], [32, 8], [32, 32]]
    parser.add_argument("hidden", type=widths, nargs="*", default=usual, help="widths, such as 32:8")
    parser.add_argument("--rounds", type=int, default=5, help="turns for each contender; the best counts")
    args = parser.parse_args()
    if not args.binary.is_file():
        parser.error(f"{args.binary} is not a file")
    if args.rounds < 2:
        parser.error("--rounds must be at least 2, as JAX compiles in the first")

    # The peers size their thread pools on import, which is why they are imported after this.
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    print("| hidden | Graybox (µs) | PyTorch (µs) | JAX (µs) | faster peer / Graybox |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        examples = Path(folder) / "grid.dat"
        write_examples(examples)
        for hidden in args.hidden:
            contenders = [
                graybox(args.binary.resolve(), examples, hidden),
                pytorch(hidden),
                compiled_jax(hidden),
            ]
            rounds = [[each.microseconds_per_step() for each in contenders] for _ in range(args.rounds)]
            ours, *peers = map(min, zip(*rounds, strict=True))
            cells = [f"{figure:.1f}" for figure in (ours, *peers, min(peers) / ours)]
            print("|", " | ".join([":".join(map(str, hidden)), *cells]), "|", flush=True)


if __name__ == "__main__":
    main()
