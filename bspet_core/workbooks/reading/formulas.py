"""Formulas of columns, such as `{Hours} * {Qty} / {Base qty}`. They are parsed here, and never run as Python."""

import operator
import re
from collections.abc import Mapping

from ...errors import InputError
from ...language import _

_TOKEN = re.compile(r"\{[^{}]+\}|[0-9]+\.?[0-9]*|\.[0-9]+|\S")
_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "±": operator.sub}
_PRECEDENCE = {"(": 0, "+": 1, "-": 1, "*": 2, "/": 2, "±": 3}  # ± is a leading minus


class Formula:
    """`columns` are the headers that it names. Raises InputError if the text is not a formula."""

    def __init__(self, text: str) -> None:
        self._postfix: list[str | float] = []
        waiting, wants_operand = ["("], True
        for token in [*_TOKEN.findall(text), ")"]:
            sign = {"×": "*", "÷": "/", "−": "-"}.get(token, token)
            if waiting and wants_operand and sign in ("(", "-"):
                self._postfix += [0.0] if sign == "-" else []
                waiting.append("±" if sign == "-" else sign)
            elif waiting and wants_operand and (len(token) > 1 or token in "0123456789"):
                self._postfix.append(token if token[0] == "{" else float(token))
                wants_operand = False
            elif waiting and not wants_operand and sign in ("+", "-", "*", "/", ")"):
                while _PRECEDENCE[waiting[-1]] >= _PRECEDENCE.get(sign, 1):
                    self._postfix.append(waiting.pop())
                wants_operand = sign != ")"
                waiting = [*waiting, sign] if wants_operand else waiting[:-1]
            else:
                waiting = ["("]
                break
        if waiting:
            cause = _("“{text}” is not a formula. Use columns in curly brackets, numbers, + - * / and round brackets.")
            raise InputError(cause.format(text=text[:200]))
        named = (item for item in self._postfix if isinstance(item, str) and item not in _OPERATIONS)
        self.columns = tuple(dict.fromkeys(item[1:-1] for item in named))

    def value(self, figures: Mapping[str, float]) -> float:
        """Raises ZeroDivisionError."""
        stack: list[float] = []
        for item in self._postfix:
            if isinstance(item, str) and item in _OPERATIONS:
                stack[-2:] = [_OPERATIONS[item](*stack[-2:])]
            else:
                stack.append(figures[item[1:-1]] if isinstance(item, str) else item)
        return stack[0]


def is_a_formula(text: str) -> bool:
    try:
        return bool(Formula(text).columns)
    except InputError:
        return False
