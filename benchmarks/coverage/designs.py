"""Simulated studies: epochs within bouts within people, with errors of a known kind."""

from dataclasses import dataclass, replace

import numpy as np

from kcalibrate.base.arrays import Floats, Ints

LEVELS = np.array([4.0, 12, 22, 35])  # VO2 at rest, walking, jogging and running, in mL/min/kg


@dataclass(frozen=True)
class Design:
    kind: str
    people: int = 0
    bouts: int = 4
    epochs: int = 6
    shares: tuple[float, float, float] = (0.25, 0.45, 0.3)  # of the variance: person, bout, epoch
    unbalanced: bool = False  # people lack bouts, and have 1 to 12 epochs in each
    heavy: bool = False  # every effect follows t with 5 degrees of freedom
    growing: bool = False  # the SD is five times as large in running as at rest
    by_activity: bool = False  # each activity has a bias of its own
    bias: float = 0.5

    def __str__(self) -> str:
        return f"{self.kind}, {self.people} people"


_KINDS = (
    Design("no bout effects", shares=(0.4, 0, 0.6)),
    Design("bout effects"),
    Design("unbalanced", unbalanced=True),
    Design("heavy tails", heavy=True),
    Design("growing errors", growing=True),
    Design(
        "all of these, and a bias by activity",
        shares=(0.1, 0.6, 0.3),
        unbalanced=True,
        heavy=True,
        growing=True,
        by_activity=True,
    ),
    Design("one bout each", bouts=1, unbalanced=True),
    Design("one pair each", bouts=1, epochs=1),
    Design("one pair each, large bias", bouts=1, epochs=1, bias=2),
    Design("one pair each, heavy tails", bouts=1, epochs=1, heavy=True),
    Design("one pair each, heavy and growing", bouts=1, epochs=1, heavy=True, growing=True),
)
DESIGNS = [replace(kind, people=people) for kind in _KINDS for people in (6, 16, 60)]


@dataclass(frozen=True)
class Study:
    design: Design
    rng: np.random.Generator
    person: Ints
    bout: Ints
    activity: Ints
    intensity: Floats

    @classmethod
    def of(cls, design: Design, rng: np.random.Generator) -> "Study":
        sizes = np.full((design.people, design.bouts), design.epochs)
        if design.unbalanced:
            sizes = rng.integers(1, 13, (design.people, 1)) * (rng.random(sizes.shape) < 0.75)
            none = sizes.sum(axis=1) == 0
            sizes[none, rng.integers(0, design.bouts, none.sum())] = design.epochs
        bout = np.repeat(np.arange(sizes.size), sizes.ravel())
        person, activity = np.divmod(bout, design.bouts)
        level = LEVELS[activity] if design.bouts > 1 else 18.0
        spread = 0.1 if design.bouts > 1 else 0.25
        intensity = level * rng.lognormal(0, spread, sizes.size)[bout]
        return cls(
            design, rng, person, bout, activity, intensity * rng.lognormal(0, 0.03, len(bout))
        )

    def noise(self) -> Floats:
        """With a mean of 0 at every intensity, and an SD of about 1."""
        noise = np.zeros(len(self.bout))
        units = (self.person, self.bout, np.arange(len(noise)))
        for share, unit in zip(self.design.shares, units, strict=True):
            count = unit.max() + 1
            heavy = self.design.heavy
            draws = (
                self.rng.standard_t(5, count) * 0.6**0.5 if heavy else self.rng.normal(size=count)
            )
            noise += share**0.5 * draws[unit]
        return noise * (0.15 + self.intensity / 23) if self.design.growing else noise

    def errors(self) -> Floats:
        by_activity = np.array([0.5, 0.5, 0, -1])[self.activity] if self.design.by_activity else 0
        return self.design.bias + by_activity + self.noise()
