"""A checked result, its JSON form, and the way back from a saved one."""
