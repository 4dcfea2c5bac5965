"""Kinematics: how each kind of element turns the movement of its nodes into deformation."""

from femjoint.elements.bar import Bar
from femjoint.elements.beam import Beam
from femjoint.elements.bolt import Bolt
from femjoint.elements.contact import Contact
from femjoint.elements.element import Condition, Element
from femjoint.elements.plane import Quad, Triangle
from femjoint.elements.spring import Spring

__all__ = ["Bar", "Beam", "Bolt", "Condition", "Contact", "Element", "Quad", "Spring", "Triangle"]
