"""The arrays that a kernel can take. Each must be contiguous and writable."""

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Rows = np.ndarray[tuple[int, int], np.dtype[np.int64]]
