"""The traced path, and what is read from it."""

from femjoint.results.result import Event, FastenerState, Result, State
from femjoint.results.tables import Column, Figure, Table

__all__ = ["Column", "Event", "FastenerState", "Figure", "Result", "State", "Table"]
