"""The ways in: paths, open files and DataFrames."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, TypeAlias

from ...errors import InputError, Problem, not_one_of
from ...language import speaking
from ...model.book import OrderBook
from ..formats import read_bytes, read_path
from ..grid import Grid
from ..schema import IGNORED, ROLES
from .cells.measures import UNIT_WORDS
from .cells.units import NAMED_UNITS
from .cells.words import words
from .options import PLAN, SKIP, ReadOptions
from .pipeline import read_grids

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | PathLike[str] | BinaryIO | pd.DataFrame | Mapping[str, pd.DataFrame]"


def read_order_book(
    *sources: "Source | Sequence[Source]",
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    sheets: Mapping[str, str] | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    line: str | None = None,
    start: str | datetime | None = None,
    skip_bad_rows: bool = False,
    language: str | None = None,
    statuses: Mapping[str, str] | None = None,
    strict: bool = False,
    mapping: str | PathLike[str] | None = None,
    names: Mapping[str, str] | None = None,
) -> OrderBook:
    """Read one book from files, a DataFrame of orders, or a mapping of sheet names to DataFrames.

    mapping: the path of a TOML file that says exactly how the files are read. The other answers edit it.
    columns: a field (`due`, `products.rate`) to the header that holds it, a formula such as `{Qty} / {Rate}`, a fixed
        value after `=`, or "" for none.
    units: a field to its unit, such as `min`, `kg per 8 h` or `s per unit`.
    sheets: a sheet's name to its roles (`setup_costs`, `lines,downtime`), or to `ignore`.
    date_order, decimal: `dmy` or `mdy`, and `comma` or `point`, where the values do not show it.
    line: plan this line alone. start: when the plan begins; by default the Start setting, else the next full hour.
    skip_bad_rows: leave out rows with bad cells, and list them in the book's `warnings`.
    statuses: an order status to `plan` or `skip`.
    names: a product, line or tool as written, to the one that is meant.
    strict: stop at a doubt. Otherwise its likely reading is taken, and told in `warnings`.

    Raises InputError, whose `problems` name every sheet, cell and cause.
    """
    options = ReadOptions(
        columns=dict(columns or {}),
        units=dict(units or {}),
        sheets=dict(sheets or {}),
        statuses=dict(statuses or {}),
        date_order=date_order,
        decimal=decimal,
        line=line,
        start=start,
        skip_bad_rows=skip_bad_rows,
        strict=strict,
        names=dict(names or {}),
    )
    with speaking(language):
        check_options(options)
        flat = [item for source in sources for item in (source if isinstance(source, list | tuple) else [source])]
        book = read_grids(load_grids(flat), options.with_mapping(mapping)).book()
    return replace(book, sources=tuple(str(Path(item).resolve()) for item in flat if isinstance(item, str | PathLike)))


def load_grids(sources: Sequence[Any]) -> list[Grid]:
    grids: list[Grid] = []
    problems: list[Problem] = []
    for source in sources:
        try:
            if isinstance(source, str | PathLike):
                grids += read_path(Path(source))
            elif isinstance(source, Mapping) or hasattr(source, "itertuples"):
                from ..formats.frames import read_frame  # noqa: PLC0415 - the command line starts faster without pandas

                frames = source if isinstance(source, Mapping) else {"DataFrame": source}
                grids += [read_frame(name, frame) for name, frame in frames.items()]
            else:
                grids += read_bytes(Path(str(getattr(source, "name", "upload"))).name, source.read())
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    return grids


def check_options(options: ReadOptions) -> None:
    given = [("date_order", options.date_order, ("dmy", "mdy")), ("decimal", options.decimal, ("comma", "point"))]
    problems = [not_one_of(name, choices, value) for name, value, choices in given if value not in (None, *choices)]
    roles, units = (*ROLES, IGNORED), ("h", "min", "s", "days", "per day", "per unit", "kg per 8 h")
    problems += [
        not_one_of("sheet", roles, role)
        for told in options.sheets.values()
        for role in told.split(",")
        if role not in roles
    ]
    problems += [not_one_of("unit", units, unit) for unit in options.units.values() if not _has_unit(unit)]
    problems += [
        not_one_of("status", (PLAN, SKIP), word) for word in options.statuses.values() if word not in (PLAN, SKIP)
    ]
    if problems:
        raise InputError(problems)


def _has_unit(text: str) -> bool:
    return text in NAMED_UNITS or any(word.lstrip("0123456789") in UNIT_WORDS for word in words(text))
