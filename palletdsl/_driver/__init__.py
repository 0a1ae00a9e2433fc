"""Runs the passes, an algorithm and the checker, within one budget."""
