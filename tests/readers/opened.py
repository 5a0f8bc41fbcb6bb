"""A vendor's file as the recordings that it gives."""

from kcalibrate.readers.vendors.export import Export
from kcalibrate.readers.vendors.reading import detect, read_vendor


def recordings(path, content=None):
    if content is not None:
        path = path / "file"
        path.write_bytes(content)
    file = Export(path)
    return read_vendor(file, detect(file))
