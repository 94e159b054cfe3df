"""The points of a study: a full grid, a Latin hypercube or a Sobol sequence."""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import Any

import numpy as np

from tubescf.errors import InputError
from tubescf.reading.values import whole_number
from tubescf.study.cases import MOST_CASES

_MOST_DRAWS = 50  # for each sample wanted


@dataclass(frozen=True)
class Axis:
    """A list of values, or a continuous range."""

    values: list[Any]
    continuous: bool = False
    logarithmic: bool = False

    def at(self, share: float) -> Any:
        if not self.continuous:
            return self.values[min(int(share * len(self.values)), len(self.values) - 1)]
        low, high = self.values
        return float(f"{low * (high / low) ** share if self.logarithmic else low + (high - low) * share:.5g}")


def grid(axes: Mapping[str, Axis], top: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    for key in top.keys() & {"samples", "seed"}:
        raise InputError(f'{key} would be ignored on a grid. Add sampling = "lhs" or "sobol", or remove it.')
    for key, axis in axes.items():
        if axis.continuous:
            raise InputError(f"vary.{key}: a grid needs a list, or steps in the range. Add steps = 4, say.")
    if (count := prod(len(axis.values) for axis in axes.values())) > MOST_CASES:
        raise InputError(f'The grid has {count:,} cases, and the limit is {MOST_CASES:,}. Use sampling = "sobol".')
    return (dict(zip(axes, values, strict=True)) for values in product(*(axis.values for axis in axes.values())))


def draws(axes: Mapping[str, Axis], sampling: str, top: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """Further batches make up for the points that constraints turn away."""
    from scipy.stats import qmc

    generator = np.random.default_rng(whole_number("seed", top.get("seed", 0), 0, 2**32))
    engine = (qmc.LatinHypercube if sampling == "lhs" else qmc.Sobol)(len(axes), seed=generator)
    for _ in range(_MOST_DRAWS):
        with warnings.catch_warnings(action="ignore"):  # Sobol's advice to draw a power of two
            batch = engine.random(whole_number("samples", top.get("samples"), 1, MOST_CASES))
        for shares in batch.tolist():
            yield {key: axis.at(share) for (key, axis), share in zip(axes.items(), shares, strict=True)}
