"""The TOML model file."""

import tomllib
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import Field

from femjoint.analysis import read_goal, read_settings
from femjoint.errors import InputError, brief, unknown
from femjoint.files import read_text
from femjoint.joints import JOINT_TYPES
from femjoint.joints.keys import Keys, Library, at_key, checked, read_law, read_parameters
from femjoint.laws import Material
from femjoint.model import Model
from femjoint.units import Units

FORMAT = 1


class Header(Keys):
    """Every key but the joint table."""

    format: Any
    title: str = ""
    units: str
    materials: dict[str, Any] = Field(default_factory=dict)
    laws: dict[str, Any] = Field(default_factory=dict)
    analysis: dict[str, Any] = Field(default_factory=dict)


def load_model(path: str | PathLike[str]) -> Model:
    """Read a model file."""
    path = Path(path)
    description = read_description(path)
    with at_key(str(path)):
        return build_model(description, path.parent)


def read_description(path: Path) -> dict[str, Any]:
    text = read_text(path)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        cause = "tables or lists are nested too deeply" if isinstance(error, RecursionError) else error
        raise InputError(f"{path}: is not valid TOML: {cause}") from None


def build_model(description: Mapping[str, Any], folder: str | PathLike[str] = ".") -> Model:
    """A model from the contents of a model file. Paths in it are relative to `folder`."""
    version = description.get("format", FORMAT)
    if type(version) is not int or version != FORMAT:
        raise InputError(f"format: this version of femjoint reads format = {FORMAT}, not {brief(version)}")
    for key in description:
        if key not in Header.model_fields and key not in JOINT_TYPES:
            raise unknown("key", key, [*Header.model_fields, *JOINT_TYPES])
    header = checked(Header, {key: value for key, value in description.items() if key in Header.model_fields})
    tables = [key for key in description if key not in Header.model_fields]
    if len(tables) != 1:
        found = f"it has {' and '.join(tables)}" if tables else f"choose from {', '.join(JOINT_TYPES)}"
        raise InputError(f"a model needs exactly one joint table; {found}")
    with Library(Units.named(header.units), folder=Path(folder)).open() as library:
        for name, keys in header.materials.items():
            library.materials[name] = read_parameters(Material, keys, f"materials.{name}")
        for name, keys in header.laws.items():
            library.laws[name] = read_law(keys, f"laws.{name}")
        with at_key("analysis"):
            read_settings({key: value for key, value in header.analysis.items() if key != "until"})
            read_goal(header.analysis.get("until", "load"))
    model = JOINT_TYPES[tables[0]].make(library, header.title, description[tables[0]])
    model.analysis |= header.analysis
    return model
