"""Bytes become the text that was saved, however short or long the file is."""

import pytest

from kcalibrate.base.text import HEAD_BYTES, decode, read_opening

UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-32"]
IN_WINDOWS_1252 = ["ü", "é", "°C", "µV", "m/s²", "Müller", "€", "mL·kg"]
NUMBERS = "".join(f"{i},{i % 7}.5\n" for i in range(3000))
FILES = ["{0}", "id\n{0}\n", "t,{0}\n" + NUMBERS, NUMBERS + "1,{0}", "{0},1\n" * 300]


@pytest.mark.parametrize("encoding", [*UNICODE, "cp1252"])
def test_short_and_long_files(tmp_path, encoding):
    words = IN_WINDOWS_1252 + (["V'O₂", "山田", "min⁻¹"] if encoding in UNICODE else [])
    for text in (file.format(word) for file in FILES for word in words):
        assert decode(text.encode(encoding), tmp_path) == (text, encoding == "cp1252")


@pytest.mark.parametrize(
    ("code_page", "name"),
    [("cp1250", "Łukasz"), ("Windows-1251", "Иван"), ("sjis", "山田"), ("mac_croatian", "Đuro")],
)
def test_a_named_code_page_serves_only_files_that_are_not_unicode(tmp_path, code_page, name):
    for saved_as in (code_page, *UNICODE):
        assert decode(name.encode(saved_as), tmp_path, code_page) == (name, False)


@pytest.mark.parametrize("encoding", [*UNICODE, "utf-16-be"])
@pytest.mark.parametrize("shift", range(4))
def test_a_head_that_ends_within_a_character(tmp_path, encoding, shift):
    text = "x" * shift + f"{'🏃' * 50}\n" * (HEAD_BYTES // 150)
    mark = "\ufeff" if encoding == "utf-16-be" else ""
    (tmp_path / "file").write_bytes((mark + text).encode(encoding))
    opening = read_opening(tmp_path / "file")
    assert text.startswith(opening) and opening.rstrip("\n").endswith("🏃" * 50)
