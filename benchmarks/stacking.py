"""Stacking: the 450 reference cases, 2,000 different items, and 100,000 of a few hundred sizes."""

import argparse
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

import palletdsl

PARTS = ("auto", "bp", "enum", "2000", "100000")
TARGET_SECONDS = {"auto": 10, "bp": 60, "enum": 1}


def model_of(items: Iterable[Iterable[int]], layers: int | str) -> palletdsl.Model:
    lines = [f"item {length} x {width}" for length, width in items]
    return palletdsl.parse("\n".join([*lines, f"require layers <= {layers}"]))


def cases(data: Path, prefix: str) -> Iterator[tuple[str, palletdsl.Model, list[int]]]:
    path = data / "stacking.jsonl" if data.is_dir() else data
    for record in map(json.loads, path.read_text().splitlines()):
        for layers, reference in record["pallets"].items() if record["name"].startswith(prefix) else ():
            yield f"{record['name']}, B = {layers}", model_of(record["items"], layers), reference


def reference_cases(data: Path, algo: str, every: int, patience: float) -> None:
    target, runs = TARGET_SECONDS[algo], []
    for name, model, (least, most) in list(cases(data, "few-lengths" if algo == "enum" else ""))[::every]:
        started = time.process_time()
        result = palletdsl.solve(model, algo, time_limit=target * patience, threads=1)
        runs.append((result.status == "optimal", result.seconds, time.process_time() - started))
        if result.objective < least or result.bound > most:
            sys.exit(f"{name}: {result!r} is outside the reference bounds, {least} to {most}")
        if result.status != "optimal":
            print(f"  open: {name}, {result.objective} pallets against a bound of {result.bound}")
    for clock, column in (("solving time", 1), ("CPU time with the check", 2)):
        seconds = [run[column] for run in runs]
        proven = sum(run[0] and run[column] < target for run in runs)
        print(
            f"{algo}, by {clock}: {proven} of {len(runs)} ({proven / len(runs):.1%}) proven in {target} s; "
            f"median {statistics.median(seconds) * 1000:.0f} ms, longest {max(seconds):.2f} s"
        )


def different_items(layer_limits: list[int]) -> None:
    for layers in layer_limits:
        draw = random.Random(layers)
        model = model_of([(draw.randint(1, 3000), draw.randint(1, 3000)) for _ in range(2000)], layers)
        result = palletdsl.solve(model, threads=1)
        print(
            f"2,000 items, B = {layers}: {result.objective} pallets, bound {result.bound} ({result.proof}), "
            f"{result.seconds:.2f} s"
        )


def large_order() -> None:
    """As whole processes, from reading a table of 100,000 rows to writing three files, and then `verify`."""
    draw = random.Random(0)
    sizes = [f"{draw.randint(100, 3000)},{draw.randint(100, 3000)}" for _ in range(300)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        rows = (f"part {row},{draw.choice(sizes)}\n" for row in range(100_000))
        (folder / "items.csv").write_text("".join(["name,length,width\n", *rows]))
        (folder / "large.pallet").write_text('items from "items.csv" mm\nrequire layers <= 12\n')
        measure(folder, "run large.pallet -o result.json -o list.csv -o view.svg")
        result = json.loads((folder / "result.json").read_text())
        print("  {objective} pallets, bound {bound} ({proof}), solved in {seconds:.2f} s".format_map(result))
        measure(folder, "verify large.pallet result.json")


def measure(folder: Path, arguments: str) -> None:
    started, quiet = time.perf_counter(), subprocess.DEVNULL
    command = [sys.executable, "-m", "palletdsl", *arguments.split()]
    process = subprocess.Popen(command, cwd=folder, stdout=quiet, stderr=quiet)
    _, status, usage = os.wait4(process.pid, 0)
    print(
        f"100,000 items, {arguments.split()[0]}: exit {os.waitstatus_to_exitcode(status)}, "
        f"{time.perf_counter() - started:.1f} s ({usage.ru_utime + usage.ru_stime:.1f} s of CPU), "
        f"{usage.ru_maxrss / 1024:.0f} MB"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument("--data", type=Path, help="stacking.jsonl, or the folder that holds it")
    parser.add_argument("--every", type=int, default=1, help="take only every n-th reference case")
    parser.add_argument("--patience", type=float, default=1, help="the time limit over the target time")
    parser.add_argument(
        "--layers", type=int, nargs="+", default=[3, 6, 9, 12, 15], help="for the 2,000 items"
    )
    given = parser.parse_args()
    for part in given.parts or PARTS:
        if part == "2000":
            different_items(given.layers)
        elif part == "100000":
            large_order()
        elif part in TARGET_SECONDS and given.data:
            reference_cases(given.data, part, given.every, given.patience)
        else:
            parser.error(f"`{part}` needs --data" if part in PARTS else f"there is no part `{part}`")
