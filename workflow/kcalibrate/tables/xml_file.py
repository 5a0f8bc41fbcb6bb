"""XML, element by element. A document type is refused, and with it every entity."""

import io
import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from kcalibrate.base import limits
from kcalibrate.base.errors import InputError


def elements(text: str, path: Path, *names: str) -> Iterator[Element]:
    """Yield each element of these names as it ends. Tags and attributes lose their namespaces."""
    limits.refuse_larger(len(text), limits.DOCUMENT_BYTES, path)
    # The text is decoded already, and some exporters put blanks before the declaration.
    source = io.BytesIO(re.sub(r"\A\s*<\?xml[^>]*>", "", text).encode())
    depth = 0
    try:
        for event, element in iterparse(source, ("start", "end"), forbid_dtd=True):
            depth += 1 if event == "start" else -1
            limits.refuse_deeper(depth, path)
            if event == "end":
                element.tag = _local(element.tag)
                element.attrib = {_local(name): value for name, value in element.items()}
                if element.tag in names:
                    yield element
                    element.clear()
    except DefusedXmlException:
        cause = "the XML declares a document type or entities, which no device writes"
        raise InputError(path, cause, "Export it again.") from None
    except ParseError as fault:
        place = f"{path}, line {fault.position[0]}"
        raise InputError(place, "the XML is damaged or cut short", "Export it again.") from None


def _local(name: str) -> str:
    return name.rpartition("}")[2]
