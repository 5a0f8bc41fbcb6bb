"""YAML as plain data. A repeated key is refused, since YAML would keep the last without a word."""

import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

import yaml

from kcalibrate.base import limits
from kcalibrate.base.errors import InputError
from kcalibrate.base.faults import going_on
from kcalibrate.base.text import decode, read_bytes

_SAVE_AS_UTF8 = "Save it as UTF-8; in Notepad, choose that under File, Save as, Encoding."


class _AsTyped(yaml.SafeLoader):
    """Keeps values as text. Otherwise 010 is 8, 10:30 is 630, and `no` is false."""

    yaml_implicit_resolvers = {
        first: [(tag, regex) for tag, regex in resolvers if tag.endswith((":null", ":merge"))]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }


def read_yaml(path: Path, as_typed: Collection[str] = ()) -> dict[str, Any]:
    """Return the mapping in a file. Under the keys `as_typed`, every value but null is text."""
    data = read_bytes(path, limits.YAML_BYTES)
    try:
        text, _ = decode(data, path, "utf-8")
    except InputError:
        refuse_unless_utf8(path)  # which names the line
        raise
    try:
        refuse_repeated_keys(text, path)
        content = yaml.safe_load(text)
        if isinstance(content, dict) and (names := content.keys() & set(as_typed)):
            typed = yaml.load(text, _AsTyped)
            content |= {name: typed[name] for name in names}
    except (yaml.YAMLError, ValueError) as fault:
        if isinstance(fault, InputError):
            raise
        mark = getattr(fault, "problem_mark", None)
        raise InputError(
            f"{path}, line {mark.line + 1}" if mark else path,
            f"this is not valid YAML ({getattr(fault, 'problem', None) or fault})",
            "Indent with spaces, and put text that holds a colon in straight quotes.",
        ) from None
    if not isinstance(content, dict | None):
        raise InputError(path, "the file holds no keys", "Write `key: value` lines.")
    if content and "studies" in content:
        with going_on():
            refuse_unless_utf8(path)
    return content or {}


def refuse_unless_utf8(path: Path) -> None:
    """Refuse a config that Snakemake, which reads only UTF-8, would fail on with a traceback."""
    data = path.read_bytes() if path.is_file() else b""
    text = data.decode(errors="surrogateescape")
    stray = re.search("[\0\x1a\udc80-\udcff]", text)
    if not stray:
        return
    if b"\0" in data[:4]:
        raise InputError(path, "the file is in UTF-16 or UTF-32, not UTF-8", _SAVE_AS_UTF8)
    line = text.count("\n", 0, stray.start()) + 1
    cause = "the file is in a code page such as Windows-1252 (ANSI), not UTF-8"
    if stray[0].isascii():
        cause = "the file holds control characters, which text does not"
    raise InputError(f"{path}, line {line}", cause, _SAVE_AS_UTF8)


def read_shipped_yaml(path: Path) -> dict[str, Any]:
    """Read one of kcalibrate's own files quickly, without the checks that a user's file needs."""
    return yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader)) or {}


def _refuse_expansion(text: str, path: Path) -> None:
    """Anchors may save typing, but not multiply a small file into a vast or endless one."""
    count = 0
    sizes: dict[str | None, int] = {}
    opened: list[tuple[str | None, int]] = []
    for event in yaml.parse(text, yaml.SafeLoader):
        place = f"{path}, line {event.start_mark.line + 1}" if event.start_mark else path
        if isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor, count))
            sizes[event.anchor] = limits.YAML_VALUES  # until it ends, it could hold itself
            limits.refuse_deeper(len(opened), place)
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before = opened.pop()
            sizes[anchor] = count - before
        count += sizes.get(event.anchor, 1) if isinstance(event, yaml.AliasEvent) else 1
        if count > limits.YAML_VALUES:
            cause = f"with its aliases written out, the file has over {limits.YAML_VALUES:,} values"
            raise InputError(place, cause, "Use no alias within the anchor of another.")


def refuse_repeated_keys(text: str, path: Path) -> None:
    _refuse_expansion(text, path)
    pending, visited = [yaml.compose(text, yaml.SafeLoader)], set()
    while pending:
        node = pending.pop()
        if not isinstance(node, yaml.MappingNode) or id(node) in visited:
            continue
        visited.add(id(node))
        lines: dict[str, int] = {}
        for name, value in node.value:
            label, line = str(name.value), name.start_mark.line + 1
            if label in lines and label != "<<":
                raise InputError(
                    f"{path}, line {line}",
                    f"the key '{label}' is already on line {lines[label]}",
                    "Rename or remove one of the two.",
                )
            lines[label] = line
            pending.append(value)
