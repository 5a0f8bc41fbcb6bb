"""Slips in the bouts sheet."""

import pandas as pd

from kcalibrate.base.errors import UnsupportedError
from kcalibrate.simulate.mishaps.edits import later
from kcalibrate.simulate.mishaps.subject import Planted, Subject


def bout_labels_swapped(subject: Subject) -> Planted:
    bouts = subject.bouts_by_effort(at_least=2).iloc[[0, -1]]
    names = bouts["activity"].tolist()
    what = f"'{names[0]}' and '{names[1]}' have each other's name."
    return subject.retype("bouts", bouts.assign(activity=names[::-1]), what)


def bout_mislabelled(subject: Subject) -> Planted:
    bouts = subject.bouts_by_effort(at_least=3)
    wrong, right = bouts["activity"].iloc[[1, -1]]
    return subject.retype(
        "bouts", bouts.tail(1).assign(activity=wrong), f"'{right}' is called '{wrong}'."
    )


def activity_misspelt(subject: Subject) -> Planted:
    bouts = subject.bouts_by_effort()
    bout = bouts.iloc[[len(bouts) // 2]]
    right = bout["activity"].iloc[0]
    word = max(right.split(), key=len)
    wrong = right.replace(word, word[0] + word[1:3][::-1] + word[3:], 1)
    if wrong == right:
        raise UnsupportedError("an activity with a longer name")
    return subject.retype("bouts", bout.assign(activity=wrong), f"'{right}' is spelt '{wrong}'.")


def bouts_shifted(subject: Subject) -> Planted:
    bouts, sheets = subject.bouts(at_least=2), subject.cohort.sheets
    sheets["bouts"] = sheets["bouts"].drop(bouts.index[-1])
    renamed = bouts.assign(activity=bouts["activity"].shift(-1))[:-1]
    return subject.retype("bouts", renamed, "Each activity has the times of the stage before it.")


def bouts_overlap(subject: Subject) -> Planted:
    bouts = subject.bouts(at_least=2)
    bout, following = bouts.iloc[[len(bouts) // 2 - 1]], bouts.iloc[len(bouts) // 2]
    start, end = pd.Timestamp(following["start"]), pd.Timestamp(following["end"])
    middle = (start + (end - start) / 2).round("s")
    what = f"'{bout['activity'].iloc[0]}' ends in the middle of '{following['activity']}'."
    return subject.retype("bouts", bout.assign(end=str(middle)), what)


def bout_entered_twice(subject: Subject) -> Planted:
    bout, sheets = subject.bouts().tail(1), subject.cohort.sheets
    repeated = pd.concat([sheets["bouts"], bout])
    sheets["bouts"] = repeated.sort_index(kind="stable", ignore_index=True)
    return Planted(f"'{bout['activity'].iloc[0]}' is listed twice.", bout["session"].iloc[0])


def bout_wrong_day(subject: Subject) -> Planted:
    bout, day = subject.bouts().tail(1), pd.Timedelta(days=1)
    late = bout.assign(start=later(bout["start"], day), end=later(bout["end"], day))
    return subject.retype("bouts", late, f"'{bout['activity'].iloc[0]}' is dated a day late.")
