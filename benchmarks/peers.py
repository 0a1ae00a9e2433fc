"""Everyday layers, for count and time, beside two general packers.

Each peer is optional: `pip install rectpack packingsolver` (the second needs Python 3.12).
"""

import argparse
import csv
import statistics
import time
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from benchmarks.layers import Sizes, load_kernels, solve

Outcome = tuple[int, bool]  # boxes, and whether the tool says that they are the most


def ours(sizes: Sizes, time_limit: float) -> Outcome:
    result = solve(sizes, time_limit=time_limit)
    return result.objective or 0, result.status in ("optimal", "infeasible")


def with_rectpack(sizes: Sizes, time_limit: float) -> Outcome:
    """Its default packer, which makes one pass and takes no time limit."""
    import rectpack

    L, W, a, b = sizes
    packer = rectpack.newPacker(rotation=True)
    packer.add_bin(L, W)
    for _ in range(L * W // (a * b)):
        packer.add_rect(a, b)
    packer.pack()
    return len(packer.rect_list()), False


def with_packingsolver(sizes: Sizes, time_limit: float) -> Outcome:
    from packingsolver import rectangle

    L, W, a, b = sizes
    builder = rectangle.InstanceBuilder()
    builder.set_objective(rectangle.Objective.Knapsack)
    builder.add_bin_type(L, W)
    builder.add_item_type(a, b, profit=1, copies=max(1, L * W // (a * b)))
    parameters = rectangle.OptimizeParameters()
    parameters.time_limit, parameters.messages_to_stdout = time_limit, False
    output = rectangle.optimize(builder.build(), parameters)
    count = output.solution.number_of_items()
    return count, output.knapsack_bound < count + 0.999


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the folder of reference tables")
    parser.add_argument("--time-limit", type=float, default=1)
    arguments = parser.parse_args()
    with (arguments.data / "ortec-cases.csv").open(newline="") as file:
        columns = "deck_length", "deck_width", "length", "width"
        optima = {
            tuple(int(row[name]) for name in columns): int(row["optimum_on_deck"])
            for row in csv.DictReader(file)
        }

    load_kernels()
    for name, tool in {
        "palletdsl": ours,
        "rectpack": with_rectpack,
        "packingsolver": with_packingsolver,
    }.items():
        if find_spec(name) is None:
            print(f"{name}: not installed")
            continue
        run, best, proven, seconds = partial(tool, time_limit=arguments.time_limit), 0, 0, []
        for sizes, optimum in optima.items():
            started = time.perf_counter()
            count, is_proven = run(sizes)
            seconds.append(time.perf_counter() - started)
            best, proven = best + (count == optimum), proven + is_proven
        timing = f"median {statistics.median(seconds) * 1000:.1f} ms, {sum(seconds):.2f} s in all"
        print(f"{name}: the optimum on {best} of {len(optima)} distinct layers, {proven} proven; {timing}")


if __name__ == "__main__":
    main()
