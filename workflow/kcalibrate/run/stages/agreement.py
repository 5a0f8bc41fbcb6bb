"""From each model's pairs to their statistics."""

from kcalibrate.agreement import across, summary
from kcalibrate.agreement.summary import Statistics, agreement
from kcalibrate.config.schema import Agreement
from kcalibrate.models.tables import Fitted


def measure_agreement(fitted: Fitted, settings: Agreement) -> Statistics:
    classes = {name: across.classes_of(r.criterion, settings) for name, r in fitted.judged.items()}
    overall, confusion = [], []
    individual: list[tuple[object, ...]] = []
    for model, (cuts, class_names) in classes.items():
        pairs = fitted.predictions_of(model)
        for subset, rows in summary.subsets_of(pairs).items():
            overall.append({"model": model, "subset": subset, **agreement(rows, settings, cuts)})
        individual += summary.individual_rows(model, pairs)
        if cuts:
            confusion += across.confusion_rows(model, pairs, cuts, class_names)
    subgroups = [
        {"model": model, "variable": variable, "subset": level}
        | agreement(rows, settings, classes[model][0])
        for model, variable, level, rows in across.subgroups(fitted, settings)
    ]
    return Statistics(
        agreement=summary.AGREEMENT.table(overall),
        individual=summary.INDIVIDUAL.table(individual),
        comparisons=across.comparisons(fitted, settings),
        subgroups=summary.SUBGROUPS.table(subgroups),
        classes=across.CLASSES.table(confusion),
    )
