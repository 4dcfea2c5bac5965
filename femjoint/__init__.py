"""Load sharing, fracture and collapse of bolted and riveted joints."""

from femjoint.analysis import Run, solve
from femjoint.elements import Bar, Beam, Element, Spring
from femjoint.errors import FemjointError, InputError, UnsupportedError
from femjoint.io.model_file import build_model, load_model
from femjoint.io.output import write_output
from femjoint.joints.builders import lap, lug, plate_on_beam, splice, stack
from femjoint.laws import Bilinear, Fisher, Law, Linear, Material, PlateWithHoles, Section, Table
from femjoint.model import Model
from femjoint.results import Result
from femjoint.version import __version__

__all__ = [
    "Bar",
    "Beam",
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
    "Section",
    "Spring",
    "Table",
    "UnsupportedError",
    "__version__",
    "build_model",
    "lap",
    "load_model",
    "lug",
    "plate_on_beam",
    "solve",
    "splice",
    "stack",
    "write_output",
]
