"""List the catalogue of published equations, or show some in full."""

from argparse import ArgumentParser, Namespace

from kcalibrate.base.errors import InputError, suggest


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="NAME", help="equations to show in full")


def run(arguments: Namespace) -> int:
    import yaml

    from kcalibrate.catalogue.equations import catalogue

    known = catalogue()
    for name in arguments.names:
        if name not in known:
            begun = " or ".join(f"'{other}'" for other in sorted(known) if other.startswith(name))
            remedy = f"Did you mean {begun}?" if begun else suggest(name, known)
            raise InputError("kcalibrate equations", f"there is no '{name}'", remedy)
    if arguments.names:
        entries = {n: known[n].model_dump(mode="json", exclude_none=True) for n in arguments.names}
        print(yaml.safe_dump(entries, sort_keys=False, allow_unicode=True), end="")
        return 0
    rows = [("NAME", "OUTPUT", "SITE", "AGES", "EPOCH", "RATE", "COUNTS", "GRADE", "INPUTS")]
    for name, equation in sorted(known.items()):
        epoch = f"{equation.epoch_s:g} s" if equation.epoch_s else "any"
        rate = f"{equation.rate_hz:g} Hz" if equation.rate_hz else "any"
        inputs = ", ".join(equation.inputs)
        made_on = (equation.site, equation.ages() or "-", epoch, rate, equation.counts_maker or "-")
        rows.append((name, equation.output, *made_on, equation.grade, inputs))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
    return 0
