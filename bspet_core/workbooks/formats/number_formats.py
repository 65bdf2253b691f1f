"""What a cell's number format says that its number is."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta

from ..grid import Cell, from_serial

_DECORATION = re.compile(r'"[^"]*"|\\.|_.|\*.|\[(?![hms]+\])[^\]]*\]|am/pm|general')


def interpreter(code: str, epoch: datetime) -> Callable[[float], Cell]:
    """A function from a stored number to the date, duration, zero-padded code or plain number that it shows."""
    bare = _DECORATION.sub("", code.lower()).split(";")[0]
    if re.search("[dy]", bare) or ("m" in bare and not re.search(r"[hs\[]", bare)):
        return lambda number: from_serial(number, epoch)
    if re.search("[hms]", bare):
        return lambda number: timedelta(seconds=round(number * 86400, 3)) if abs(number) < 1e6 else number
    if re.fullmatch("00+", bare):
        return lambda number: f"{int(number):0{len(bare)}d}" if number.is_integer() else number
    return lambda number: int(number) if number.is_integer() else number
