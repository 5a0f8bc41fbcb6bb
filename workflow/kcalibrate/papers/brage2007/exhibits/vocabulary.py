"""The paper's names for terms and parameters, in the words of its tables."""

from kcalibrate.papers.brage2007.analysis.levels import KINDS, MODELS, TESTS, VARIABILITY
from kcalibrate.papers.brage2007.analysis.term_names import OWN_LINES

_SEGMENTS = {"hr": "HR", "walk": "ACC", "run": "ACC in running"}
_VARIABILITY = {"rmssd": "RMSSD", "lf": "LF", "hf": "HF", "lf_hf": "LF/HF"}
_UNITS = {"rmssd": " (ms)", "lf": " (ms²)", "hf": " (ms²)", "lf_hf": ""}
_WORDS = {
    "acc_m_s2": "ACC",
    "hras_bpm": "HRaS",
    "shr_bpm": "SHR",
    "step_duration_min": "step duration",
    "step_recovery_hras_bpm": "recovery HRaS",
    "beats_removed": "beats removed as artefacts",
    "acc_flex": "ACC at the flex point",
    "acc_walk_to": "ACC where walking ends",
    "acc_run_from": "ACC where running starts",
    "hras_flex": "HRaS at the flex point",
    "hras_transition": "HRaS at the transition",
    "hras_rest": "HRaS at rest",
}
ABBREVIATIONS = (
    "PAI, physical activity intensity (J/min/kg); ACC, acceleration (m/s²); HR, heart rate; SHR, "
    "sleeping heart rate; HRaS, heart rate above it (beats/min)."
)


def vocabulary() -> dict[str, str]:
    words = {name: f"{KINDS[kind]}, level {level.label}" for name, (kind, level) in MODELS.items()}
    for line in OWN_LINES.values():
        gas = "with" if line.calorimetry else "without"
        for parameter in line.parameters:
            what = f"{_SEGMENTS[line.segment]} {parameter}"
            words[line.name_of(parameter)] = f"{what} in the {TESTS[line.test]}, {gas} calorimetry"
    for test in ("step", "walk"):
        for name, column in VARIABILITY.items():
            words[f"ln_{test}_{name}"] = f"ln({test} {_VARIABILITY[name]})"
            words[f"{test}_{column}"] = f"{_VARIABILITY[name]} in the {test} test{_UNITS[name]}"
    return words | _WORDS
