from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kcalibrate.config.formula import parse_formula, term_name


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("a * b", "a b a:b"),
        ("a * b + c * b", "a b c a:b c:b"),
        ("a:b + b:a + a + 1", "a a:b"),
        ("(a + b):c", "a:c b:c"),
        ("a * b * c", "a b c a:b a:c b:c a:b:c"),
        ("a + a^2 + I(a**2) + I(a^3)", "a a^2 a^3"),
        ("log(a) + np.sqrt(`b(W)`)", "log(a) sqrt(b(W))"),
    ],
)
def test_terms_expand_as_in_r(text, terms):
    assert [term_name(term) for term in parse_formula(text).terms] == terms.split()


@pytest.mark.parametrize("text", ["", "a b", "a - 1", "0 + a", "(a", "a^b", "open('x')", "a / b"])
def test_anything_else_is_refused_not_run(text):
    with pytest.raises(ValueError, match="cannot be read"):
        parse_formula(text)


@given(st.text("ab1+*:^()` I", max_size=12))
def test_a_formula_reads_back_from_its_terms(text):
    terms = ()
    with suppress(ValueError):
        terms = parse_formula(text.replace("`", "")).terms
    assert parse_formula(" + ".join(["1", *map(term_name, terms)])).terms == terms
