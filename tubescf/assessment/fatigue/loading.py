"""The [[load]] tables of a joint file."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tubescf.arrays import Floats
from tubescf.assessment.fatigue.curves import REFERENCE_CYCLES
from tubescf.assessment.fatigue.load_files import History, read_spectrum
from tubescf.assessment.fatigue.members import nameable_loads
from tubescf.assessment.fatigue.settings import Settings
from tubescf.errors import InputError
from tubescf.joint.model import Joint
from tubescf.reading.toml_files import known_keys
from tubescf.reading.values import number, within


@dataclass(frozen=True)
class Block:
    """Ranges in kN and kNm that rise and fall together. Opposite signs are in antiphase."""

    ranges: dict[str, float]
    cycles: float


@dataclass(frozen=True)
class Loading:
    blocks: list[Block]
    histories: list[History]

    @property
    def names(self) -> list[str]:
        ranged = [name for block in self.blocks for name, amount in block.ranges.items() if amount]
        return list(dict.fromkeys(ranged + [name for history in self.histories for name in history.loads]))

    @property
    def amounts(self) -> Floats:
        """(blocks, names)"""
        names = self.names
        return np.reshape([[block.ranges.get(name, 0.0) for name in names] for block in self.blocks], (-1, len(names)))


def read_loading(joint: Joint, tables: object, folder: Path, settings: Settings) -> Loading:
    """Files are looked for in `folder`."""
    entries = tables if isinstance(tables, Sequence) and not isinstance(tables, str) else [tables]
    if not tables:
        raise InputError("load is missing. Add a [[load]] table of ranges, such as axial-1 = 200 and cycles = 2e6.")
    names, loading = list(nameable_loads(joint)), Loading([], [])
    for entry in entries:
        values = known_keys("load", entry, [*names, "name", "cycles", "spectrum", "history", "repeat", "encoding"])
        kind = next((key for key in ("history", "spectrum") if key in values), None)
        allowed = ["name", kind, "repeat", "encoding"] if kind else [*names, "name", "cycles"]
        for key in (key for key in values if key not in allowed):
            mend = f"Put it in a [[load]] apart from the {kind}" if kind else "It needs a history or a spectrum"
            raise InputError(f"load.{key} = {values[key]!r} would be ignored. {mend}.")
        if kind:
            path, repeat = folder / str(values[kind]), within("load.repeat", values.get("repeat", 1), 1, 1e15, "")
            if kind == "history":
                loading.histories.append(History.open(path, names, repeat, values.get("encoding")))
            else:
                blocks = read_spectrum(path, names, values.get("encoding"))
                loading.blocks.extend(Block(ranges, cycles * repeat) for ranges, cycles in blocks)
        elif "cycles" in values or len(entries) == 1:
            ranges = {name: number(f"load.{name}", values[name]) for name in names if name in values}
            loading.blocks.append(
                Block(ranges, within("load.cycles", values.get("cycles", REFERENCE_CYCLES), 0.5, 1e15, ""))
            )
        else:
            raise InputError("load.cycles is missing, and a spectrum of several blocks needs it in each. Add it.")
    if not loading.names:
        raise InputError(f"load: no range is given. Add one in kN or kNm, such as {names[0]} = 200.")
    if settings.equivalence and (loading.histories or [b.cycles for b in loading.blocks] != [REFERENCE_CYCLES]):
        raise InputError("fatigue.lambda stands for the whole spectrum. Give one [[load]] of 2e6 cycles, or remove it.")
    return loading
