"""Drawings of a joint's shape: a dimensioned sketch, and cuts through its mesh."""

from tubescf.report.drawings.cuts import draw_cut, scene_for, weld_cuts
from tubescf.report.drawings.sketch import sketch

__all__ = ["draw_cut", "scene_for", "sketch", "weld_cuts"]
