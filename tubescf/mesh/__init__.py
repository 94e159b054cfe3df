"""Curved cells of any order, and the meshes made of them."""
