"""Formulae fitted to a dataset, one for each kind of joint, load and side."""

import re
from collections.abc import Iterable, Iterator, Mapping
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from tubescf.errors import InputError
from tubescf.reading.values import plain, suggest, whole_number, within
from tubescf.study.dataset import Dataset, read_dataset
from tubescf.study.expressions import Expression
from tubescf.study.flat import CONDITIONS
from tubescf.study.forms import FORMS, VARIABLES, written_out
from tubescf.study.regression import Fit, Published, regress
from tubescf.validation.formulae import SOURCES
from tubescf.validation.rhs_rows import PSI_WARNING

_COEFFICIENT = re.compile(r"[a-z]\d*")
_NEGLIGIBLE = 1e-6


def fit(
    data: Dataset | pd.DataFrame | str | PathLike[str],
    form: str = "power",
    *,
    load: str | None = None,
    side: str | None = None,
    position: str = "max",
    brace: int | None = None,
    variables: Iterable[str] | None = None,
    where: str | None = None,
    confidence: float | None = None,
    folds: int = 5,
    seed: int = 0,
) -> list[Fit]:
    """Fit `power`, `dg8` or an expression to the SCF magnitudes of a sweep, or to the `value` column of a table."""
    if not isinstance(data, pd.DataFrame):
        data = (data if isinstance(data, Dataset) else read_dataset(data)).to_frame()
    if "value" not in data or data.empty:
        raise InputError("There are no values to fit. Solve some cases first.")
    confidence = None if confidence is None else within("confidence", confidence, 0.5, 0.9999, "")
    folds, seed = whole_number("folds", folds, 2, 10**6), whole_number("seed", seed, 0, 2**32)
    if isinstance(variables, str):
        variables = variables.split(",")
    frame = data.reset_index(drop=True)
    if where:
        kept = np.asarray(Expression("where", where)(_arrays(frame)))
        if kept.dtype != bool or not kept.any():
            raise InputError(f"where = {where!r} is true of no case. Give a comparison, such as beta <= 0.8.")
        frame = frame[np.broadcast_to(kept, len(frame))]
    for column, wanted in (("load", load), ("side", side), ("brace", brace)):
        frame = _only(frame, column, wanted)
    fits = []
    for place, everywhere in places(frame, brace):
        if (rows := at_position(everywhere, position)).empty:
            continue
        try:
            place |= (
                {"position": rows["position"].iloc[0] if "-" in position else position} if "position" in rows else {}
            )
            fits.append(_fit(place, rows, everywhere, form, variables, confidence, folds, seed))
        except InputError as error:
            raise InputError(f"{', '.join(map(str, place.values()))}{': ' * bool(place)}{error}") from None
    if not fits:
        raise InputError(f"position = {position!r} has no values. Use one of: {', '.join(frame['position'].unique())}.")
    return fits


def _only(frame: pd.DataFrame, column: str, wanted: object) -> pd.DataFrame:
    if wanted is None:
        return frame
    present = frame[column].astype(str) if column in frame else pd.Series(dtype=str)
    if not (chosen := present == plain(str(wanted))).any():
        options = list(present.unique())
        raise InputError(
            f"{column} = {wanted!r} is not in the dataset.{suggest(str(wanted), options)} It has: {', '.join(options)}."
        )
    return frame[chosen]


def places(frame: pd.DataFrame, brace: int | None) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    """Unless a brace is named, each load is fitted at the first brace that it acts on."""
    if {"type", "shape"} <= set(frame):
        lapped = (frame["overlap"] > 0).map({True: " overlap", False: ""}) if "overlap" in frame else ""
        frame = frame.assign(joint=frame["shape"] + " " + frame["type"].replace({"T": "T/Y", "Y": "T/Y"}) + lapped)
    if brace is None and {"load", "brace"} <= set(frame):
        frame = frame[frame["brace"] == frame["load"].str.extract(r"(\d+)$")[0].fillna("1").astype(int)]
    keys = [key for key in ("joint", "load", "brace", "side") if key in frame]
    for values, rows in frame.groupby(keys, sort=False) if keys else [((), frame)]:
        yield (
            {
                key: value.item() if isinstance(value, np.generic) else value
                for key, value in zip(keys, values, strict=True)
            },
            rows,
        )


