"""The names of the meshers, for code that must not load NumPy."""

AUTO = "auto"
SWEEP = "sweep"
SOLID = "solid"
MESHERS = (AUTO, SWEEP, SOLID)
