"""JSON schemas for editors: `python -m kcalibrate.config.json_schema FOLDER`."""

import json
import sys
from pathlib import Path

from kcalibrate.cohort.description import Description
from kcalibrate.config.schema import Config


def schema_files() -> dict[str, str]:
    """The text of each schema, by file name."""
    schemas = {"config": Config.model_json_schema(), "cohort": Description.model_json_schema()}
    return {
        f"{name}.schema.json": json.dumps(schema, indent=1, ensure_ascii=False) + "\n"
        for name, schema in schemas.items()
    }


if __name__ == "__main__":
    for name, text in schema_files().items():
        Path(sys.argv[1], name).write_text(text, encoding="utf-8")
