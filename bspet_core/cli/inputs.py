"""The reading options that `solve`, `replan`, `check` and `sweep` share."""

from argparse import Namespace

from ..model.book import OrderBook
from ..workbooks.reading.options import ReadOptions
from ..workbooks.reading.pipeline import Reading, read_grids
from ..workbooks.reading.sources import check_options, load_grids
from ..workbooks.writing.book_sheets import plant_grids


def options_of(args: Namespace) -> ReadOptions:
    options = ReadOptions(
        columns=dict(args.column),
        units=dict(args.unit),
        sheets=dict(args.sheet),
        statuses=dict(args.status),
        date_order=args.date_order,
        decimal=args.decimal,
        line=args.line,
        start=args.start,
        skip_bad_rows=args.skip_bad_rows,
        strict=args.strict,
        names=dict(args.name),
    )
    check_options(options)
    return options.with_mapping(args.mapping)


def read(args: Namespace, kept_book: OrderBook | None = None) -> tuple[Reading, ReadOptions]:
    """The files are completed by the plant of `kept_book`, else by the one that `--plant` names."""
    options, grids = options_of(args), load_grids(args.files)
    kept = plant_grids(kept_book) if kept_book else []
    if args.plant:
        from ..storage.store import Store  # noqa: PLC0415 - most runs need no database

        plant = Store().open_plant(args.plant)
        options, kept = options.over(plant.answers), kept or plant.grids()
    return read_grids(grids + kept, options), options
