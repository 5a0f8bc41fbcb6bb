"""Files of `[section]` and `key=value` lines."""

import re

Section = list[tuple[int, str]]  # line number, line


def read_sections(text: str) -> dict[str, Section]:
    """Return the lines that are not blank, by their section's name in lower case."""
    sections: dict[str, Section] = {}
    lines: Section = []
    for number, line in enumerate(text.split("\n"), start=1):
        if heading := re.fullmatch(r"\[(.*)\]", line := line.strip()):
            lines = sections.setdefault(heading[1].lower(), [])
        elif line:
            lines.append((number, line))
    return sections


def has_sections(text: str, *names: str) -> bool:
    return all(
        re.search(rf"^ *\[{name}\]\s*$", text, re.IGNORECASE | re.MULTILINE) for name in names
    )


def values(section: Section) -> dict[str, str]:
    pairs = (line.partition("=") for _, line in section)
    return {name.strip().lower(): value.strip() for name, _, value in pairs}