def at_position(rows: pd.DataFrame, position: str) -> pd.DataFrame:
    """For each case, the row of greatest magnitude at the position."""
    if "position" in rows:
        rows = rows[rows["position"].str.lower().str.fullmatch(re.escape(plain(position)) + "(-.*)?")]
        if "name" in rows:
            rows = rows.loc[rows["value"].abs().groupby(rows["name"], sort=False).idxmax()]
    return rows[rows["value"].abs() > _NEGLIGIBLE]


def _fit(
    place: dict[str, Any],
    rows: pd.DataFrame,
    everywhere: pd.DataFrame,
    form: str,
    variables: Iterable[str] | None,
    confidence: float | None,
    folds: int,
    seed: int,
) -> Fit:
    values = {k: v for k, v in _arrays(rows).items() if v.dtype != object and np.isfinite(v).all() and k != "value"}
    varying = [name for name in VARIABLES if name in values and np.ptp(values[name]) > 1e-9]
    start: Mapping[str, float | None]
    if plain(form) in FORMS:
        chosen = [n for n in varying if n != "zeta" or "overlap" not in varying]
        chosen = chosen if variables is None else [plain(name) for name in variables]
        for name in set(chosen) - values.keys():
            raise InputError(f"variables: {name!r} is not a number in every case.{suggest(name, values)}")
        if variables is None and "alpha" in chosen and _is_default_length(rows):
            chosen.remove("alpha")
        text, start = written_out(plain(form), chosen, values)
        expression = Expression("form", text)
    else:
        expression = Expression("form", form)
        start = {name: None for name in expression.names if name not in values and _COEFFICIENT.fullmatch(name)}
        if not start:
            raise InputError(f"form = {form!r} has no coefficients. Use power, dg8, or a form such as a * gamma^b.")
    fe, names = rows["value"].abs().to_numpy(float), rows.get("name", rows.index)
    coefficients, errors, predicted = regress(expression, start, values, fe, list(names), folds, seed)
    ranged = [name for name in dict.fromkeys([*VARIABLES, *expression.names]) if name in values]
    validity = {name: (float(values[name].min()), float(values[name].max())) for name in ranged}
    published = list(_published(rows, everywhere, place.get("position")))
    notes = tuple(_notes(rows, published, [name for name in varying if name not in expression.names]))
    return Fit(place, expression.text, coefficients, errors, validity, fe, predicted, confidence, published, notes)


def _is_default_length(rows: pd.DataFrame) -> bool:
    """A default chord length only follows the footprints, so alpha then says nothing of its own."""
    return "default_length" in rows and bool(rows["default_length"].all())


def _published(rows: pd.DataFrame, everywhere: pd.DataFrame, position: str | None) -> Iterator[Published]:
    """A source with no value for the peak is represented there by its greatest value on that side."""
    for source in (source for source in SOURCES if source in rows):
        own = everywhere if position == "max" and rows[source].isna().all() else rows
        own = own[(own[source] > 0) & own["name"].isin(rows["name"])]
        if not own.empty:
            own = own.loc[own.groupby("name")[source].idxmax()]
            fe = rows.set_index("name")["value"].abs()[own["name"]]
            yield Published(source, fe.to_numpy(), own[source].to_numpy(), own[f"{source}_valid"].to_numpy(bool))


def _notes(rows: pd.DataFrame, published: list[Published], left_out: list[str]) -> Iterator[str]:
    if left_out := [name for name in left_out if name != "alpha" or not _is_default_length(rows)]:
        yield f"{', '.join(left_out)} varies in the data, but is not in the formula"
    for column in CONDITIONS:
        if column in rows and rows[column].nunique(dropna=False) > 1:
            yield f"the cases differ in {column}; `where` can pick one kind"
    if any(own.source == "daneshvar" for own in published):
        yield PSI_WARNING
    if "notes" in rows and (flagged := int((rows["notes"].fillna("") != "").sum())):
        yield f"{flagged} of the FE values are flagged; the dataset's notes say why"


def _arrays(frame: pd.DataFrame) -> dict[str, np.ndarray]:
    return {
        str(name).lower(): column.to_numpy(float if column.dtype.kind in "fiub" else object)
        for name, column in frame.items()
    }
