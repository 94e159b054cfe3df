"""The rows of a dataset that belong together: one kind of joint, load, brace, side and position."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from tubescf.joint.description import GENERAL
from tubescf.joint.layout import CHORD
from tubescf.joint.notch_scf import NOTCH
from tubescf.joint.scf import GIRTH, ROOT
from tubescf.reading.text import plain

NEGLIGIBLE = 1e-6  # an SCF that is nil by symmetry comes out below this


def on_toes(frame: pd.DataFrame) -> pd.DataFrame:
    """Without the rows of roots, girth welds and notches."""
    return frame[~frame["side"].astype(str).str.startswith((ROOT, GIRTH, NOTCH))] if "side" in frame else frame


def is_loaded(frame: pd.DataFrame) -> pd.Series:
    """Whether each row's load acts on its brace, or on the chord under it. Earlier datasets tell by the name."""
    if "loaded" in frame:
        return frame["loaded"].astype(bool)
    named = frame["load"].str.extract(r"(\d+)$")[0].astype(float)
    return named.isna() | (named == frame["brace"])


def at_first_loaded_brace(frame: pd.DataFrame) -> pd.DataFrame:
    """And at the chord's own girth welds."""
    if not {"load", "brace"} <= set(frame):
        return frame
    if not {"name", "loaded"} <= set(frame):
        return frame[frame["brace"] == frame["load"].str.extract(r"(\d+)$")[0].fillna("1").astype(int)]
    loaded = frame["brace"].where(is_loaded(frame) & (frame["brace"] != CHORD))
    first = loaded.groupby([frame["name"], frame["load"]]).transform("min")
    return frame[(frame["brace"] == first) | (frame["brace"] == CHORD)]


def joint_kinds(frame: pd.DataFrame) -> pd.Series:
    """Such as "CHS K overlap". A brace of a general joint goes by the group that it stands in."""
    kinds = frame["shape"] + " " + frame["type"].replace({"T": "T/Y", "Y": "T/Y"})
    if "kind" in frame:
        kinds = kinds.mask((frame["type"] == GENERAL) & frame["kind"].notna(), kinds + " " + frame["kind"].fillna(""))
    return kinds.mask(frame["overlap"] > 0, kinds + " overlap") if "overlap" in frame else kinds


def places(frame: pd.DataFrame) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    if {"type", "shape"} <= set(frame):
        frame = frame.assign(joint=joint_kinds(frame))
    keys = [key for key in ("joint", "load", "brace", "side") if key in frame]
    for values, rows in frame.groupby(keys, sort=False) if keys else [((), frame)]:
        plain_values = (value.item() if isinstance(value, np.generic) else value for value in values)
        yield dict(zip(keys, plain_values, strict=True)), rows


def at_position(rows: pd.DataFrame, position: str) -> pd.DataFrame:
    """For each case, the row with the SCF of greatest magnitude at the position."""
    if "position" in rows:
        rows = rows[rows["position"].str.lower().str.fullmatch(re.escape(plain(position)) + "(-.*)?")]
        if "name" in rows:
            rows = rows.loc[rows["value"].abs().groupby(rows["name"], sort=False).idxmax()]
    return rows[rows["value"].abs() > NEGLIGIBLE]
