"""The base of every joint type."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, ClassVar

from femjoint.errors import InputError
from femjoint.joints.keys import Keys, Library, checked
from femjoint.model import Model
from femjoint.units import Units


class Joint(Keys):
    """The keys of one joint table, and the graph that they describe."""

    table: ClassVar[str]

    def build(self, model: Model) -> None:
        """Add the joint's nodes, elements, supports and loads to an empty model."""
        raise NotImplementedError

    @classmethod
    def make(cls, library: Library, title: str, keys: Any) -> Model:
        model = Model(library.units, title)
        model.joint = cls.table
        with library.open(), _without_collection():
            joint = checked(cls, keys, cls.table)
            try:
                joint.build(model)
            except InputError as error:
                # A builder's message begins with a key of its own table, or names a part.
                first = str(error).split(":")[0].split(".")[0].split("[")[0]
                raise type(error)(f"{cls.table}{'.' if first in cls.model_fields else ': '}{error}") from None
        return model

    @classmethod
    def from_keys(cls, *, units: str | Units, title: str = "", **keys: Any) -> Model:
        """Build the joint from the keys of its table in a model file; docs/ lists them.

        A law or a material is given as an object or as a dict of its keys.
        """
        return cls.make(Library(Units.named(units)), title, keys)


@contextmanager
def _without_collection() -> Iterator[None]:
    """A large model is a million new objects and no garbage; searching them for cycles takes half the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
