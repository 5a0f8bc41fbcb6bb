"""YAML as plain data. A repeated key is refused, since YAML would keep the last without a word."""

from pathlib import Path
from typing import Any

import yaml

from kcalibrate.errors import InputError
from kcalibrate.readers.text import decode, read_bytes


def read_yaml(path: Path) -> dict[str, Any]:
    """The mapping that a file holds."""
    try:
        text, _ = decode(read_bytes(path), path, "utf-8")
    except InputError as fault:
        raise InputError(path, fault.cause, "Save it as UTF-8.") from None
    try:
        refuse_repeated_keys(text, path)
        content = yaml.safe_load(text)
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
    return content or {}


def refuse_repeated_keys(text: str, path: Path) -> None:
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
