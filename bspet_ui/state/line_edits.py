"""Adding, renaming and removing a line, in every table that names it."""

from itertools import count

import pandas as pd

from bspet_core.errors import PlannerError
from bspet_core.language import _, in_every_language
from bspet_core.model.plant import MOST_LINES
from bspet_core.workbooks.grid import Cell
from bspet_core.workbooks.schema import ROLES, SETTINGS
from bspet_core.workbooks.writing.book_rows import line_list
from bspet_core.workbooks.writing.book_sheets import line_of, role_of

from .frames import CORNER, Frames, Row, frame_of, make_frame, records
from .name_lists import line_names, listed_lines, product_names

_OWN_ROWS = ("lines", "changeovers", "shifts", "downtime", "overtime", "placements")  # these go with their line


def every_rate(frames: Frames) -> pd.DataFrame:
    """The rates with a row for each product. One that had no row can go on any line."""
    lines = line_names(frames)
    rows = {row[CORNER]: row for row in records(frames["rates"])} if "rates" in frames else {}
    known = {str(name).casefold() for name in rows}
    for product in product_names(frames):
        if product.casefold() not in known:
            rows[product] = {CORNER: product, **dict.fromkeys(lines, _("yes"))}
    return frame_of([CORNER, *lines], rows.values())


def add_line(frames: Frames) -> Frames:
    """The new line can make every product that is not kept to certain lines.

    In a book with no lines, the one that it had is named first.
    """
    if len(line_names(frames)) >= MOST_LINES:
        raise PlannerError(_("The book has over {limit} lines.", limit=MOST_LINES))
    if not line_names(frames):
        frames = _name_the_only_line(frames)
    name, rates = _new_name(frames), every_rate(frames)
    confined = {row["product"] for row in records(frames["products"]) if row["line"]}
    rows = (row | {name: None if row[CORNER] in confined else _("yes")} for row in records(rates))
    return frames | {
        "lines": make_frame("lines", [*records(frames["lines"]), {"line": name}]),
        "rates": frame_of([*rates.columns, name], rows),
    }


def with_rates(frames: Frames, rates: pd.DataFrame) -> Frames:
    """A product that is kept to certain lines gains each line on which it has just been given a rate."""
    before = {row[CORNER]: row for row in records(every_rate(frames))}
    after = {row[CORNER]: row for row in records(rates)}
    products, lines = records(frames["products"]), line_names(frames)
    for row in products:
        if row["line"] and (product := row["product"]) in after:
            given = [line for line in lines if after[product][line] not in (None, before[product][line])]
            row["line"] = line_list(tuple(dict.fromkeys([*listed_lines(str(row["line"]), lines), *given])))
    return frames | {"rates": rates, "products": make_frame("products", products)}


def _new_name(frames: Frames) -> str:
    taken = [name.casefold() for name in line_names(frames)]
    names = (f"{_('Line')} {number}" for number in count(len(taken) + 1))
    return next(name for name in names if name.casefold() not in taken)


def _name_the_only_line(frames: Frames) -> Frames:
    """It keeps what can only be one line's: its current product, and what is frozen or pinned."""
    name, settings = _new_name(frames), records(frames["settings"])
    mounted = [row for row in settings if row["setting"] in in_every_language(SETTINGS["current_product"])]
    line = next(iter(records(frames["lines"])), {}) | {"line": name}
    line["current_product"] = line.get("current_product") or (mounted[0]["value"] if mounted else None)
    changed = {
        "lines": make_frame("lines", [line]),
        "settings": make_frame("settings", [row for row in settings if row not in mounted]),
    }
    for key in ("orders", "placements"):
        rows = records(frames[key])
        for row in rows:
            if row["frozen"] is not None or row["pinned_start"] is not None:
                row["line"] = name
        changed[key] = make_frame(key, rows)
    return {key: frame for key, frame in frames.items() if key != "rates"} | changed


def with_lines(frames: Frames, lines: pd.DataFrame) -> Frames:
    """A name that has been typed over is changed in every table."""
    for old, new in zip(frames["lines"]["line"], lines["line"], strict=True):
        if old and old != new:
            frames = rename_line(frames, old, new or "")
    return frames | {"lines": lines}


def rename_line(frames: Frames, old: str, new: str) -> Frames:
    if not new or new.casefold() in (name.casefold() for name in line_names(frames) if name != old):
        raise PlannerError(_("Each line needs a name of its own."))
    renamed = {}
    for key, frame in _with_line_as(frames, old, new, line_names(frames)).items():
        new_key = f"{role_of(key)}:{new}" if line_of(key) == old else key
        renamed[new_key] = frame.rename(columns={old: new}) if key == "rates" else frame
    return renamed


def remove_line(frames: Frames, name: str) -> Frames:
    """Its own rates, changeovers and calendar go with it. Orders that named it may go on any line left."""
    kept = {}
    for key, frame in frames.items():
        if key in _OWN_ROWS:
            kept[key] = make_frame(key, (row for row in records(frame) if row["line"] != name))
        elif key == "routes":
            kept[key] = make_frame(key, _routes_without(records(frame), name))
        elif line_of(key) != name:
            kept[key] = frame.drop(columns=name, errors="ignore") if key == "rates" else frame
    return _with_line_as(kept, name, "", line_names(frames))


def _routes_without(rows: list[Row], line: str) -> list[Row]:
    """A step that only this line could make stays, and waits to be given another."""
    elsewhere = {(row["product"], row["step"]) for row in rows if row["line"] != line}
    return [row for row in rows if row["line"] != line or (row["product"], row["step"]) not in elsewhere]


def _with_line_as(frames: Frames, old: str, new: str, lines: list[str]) -> Frames:
    def changed(cell: Cell) -> Cell:
        listed = listed_lines(cell, lines) if isinstance(cell, str) else []
        if old.casefold() not in map(str.casefold, listed):
            return cell
        names = (new if name.casefold() == old.casefold() else name for name in listed)
        return line_list(tuple(filter(None, names))) or None

    return {
        key: frame.assign(line=pd.Series(list(map(changed, frame["line"])), frame.index, object))
        if ROLES[role_of(key)].fields and "line" in frame
        else frame
        for key, frame in frames.items()
    }
