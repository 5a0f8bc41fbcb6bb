"""A study's patterns that fit nothing, or fit what they should not."""

import re
from collections.abc import Collection, Iterator, Mapping

from kcalibrate.base.errors import suggest
from kcalibrate.base.names import matches
from kcalibrate.config.patterns import Pattern, Target
from kcalibrate.record.flags import Flag

_DENIED = r"(?:^|[\W_])(?:non|not|no|sub|pre|post|before|after)[\W_]*$"


def pattern_flags(
    patterns: list[Pattern], inherited: Collection[Pattern], names: Mapping[Target, Collection[str]]
) -> Iterator[Flag]:
    """Flag doubtful patterns. An `inherited` one may fit nothing: it is written for any cohort."""
    for pattern in patterns:
        known = [name for name in names[pattern.target] if name]
        fitting = [name for name in known if matches(name, [pattern.text.removeprefix("!")])]
        said = f"'{pattern.text}' under `{pattern.key}` fits"
        if not fitting and pattern not in inherited:
            choices = suggest(pattern.text.strip("!*"), known)
            yield Flag("pattern", f"{said} no {pattern.target}. {choices}")
        for name in fitting:
            is_taken = pattern.target != "feature" and not _is_overruled(pattern, name, patterns)
            if is_taken and _fits_by_accident(pattern.text, name):
                text = f"{said} the {pattern.target} '{name}'. Is that meant?"
                yield Flag("pattern", text)


def _is_overruled(pattern: Pattern, name: str, patterns: list[Pattern]) -> bool:
    """Whether an exception beside a pattern, or a later span, takes this name from it."""
    beside = [other.text for other in patterns if other.key == pattern.key]
    if pattern.key == "windows.by_activity":
        return matches(name, beside[beside.index(pattern.text) + 1 :])
    return not matches(name, beside)


def _fits_by_accident(pattern: str, name: str) -> bool:
    """Whether it fits as `*max*` does submaximal, `*run*` trunk, or `*walk*` non-walking."""
    word = pattern.strip("*")
    if not pattern.startswith("*") or not word.isalpha():
        return False
    for place in re.finditer(re.escape(word), name, re.IGNORECASE):
        before, after = name[: place.start()], name[place.end() :]
        is_inside = before[-1:].isalpha() and not name[place.start()].isupper()
        ends_word = (
            re.match(r"(.?ing|s)?(?![a-z])", after) and len(re.split(r"[\W_]", before)[-1]) > 3
        )
        if not re.search(_DENIED, before, re.IGNORECASE) and (not is_inside or ends_word):
            return False
    return True
