"""Engine adapters and the built-in algorithms. Private: reach them with `palletdsl.solve`."""
