"""Force against deformation: backbone curves, and the history that wraps any of them."""

from femjoint.laws.curves import Bilinear, Fisher, Linear, PlateWithHoles
from femjoint.laws.function import FunctionLaw
from femjoint.laws.law import Law
from femjoint.laws.material import Material
from femjoint.laws.section import Section
from femjoint.laws.table import Table

__all__ = [
    "Bilinear",
    "Fisher",
    "FunctionLaw",
    "Law",
    "Linear",
    "Material",
    "PlateWithHoles",
    "Section",
    "Table",
]
