"""The reading options that `solve`, `check` and `sweep` share."""

from argparse import Namespace
from dataclasses import replace

from ..workbooks.reading.options import ReadOptions
from ..workbooks.reading.pipeline import Reading, read_grids
from ..workbooks.reading.sources import check_options, load_grids


def read(args: Namespace) -> tuple[Reading, ReadOptions]:
    options = ReadOptions(
        dict(args.column),
        dict(args.unit),
        dict(args.sheet),
        args.date_order,
        args.decimal,
        args.line,
        args.start,
        args.skip_bad_rows,
    )
    check_options(options)
    grids = load_grids(args.files)
    if args.plant:
        from ..storage.store import Store  # noqa: PLC0415 - most runs need no database

        plant = Store().open_plant(args.plant)
        kept = plant.answers
        maps = {name: getattr(kept, name) | getattr(options, name) for name in ("columns", "units", "sheets")}
        words = {name: getattr(options, name) or getattr(kept, name) for name in ("date_order", "decimal", "line")}
        grids, options = grids + plant.grids(), replace(options, **maps, **words, remembered=True)
    return read_grids(grids, options), options
