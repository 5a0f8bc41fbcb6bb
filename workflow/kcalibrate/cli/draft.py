"""Look at a folder of recordings or at a table, and draft a study of it.

It writes a commented config and, for recordings, a cohort.yaml, and prints what it assumed. What
it cannot know is marked with ?. The data are only read.
"""

import textwrap
from argparse import ArgumentParser, Namespace
from pathlib import Path

from kcalibrate.base.errors import InputError
from kcalibrate.cli.study_folder import write_study_folder


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("data", type=Path, metavar="FOLDER_OR_TABLE")
    parser.add_argument("folder", type=Path, metavar="DIR", help="a new folder for the study")


def run(arguments: Namespace) -> int:
    from kcalibrate.draft.drafting import draft

    data, folder = arguments.data.expanduser(), arguments.folder.expanduser()
    _refuse_a_place_among_the_data(data, folder)
    made = draft(data, folder)
    write_study_folder(folder, {name: text.encode() for name, text in made.texts.items()})
    parts = {
        "Assumed": made.account.assumed,
        "Not used": made.account.unused,
        "Marked with ? for you to answer": made.account.questions,
        "Still to mend": [f"{fault.cause}. {fault.remedy}" for fault in made.faults[:5]],
    }
    for heading, texts in parts.items():
        if texts:
            print(f"{heading}:")
            for text in dict.fromkeys(texts):
                print(textwrap.fill(text, 110, initial_indent="  - ", subsequent_indent="    "))
            print()
    print(f"Wrote {' and '.join(made.texts)} in {folder}.")
    if made.account.questions or made.faults:
        print("In that folder, `kcalibrate check` lists what is still open.", end=" Then ")
    else:
        print("In that folder,", end=" ")
    print("run `snakemake --cores 2`, and open results/index.html.")
    return 0


def _refuse_a_place_among_the_data(data: Path, folder: Path) -> None:
    if not data.exists():
        raise InputError(data, "there is no such folder or file", "Correct the path.")
    source, target = data.resolve(), folder.resolve()
    written = [target / name for name in ("cohort", "config", "profiles", "results", "logs")]
    is_among = target.is_relative_to(source) or (source.is_file() and target == source.parent)
    if is_among or any(map(source.is_relative_to, written)):
        remedy = "Name a new folder beside them, such as ../study."
        raise InputError(folder, "the study would be written among the data", remedy)
