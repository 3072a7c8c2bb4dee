"""Random formulas with a known size, and the examples that they label."""

import itertools
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass

Point = tuple[int, ...]


@dataclass(frozen=True)
class Inequality:
    """`sum(coefficient * monomial) + constant > 0`, where a monomial lists the columns that it multiplies.

    With a modulus, the test is instead that the left side is a multiple of it.
    """

    terms: tuple[tuple[int, tuple[int, ...]], ...]
    constant: int
    modulus: int = 0

    def holds(self, point: Point) -> bool:
        total = self.constant
        for value, monomial in self.terms:
            for column in monomial:
                value *= point[column]
            total += value
        return total % self.modulus == 0 if self.modulus else total > 0


Cubes = list[list[Inequality]]


def holds(cubes: Cubes, point: Point) -> bool:
    return any(all(part.holds(point) for part in cube) for cube in cubes)


def grid(radius: int) -> list[Point]:
    return list(itertools.product(range(-radius, radius + 1), repeat=2))


def line(rng: random.Random, columns: Sequence[int], constant: int) -> Inequality:
    terms = tuple((rng.choice([-4, -3, -2, -1, 1, 2, 3, 4]), (column,)) for column in columns)
    return Inequality(terms, rng.randint(-constant, constant))


def conic(rng: random.Random) -> Inequality:
    xx, xy, yy, x, y = (rng.randint(-4, 4) for _ in range(5))
    reach = 200 if xy * xy < 4 * xx * yy else 9  # An oval needs room.
    terms = ((xx, (0, 0)), (xy, (0, 1)), (yy, (1, 1)), (x, (0,)), (y, (1,)))
    return Inequality(terms, rng.randint(-reach, reach))


def plant(draw: Callable[[], Inequality], count: int, width: int, points: Sequence[Point]) -> Cubes:
    """`count` cubes of `width`."""
    return plant_each([[draw] * width] * count, points)


def plant_each(draws: Sequence[Sequence[Callable[[], Inequality]]], points: Sequence[Point]) -> Cubes:
    """Cubes of this shape, drawn until both classes are sizeable and every inequality matters."""
    probes = random.Random(0).sample(points, min(300, len(points)))
    while True:
        cubes = [[draw() for draw in cube] for cube in draws]
        labels = [holds(cubes, point) for point in probes]
        weakened = (
            [[part for part in cube if part is not dropped] for cube in cubes]
            for dropped in itertools.chain.from_iterable(cubes)
        )
        thinned = (cubes[:at] + cubes[at + 1 :] for at in range(len(cubes)))
        if 0.1 < sum(labels) / len(probes) < 0.9 and all(
            any(holds(other, point) != label for point, label in zip(probes, labels, strict=True))
            for other in itertools.chain(thinned, weakened)
        ):
            return cubes


def table(cubes: Cubes, points: Sequence[Point]) -> str:
    """The labelled points as CSV, with columns x0, x1 and so on."""
    header = ",".join(f"x{column}" for column in range(len(points[0])))
    rows = (f"{','.join(map(str, point))},{int(holds(cubes, point))}\n" for point in points)
    return f"{header},p\n" + "".join(rows)
