"""What the statistics leave out, and what they noticed."""

from kcalibrate.record.notes import Notice, OfModel


class NoReplicates(OfModel):
    level = "caution"
    says = (
        "`true_value: constant` takes a person's epochs for replicates of one value. Several activities, "
        "or a criterion that moves with the estimate, are no replicates, so these limits let it vary."
    )


class Twins(Notice):
    level, title = "caution", "{first} and {second}"
    says = (
        "Their estimates are the same in all {n:,} pairs that they share. Is one column a copy of the "
        "other?"
    )
    first: str
    second: str
    n: int


class CriterionOfZero(OfModel):
    level, title = "left_out", "Percent errors of {label}"
    says = (
        "The criterion is 0 in {n:,} of the {n_pairs:,} pairs, and an error is no percentage of 0. "
        "Percent errors are empty in every row that has such a pair."
    )
    n: int
    n_pairs: int


class InNoSubgroup(OfModel):
    level, title = "left_out", "Agreement by {variable}"
    says = "The column is empty for {n:,} of the {n_pairs:,} pairs of {label}. Such pairs are in no subgroup."
    variable: str
    n: int
    n_pairs: int


class PeopleNotRetested(Notice):
    level, title = "left_out", "Test-retest reliability"
    says = (
        "These participants have no activity in both {first} and {second}, so they are left out: "
        "{names:12}."
    )
    first: str
    second: str
    names: tuple[str, ...]


class ActivitiesNotRetested(PeopleNotRetested):
    says = (
        "No participant has these activities in both {first} and {second}, so they are left out: "
        "{names:12}."
    )


class ModelNotRetested(OfModel):
    level, title = "left_out", "Test-retest reliability of {label}"
    says = "It has no estimates of one participant's activity in both {first} and {second}."
    first: str
    second: str
