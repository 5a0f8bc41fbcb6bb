"""Files that were cut, copied or mixed up."""

from functools import partial
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from kcalibrate.simulate.mishaps.motion import Finder, sensor_of
from kcalibrate.simulate.mishaps.recording import Recording
from kcalibrate.simulate.mishaps.subject import Planted, Subject


def cart_file_cut(subject: Subject) -> Planted:
    cart = _cart(subject)
    end_s = cart.seconds(subject.bouts()["end"]).max() - 10
    header, *rows = cart.text.splitlines()[: 1 + int(np.searchsorted(cart.time_s, end_s))]
    cells, vo2_at = rows[-1].split(b","), cart.table.columns.get_loc(cart.columns["vo2"])
    rows[-1] = b",".join([*cells[:vo2_at], cells[vo2_at][:2]])
    what = f"The file ends within the VO2 of line {len(rows) + 1}."
    return _rewritten(subject, cart, b"\n".join([header, *rows]), what)


def cart_rows_twice(subject: Subject) -> Planted:
    cart = _cart(subject)
    text = cart.text + cart.text.partition(b"\n")[2]
    return _rewritten(subject, cart, text, "All rows follow a second time.")


def cart_path_of_another(subject: Subject) -> Planted:
    cart, other = _cart(subject), subject.partner(_cart)
    subject.cohort.sheets["recordings"].loc[cart.row, "path"] = _cart(other).path
    what = f"The recordings sheet names the file of {other.name}."
    return Planted(what, cart.session, cart.device, other.name)


def cart_file_copied_resaved(subject: Subject) -> Planted:
    cart, other = _cart(subject), subject.partner(_cart)
    text = _cart(other).text.replace(b'"', b"").replace(b"\n", b"\r\n")
    what = f"The file is that of {other.name}, saved again with Windows line ends and no quotes."
    return _rewritten(subject, cart, text, what, other.name)


def person_entered_twice(subject: Subject) -> Planted:
    """Put a copy of another in this person's place, since a run knows the names before the cohort."""
    other, cohort = subject.partner(Subject.recordings), subject.cohort
    for name, sheet in cohort.sheets.items():
        copies = other.rows(name).assign(participant=subject.name)
        for row, path in copies.get("path", {}).items():
            original = PurePosixPath(path)
            stem = original.name.removeprefix(f"{other.name}_")
            copies.loc[row, "path"] = new_path = str(original.with_name(f"{subject.name}_{stem}"))
            cohort.write(new_path, cohort.read(path))
        rows = pd.concat([sheet[sheet["participant"] != subject.name], copies])
        cohort.sheets[name] = rows.sort_values("participant", kind="stable", ignore_index=True)
    return Planted(f"All rows and files are copies of those of {other.name}.", "", "", other.name)


def copied(subject: Subject, find: Finder) -> Planted:
    file, other = find(subject), subject.partner(find)
    what = f"The file is a copy of that of {other.name}."
    return _rewritten(subject, file, find(other).text, what, other.name)


def _swapped(subject: Subject, find: Finder) -> Planted:
    file, other = find(subject), subject.partner(find)
    subject.cohort.write(find(other).path, file.text)
    what = f"The file was swapped with that of {other.name}."
    return _rewritten(subject, file, find(other).text, what, other.name)


def _rewritten(
    subject: Subject, file: Recording, text: bytes, what: str, other: str = ""
) -> Planted:
    subject.cohort.write(file.path, text)
    return Planted(what, file.session, file.device, other)


def _cart(subject: Subject) -> Recording:
    return subject.in_visit("vo2")


cart_file_copied = partial(copied, find=_cart)
acc_file_copied = partial(copied, find=sensor_of)
cart_files_swapped = partial(_swapped, find=_cart)
acc_files_swapped = partial(_swapped, find=sensor_of)
