"""One model solved for many rows: of a table, of sweeps, or of both."""
