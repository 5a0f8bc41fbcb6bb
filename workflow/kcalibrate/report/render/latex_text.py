"""Text for LaTeX, in which nothing that users typed is a command."""

import unicodedata

from kcalibrate.report.render.grid import printable

_GREEK = "αβγδεηθκλμµπρστφχωΔΣΩ"


def _greek_command(letter: str) -> str:
    """Return LaTeX's command for a Greek letter or the micro sign, from its name in Unicode."""
    name = unicodedata.name(unicodedata.normalize("NFKC", letter)).split()[-1]
    name = name.replace("LAMDA", "LAMBDA")
    return f"$\\{name.title() if letter.isupper() else name.lower()}$"


_COMMANDS = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "`": r"\textasciigrave{}"},
    **{"[": "{[}", "]": "{]}", "*": "{*}", "\xa0": "~", "–": "--", "−": "$-$", "×": r"$\times$"},
    **{"±": r"$\pm$", "≥": r"$\geq$", "≤": r"$\leq$", "·": r"$\cdot$", "√": r"$\surd$"},
    **{raised: rf"\textsuperscript{{{digit}}}" for digit, raised in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{
        "₂": r"\textsubscript{2}",
        "†": r"\dag{}",
        "‡": r"\ddag{}",
        "§": r"\S{}",
        "°": r"\textdegree{}",
    },
    **{"“": "``", "”": "''", "’": "'", '"': r"\textquotedbl{}", "—": "---", "…": r"\dots{}"},
    **{"\n": " ", "\r": " ", "\t": " "},
    **{letter: _greek_command(letter) for letter in _GREEK},
}


def latex_text(text: str) -> str:
    composed = unicodedata.normalize("NFC", printable(text))
    return "".join(_COMMANDS.get(character, character) for character in composed)


def font_preamble(body: str) -> list[str]:
    """Return the preamble for fonts, by which pdfLaTeX prints a non-Latin letter as its number."""
    others = sorted({character for character in body if not character.isascii()})
    return [
        r"\usepackage{iftex}",
        r"\ifPDFTeX",
        r"\usepackage[T1]{fontenc}",
        r"\usepackage{mathptmx}",
        *(
            rf"\ifcsname u8:\detokenize{{{character}}}\endcsname\else"
            rf"\DeclareUnicodeCharacter{{{ord(character):04X}}}"
            rf"{{[U+{ord(character):04X}]\allowbreak{{}}}}\fi"
            for character in others
        ),
        r"\else",
        r"\usepackage{fontspec}",
        r"\fi",
    ]
