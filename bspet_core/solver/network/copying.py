"""Copying one record onto another. Numba's own assignment moves each byte by itself, which took half of the search."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


@intrinsic
def copy_record(_typing: Any, target: Any, source: Any) -> Any:
    def build(context: Any, builder: Any, _signature: Any, records: Any) -> Any:
        cgutils.raw_memcpy(builder, *records, context.get_constant(types.intp, target.size), 1)
        return context.get_dummy_value()

    return (types.none(target, source), build) if target == source else None
