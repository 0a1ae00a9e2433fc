"""Solves a whole load, with any layer algorithm underneath."""
