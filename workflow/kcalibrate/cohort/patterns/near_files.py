"""Files that were probably meant to fit a pattern."""

import difflib
import itertools
import re
from collections.abc import Collection, Iterable
from pathlib import Path

from kcalibrate.base.synonyms import is_slip
from kcalibrate.cohort.patterns.file_tree import FileTree
from kcalibrate.cohort.patterns.path_pattern import ANY_FOLDERS, WILDCARD, composed, fits

_MOST_FILES, _MOST_COMPARED, _DEEPEST = 50_000, 2000, 6
_TABLES = {"", "csv", "tsv", "txt", "xls", "xlsx", "xlsm", "ods", "gz", "zip"}
_SHORTEST_MISTYPED = 4


def nearly_fitting(
    tree: FileTree, pattern: str, used: Collection[Path], people_without: Iterable[str]
) -> list[Path]:
    """Return the files with the pattern's words, give or take a slip, a separator, a copy's
    number, the kind of table or a folder. `used` are the files that some pattern or sheet names.

    A pattern without words of its own tells only by the names of people who lack its file.
    """
    folder, segments = tree.start_of(pattern)
    stem, ending = _stem_and_ending(segments[-1])
    words = _words(WILDCARD.sub(" ", stem))
    in_folders = _words(WILDCARD.sub(" ", " ".join(segments[:-1])))
    people = {"".join(_words(name)) for name in people_without}
    other_forms = {(path.parent, _stem_and_ending(path.name)[0]) for path in used}
    near = []
    for path in _around(tree, folder, segments):
        name, its_ending = _stem_and_ending(path.name)
        if path in used or (path.parent, name) in other_forms:
            continue
        folders = path.relative_to(folder).parts[:-1]
        if not _has_words(" ".join(folders), in_folders) or not _could_be(its_ending, ending):
            continue
        is_misplaced = WILDCARD.sub("", stem) and fits(segments[-1], path.name)
        is_theirs = _names_one_of(" ".join([*folders, name]), people)
        if _has_words(name, words) if words else is_misplaced or is_theirs:
            near.append(path)
    return near


def nearest(tree: FileTree, pattern: str) -> list[Path]:
    """Return the three files that are most like a pattern that fits nothing."""
    folder, segments = tree.start_of(pattern)
    wanted = WILDCARD.sub("", "/".join(segments)).lower()

    def likeness(path: Path) -> float:
        relative = path.relative_to(folder).as_posix().lower()
        return difflib.SequenceMatcher(None, relative, wanted).ratio()

    files = itertools.islice(_around(tree, folder, segments), _MOST_COMPARED)
    return sorted(files, key=likeness, reverse=True)[:3]


def _around(tree: FileTree, folder: Path, segments: list[str]) -> Iterable[Path]:
    depth = _DEEPEST if ANY_FOLDERS in segments else len(segments) + 1
    return itertools.islice(tree.files_under(folder, depth), _MOST_FILES)


def _stem_and_ending(name: str) -> tuple[str, str]:
    stem, dot, ending = composed(name).lower().removesuffix(".gz").rpartition(".")
    return (stem, ending) if dot and (ending.isalnum() or ending == "*") else (name.lower(), "")


def _could_be(ending: str, wanted: str) -> bool:
    return wanted in (ending, "*", "") or {ending, wanted} <= _TABLES or is_slip(ending, wanted)


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", composed(text).lower())


def _has_words(name: str, words: Iterable[str]) -> bool:
    present = _words(name)
    return all(
        word in present
        or (len(word) >= _SHORTEST_MISTYPED and any(word in o or is_slip(o, word) for o in present))
        for word in words
    )


def _names_one_of(text: str, people: Collection[str]) -> bool:
    words = _words(text)
    runs = (words[at : at + length] for at in range(len(words)) for length in (1, 2, 3, 4))
    return any("".join(run) in people for run in runs)
