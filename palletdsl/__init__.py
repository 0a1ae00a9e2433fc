"""A small language, a compiler and solvers for pallet loading."""
