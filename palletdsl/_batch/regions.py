"""The regions of equal value in a chart's grid: their borders, and where their labels fit."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

NO_VALUE = -1
_LABEL_HEIGHT = 9  # pixels, as are all lengths here
_REPEAT_DISTANCE = 180


class Regions(NamedTuple):
    values: NDArray[np.float64]  # the top row first
    dx: float
    dy: float

    def borders(self) -> str:
        """An SVG path between all neighbours that differ."""
        dx, dy = self.dx, self.dy
        beside, below = (np.argwhere(np.diff(self.values, axis=axis)) for axis in (1, 0))
        upright = (f"M{(column + 1) * dx:.2f} {row * dy:.2f}v{dy:.2f}" for row, column in beside)
        level = (f"M{column * dx:.2f} {(row + 1) * dy:.2f}h{dx:.2f}" for row, column in below)
        return "".join((*upright, *level))

    def label_cells(self, width: float) -> list[tuple[int, int]]:
        """Every cell if there is room. Otherwise cells deep inside their region, well apart."""
        values = self.values
        if self.dx >= width + 10 and self.dy >= _LABEL_HEIGHT + 5:
            return [(row, column) for row, column in np.argwhere(values != NO_VALUE).tolist()]
        depth = self._depths(width)
        free, cells = depth > 0, []
        rows, columns = np.indices(values.shape)
        for row, column in sorted(np.argwhere(free).tolist(), key=lambda cell: -depth[cell[0], cell[1]]):
            if free[row, column]:
                cells.append((row, column))
                apart_x, apart_y = abs(columns - column) * self.dx, abs(rows - row) * self.dy
                free &= (apart_x >= width + 5) | (apart_y >= _LABEL_HEIGHT + 4)
                free &= (values != values[row, column]) | (np.hypot(apart_x, apart_y) > _REPEAT_DISTANCE)
        return cells

    def _depths(self, width: float) -> NDArray[np.int64]:
        """0 where a label would stick out of its region, and otherwise more the further its edge is."""
        inside = self.values != NO_VALUE
        for axis, room in ((1, width / self.dx), (0, _LABEL_HEIGHT / self.dy)):
            for _ in range(math.ceil((room - 1) / 2)):
                inside = self._shrunk(inside, axis)
        depth = np.zeros(inside.shape, np.int64)
        while inside.any():
            depth += inside
            inside = self._shrunk(self._shrunk(inside, 0), 1)
        return depth

    def _shrunk(self, inside: NDArray[np.bool_], axis: int) -> NDArray[np.bool_]:
        kept = inside.copy()
        for shift in (1, -1):
            kept &= np.roll(inside, shift, axis) & (np.roll(self.values, shift, axis) == self.values)
        np.moveaxis(kept, axis, 0)[[0, -1]] = False
        return kept
