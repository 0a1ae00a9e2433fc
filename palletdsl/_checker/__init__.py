"""The independent check of every answer: exact, in the user's dimensions, and apart from the solvers."""
