"""The quickest way to a proven layer."""

from palletdsl._driver.search import LayerSearch

from . import blocks


def solve(search: LayerSearch, _options: object = None) -> None:
    blocks.solve(search)
