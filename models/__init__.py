"""Lowerings from a problem to a formulation. Private: reach them with `palletdsl.compile`."""
