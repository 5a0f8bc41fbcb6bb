"""The works that a manuscript cites: in the text, in its list, and as BibTeX."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

from kcalibrate.base.yaml_file import read_shipped_yaml
from kcalibrate.report.words.specification import short_citation
from kcalibrate.words.markup import for_authors

OTHERS = "others"  # ends a list of authors that is cut short, as in BibTeX
_WHOLE_CITATION_WORDS = 12


@dataclass(frozen=True, kw_only=True)
class Reference:
    """An entry of references.yaml; or, with `as_given`, a work that an equation or a paper cites as text."""

    key: str
    year: str
    authors: list[str] = field(default_factory=list)  # each "Surname Initials"
    title: str = ""
    journal: str = ""
    volume: str = ""
    pages: str = ""
    doi: str = ""
    as_given: str = ""
    names: str = ""  # as the text cites them

    @property
    def label(self) -> str:
        return f"{self.names} {self.year}".strip()

    @property
    def spoken(self) -> str:
        return self.names.replace(" & ", " and ")

    def entry(self) -> str:
        if self.as_given:
            is_whole = len(self.as_given.split()) >= _WHOLE_CITATION_WORDS
            lack = "" if is_whole else f" {for_authors('complete this reference')}"
            return f"{self.as_given.rstrip('.')}.{lack}"
        authors = ", ".join("et al." if name == OTHERS else name for name in self.authors)
        where = ":".join(filter(None, [self.volume, self.pages.replace("-", "–")]))
        doi = f" doi:{self.doi}" if self.doi else ""
        return f"{authors} ({self.year}). {self.title}. {f'{self.journal} {where}'.strip()}.{doi}"


def _names_in_text(authors: list[str]) -> str:
    surnames = [name.rpartition(" ")[0] for name in authors]
    return f"{surnames[0]} et al." if len(authors) > 2 else " & ".join(surnames)


@cache
def _shipped_references() -> dict[str, Reference]:
    entries = read_shipped_yaml(Path(__file__).with_name("references.yaml"))
    return {
        key: Reference(key=key, names=_names_in_text(entry["authors"]), **entry)
        for key, entry in entries.items()
    }


def is_known(key: str) -> bool:
    return key in _shipped_references()


def reference(work: str) -> Reference:
    """Return a work's reference, found by its key or by a citation that begins with authors and year."""
    label = short_citation(work)
    for known in _shipped_references().values():
        if work == known.key or label == known.label:
            return known
    parts = re.fullmatch(r"(.+) (\d{4})", label)
    names, year = parts.groups() if parts else (label, "")
    key = re.sub("[^a-z0-9]", "", _unaccented(f"{names.replace(' et al.', '')}{year}")) or "work"
    return Reference(key=f"{key}x", year=year, names=names, as_given=work)


def _unaccented(text: str) -> str:
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()


def reference_list(works: Iterable[str]) -> dict[str, Reference]:
    """Return each work's reference, alphabetically, with distinct keys even if two read alike."""
    found = {work: reference(work) for work in works}
    ordered = sorted(found, key=lambda w: (_unaccented(found[w].names), found[w].year, w))
    return {
        work: replace(found[work], key=f"{found[work].key}{number}")
        if found[work].as_given
        else found[work]
        for number, work in enumerate(ordered, start=1)
    }
