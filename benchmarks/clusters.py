"""`lagclus` and `colgen` beside the tables of Ribeiro and Lorena, whose times are from a Pentium IV.

Tables 1 to 3 are `lagclus` on L1 to L30, Table 4 varies the clusters on L7, and Table 5 is `colgen`.
"""

import argparse
import csv
from pathlib import Path

import palletdsl

# From Tables 1 to 5 of "Lagrangean relaxation with clusters and column generation for the manufacturer's
# pallet loading problem": the figures that clusters-30.csv lacks.
PAPER_ITERATIONS = {"L7": 67, "L16": 115, "L18": 55, "L19": 35, "L20": 135}  # every other took 145
PAPER_ONE_SHORT = ("L13", "L14")  # of `paper_best`
PAPER_TABLE_4 = {  # clusters: bound, seconds
    2: (49.9936, 257),
    3: (50.0612, 86),
    4: (50.0429, 31),
    5: (50.1019, 33),
    6: (50.1316, 27),
    7: (50.1360, 18),
    8: (50.1512, 18),
    9: (50.1241, 19),
    10: (50.1229, 22),
    11: (50.1785, 21),
    12: (50.2020, 21),
    13: (50.2199, 16),
    14: (50.1731, 18),
    15: (50.2645, 15),
}
PAPER_TABLE_5 = {  # first master, last master, columns at the end, seconds with the integer master
    "L1": (34.00, 35.00, 626, 17.0),
    "L2": (41.00, 43.00, 674, 45.2),
    "L3": (35.16, 37.00, 697, 62.0),
    "L4": (45.00, 47.00, 680, 185.0),
    "L5": (47.20, 49.00, 691, 287.0),
    "L6": (44.00, 46.00, 829, 194.0),
    "L7": (49.00, 49.85, 815, 2167.0),
    "L8": (36.00, 37.00, 645, 27.0),
    "L9": (44.00, 46.00, 813, 335.01),
    "L10": (44.00, 46.00, 813, 331.1),
}
GROUPS = {1: (range(1, 11), 2), 2: (range(11, 21), 5), 3: (range(21, 31), 15)}  # instances, clusters


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="clusters-30.csv, or its folder")
    parser.add_argument("--tables", type=int, nargs="+", choices=range(1, 6), default=range(1, 6))
    parser.add_argument("--instances", nargs="+", metavar="NAME", help="such as L1 L7; default: all")
    parser.add_argument("--time-limit", type=float, default=60, help="seconds for each run")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--option", action="append", default=[], metavar="KEY=VALUE")
    arguments = parser.parse_args()
    path = arguments.data / "clusters-30.csv" if arguments.data.is_dir() else arguments.data
    with path.open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["name"] in (arguments.instances or [row["name"]])]

    def run(row, algo, clusters):
        model = palletdsl.parse("pallet {L} x {W}; box {a} x {b}".format(**row))
        options = {"clusters": clusters} | dict(pair.split("=", 1) for pair in arguments.option)
        limits = {key: getattr(arguments, key) for key in ("time_limit", "threads", "seed")}
        return palletdsl.solve(model, algo, options=options, **limits)

    for table in arguments.tables:
        print(f"\nTable {table}; the paper's figures are in brackets")
        if table in GROUPS:
            numbers, clusters = GROUPS[table]
            print_lagclus([row for row in rows if int(row["name"][1:]) in numbers], clusters, run)
        elif table == 4:
            print_clusters([row for row in rows if row["name"] == "L7"], run)
        else:
            print_colgen([row for row in rows if row["name"] in PAPER_TABLE_5], run)


def print_lagclus(rows, clusters, run):
    show("", "optimum", "boxes", "bound", "iterations", "seconds", "times quicker", "ending")
    for row in rows:
        result, name = run(row, "lagclus", clusters), row["name"]
        show(
            name,
            row["optimum"],
            f"{result.objective} ({int(row['paper_best']) - (name in PAPER_ONE_SHORT)})",
            f"{figure(result, 'relaxation')} ({row['paper_lagclus_bound']})",
            f"{result.stats['iterations']} ({PAPER_ITERATIONS.get(name, 145)})",
            *timing(result, float(row["paper_lagclus_seconds"])),
        )


def print_clusters(rows, run):
    show("", "clusters", "boxes", "bound", "iterations", "seconds", "times quicker", "ending")
    for row in rows:
        for clusters, (bound, seconds) in PAPER_TABLE_4.items():
            result = run(row, "lagclus", clusters)
            show(
                row["name"],
                clusters,
                f"{result.objective} (49)",
                f"{figure(result, 'relaxation')} ({bound:.4f})",
                f"{result.stats['iterations']} ({PAPER_ITERATIONS['L7'] if clusters == 2 else 145})",
                *timing(result, seconds),
            )


def print_colgen(rows, run):
    show("", "boxes", "first master", "last master", "bound", "columns", "seconds", "times quicker", "ending")
    for row in rows:
        result = run(row, "colgen", 2)
        first, last, columns, seconds = PAPER_TABLE_5[row["name"]]
        show(
            row["name"],
            f"{result.objective} ({row['optimum']})",
            f"{figure(result, 'initial_master', 2)} ({first:.2f})",
            f"{figure(result, 'master', 2)} ({last:.2f})",
            figure(result, "relaxation"),
            f"{result.stats.get('columns')} ({columns})",
            *timing(result, seconds),
        )


def figure(result, key, decimals=4):
    return f"{result.stats[key]:.{decimals}f}" if key in result.stats else "-"


def timing(result, paper_seconds):
    ending = result.stopped_by or (f"optimal ({result.proof})" if result.status == "optimal" else "converged")
    return f"{result.seconds:.2f} ({paper_seconds:g})", f"{paper_seconds / result.seconds:.0f}", ending


def show(name, *cells):
    *figures, ending = cells
    print(
        f"{name:<4}",
        *(f"{cell:>{20 if at == 2 else 14}}" for at, cell in enumerate(figures)),
        "",
        ending,
        flush=True,
    )


if __name__ == "__main__":
    main()
