"""Load sharing, fracture and collapse of bolted and riveted joints."""

from femjoint.analysis import Run, solve
from femjoint.elements import Bar, Element, Spring
from femjoint.errors import FemjointError, InputError, UnsupportedError
from femjoint.io.model_file import build_model, load_model
from femjoint.io.output import write_output
from femjoint.joints import splice
from femjoint.laws import Bilinear, Fisher, Law, Linear, Material, PlateWithHoles, Table
from femjoint.model import Model
from femjoint.results import Result
from femjoint.version import __version__

__all__ = [
    "Bar",
    "Bilinear",
    "Element",
    "FemjointError",
    "Fisher",
    "InputError",
    "Law",
    "Linear",
    "Material",
    "Model",
    "PlateWithHoles",
    "Result",
    "Run",
    "Spring",
    "Table",
    "UnsupportedError",
    "__version__",
    "build_model",
    "load_model",
    "solve",
    "splice",
    "write_output",
]
