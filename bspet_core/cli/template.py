"""`bspet template`"""

from argparse import Namespace

from ..errors import PlannerError
from ..files import write_whole
from ..language import _
from ..workbooks.writing.export import template_workbook


def run(args: Namespace) -> int:
    if args.out.is_file() and args.out.stat().st_size:  # it may be a template that the planner has filled in
        raise PlannerError(_("{path} already exists, so it is not overwritten. Choose another name.", path=args.out))
    write_whole(args.out, template_workbook())
    return 0
