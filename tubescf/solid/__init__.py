"""The solid mesher: tubes and welds as OpenCASCADE solids, filled by gmsh with curved tetrahedra."""
