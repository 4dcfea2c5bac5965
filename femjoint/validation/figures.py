"""The reference figures that ship with the package."""

import csv
import json
from functools import cache
from importlib.resources import files
from typing import Any


def _text(name: str) -> str:
    return (files("femjoint.validation") / "data" / name).read_text(encoding="utf-8")


def _value(cell: str) -> Any:
    try:
        return float(cell) if cell else None
    except ValueError:
        return cell


@cache
def table(name: str) -> list[dict[str, Any]]:
    return [
        {key: _value(cell) for key, cell in row.items()} for row in csv.DictReader(_text(name).splitlines())
    ]


@cache
def vogt_zweig() -> dict[str, Any]:
    cases: dict[str, Any] = json.loads(_text("vogt-zweig.json"))
    return cases
