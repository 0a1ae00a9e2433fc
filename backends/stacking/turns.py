"""Runs methods by turns in one thread. Turns count steps and not seconds, so a seed gives one result."""

from collections.abc import Iterator

from palletdsl._stacking.search import StackingSearch


def take_turns(search: StackingSearch, *methods: tuple[Iterator[None], int]) -> None:
    """Each method is its steps and how many make a turn. Ends when the search is over, or all are done."""
    running = list(methods)
    while running and not search.over:
        running = [method for method in running if advance(search, *method)]


def advance(search: StackingSearch, steps: Iterator[None], count: int) -> bool:
    """Whether there is more to do."""
    return all(not search.over and next(steps, True) is None for _ in range(count))
