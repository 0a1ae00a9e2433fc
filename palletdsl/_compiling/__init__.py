"""`palletdsl.compile`: the passes and a lowering, without solving."""
