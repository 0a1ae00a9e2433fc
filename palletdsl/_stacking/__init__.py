"""The passes for stacking: from items, rules and limits to kinds, a relation and whole numbers."""
