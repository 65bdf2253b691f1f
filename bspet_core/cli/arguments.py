"""The command line's grammar."""

import argparse
from pathlib import Path
from typing import Any

from ..language import LANGUAGES
from .reading_flags import add_checking, add_reading

SEARCH_SETTINGS = ("method", "time_limit", "seed", "population", "generations", "mutation", "stall")
BOOK_SETTINGS = (
    "tardiness_ratio",
    "setup_ratio",
    "goal",
    "safety_time",
    "variation",
    "lateness",
    "timing",
    "days_ahead",
)
_STALL_HELP = "stop after N generations with no gain (paper: 10, hybrid: 50)"


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="bspet", description="Plan a plant's lines at least holding, tardiness and setup cost."
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str, *, prints_json: bool = False) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        added.add_argument("--language", choices=LANGUAGES, default="en", help="of messages and workbooks")
        if prints_json:
            added.add_argument("--json", action="store_true", help="print one JSON object")
        return added

    app = command("app", "open the dashboard")
    app.add_argument("--port", type=_port, metavar="N", help="default: 8501, or the next free one")
    app.add_argument("--no-browser", action="store_true", help="do not open a browser")
    app.add_argument(
        "--host-name", action="append", default=[], metavar="NAME", help="the name under which a proxy serves it"
    )

    solve = command("solve", "plan an order book", prints_json=True)
    add_reading(solve)
    _solving(solve)

    replan = command("replan", "carry a plan forward to a later start, with a fresh export", prints_json=True)
    replan.add_argument("plan", type=Path, metavar="PLAN.xlsx", help="the last plan, as exported")
    add_reading(replan, replanning=True)
    _replanning(replan)
    _solving(replan)

    check = command("check", "show how files are read, and every problem", prints_json=True)
    add_checking(check)

    command("template", "write a workbook to fill in").add_argument("out", type=Path, metavar="OUT.xlsx")

    sweep = command("sweep", "solve a grid of cost ratios", prints_json=True)
    add_reading(sweep)
    _search(sweep)
    sweep.add_argument(
        "--tardiness-ratio", type=_numbers, default=[2, 5, 10], metavar="B,B,...", help="default: 2,5,10"
    )
    sweep.add_argument("--setup-ratio", type=_numbers, default=[5, 20, 50], metavar="C,C,...", help="default: 5,20,50")

    tune = command("tune", "compare a genetic algorithm's parameters over several seeds", prints_json=True)
    add_reading(tune)
    _tuning(tune)
    _aims(tune)

    experiment = command("experiment", "run the paper's 27 treatments", prints_json=True)
    experiment.add_argument(
        "--time-limit", type=float, default=60.0, metavar="SECONDS", help="for mip, a book (default: 60)"
    )
    experiment.add_argument(
        "--replications", type=int, default=5, metavar="N", help="runs of each GA, a book (default: 5)"
    )
    experiment.add_argument("--orders", type=int, choices=(15, 30, 60), action="append", help="only books of this size")
    experiment.add_argument("--seed", type=int, default=0, metavar="N", help="draws the books")
    experiment.add_argument("--threads", type=int, metavar="N", help="default: all cores")
    for batch in (sweep, tune, experiment):
        batch.add_argument("--out", type=Path, metavar="RESULTS.xlsx", help="export the results")
        batch.add_argument("--dask", metavar="ADDRESS", help="solve on this Dask cluster")
    return parser


def _tuning(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("study")
    group.add_argument("--method", choices=("hybrid", "paper"), default="hybrid")
    group.add_argument("--population", type=_whole_numbers, metavar="N,N,...", help="default: 100")
    group.add_argument("--generations", type=_whole_numbers, metavar="N,N,...", help="default: 200")
    group.add_argument("--mutation", type=_numbers, metavar="P,P,...", help="default: 0.6")
    group.add_argument("--stall", type=int, metavar="N", help=_STALL_HELP)
    group.add_argument("--seeds", type=int, default=10, metavar="N", help="runs of each setting (default: 10)")
    group.add_argument("--time-limit", type=float, metavar="SECONDS", help="of each run")
    group.add_argument("--threads", type=int, metavar="N", help="runs at once (default: all cores)")


def _aims(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("aim")
    group.add_argument("--goal", choices=("cost", "on-time"), help="least cost (default), or fewest late orders")
    group.add_argument("--safety-time", type=float, metavar="HOURS", help="aim this many working hours before Due")
    group.add_argument("--variation", type=float, metavar="0.15", help="give each order's chance of being on time")
    group.add_argument("--lateness", choices=("hours", "days", "weeks"), help="what a late order pays for")
    group.add_argument("--timing", choices=("just-in-time", "early"), help="early starts work as soon as it can")
    group.add_argument("--days-ahead", type=float, metavar="N", help="end no order more than N days before Due")
    group.add_argument("--tardiness-ratio", type=float, metavar="B", help="rescale tardiness costs to TC/h = B")
    group.add_argument("--setup-ratio", type=float, metavar="C", help="rescale setup costs to SC/h = C")


def _solving(parser: argparse.ArgumentParser) -> None:
    _search(parser)
    _aims(parser)
    parser.add_argument("--warm-start", type=Path, metavar="PLAN.xlsx", help="start from an exported plan's sequence")
    parser.add_argument("--out", type=Path, metavar="PLAN.xlsx", help="export the plan")
    parser.add_argument(
        "--write-lp", type=Path, metavar="MODEL.lp", help="write the mixed-integer model, for other solvers"
    )


def _replanning(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("what has happened")
    repeated: dict[str, Any] = {"action": "append", "default": []}
    group.add_argument("--add", action="store_true", help="the files hold only additions, not every open order")
    group.add_argument(
        "--made", **repeated, metavar="ORDER[=QUANTITY]", help="finished, wholly or in part; 7@Mix is one step"
    )
    group.add_argument(
        "--still-open", choices=("made", "make"), help="for orders that should be done, but are still in the export"
    )
    group.add_argument("--gone", choices=("shipped", "stock"), help="what was made of unfinished orders that are gone")
    group.add_argument("--same", **repeated, metavar="NEW=OLD", help="an order of the export is this one of the plan")
    group.add_argument("--stopped", **repeated, metavar="FROM/TO[=LINE]", help="a line, or every line, stood still")
    group.add_argument("--freeze", type=float, default=0.0, metavar="HOURS", help="keep what starts within these")
    group.add_argument("--keep-sequence", action="store_true", help="fit new orders in, and reorder nothing")


def _search(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("search")
    group.add_argument(
        "--method", choices=("hybrid", "paper", "mip", "exact", "due-date", "as-listed"), default="hybrid"
    )
    group.add_argument("--time-limit", type=float, metavar="SECONDS", help="of search, not of reading or compiling")
    group.add_argument("--seed", type=int, default=0, metavar="N")
    group.add_argument("--threads", type=int, metavar="N", help="default: all cores")
    group.add_argument("--population", type=int, default=100, metavar="N", help="default: 100")
    group.add_argument("--generations", type=int, metavar="N", help="default: 200")
    group.add_argument("--mutation", type=float, default=0.6, metavar="P", help="default: 0.6")
    group.add_argument("--stall", type=int, metavar="N", help=_STALL_HELP)


def _numbers(text: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a list of numbers, such as 2,5,10") from None


def _whole_numbers(text: str) -> list[int]:
    try:
        return [int(part) for part in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a list of whole numbers, such as 50,100") from None


def _port(text: str) -> int:
    if not (text.isdecimal() and 0 < int(text) < 65536):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 1 to 65535")
    return int(text)
