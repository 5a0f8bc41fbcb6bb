"""Each value is worked from the equation as its source prints it."""

import math

import pandas as pd
import pytest

from kcalibrate.catalogue.equations import catalogue
from kcalibrate.models.published import apply_equation
from tests.command import kcalibrate
from tests.lab import refusal, run_table

PERSON = {"mass_kg": 70, "age_y": 30, "male": 1, "hr_bpm": 140, "vo2max_ml_min_kg": 50}
MOTION = {"counts_per_min": 3000, "vector_counts_per_min": 4000, "enmo_mg": 100, "mad_mg": 200}
STEADY = {"counts_cv_percent": 10, "counts_lowest_cv_percent": 10, "high_pass_ratio": 1.15}
UNSTEADY = {"counts_cv_percent": 11, "counts_lowest_cv_percent": 11, "high_pass_ratio": 1.16}
KJ_PER_L = (3.941 + 1.106 * 0.85) * 4.184
L = math.log(500)


@pytest.mark.parametrize(
    ("name", "given", "value"),
    [
        ("freedson1998", {}, 3.824008),
        ("hendelman2000_walking", {}, 3.516),
        ("hendelman2000_all", {}, 4.149),
        ("swartz2000", {}, 4.6649),
        ("sasaki2011", {}, 4.120876),
        ("crouter2006", {"counts_per_min": 50}, 1),
        ("crouter2006", {}, 2.379833 * math.exp(0.40587)),
        ("crouter2006", UNSTEADY, 2.330519 + 4.938 - 1.08153 + 0.0912033),
        ("crouter2006", {"counts_cv_percent": 0}, 2.330519 + 4.938 - 1.08153 + 0.0912033),
        ("crouter2010", {"counts_per_min": 48}, 1),
        ("crouter2010", {"counts_per_min": 0}, 1),
        ("crouter2010", {}, 2.294275 * math.exp(0.423395)),
        ("crouter2010", UNSTEADY, 0.749395 + L * (0.716431 + L * (-0.179874 + L * 0.033173))),
        ("hildebrand2014_adults_actigraph_hip", {}, 12.21),
        ("hildebrand2014_adults_actigraph_wrist", {}, 10.48),
        ("hildebrand2014_adults_geneactiv_hip", {}, 12.16),
        ("hildebrand2014_adults_geneactiv_wrist", {}, 10.72),
        ("hildebrand2014_children_actigraph_hip", {}, 15.62),
        ("hildebrand2014_children_actigraph_wrist", {}, 14.39),
        ("hildebrand2014_children_geneactiv_hip", {}, 15.37),
        ("hildebrand2014_children_geneactiv_wrist", {}, 14.73),
        ("ellingson2017", {}, 0.901 * 10**1.068),
        ("white2016_linear", {}, 105.01),
        ("white2016_quadratic", {}, -10.58 + 111.76 + 29.418 - 5.9277),
        ("vaha_ypya2015", {}, 10.015 * math.exp(0.34)),
        ("vaha_ypya2015_walking", {}, 14.54),
        ("ohkawara2011", {"high_pass_mg": 20}, 1.5843),
        ("ohkawara2011", {"high_pass_mg": 100}, 1.9728),
        ("ohkawara2011", {"high_pass_mg": 100} | UNSTEADY, 3.3035),
        ("van_hees2013", {}, 7278 / 1440),
        ("keytel2005", {}, -55.0969 + 88.326 + 13.916 + 6.051),
        ("keytel2005", {"male": 0}, -20.4022 + 62.608 - 8.841 + 2.22),
        ("keytel2005_fitness", {}, -95.7735 + 88.816 + 27.594 + 8.139 + 20.22),
        ("keytel2005_fitness", {"male": 0}, -59.3954 + 62.972 + 7.224 + 8.205 + 19.01),
    ],
)
def test_by_hand(name, given, value):
    table = pd.DataFrame([PERSON | MOTION | STEADY | given])
    assert apply_equation(catalogue()[name], table, {}) == pytest.approx([value])


def estimate(folder, criterion, equation, **study):
    table = {"participant": ["a"], criterion: 5, "rmr_kj_min": 4} | PERSON | MOTION
    models = {"m": {"equation": equation}}
    keys = {"criterion": criterion, "models": models, "flagged": "keep"}  # 5, in any unit
    return run_table(folder, table, **keys, **study)["predictions"]


@pytest.mark.parametrize(
    ("equation", "criterion", "value"),
    [
        ("hendelman2000_walking", "vo2_ml_min_kg", 3.516 * 3.5),
        ("vaha_ypya2015_walking", "met", 14.54 / 3.5),
        ("vaha_ypya2015_walking", "vo2_ml_min", 14.54 * 70),
        ("vaha_ypya2015_walking", "ee_w", 14.54 * 70 * KJ_PER_L / 60),
        ("vaha_ypya2015_walking", "aee_j_min_kg", 14.54 * KJ_PER_L - 4000 / 70),
        ("white2016_linear", "aee_kj_min", 0.10501 * 70),
        ("white2016_linear", "vo2_ml_min_kg", (105.01 + 4000 / 70) / KJ_PER_L),
    ],
)
def test_an_estimate_comes_in_the_criterions_unit(tmp_path, equation, criterion, value):
    assert list(estimate(tmp_path, criterion, equation)["predicted"]) == pytest.approx([value])


def test_an_equation_of_ones_own_with_its_range(tmp_path):
    own = {"output": "met", "value": "1 + enmo_mg / 50", "ranges": {"age_y": [60, None]}}
    found = estimate(tmp_path, "vo2_ml_min_kg", "ours", equations={"ours": own}).iloc[0]
    assert found["predicted"] == pytest.approx(10.5) and found["extrapolated"]


@pytest.mark.parametrize(
    ("own", "words"),
    [
        ({"output": "met", "value": "open('x')"}, "cannot be read"),
        ({"output": "met", "value": "1", "format": 2}, "newer than this release"),
        ({"value": "1"}, "output"),
        ("absent.yaml", "does not exist"),
    ],
)
def test_a_faulty_equation_is_refused(tmp_path, own, words):
    assert words in refusal(estimate, tmp_path, "met", "ours", equations={"ours": own})


def test_every_entry_says_where_it_is_from_and_is_listed():
    listed = kcalibrate("equations").out
    for name, own in catalogue().items():
        assert f"\n{name} " in listed
        assert "not stated" not in own.citation + own.site + own.population and own.grade != "own"
    assert "0.000795 * counts_per_min" in kcalibrate("equations", "freedson1998").out
    assert "Did you mean 'freedson1998'" in kcalibrate("equations", "freedson").err
