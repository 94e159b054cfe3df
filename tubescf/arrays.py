"""Array types shared by the numerical modules."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]  # for what is only drawn
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]
