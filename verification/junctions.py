"""Whether the linearised stress converges where no zone fits: in a narrow gap, and where an overlap's welds meet.

It exits with 1 if a value of the default mesh is not that of the fine one.
"""

import sys
from typing import Any

import numpy as np

from tubescf import joint_from_dict
from tubescf.analysis import Request, meshed, solved
from tubescf.meshing.density import PRESETS

MOST_CHANGE = 0.02  # of the SCF, or of the nominal stress if that is more
LOADS = ["axial-1", "ipb-1", "balanced-axial"]
_K: dict[str, Any] = {
    "type": "K",
    "chord": {"section": "CHS 168.3x10"},
    "brace": {"section": "CHS 114.3x8", "angle": 60},
}
JOINTS = {"Gap of 10 mm": _K | {"gap": 10}, "Overlap of 26 %": _K | {"overlap": 0.26}}


def peaks(description: dict[str, Any], mesh: str) -> tuple[int, dict[tuple[str, str], float]]:
    """The unknowns, and by load and side the greatest SCF among the points that have no zone."""
    request = Request(joint_from_dict(description), LOADS)
    model = meshed(request, mesh, PRESETS[mesh])
    result = solved(request, mesh, model, model.allowances)
    found: dict[tuple[str, str], float] = {}
    for toe in result.toes:
        for case, stress in zip(result.cases, toe.hot_spot[:, toe.is_linearised, 0], strict=True):
            scf = np.abs(stress / toe.nominal_stress(result.modelled, case)).max(initial=0)
            found[case.name, toe.side] = max(found.get((case.name, toe.side), 0), scf)
    assert result.mesh is not None and result.mesh.unknowns is not None
    return result.mesh.unknowns, {key: scf for key, scf in found.items() if scf}


def converged(normal: dict[tuple[str, str], float], fine: dict[tuple[str, str], float]) -> bool:
    if not fine or normal.keys() != fine.keys():
        return False
    return all(abs(normal[key] - scf) <= MOST_CHANGE * max(scf, 1) for key, scf in fine.items())


def main() -> int:
    agreed = True
    print(f"| Joint | Load | Side | {' | '.join(PRESETS)} |\n" + "|---" * (3 + len(PRESETS)) + "|")
    for label, description in JOINTS.items():
        unknowns, values = zip(*(peaks(description, mesh) for mesh in PRESETS), strict=True)
        print(f"| {label} | | Unknowns | {' | '.join(f'{count:,}' for count in unknowns)} |")
        for key in sorted(values[0]):
            print(f"| | {' | '.join(key)} | {' | '.join(f'{own[key]:.2f}' for own in values)} |", flush=True)
        by_mesh = dict(zip(PRESETS, values, strict=True))
        agreed &= converged(by_mesh["normal"], by_mesh["fine"])
    return int(not agreed)


if __name__ == "__main__":
    sys.exit(main())
