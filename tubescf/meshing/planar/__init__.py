"""Tiling a flat chart with curved quads and triangles."""
