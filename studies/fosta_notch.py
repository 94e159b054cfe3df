"""The test series of FOSTA P1163 by notch stress, over gaps and welds that its article does not give.

It writes results/fosta-notch.csv, and takes up where it stopped.
"""

from collections.abc import Iterator
from itertools import product
from typing import Any

import pandas as pd

from studies.compact import RESULTS
from tubescf import CHS, Brace, Chord, Joint, Weld, analyse

STORED = RESULTS / "fosta-notch.csv"
_ANGLE = 60
_GAPS = (50, 90)
_THROATS = (9, 12)
_BUTT_LEGS = (8, 15)  # on the chord. The usual butt weld has 3.1 mm
_PENETRATION: dict[str, Any] = {"lack_of_penetration": 6, "flaw_at": "crown-toe", "flaw_arc": 120}
_SERIES: dict[str, dict[str, Any]] = {
    "100, 200": {},
    "101": {"root_opening": 3},
    "102": {"root_opening": 6},
    "103": _PENETRATION,
    "201": {"profile": "fillet"},
}


def cases() -> Iterator[tuple[dict[str, Any], Joint, str]]:
    def small(gap: float, weld: Weld) -> Joint:
        return Joint("K", Chord(CHS(177.8, 20)), [Brace(CHS(88.9, 12.5), _ANGLE)], gap=gap, weld=weld)

    for (series, keys), throat, gap in product(_SERIES.items(), _THROATS, _GAPS):
        weld = Weld(**{"profile": "butt-fillet", "throat": throat} | keys)
        yield {"series": series, "weld": f"Throat {throat}", "gap": gap}, small(gap, weld), "balanced-axial"
    for series, leg in product(("100, 200", "103"), _BUTT_LEGS):
        weld = Weld("custom", leg, 15, **_SERIES[series])
        yield {"series": series, "weld": f"Butt, leg {leg}", "gap": _GAPS[0]}, small(_GAPS[0], weld), "balanced-axial"
    large = Joint("K", Chord(CHS(660, 60)), [Brace(CHS(406.4, 12.5), _ANGLE)], gap=90, weld=Weld("butt-fillet"))
    yield {"series": "300", "weld": "Throat 13.8", "gap": 90}, large, "chord-ipb"


def main() -> None:
    rows = pd.read_csv(STORED, dtype={"series": str}).to_dict("records") if STORED.exists() else []
    for label, joint, load in cases():
        if any(label.items() <= row.items() for row in rows):
            continue
        for peak in analyse(joint, [load], notch=True).notch:
            if (peak.brace, peak.position) == (1, "max"):
                rows.append(label | {key: getattr(peak, key) for key in ("site", "angle", "value")})
        pd.DataFrame(rows).to_csv(STORED, index=False, float_format="%.4g")


if __name__ == "__main__":
    main()
