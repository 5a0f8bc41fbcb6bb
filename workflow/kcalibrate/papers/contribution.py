"""What a study's paper adds to its report."""

from kcalibrate.papers.registry import paper_file, paper_module
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.report.published import Published, read_published
from kcalibrate.report.results import Results


def contribution(results: Results) -> tuple[Exhibits, Published | None]:
    paper = results.study.paper
    module = paper_module(paper, "exhibits")
    published = read_published(paper_file(paper, "published.yaml")) if paper else None
    return module.build(results) if module else Exhibits(), published
