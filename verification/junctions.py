"""Whether the linearised stress converges where no zone fits: in a narrow gap, and where an overlap's welds meet."""

from typing import Any

import numpy as np

from tubescf import joint_from_dict
from tubescf.analysis import Request, meshed, solved
from tubescf.meshing.density import PRESETS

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
    assert not model.slide, "every mesh must have the same joint"
    result = solved(request, mesh, model, model.allowances)
    found: dict[tuple[str, str], float] = {}
    for toe in result.toes:
        for case, stress in zip(result.cases, toe.hot_spot[:, toe.is_linearised, 0], strict=True):
            scf = np.abs(stress / toe.nominal_stress(result.modelled, case)).max(initial=0)
            found[case.name, toe.side] = max(found.get((case.name, toe.side), 0), scf)
    assert result.mesh is not None and result.mesh.unknowns is not None
    return result.mesh.unknowns, {key: scf for key, scf in found.items() if scf}


def main() -> None:
    print(f"| Joint | Load | Side | {' | '.join(PRESETS)} |\n" + "|---" * (3 + len(PRESETS)) + "|")
    for label, description in JOINTS.items():
        unknowns, values = zip(*(peaks(description, mesh) for mesh in PRESETS), strict=True)
        print(f"| {label} | | Unknowns | {' | '.join(f'{count:,}' for count in unknowns)} |")
        for key in sorted(values[0]):
            print(f"| | {' | '.join(key)} | {' | '.join(f'{own[key]:.2f}' for own in values)} |", flush=True)


if __name__ == "__main__":
    main()
