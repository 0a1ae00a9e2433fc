"""Models that no algorithm settles at once, from small to the largest that the limits allow."""

import random
from pathlib import Path

from palletdsl._ir.limits import ITEMS

_LARGE = "pallet 1600 x 1230; box 37 x 21"
_LARGEST = "pallet 1000003 x 800011; box 3571 x 2293"
_ZONES = "".join(f"; keepout 3 x 2 at ({index * 389 % 1590}, {index * 631 % 1220})" for index in range(500))
_WIDE_APART = "".join(f"; keepout 9 x 9 at ({n * 1999}, {n * 631 % 800 * 1000})" for n in range(500))
_TIPPED = "{ upright = any }; stack interlocked; require load_height <= 100"
_INTERLOCKED = "; stack interlocked; require layers <= 5; require support >= 70%"

LAYERS = {
    "small": "pallet 74 x 46; box 7 x 5",
    "medium": "pallet 300 x 200; box 21 x 11",
    "large": _LARGE,
    "largest": _LARGEST,
    "most variables": "pallet 603 x 409; box 7 x 5",
    "thin": "pallet 250003 x 26; box 11 x 7",
    "keep-outs": _LARGE + _ZONES,
    "largest load": f"{_LARGEST} x 2000{_INTERLOCKED}",
}
# What these add is the same under every algorithm that takes them.
LAYERS_FOR_AUTO = {
    "conditions": "pallet 300 x 200; box 21 x 11; require lengthwise == 2 * crosswise",
    "largest zones": _LARGEST + _WIDE_APART,
    "small load": f"pallet 74 x 46; box 7 x 5 x 4{_INTERLOCKED}",
    "medium load": f"pallet 300 x 200; box 21 x 11 x 13 {_TIPPED}",
    "large load": f"{_LARGE} x 20{_INTERLOCKED}",
    "tall load": "pallet 22 x 16; box 5 x 3 x 1; stack interlocked; require layers <= 43000",
}


def write_items(folder: Path) -> dict[str, Path]:
    """Tables of items that nearly all differ, and one of few lengths."""
    chance = random.Random(0)
    tables = {}
    for name, count in {
        "small": 60,
        "medium": 250,
        "large": 2_500,
        "largest": ITEMS,
        "few lengths": 400,
    }.items():
        lengths = range(300, 1200, 60 if name == "few lengths" else 1)
        rows = (
            f"{chance.choice(lengths)},{chance.randint(200, 800)},{chance.randint(10, 90)}\n"
            for _ in range(count)
        )
        tables[name] = folder / f"{name}.csv"
        tables[name].write_text("length,width,height\n" + "".join(rows))
    return tables


def hard_models(family: str, algorithm: str, tables: dict[str, Path]) -> dict[str, str]:
    if family == "layer":
        return LAYERS | LAYERS_FOR_AUTO if algorithm == "auto" else LAYERS
    stable = "rule stable: above.length <= below.length and above.width <= below.width"
    start = {name: f'items from "{path}"; {stable}; minimize pallets' for name, path in tables.items()}
    models = {name: f"{text}; require layers <= 12" for name, text in start.items()}
    if algorithm != "enum":
        own = "; require load_height <= 500; rule near: below.length - above.length <= 300"
        models |= {f"{name} rules": start[name] + own for name in ("medium", "large", "largest")}
    return models


def to_interrupt(family: str, algorithm: str) -> str:
    """The name of a model that the algorithm takes, and works long on."""
    if family == "stacking":
        return {"enum": "few lengths", "cp": "medium"}.get(algorithm, "large rules")
    return {"skyline": "most variables", "lagclus": "small", "colgen": "small", "cp": "medium"}.get(
        algorithm, "large"
    )
