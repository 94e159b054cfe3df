"""Our own end-distance factor for RHS X joints, fitted to FE results. docs/findings.md has the data and scatter."""

from math import exp

from tubescf.joint.ratios import Ratios

COEFFICIENTS = {
    "A": (0.1935, 5.051, -1.368, -0.162, 0.1345),
    "B": (0.3221, 5.193, -0.7304, -0.168, -0.1468),
    "C": (0.1219, 4.385, -0.417, -0.9024, -0.5079),
    "D": (-0.2806, 5.392, -1.219, -0.1733, 0.3849),
    "E": (-0.2383, 4.595, -1.276, -0.1569, 0.5898),
}


def psi(line: str, p: Ratios, end_ratio: float) -> float:
    """The mean factor on a line's SCF, on the side of the brace where that SCF is greater."""
    a, b, c, d, f = COEFFICIENTS[line]
    return 1 + a * exp(-b * end_ratio) * p.beta**c * (p.gamma / 10) ** d * p.tau**f
