"""Adds a rule that the language lacks: a box in each corner of the deck, to carry the edge boards."""

import cpmpy

import palletdsl

model = palletdsl.parse("pallet 1100 x 800 mm; box 300 x 200 mm")
program = palletdsl.compile(model, to="beasley", options={"positions": "all"})

constraints = program.to_cpmpy()
for x in (0, 1100):
    for y in (0, 800):
        constraints += cpmpy.any(
            program.variables[name]
            for name, box in program.boxes.items()
            if x in (box.x, box.x + box.dx) and y in (box.y, box.y + box.dy)
        )

if not constraints.solve(time_limit=30):
    raise SystemExit("No layer has a box in each corner.")
result = program.decode()
print(result)
