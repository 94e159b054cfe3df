"""Every published formula that applies to a joint, and its comparison with FE values."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from os import PathLike

from tubescf.joint.files import as_joint
from tubescf.joint.loads import load_cases
from tubescf.joint.model import Joint
from tubescf.joint.scf import Scf
from tubescf.joint.sections import CHS, RHS
from tubescf.validation.chs_rows import chs_rows
from tubescf.validation.rhs_rows import rhs_rows
from tubescf.validation.rows import FormulaValue

SOURCES = {
    "efthymiou": "Efthymiou",
    "den": "DEn",
    "den-mean": "DEn mean",
    "cidect": "CIDECT",
    "daneshvar": "CIDECT x psi",
    "tubescf-psi": "CIDECT x our psi",
}


def formulae(joint: Joint | str | PathLike[str], loads: Iterable[str] | None = None) -> list[FormulaValue]:
    """The formula SCFs of a joint, for all of its load cases or the named ones. Out-of-range values are kept."""
    joint = as_joint(joint)
    layout, cases = joint.layout, load_cases(joint, loads)
    shapes = {type(joint.chord.section), *(type(brace.section) for brace in joint.braces)}
    if joint.type == "KK" or shapes not in ({CHS}, {RHS}):
        return []
    rows_of = chs_rows if shapes == {CHS} else rhs_rows
    rows = [row for brace in layout.braces for row in rows_of(joint, layout, brace)]
    return [row for case in cases for row in rows if row.load == case.name]


def compare(rows: Sequence[FormulaValue], scfs: Sequence[Scf]) -> list[FormulaValue]:
    """Set beside each formula the largest FE value at its position. Formulae give magnitudes only."""
    compared = []
    for row in rows:
        matches = [scf.value for scf in scfs if is_at(row, scf)]
        fe = max(matches, key=lambda value: (round(abs(value), 6), value), default=None)
        compared.append(replace(row, fe=fe, ratio=abs(fe) / row.value if fe is not None and row.value > 0 else None))
    return compared


def is_at(row: FormulaValue, scf: Scf) -> bool:
    """A formula's `crown` stands for both the crown toe and the crown heel."""
    return (row.load, row.brace, row.side, row.position) == (scf.load, scf.brace, scf.side, scf.position.split("-")[0])
