"""Books and plans as JSON. A later field needs a default, so that what was stored before it still opens."""

import math
from dataclasses import asdict
from datetime import datetime, time
from typing import Any

import numpy as np

from ..model.book import Forecast, Order, OrderBook, Product
from ..model.calendar import Calendar, Downtime, Shift
from ..model.changeovers import SetupTable
from ..model.costing import cost_book
from ..model.plan import Plan, Run
from ..model.schedule import Schedule

Document = dict[str, Any]

_MOMENTS = {"due": datetime, "release": datetime, "start": datetime, "end": datetime, "opens": time, "closes": time}


def _flat(record: Any) -> Document:
    return {
        name: value.isoformat() if isinstance(value, datetime | time) else value for name, value in vars(record).items()
    }


def _typed(document: Document) -> Document:
    return {
        name: _MOMENTS[name].fromisoformat(value)
        if name in _MOMENTS and isinstance(value, str)
        else tuple(value)
        if name == "lines"
        else value  # type: ignore[attr-defined]
        for name, value in document.items()
    }


def book_document(book: OrderBook) -> Document:
    document = _flat(book) | {
        name: [_flat(record) for record in getattr(book, name)] for name in ("orders", "products", "forecasts")
    }
    document["calendar"] = _flat(book.calendar) | {
        name: [_flat(record) for record in getattr(book.calendar, name)] for name in ("shifts", "downtime")
    }
    for name in ("setup_times", "setup_costs"):
        table = getattr(book, name)
        values = [None if math.isnan(value) else value for value in table.values.ravel().tolist()]
        document[name] = {"names": table.names, "values": values}
    for name in ("sources", "lines", "allowed_changeovers", "stock", "placements", "order_columns"):
        del document[name]
    del document["calendar"]["overtime"], document["calendar"]["known_holidays"]
    return document


def book_from(document: Document) -> OrderBook:
    def records(kind: type, listed: list[Document]) -> tuple[Any, ...]:
        return tuple(kind(**_typed(entry)) for entry in listed)

    calendar, fields = document["calendar"], _typed(document)
    fields["calendar"] = Calendar(
        **calendar | {"shifts": records(Shift, calendar["shifts"]), "downtime": records(Downtime, calendar["downtime"])}
    )
    fields |= {
        name: records(kind, document[name])
        for name, kind in (("orders", Order), ("products", Product), ("forecasts", Forecast))
    }
    for name in ("setup_times", "setup_costs"):
        names = tuple(document[name]["names"])
        fields[name] = SetupTable(names, np.array(document[name]["values"], float).reshape(len(names), len(names)))
    fields["warnings"] = tuple(document["warnings"])
    return OrderBook(**fields)


def plan_document(plan: Plan) -> Document:
    return {
        "book": book_document(plan.book),
        "sequence": plan.names,
        "ends": plan.ends.tolist(),
        "run": asdict(plan.run),
    }


def plan_from(document: Document) -> Plan:
    costing = cost_book(book_from(document["book"]))
    sequence = np.array([costing.index[name] for name in document["sequence"]], np.int32)
    return Plan((Schedule(costing, 0, sequence, np.array(document["ends"], float)),), Run(**document["run"]))
