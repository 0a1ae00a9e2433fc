"""Algorithms that stack items on pallets. Each is `solve(search, options)` on a `StackingSearch`."""
