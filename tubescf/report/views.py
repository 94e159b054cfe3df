"""Three-dimensional views with pyvista: in a window, or as pictures for a report."""

import io
import os
import sys
from collections.abc import Sequence
from contextlib import closing
from functools import partial
from typing import Any

import numpy as np

from tubescf.errors import AnalysisError, InputError
from tubescf.extraction.scene import Scene
from tubescf.isolation import Child
from tubescf.joint.loads import load_cases
from tubescf.result import Result

NEEDS_OPENGL = (
    "The 3D views need pyvista and OpenGL. On Debian or Ubuntu, `apt-get install libosmesa6 libegl1` provides it "
    "without a display."
)
_SECONDS = 120
_WINDOW: dict[str, Any] = {"window_size": [1100, 860], "shape": (2, 1), "row_weights": [7, 1], "border": False}
_BAR = {"position_x": 0.15, "position_y": 0.1, "width": 0.7, "height": 0.7, "fmt": "%.1f", "color": "black"}


def pictures(result: Result, scene: Scene, loads: Sequence[str | None]) -> list[bytes]:
    """A JPEG of each load's stress, or of the mesh for None. Without OpenGL, VTK aborts its process."""
    with closing(Child()) as child:
        return child.call(_SECONDS, _render, result, scene, loads)


def check_display() -> None:
    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        raise AnalysisError("There is no display to open a window on. Use `run --report R.html` for pictures.")


def view(result: Result, load: str | None) -> None:
    check_display()
    import pyvista

    from tubescf.report.drawings import scene_for

    scene = scene_for(result)
    loads: list[str | None] = [*(result.toes[0].loads if len(scene.stress) else ()), None]
    if load not in loads:
        raise InputError(f"load = {load!r} has no stresses in this result. Solve it with scene=True, or `run --save`.")
    plotter, shown = pyvista.Plotter(title="tubescf", **_WINDOW), loads.index(load) if load else 0

    def turn(step: int) -> None:
        nonlocal shown
        shown = (shown + step) % len(loads)
        _draw(plotter, result, scene, loads[shown])
        plotter.add_text(f"{loads[shown] or 'Mesh'}    (left and right keys: other loads)", font_size=10, name="title")
        plotter.render()

    for key, step in (("Left", -1), ("Right", 1)):
        plotter.add_key_event(key, partial(turn, step))
    turn(0)
    _aim(plotter, result)
    plotter.show()


def _render(result: Result, scene: Scene, loads: Sequence[str | None]) -> list[bytes]:
    import pyvista
    from PIL import Image

    plotter, images = pyvista.Plotter(off_screen=True, **_WINDOW), []
    for load in loads:
        _draw(plotter, result, scene, load)
        _aim(plotter, result)
        plotter.render()
        pixels, file = np.asarray(plotter.screenshot()), io.BytesIO()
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
    look: dict[str, Any] = {"color": "#dde4ea"}
    if load is not None:
        (case,) = load_cases(result.joint, [load])
        nominal = abs(case.nominal_stress(result.joint, 0))
        n = result.toes[0].loads.index(load)
        # The notch at a toe is singular, so the scale ends at the highest hot-spot stress.
        top = max(float(np.abs(toe.hot_spot[n]).max()) for toe in result.toes) / nominal
        surface["stress"] = np.abs(scene.stress[n]).ravel() / nominal
        look = {"scalars": "stress", "cmap": "YlOrRd", "clim": (0, top), "n_colors": 12, "show_scalar_bar": False}
    shading = {"smooth_shading": True, "split_sharp_edges": True, "feature_angle": 20, "ambient": 0.45, "diffuse": 0.6}
    actor = plotter.add_mesh(surface, name="surface", reset_camera=False, **look, **shading)
    actor.mapper.SetResolveCoincidentTopologyToPolygonOffset()  # or the faces hide parts of their own edges
    actor.mapper.SetRelativeCoincidentTopologyPolygonOffsetParameters(1, -4)
    if load is not None:
        plotter.subplot(1, 0)
        title = "Greatest principal stress / nominal stress"
        bar = plotter.add_scalar_bar(title, mapper=actor.mapper, title_font_size=28, label_font_size=28, **_BAR)
        bar.SetVerticalTitleSeparation(9)
        plotter.subplot(0, 0)
    edges = pyvista.PolyData(points, lines=np.insert(np.concatenate(scene.edges + starts), 0, 2, axis=1).ravel())
    opacity = 1 if load is None else 0.2
    plotter.add_mesh(edges, name="edges", color="#333c47", opacity=opacity, line_width=1.2, reset_camera=False)


def _aim(plotter: Any, result: Result) -> None:
    """From -y, so that x runs to the right. The second plane of a KK joint is seen only from +y."""
    layout, chord = result.joint.layout, result.joint.chord.section
    ends = [b.x + side * b.contact / 2 for b in layout.braces if b.azimuth != 180 for side in (-1, 1)]
    size, focus = max(1.3 * np.ptp(ends), 1.8 * chord.width), np.array([np.mean(ends), 0, 0.3 * chord.height])
    along, across = (
        0.8 if layout.near_end or not layout.groups[0].gaps else 0.3,
        1.25 if result.joint.type == "KK" else -1.25,
    )
    direction = np.array([along, across, 0.85])
    plotter.camera_position = [
        tuple(focus + 1.9 * size * direction / np.linalg.norm(direction)),
        tuple(focus),
        (0, 0, 1),
    ]
    plotter.renderer.reset_camera_clipping_range()
