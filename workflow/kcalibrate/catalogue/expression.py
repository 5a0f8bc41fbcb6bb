"""Arithmetic in published equations. It is parsed and walked, never executed."""

import ast
import functools
import math
import operator
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

from kcalibrate.base import limits
from kcalibrate.base.errors import shortened

_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_FUNCTIONS = ("log", "exp", "sqrt")
_MAX_MIN = {"max": "maximum", "min": "minimum"}


@lru_cache(maxsize=4096)
def variables(expression: str) -> tuple[str, ...]:
    names = (node.id for node in ast.walk(_parsed(expression)) if isinstance(node, ast.Name))
    return tuple(name for name in dict.fromkeys(names) if name not in (*_FUNCTIONS, *_MAX_MIN))


@lru_cache(maxsize=4096)
def _parsed(expression: str) -> ast.expr:
    return ast.parse(expression, mode="eval").body


def check(expression: str) -> str:
    """Return the expression, or raise `ValueError("cause|Remedy.")`. This needs no numpy."""
    limits.check_brackets(expression)
    if _is_too_deep(expression):
        cause = f"the arithmetic exceeds the limit of {limits.EXPRESSION_DEPTH} operations in a row"
        raise ValueError(f"{cause}|Shorten it.")
    try:
        evaluate(expression, dict.fromkeys(variables(expression), math.nan), lambda _: math.hypot)
    except (SyntaxError, ValueError, ArithmeticError, TypeError, RecursionError):
        remedy = "Use numbers, features, + - * / **, comparisons, and log, exp, sqrt, max and min."
        raise ValueError(f"'{shortened(expression)}' cannot be read|{remedy}") from None
    return expression


def _is_too_deep(expression: str) -> bool:
    try:
        level: list[ast.AST] = [ast.parse(expression, mode="eval").body]
    except (RecursionError, MemoryError):  # the parser's own limits
        return True
    except (SyntaxError, ValueError):
        return False
    for _ in range(limits.EXPRESSION_DEPTH + 2):  # a name and its context are levels too
        level = [child for node in level for child in ast.iter_child_nodes(node)]
        if not level:
            return False
    return True


def _numpy_function(name: str) -> Any:
    import numpy  # not before it is needed: the Snakefile reads the catalogue

    return getattr(numpy, name)


def evaluate(
    expression: str, values: Mapping[str, Any], function: Callable[[str], Any] = _numpy_function
) -> Any:
    def walk(node: ast.expr) -> Any:
        match node:
            case ast.Constant(value=int() | float() as number):
                return float(number)
            case ast.Name(id=name):
                return values[name]
            case ast.UnaryOp(op=op, operand=operand) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)](walk(operand))
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)](walk(left), walk(right))
            case ast.Call(func=ast.Name(id=name), args=[argument]) if name in _FUNCTIONS:
                return function(name)(walk(argument))
            case ast.Call(func=ast.Name(id=name), args=[first, second]) if name in _MAX_MIN:
                return function(_MAX_MIN[name])(walk(first), walk(second))
            case ast.Compare(left, ops, rest) if all(type(op) in _OPERATORS for op in ops):
                sides = [walk(side) for side in (left, *rest)]
                holds = (_OPERATORS[type(op)](*sides[i : i + 2]) for i, op in enumerate(ops))
                return functools.reduce(operator.and_, holds)
        raise ValueError(f"'{ast.unparse(node)}' is not plain arithmetic")

    return walk(_parsed(expression))
