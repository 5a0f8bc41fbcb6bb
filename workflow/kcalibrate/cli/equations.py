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
            raise InputError("kcalibrate equations", f"there is no '{name}'", suggest(name, known))
    if arguments.names:
        entries = {n: known[n].model_dump(mode="json", exclude_none=True) for n in arguments.names}
        print(yaml.safe_dump(entries, sort_keys=False, allow_unicode=True), end="")
        return 0
    rows = [("NAME", "OUTPUT", "SITE", "EPOCH", "RATE", "GRADE", "INPUTS")]
    for name, own in sorted(known.items()):
        epoch, rate = (
            f"{v:g} {unit}" if v else "any" for v, unit in ((own.epoch_s, "s"), (own.rate_hz, "Hz"))
        )
        rows.append((name, own.output, own.site, epoch, rate, own.grade, ", ".join(own.inputs)))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
    return 0
