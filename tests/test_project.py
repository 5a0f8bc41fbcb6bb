"""Files that must stay in step with one another."""

import re
import shutil
import subprocess
import sys
import tomllib
from collections import Counter

import pytest
import yaml
from packaging.requirements import Requirement

import kcalibrate
from kcalibrate import api
from kcalibrate.base.bundle import code_sha256
from kcalibrate.base.yaml_file import read_shipped_yaml, read_yaml
from kcalibrate.config.json_schema import schema_files
from kcalibrate.papers.folders import paper_names
from kcalibrate.run.plan import resolve_studies
from tests.lab import ROOT
from tests.manual_tables import KEYS_PAGE, PAGES, anchor, renewed

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
LIBRARY = ROOT / "workflow" / "kcalibrate"
DOCS = [*PAGES, ROOT / "CHANGELOG.md"]


def test_conda_environment_matches_pyproject():
    conda = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))["dependencies"]
    *listed, from_pip = conda
    names = {line.replace("python-tzdata", "tzdata") for line in listed + from_pip["pip"]} - {"pip"}
    assert names == {f"python{PROJECT['requires-python']}", *PROJECT["dependencies"]}


def test_lock_file_pins_every_dependency_and_names_no_host():
    text = (ROOT / "requirements.lock").read_text(encoding="utf-8")
    pins = re.findall(r"^([\w-]+)==([^\s;]+)", text, re.MULTILINE)
    assert len(pins) == len(text.splitlines()) and "://" not in text
    for line in PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dev"]:
        wanted = Requirement(line)
        versions = [version for name, version in pins if name == wanted.name]
        assert versions and all(version in wanted.specifier for version in versions), line


def test_shipped_yaml_passes_the_checks_that_runs_spare_it():
    paths = list(LIBRARY.rglob("*.yaml"))
    assert paths and all(read_yaml(path) == read_shipped_yaml(path) for path in paths)


def test_json_schemas_are_current():
    for name, text in schema_files().items():
        assert (ROOT / "workflow" / "schemas" / name).read_text(encoding="utf-8") == text, (
            "run `make schemas`"
        )


def test_imports_point_one_way(tmp_path):
    """And an import that points up fails the check."""
    shutil.copytree(LIBRARY, tmp_path / "kcalibrate", ignore=shutil.ignore_patterns("__pycache__"))
    code = "import sys, importlinter.cli as c; sys.exit(c.lint_imports(sys.argv[1], no_cache=True))"

    def linted():
        command = [sys.executable, "-X", "utf8", "-c", code, ROOT / "pyproject.toml"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")

    assert linted().returncode == 0
    (tmp_path / "kcalibrate/config/upward.py").write_text(
        "import kcalibrate.papers.folders\n", encoding="utf-8"
    )
    assert "kcalibrate.config is not allowed to import kcalibrate.papers" in linted().stdout


def test_tests_mirror_the_package():
    rooms = {path.parent.name for path in LIBRARY.glob("*/__init__.py")}
    tested = {path.parent.name for path in (ROOT / "tests").glob("*/test_*.py")}
    assert tested - {"released", "conclusions"} <= rooms


def test_no_folder_has_over_twenty_modules():
    sizes = Counter(path.parent for path in LIBRARY.rglob("*.py"))
    assert len(sizes) > 30 and not {folder: n for folder, n in sizes.items() if n > 20}


def test_the_rules_ask_snakemake_only_for_what_the_manual_lists():
    files = [ROOT / "Snakefile", ROOT / "workflow/Snakefile", *ROOT.glob("workflow/rules/*.smk")]
    text = "".join(path.read_text(encoding="utf-8") for path in files)
    asked = set(re.findall(r"(?<!/)\bworkflow\.(\w+)", text))
    assert asked == {"cores", "configfiles", "dag_settings", "local_exec", "remote_exec"}
    assert re.findall(r"(?:from|import) snakemake\S*", text) == ["from snakemake.utils"]


def test_the_version_is_the_same_everywhere_and_python_is_stated_once():
    version = kcalibrate.__version__
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))["version"] == version
    assert (
        re.findall(r"^## (\S+)", (ROOT / "CHANGELOG.md").read_text(encoding="utf-8"), re.MULTILINE)[
            0
        ]
        == version
    )
    printed = subprocess.check_output(
        [sys.executable, "-m", "kcalibrate", "--version"], encoding="utf-8"
    )
    assert printed == f"{version} (code {code_sha256()})\n"
    needs = [
        n
        for page in DOCS
        for n in re.findall(r"needs? Python (\S+)", page.read_text(encoding="utf-8"))
    ]
    assert needs == [PROJECT["requires-python"].removeprefix(">=")]


def test_no_stage_knows_a_papers_name():
    for path in [*(LIBRARY.rglob("*.py")), *(ROOT / "workflow").glob("[rs]*/*")]:
        if "papers" not in path.parts and path.is_file():
            assert not [
                name for name in paper_names() if name in path.read_text(encoding="utf-8")
            ], path


def test_planning_a_run_imports_nothing_heavy():
    assert not {"numpy", "pandas", "scipy", "matplotlib"} & loaded_by("steps", "delivery")


def test_an_edit_of_words_loads_neither_matplotlib_nor_scipy():
    assert {"pandas", "scipy", "matplotlib"} & loaded_by("jobs.report") == {"pandas"}


def loaded_by(*modules):
    names = ", ".join(f"kcalibrate.run.{module}" for module in modules)
    code = f"import sys, {names}; print(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").split())


def anchors_of(page):
    prose = re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)
    return [anchor(heading) for heading in re.findall(r"^#+ (.*)", prose, re.MULTILINE)]


def test_the_generated_parts_of_the_manual_are_current():
    texts = {page: page.read_text("utf-8") for page in PAGES}
    assert not [page for page, text in texts.items() if renewed(text) != text], "run `make docs`"
    outdated = texts[KEYS_PAGE].replace("| `0.85` |", "| `0.8` |")
    assert renewed(outdated) != outdated


def test_the_pages_that_the_code_names_exist():
    texts = (path.read_text("utf-8") for path in LIBRARY.rglob("*.py"))
    named = {page for text in texts for page in re.findall(r"docs/[\w/-]+\.md", text)}
    assert named and not [page for page in named if not (ROOT / page).exists()]


@pytest.mark.parametrize("page", DOCS, ids=lambda page: page.name)
def test_links_and_configs_in_the_docs_work(page):
    text = page.read_text(encoding="utf-8")
    for file, part in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not part or anchors_of(target).count(part) == 1, f"{file}#{part}"
    for block in re.findall(r"```yaml\n(studies:.*?)```", text, re.DOTALL):
        assert resolve_studies(yaml.safe_load(block)).studies


def test_every_key_and_public_name_is_documented():
    text = "".join(page.read_text(encoding="utf-8") for page in DOCS)
    names = set(api.__all__)
    for schema in map(yaml.safe_load, schema_files().values()):
        for block in [schema, *schema["$defs"].values()]:
            names |= set(block.get("properties", ()))
    assert not [name for name in names if not re.search(rf"[`.{{ ]{name}[`.:(]", text)]
