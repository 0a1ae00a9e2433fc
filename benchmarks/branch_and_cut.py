"""Branch and cut against the reference optima and plain SCIP, and the effect of each of its parts."""

import argparse
import csv
import random
import statistics
from pathlib import Path

import palletdsl
from benchmarks.baselines import seconds_to_settle

ADDITIONS = {"duals": True, "probing": "nodes"}
ROOT_CUTS = {"rounds": 0, "root_rounds": 50}
NO_WASTE = {"waste": False, "symmetry": False}
VARIANTS = {
    "Cuts, at the root only (the paper's Table 3)": {
        name: {**ROOT_CUTS, "cuts": name} for name in ("none", "cliques", "cycles", "holes", "fast")
    },
    "Edges (Table 4)": {
        "overlap": {**ROOT_CUTS, **NO_WASTE, "dominance": False},
        "waste": {**ROOT_CUTS, "dominance": False, "symmetry": False},
        "waste, symmetry": {**ROOT_CUTS, "dominance": False},
        "dominance": {**ROOT_CUTS, **NO_WASTE},
        "all": ROOT_CUTS,
    },
    "Where cuts are made (Table 5)": {
        "every node": {"rounds": 50, "root_rounds": 50},
        "twice a node": {},
        "root only": ROOT_CUTS,
    },
    "Additions to the paper": {"duals": {"duals": True}, "probing": {"probing": "nodes"}, "both": ADDITIONS},
}


def read(data, name):
    with (data / name).open(newline="") as file:
        return list(csv.DictReader(file))


def sizes_of(row):
    return tuple(int(row[key]) for key in "LWab")


def solve(row, time_limit, **options):
    model = palletdsl.parse("pallet {} x {}; box {} x {}".format(*sizes_of(row)))
    result = palletdsl.solve(model, "bc", time_limit=time_limit, threads=1, options=options)
    if not (result.objective or 0) <= int(row["optimum"]) <= result.bound:
        raise SystemExit(f"{sizes_of(row)} holds {row['optimum']}, but {options} gives {result!r}")
    return result


def summarise(name, rows, time_limit, **options):
    results = [solve(row, time_limit, **options) for row in rows]
    seconds, nodes = (
        [result.seconds for result in results],
        [result.stats.get("nodes", 0) for result in results],
    )
    proven = [result for result in results if result.status == "optimal"]
    cuts = sum(sum(result.stats.get("cuts", {}).values()) for result in results)
    print(
        f"  {name:<28} {len(proven)}/{len(rows)} proven, "
        f"{sum(result.stats.get('nodes', 0) <= 1 for result in proven)} without branching; "
        f"mean {statistics.mean(seconds):.3f} s, most {max(seconds):.2f} s; "
        f"mean {statistics.mean(nodes):.1f} nodes, {cuts / len(rows):.0f} cuts",
        flush=True,
    )


def optima(arguments):
    print("Reference optima")
    ten = read(arguments.data, "clusters-30.csv")[:10]
    summarise("L1 to L10", ten, arguments.time_limit)
    summarise("L1 to L10, with additions", ten, arguments.time_limit, **ADDITIONS)
    cover = read(arguments.data, "cover-1.csv")
    left = [row for row in cover if row["closed_by"] != "barnes" or row["five_block"] != row["optimum"]]
    summarise("Cover I, open after Barnes", left, arguments.time_limit)


def soundness(arguments):
    print("With no starting pattern and every kind of conflict")
    sample = random.Random(arguments.seed).sample(read(arguments.data, "cover-1.csv"), 300)
    four = read(arguments.data, "l-approach-16.csv")[:4]
    for name, rows in (("Cover I sample", sample), ("L-approach, first four", four)):
        summarise(name, rows, arguments.time_limit, start=False)
        # Rounding ignores the rules, so only without it must the pattern found have passed them all.
        summarise("  with no rounding either", rows, arguments.time_limit, start=False, rounding=False)


def comparison(arguments):
    limit = arguments.time_limit
    print(f"Cover II classes that need search; > marks a run that met the limit of {limit:g} s")
    hard = [row for row in read(arguments.data, "cover-2.csv") if row["closed_by"] == "search"]
    times = {"bc": [], "with additions": [], "plain SCIP": []}
    for row in random.Random(arguments.seed).sample(hard, 10):
        results = solve(row, limit), solve(row, limit, **ADDITIONS)
        runs = [(result.seconds, result.status == "optimal") for result in results]
        runs.append(seconds_to_settle("scip", sizes_of(row), int(row["five_block"]), limit))
        shown = []
        for name, (seconds, settled) in zip(times, runs, strict=True):
            times[name].append(seconds if settled else limit)
            shown.append(f"{name} {'' if settled else '>'}{times[name][-1]:.2f} s")
        print(f"  {sizes_of(row)!s:<20} {', '.join(shown)}", flush=True)
    medians = {name: statistics.median(seconds) for name, seconds in times.items()}
    for name, median in medians.items():
        ratio = medians["plain SCIP"] / median
        print(f"  median of {name}: {median:.2f} s; plain SCIP takes {ratio:.1f} times that")


def effects(arguments):
    rows = [row for row in read(arguments.data, "cover-1.csv") if row["closed_by"] == "search"]
    for title, variants in VARIANTS.items():
        print(f"{title}, on the Cover I classes that need search")
        for name, options in variants.items():
            summarise(name, rows, arguments.time_limit, **options)


def main():
    parts = {part.__name__: part for part in (optima, soundness, comparison, effects)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the folder of reference tables")
    parser.add_argument("--only", choices=parts, action="append")
    parser.add_argument("--time-limit", type=float, default=60, help="for each solve")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    for name in arguments.only or parts:
        parts[name](arguments)


if __name__ == "__main__":
    main()
