"""The type of every array. Kernels import it from here, where no edit will recompile them."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
