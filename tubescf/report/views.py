"""Three-dimensional views with pyvista: in a window, or as pictures for a report."""

import io
import os
import sys
from collections.abc import Sequence
from contextlib import closing
from functools import partial
from typing import Any

import numpy as np

from tubescf.arrays import Floats
from tubescf.errors import AnalysisError, InputError
from tubescf.extraction.scene import Scene
from tubescf.isolation import Child
from tubescf.joint.layout import CHORD
from tubescf.reading.values import suggest
from tubescf.report.camera import VIEW_ANGLE, camera_for
from tubescf.result import Result

NEEDS_OPENGL = (
    "The still pictures need pyvista and OpenGL. On Debian or Ubuntu, `apt-get install libosmesa6 libegl1` provides it "
    "without a display."
)
CONTOUR_TITLE = "Greatest principal stress / nominal stress"
COLOUR_MAP = "YlOrRd"
BANDS = 12
BARE_STEEL = "#dde4ea"
_SECONDS = 120
_WINDOW: dict[str, Any] = {"window_size": [1100, 860], "shape": (2, 1), "row_weights": [7, 1], "border": False}
_BAR = {"position_x": 0.15, "position_y": 0.1, "width": 0.7, "height": 0.7, "fmt": "%.1f", "color": "black"}


def pictures(result: Result, scene: Scene, loads: Sequence[str | None]) -> list[bytes]:
    """A JPEG of each load's stress, or of the mesh for None. Without OpenGL, VTK aborts its process."""
    with closing(Child()) as child:
        return child.call(_SECONDS, _render, result, scene, loads)


def contour(result: Result, scene: Scene, load: str) -> tuple[Floats, float]:
    """The magnitude of stress over nominal stress at the whole joint's points, and the top of its scale."""
    n = result.toes[0].loads.index(load)
    nominal = abs(result.cases[n].nominal_stress(result.modelled, CHORD))
    # The notch at a toe is singular, so the scale ends at the highest hot-spot stress.
    top = max(float(np.abs(toe.hot_spot[n]).max()) for toe in result.toes) / nominal
    return np.abs(scene.stress[n]).ravel() / nominal, top


def choices(result: Result, scene: Scene, load: str | None) -> tuple[list[str | None], int]:
    """The loads that have a contour, then None for the mesh; and which of them to show first."""
    loads: list[str | None] = [*(result.toes[0].loads if len(scene.stress) else ()), None]
    if load in loads:
        return loads, loads.index(load) if load else 0
    if len(scene.stress):
        solved = result.toes[0].loads
        raise InputError(f"load = {load!r} was not solved.{suggest(str(load), solved)} Use: {', '.join(solved)}.")
    raise InputError(f"load = {load!r} has no stresses in this result. Solve it with scene=True, or `run --save`.")


def check_display() -> None:
    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        raise AnalysisError("There is no display to open a window on. `run --report R.html` shows the joint in 3D.")


def view(result: Result, load: str | None) -> None:
    check_display()
    import pyvista

    from tubescf.report.drawings import scene_for

    scene = scene_for(result)
    loads, shown = choices(result, scene, load)
    plotter = pyvista.Plotter(title="tubescf", notebook=False, **_WINDOW)

    def turn(step: int) -> None:
        nonlocal shown
        shown = (shown + step) % len(loads)
        _draw(plotter, result, scene, loads[shown])
        plotter.add_text(f"{loads[shown] or 'Mesh'}    (left and right keys: other loads)", font_size=10, name="title")
        plotter.render()

    for key, step in (("Left", -1), ("Right", 1)):
        plotter.add_key_event(key, partial(turn, step))
    turn(0)
    _aim(plotter, result, loads[shown])
    plotter.show()


def _render(result: Result, scene: Scene, loads: Sequence[str | None]) -> list[bytes]:
    import pyvista
    from PIL import Image

    plotter = pyvista.Plotter(off_screen=True, **_WINDOW)
    images = []
    for load in loads:
        _draw(plotter, result, scene, load)
        _aim(plotter, result, load)
        plotter.render()
        pixels = np.asarray(plotter.screenshot())
        file = io.BytesIO()
        if not np.ptp(pixels):
            raise AnalysisError("The picture is blank.")
        Image.fromarray(pixels if load else pixels[: len(pixels) * 7 // 8]).save(file, "JPEG", quality=88)
        images.append(file.getvalue())
    return images


def _draw(plotter: Any, result: Result, scene: Scene, load: str | None) -> None:
    import pyvista

    points = np.concatenate(scene.points @ scene.reflections)
    starts = np.arange(len(scene.reflections))[:, None, None] * len(scene.points)
    surface = pyvista.PolyData.from_regular_faces(points, np.concatenate(scene.triangles + starts).astype(int))
    plotter.subplot(1, 0)
    for title in list(plotter.scalar_bars.keys()):
        plotter.remove_scalar_bar(title)
    plotter.subplot(0, 0)
    look: dict[str, Any] = {"color": BARE_STEEL}
    if load is not None:
        surface["stress"], top = contour(result, scene, load)
        look = {"scalars": "stress", "cmap": COLOUR_MAP, "clim": (0, top), "n_colors": BANDS, "show_scalar_bar": False}
    shading = {"smooth_shading": True, "split_sharp_edges": True, "feature_angle": 20, "ambient": 0.45, "diffuse": 0.6}
    actor = plotter.add_mesh(surface, name="surface", reset_camera=False, **look, **shading)
    actor.mapper.SetResolveCoincidentTopologyToPolygonOffset()  # or the faces hide parts of their own edges
    actor.mapper.SetRelativeCoincidentTopologyPolygonOffsetParameters(1, -4)
    if load is not None:
        plotter.subplot(1, 0)
        bar = plotter.add_scalar_bar(CONTOUR_TITLE, mapper=actor.mapper, title_font_size=28, label_font_size=28, **_BAR)
        bar.SetVerticalTitleSeparation(9)
        plotter.subplot(0, 0)
    edges = pyvista.PolyData(points, lines=np.insert(np.concatenate(scene.edges + starts), 0, 2, axis=1).ravel())
    opacity = 1 if load is None else 0.2
    plotter.add_mesh(edges, name="edges", color="#333c47", opacity=opacity, line_width=1.2, reset_camera=False)


def _aim(plotter: Any, result: Result, load: str | None) -> None:
    camera = camera_for(result, load)
    plotter.camera_position = [tuple(camera.eye), tuple(camera.focus), tuple(camera.up)]
    plotter.camera.view_angle = VIEW_ANGLE
    plotter.renderer.reset_camera_clipping_range()
