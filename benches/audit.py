"""Measures `audit` on a generated ledger of 100,000 rows and 50 columns, with one slip in 500 rows.

usage: python3 benches/audit.py BINARY

It fails unless the planted relations, and no others, are found with their slips, within 20 s and 500 MB.
"""

import json
import random
import resource
import subprocess
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

ROWS = 100_000
SLIP_EVERY = 500
GROUPS = 5
MEASUREMENTS = 11
MOST_SECONDS = 20
MOST_MEGABYTES = 500
ZONE_RATES = {"north": 125, "south": 210, "east": 340, "west": 95}


def money(cents: int) -> str:
    return f"{cents / 100:.2f}"


def row(rng: random.Random, number: int) -> dict[str, object]:
    ordered = date(2020, 1, 1) + timedelta(rng.randrange(1500))
    days = rng.randrange(60)
    zone = rng.choice(list(ZONE_RATES))
    kg = rng.randint(1, 80)
    cells: dict[str, object] = {"order_id": f"A{number}", "ordered": ordered, "shipped": ordered + timedelta(days)}
    cells |= {"days": days, "zone": zone, "kg": kg}
    cells |= {f"reading{at}": f"{rng.gauss(50, 15):.2f}" for at in range(MEASUREMENTS)}
    total = 0
    for at in range(GROUPS):
        qty = rng.randint(1, 40)
        price = rng.randint(100, 20_000)
        net = qty * price + (700 if at == 0 and number % SLIP_EVERY == 0 else 0)
        tax = (net * 19 + 50) // 100
        total += net + tax
        cells |= {f"qty{at}": qty, f"price{at}": money(price), f"net{at}": money(net), f"tax{at}": money(tax)}
        cells |= {f"gross{at}": money(net + tax), f"size{at}": "bulk" if qty >= 25 else "small"}
    freight = max(900, kg * ZONE_RATES[zone])
    return cells | {"total": money(total), "month": ordered.month, "freight": money(freight)}


def main(binary: str) -> None:
    rng = random.Random(0)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "ledger.csv"
        with path.open("w") as file:
            print(*row(rng, 0), sep=",", file=file)
            for number in range(ROWS):
                print(*row(rng, number).values(), sep=",", file=file)
        start = time.perf_counter()
        run = subprocess.run([binary, "audit", str(path), "--format=json"], stdout=subprocess.PIPE, check=False)
        seconds = time.perf_counter() - start
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    megabytes = usage.ru_maxrss / 1000
    rules = json.loads(run.stdout)["rules"]
    planted = {f"{name}{at}" for name in ("net", "tax", "gross", "size") for at in range(GROUPS)}
    planted |= {"days", "total", "month", "freight"}
    found = {rule["column"] for rule in rules}
    broken = {line for rule in rules for line in rule["mistakes"]}
    print(f"{len(found & planted)} of {len(planted)} relations, {len(found - planted)} others, {len(broken)} slips")
    print(f"{seconds:.1f} s, {usage.ru_utime + usage.ru_stime:.1f} s of processor time, {megabytes:.0f} MB")
    is_right = found == planted and broken == set(range(2, ROWS + 2, SLIP_EVERY))
    if not is_right or seconds > MOST_SECONDS or megabytes > MOST_MEGABYTES:
        raise SystemExit("missed")


if __name__ == "__main__":
    main(sys.argv[1])
