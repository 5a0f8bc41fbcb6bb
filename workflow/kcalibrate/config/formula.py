"""Model formulas. They are parsed here, never run as code, as patsy and formulaic would.

a + b      both            a:b        their product      a * b    a + b + a:b
a^2        a power         log(a)     also sqrt(a)       C(a)     a as categories
`a b`      any name        (a + b):c  a:c + b:c          1        the intercept alone
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache

from kcalibrate.base import limits
from kcalibrate.base.errors import shortened

_TOKEN = re.compile(r"`[^`]+`|\*\*|[\w.]+|\S")
_FUNCTIONS = {"log": "log", "np.log": "log", "sqrt": "sqrt", "np.sqrt": "sqrt", "C": "C"}
_REMEDY = "Join names with +, * or :, as in `mass_kg * tav_mg + tav_mg^2`."


@dataclass(frozen=True)
class Factor:
    name: str
    function: str = ""
    power: float = 1

    def __str__(self) -> str:
        text = f"{self.function}({self.name})" if self.function in ("log", "sqrt") else self.name
        return text if self.power == 1 else f"{text}^{self.power:g}"


Term = tuple[Factor, ...]


@dataclass(frozen=True)
class Formula:
    """Terms in R's order, main effects first. There is always an intercept."""

    terms: tuple[Term, ...]

    @property
    def variables(self) -> list[str]:
        return list(dict.fromkeys(factor.name for term in self.terms for factor in term))


def term_name(term: Term) -> str:
    return ":".join(map(str, term))


@cache
def parse_formula(text: str) -> Formula:
    """Parse a formula, or raise `ValueError("cause|Remedy.")`."""
    limits.check_brackets(re.sub("`[^`]+`", "", text))
    parser = _Parser(text)
    terms = parser.sum()
    parser.expect("")
    return Formula(tuple(sorted(filter(None, terms), key=len)))


def renamed(text: str, names: Mapping[str, str]) -> str:
    """Return the formula with other variables in place of these."""

    def swap(token: re.Match[str]) -> str:
        new = names.get(token[0].strip("`"))
        return token[0] if new is None else new if new.isidentifier() else f"`{new}`"

    return _TOKEN.sub(swap, text)


def _crossed(left: list[Term], right: list[Term]) -> list[Term]:
    return _distinct(tuple(dict.fromkeys(a + b)) for a in left for b in right)


def _distinct(terms: Iterable[Term]) -> list[Term]:
    """Drop repeated terms, and stop at the limit, since each `*` doubles them."""
    distinct: dict[frozenset[Factor], Term] = {}
    for term in terms:
        distinct.setdefault(frozenset(term), term)
        if len(distinct) > limits.FORMULA_TERMS:
            cause = f"written out, the formula exceeds the limit of {limits.FORMULA_TERMS:,} terms"
            raise ValueError(f"{cause}|Join predictors with +, since each * doubles the terms.")
    return list(distinct.values())


class _Parser:
    def __init__(self, text: str) -> None:
        self.text, self.tokens = text, ["", *reversed(_TOKEN.findall(text))]

    def fail(self) -> ValueError:
        where = f"at '{self.tokens[-1]}'" if self.tokens[-1] else "to its end"
        return ValueError(f"the formula '{shortened(self.text)}' cannot be read {where}|{_REMEDY}")

    def accept(self, *tokens: str) -> str | None:
        return self.tokens.pop() if self.tokens[-1] in tokens else None

    def expect(self, token: str) -> None:
        if self.accept(token) is None:
            raise self.fail()

    def sum(self) -> list[Term]:
        terms = self.product()
        while self.accept("+"):
            terms += self.product()
        return _distinct(terms)

    def product(self) -> list[Term]:
        terms = self.interaction()
        while self.accept("*"):
            other = self.interaction()
            terms = _distinct(terms + other + _crossed(terms, other))
        return terms

    def interaction(self) -> list[Term]:
        terms = self.atom()
        while self.accept(":"):
            terms = _crossed(terms, self.atom())
        return terms

    def atom(self) -> list[Term]:
        if self.accept("1"):
            return [()]
        if not self.accept("("):
            return [(self.factor(),)]
        terms = self.sum()
        self.expect(")")
        return terms

    def factor(self) -> Factor:
        name, function = self.name(), ""
        if name == "I" and self.accept("("):  # R's way of writing a power
            inner = self.factor()
            self.expect(")")
            return inner
        if name in _FUNCTIONS and self.accept("("):
            name, function = self.name(), _FUNCTIONS[name]
            self.expect(")")
        if function == "C" or not self.accept("^", "**"):
            return Factor(name, function)
        if not re.fullmatch(r"[0-9]+(\.[0-9]+)?", self.tokens[-1]):
            raise self.fail()
        return Factor(name, function, float(self.tokens.pop()))

    def name(self) -> str:
        if not re.fullmatch(r"`[^`]+`|(?![0-9.]+$)[\w.]+", self.tokens[-1]):
            raise self.fail()
        return self.tokens.pop().strip("`")
