import io
import re
import zlib

import pandas as pd
import pytest
from fontTools.ttLib import TTFont
from matplotlib.figure import Figure

from kcalibrate.base.storage.store import write_result
from kcalibrate.report.exhibits import Plot
from kcalibrate.report.figures import style
from kcalibrate.run.in_memory import run_study
from kcalibrate.run.stages.report import report_study
from kcalibrate.words.numbers import fixed, significant
from tests.lab import walkers
from tests.report.reading import browser_page
from tests.studies import VO2, epochs, noise, study_of, words

HOSTILE = "<b>=1+1 & 50% $x^$"


@pytest.mark.slow
def test_users_text_stays_text_in_the_page_and_in_file_names(lab, tmp_path):
    for bout in walkers(lab).bouts[::2]:
        bout["activity"] = HOSTILE
    models = {f"../{HOSTILE}": {"formula": "hr_bpm"}, HOSTILE: {"formula": "acc_dynamic_g"}}
    study = {"cohort": str(lab.write()), "criterion": "met", "models": models, "title": HOSTILE}
    report_study(tmp_path / "out", run_study(study), "")
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "<b>" not in page and "&lt;b&gt;=1+1 &amp; 50% $x^$" in page
    assert len(list((tmp_path / "out" / "figures").glob("agreement_b_1_1_50_x*.png"))) == 2
    links = set(re.findall(r'(?:src|href)="(?!data:|#)(.*?)"', page))
    assert links == {"review.html", "results.xlsx", "manuscript/paper.docx"}


@pytest.mark.slow
def test_in_print_the_main_tables_fit_the_page_and_break_no_interval(tmp_path):
    table = epochs().assign(watch=lambda rows: 0.6 * rows[VO2] + noise(rows, 1))
    models = {"watch": {"column": "watch", "label": "Microsoft Band"}}
    results = study_of(tmp_path, table, models=models, agreement={"equivalence_percent": 10})
    report_study(tmp_path / "out", results, "")
    with browser_page(width=680) as page:  # A4 within its margins
        page.goto((tmp_path / "out" / "report.html").as_uri())
        page.emulate_media(media="print")
        lines = page.locator("main > div td span").evaluate_all(
            "spans => spans.map(span => span.getClientRects().length)"
        )
        assert set(lines) == {1}
        assert page.evaluate("document.documentElement.scrollWidth") == 680


def test_a_pdf_holds_its_crowded_panels_as_one_image(tmp_path):
    def draw():
        figure, panels = style.new_figure(columns=3)
        for axes in panels:
            style.scatter(axes, [1, 2], [1, 2], total=10_000)
        return figure

    style.save(Plot("p", "", "", draw), tmp_path, simulated=False)
    assert (tmp_path / "p.pdf").read_bytes().count(b"/SMask") == 1


@pytest.mark.parametrize(("label", "is_small"), [("VO₂ Ходьба", False), ("Größe −5 ≥ 2", True)])
def test_a_pdf_has_an_outline_of_every_letter(tmp_path, label, is_small):
    """A small copy of the font serves the usual letters, and the whole font all others."""

    def draw():
        figure = Figure()
        texts.append(figure.text(0.1, 0.5, label, weight="bold"))
        return figure

    texts = []
    style.save(Plot("p", "", "", draw), tmp_path, simulated=False)
    assert bool(texts[0].get_fontproperties().get_file()) == is_small
    pdf = (tmp_path / "p.pdf").read_bytes()
    assert b"+DejaVuSans-Bold" in pdf and b"/Type3" not in pdf and b"LastResort" not in pdf
    streams = map(zlib.decompress, re.findall(rb"(?s)(?<!end)stream\n(.*?)\nendstream", pdf))
    fonts = [TTFont(io.BytesIO(it)) for it in streams if it.startswith(b"\0\1\0\0")]
    drawn = {letter for font in fonts for letter in font.getBestCmap()}
    assert drawn >= set(map(ord, label))


def test_a_spreadsheet_cannot_run_a_cell(tmp_path):
    table = pd.DataFrame({"=name": ["=1+1", "@x", "+5% grade", "-1", "walk"], "value": -1.5})
    write_result(tmp_path / "t.csv", table, simulated=False)
    lines = (tmp_path / "t.csv").read_text(encoding="utf-8").splitlines()
    cells = ["'=name", "'=1+1", "'@x", "'+5% grade", "-1", "walk"]
    assert [line.split(",")[0] for line in lines] == cells and lines[1].endswith(",-1.5")


def test_the_plain_words_carry_the_numbers_and_the_direction(tmp_path):
    table = pd.DataFrame({"participant": list("abcd"), "ee_w": [100, 200, 300, 400]})
    table.assign(low=[88, 192, 288, 392], far=0).to_csv(tmp_path / "t.csv", index=False)
    models = {"far": {"column": "far"}, "low": {"column": "low"}}
    study = {"cohort": str(tmp_path / "t.csv"), "criterion": "ee_w", "models": models}
    text = words(run_study(study))
    for part in ("Low had the smallest", "devices, 10 W", "bias of −10 W", "of −15 to −5"):
        assert part in text
    assert "Far had a bias of −250 W" in text and "an RMSE of 274" in text


@pytest.mark.parametrize(
    ("shown", "text"),
    [
        (fixed(-0.04), "0.0"),
        (fixed(float("nan")), "–"),
        (significant(0.00009), "0.0000900"),
        (significant(-46404.4), "−46404"),
    ],
)
def test_rounding(shown, text):
    assert shown == text
