"""What a user should know before trusting a comparison."""

from collections.abc import Iterator, Sequence
from statistics import median

from tubescf.analysis import LARGE_ERROR
from tubescf.joint.loads import ACTIONS, MOMENTS, unit_stress
from tubescf.laboratory.comparison import Comparison, Reading
from tubescf.laboratory.gauge import MICRO

_PLAUSIBLE = 3.0  # a median ratio beyond this factor is a slip of units, and no fault of the model
_NOTABLE_STRAIN = 0.5  # of a load step's greatest: the error of a smaller strain is set against this
_NOTABLE_FORCE = 0.05  # of the listed force's nominal stress
_NOTABLE_BIAS = 0.02
_MOST_NAMES = 5


def doubts(found: Comparison) -> Iterator[str]:
    yield from _of_ratios(found)
    yield from _of_forces(found)
    material = found.result.joint.material
    yielding = MICRO * material.yield_strength / material.youngs_modulus
    if beyond := [row for row in found.gauges if max(abs(row.strain), abs(row.measured or 0)) > yielding]:
        yield f"The strain passes that of yield, {yielding:.0f} microstrain, at {_names(beyond)}. The model is elastic."
    greatest: dict[tuple[str, float], float] = {}
    for row in found.gauges:
        greatest[row.load, row.force] = max(abs(row.strain), greatest.get((row.load, row.force), 0))
    rough = [
        row
        for row in found.gauges
        if row.error > LARGE_ERROR * max(abs(row.strain), _NOTABLE_STRAIN * greatest[row.load, row.force])
    ]
    if rough:
        yield f"The mesh error is over {LARGE_ERROR:.0%} at {_names(rough)}. Use a finer --mesh."


def _of_ratios(found: Comparison) -> Iterator[str]:
    for agreement in found.by_load:
        middle = median(row.ratio or 0 for row in found.gauges if row.counted and row.load == agreement.load)
        if middle < 0:
            yield (
                f"Under {agreement.load}, most readings have the opposite sign to FE's. Tension is positive, and a "
                "positive moment stretches the side at 0 degrees (ipb) or 90 degrees (opb)."
            )
        elif not 1 / _PLAUSIBLE < middle < _PLAUSIBLE:
            yield (
                f"Under {agreement.load}, the readings are about {middle:.2g} times FE's. Check their unit, which was "
                "taken as microstrain unless stated, and that of the force."
            )


def _of_forces(found: Comparison) -> Iterator[str]:
    joint = found.result.modelled
    cases = {case.name: case for case in found.result.cases}
    for row in found.brace_forces:
        case = cases[row.load]
        if row.action not in ACTIONS or case.action not in ACTIONS or not row.force:
            continue
        unit = "kNm" if row.action in MOMENTS else "kN"
        where = f"Brace {row.brace}, {row.load} = {row.force:g}"
        nominal = abs(row.force * case.nominal_stress(joint, row.brace))
        per_unit = unit_stress(joint.layout.brace(row.brace).section, row.action)
        if abs(row.measured - row.fe) * per_unit > _NOTABLE_FORCE * nominal and not found.applied:
            yield (
                f"{where}: its gauges show {row.action} = {row.measured:.3g} {unit}, where the model has "
                f"{row.fe:.3g}. --applied loads the model with what they show."
            )
        listed = row.force * case.amounts.get(row.brace, 0.0)
        if row.action == case.action and listed and abs(row.fe / listed - 1) > _NOTABLE_BIAS:
            yield (
                f"{where}: even FE's strains give {row.fe:.3g} {unit} at these gauges, in place of {listed:.3g}. "
                "Compare the measured force with that, or use more gauges round the brace, further from the weld."
            )


def _names(rows: Sequence[Reading]) -> str:
    names = list(dict.fromkeys(row.name for row in rows))
    more = f" and {len(names) - _MOST_NAMES} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(names[:_MOST_NAMES]) + more
