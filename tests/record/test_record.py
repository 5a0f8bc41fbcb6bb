"""The record keeps each fact with its place, through stacking and storage."""

from string import Formatter

import pandas as pd

from kcalibrate.record.exclusions import Exclusion, Gap, NotAboveZero, TooLittleData, Unused
from kcalibrate.record.facts import Fact, Worded
from kcalibrate.record.flags import Flag
from kcalibrate.record.record import Record
from kcalibrate.record.steps import Smoothed, Step
from kcalibrate.record.views import StageWithRecord

FACTS = [
    Smoothed(5, participant="P10"),
    Gap("hr_bpm", NotAboveZero(), participant="P2"),
    Exclusion("features", "epoch", TooLittleData(40, 0.8)).during(0, 30, "walk").of("P10", "lab"),
    Flag("clock", "It is late.", 12.5).of("P2", "lab", "watch"),
    Smoothed(5, participant="P2"),
]


def test_facts_come_back_by_kind_with_their_places(tmp_path):
    batches = [StageWithRecord(Record.holding(part)) for part in (FACTS[:2], [], FACTS[2:])]
    StageWithRecord.stacked(batches).write(tmp_path)
    record = StageWithRecord.read(tmp_path).record
    assert record.of(Fact) == FACTS
    assert record.of(Step) == [FACTS[0], FACTS[4]] and record.distinct(Step) == [Smoothed(5)]
    assert record.without(Smoothed).of(Fact) == FACTS[1:4]


def test_one_fact_holds_in_all_the_places_of_a_table():
    places = pd.DataFrame({"participant": ["P10", "P2"], "start_s": [60, 30]}, index=[7, 3])
    record = Record.at(places, Exclusion("models", "epoch", Unused())) + FACTS
    lost = StageWithRecord(record).exclusions
    assert lost[["participant", "start_s", "cause"]].to_numpy().tolist() == [
        ["P2", 30, "unused"],
        ["P10", 60, "unused"],
        ["P10", 0, "too_little_data"],
    ]
    assert not Record.at(places[:0], Smoothed(5)).distinct(Fact)


def test_every_wording_names_only_fields_of_its_kind():
    kinds = Worded.__subclasses__()
    for kind in kinds:
        kinds += kind.__subclasses__()
        for template in (getattr(kind, name, "") for name in ("says", "title", "done")):
            named = {name.split(".")[0] for _, name, *_ in Formatter().parse(template) if name}
            assert named <= set(kind.__dataclass_fields__), kind
    assert len(kinds) > 50
