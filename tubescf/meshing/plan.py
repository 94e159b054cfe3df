"""The lines that a joint's mesh is built on: stations around each brace, and rows up it."""

import numpy as np

from tubescf.arrays import Floats
from tubescf.geometry.solid import Geometry
from tubescf.geometry.welded import WeldedBrace
from tubescf.meshing import stations as spacing
from tubescf.meshing.density import Density
from tubescf.meshing.planar.tiling import Tangled

_CLEARANCES = (0.35, 0.5, 0.28, 0.6, 0.42, 0.75)  # around a structured cell, as shares of its width


class Plan:
    def __init__(self, geometry: Geometry, density: Density) -> None:
        self.geometry, self.density, self.clearance = geometry, density, _CLEARANCES[0]
        braces = geometry.meshed
        self.crossings = {
            b: {w: spacing.crossings(b, w, geometry.span(b)) for w in spacing.hard_lines(b)} for b in braces
        }
        junctions = [
            (*point, density.around / (46 if w == 1 else 23) * max(b.t, b.tube.outline.quarter / 40))
            for b in braces
            for w, u in self.crossings[b].items()
            for point in b.base(u, w)[0]
        ]
        # Rows of x, y, z and the triangle size wanted there.
        self.junctions, self.folds = np.reshape(junctions, (-1, 4)), np.empty((0, 4))
        self.crossed: dict[WeldedBrace, tuple[Floats, ...]] = {
            host: spacing.crossed_toes(host, guest, self.crossings[guest]) for guest in braces for host in guest.hosts
        }
        self._rows = {b: self._rows_up(b) for b in braces}
        self.stations = {
            b: spacing.stations(geometry, b, density, self.crossed.get(b, [np.empty(0)])[0], junctions) for b in braces
        }

    def refine(self, tangle: Tangled, attempt: int) -> None:
        """Smaller cells where the mesh folded, and another clearance, so that other cells are chosen too."""
        self.clearance = _CLEARANCES[attempt % len(_CLEARANCES)]
        self.folds = np.vstack([self.folds, np.column_stack([tangle.points, 0.45 * tangle.sizes])])
        for brace, u in self.stations.items():
            self.stations[brace] = spacing.halved_near(brace, u, tangle.points, tangle.sizes)

    def cell_count(self) -> int:
        """A low estimate of the number of solid cells, made before any of them exists."""
        box, density = self.geometry.chord_box, self.density
        widest = self.geometry.chord.outline.quarter * density.far / 90
        count = np.ptp(box, axis=0).prod() / (10 * widest**2) * (len(density.chord_layers) - 1)
        for brace, u in self.stations.items():
            count += (len(u) - 1) * self.levels(brace, u[:1]).size * (len(self.layers(brace)) - 1)
        return int(count)

    def layers(self, brace: WeldedBrace) -> Floats:
        return np.array(self.density.fillet_layers if brace.has_fillet else self.density.brace_layers)

    def levels(self, brace: WeldedBrace, u: Floats) -> Floats:
        """Chart heights (..., levels) of the element rows of a brace, from the host to its far end."""
        toe = brace.brace_toe(u)[..., None]
        rows = self._rows[brace]
        shortest = rows[-1]
        wall = toe + rows + (brace.placed.length - toe - shortest) * (rows / shortest) ** 2
        weld = toe - brace.face_length(u)[..., None] * (1 - np.array(self.density.weld_rows))
        return np.concatenate([weld, wall], -1)

    def _rows_up(self, brace: WeldedBrace) -> Floats:
        """Distances of a brace's rows from its toe. They stay short as far as another brace reaches."""
        shortest = brace.placed.length - brace.brace_toe(brace.samples).max()
        unit, reach = brace.tube.outline.quarter * self.density.far / 45, -np.inf
        for guest in self.geometry.guests(brace):
            toe, region = guest.base(guest.samples[::8], 1.0)
            u, s, _ = brace.tube.locate(toe[region == brace.number])
            reach = (s - brace.brace_toe(u)).max(initial=reach)
        rows = spacing.row_distances(
            self.density,
            brace.t,
            lambda d: 0.7 * unit if d < reach + 3 * brace.t + 0.35 * unit else 3 * unit,
            shortest,
            brace.number,
        )
        return np.append(rows[:-1][rows[:-1] + 0.4 * np.diff(rows) < shortest], shortest)[1:]
