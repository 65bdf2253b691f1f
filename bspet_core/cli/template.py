"""`bspet template`"""

from argparse import Namespace

from ..errors import PlannerError
from ..language import _
from ..workbooks.writing.template import template_workbook
from . import outputs


def run(args: Namespace) -> int:
    outputs.check_outputs(args)
    if args.out.is_file() and args.out.stat().st_size:  # it may be a template that the planner has filled in
        raise PlannerError(_("{path} already exists, so it is not overwritten. Choose another name.", path=args.out))
    outputs.write(args, args.out, template_workbook())
    return 0
