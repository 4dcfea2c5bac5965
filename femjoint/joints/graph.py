"""[graph]: any topology, written out node by node."""

from typing import Annotated, ClassVar

from pydantic import Field

from femjoint.joints.joint import Joint
from femjoint.joints.keys import Each, Keys, Name, NamedLaw, NamedMaterial
from femjoint.model import Model
from femjoint.units import Area, Force, Gap, Moment, Number, Position, Resistance


class Between(Keys):
    name: Name | None = None
    nodes: Annotated[list[Name], Field(min_length=2, max_length=2)]


class BarKeys(Between):
    material: NamedMaterial | None = None
    area: Area | None = None
    net_area: Area | None = None
    law: NamedLaw | None = None


class SpringKeys(Between):
    law: NamedLaw
    clearance: Gap = 0.0
    slip_load: Resistance = 0.0
    direction: str | tuple[Number, Number] | None = None


class NodeLoad(Keys):
    x: Force | None = None
    y: Force | None = None
    rz: Moment | None = None


class NodeDisplacement(Keys):
    x: Position | None = None
    y: Position | None = None
    rz: Number | None = None


class Graph(Joint):
    table: ClassVar[str] = "graph"

    nodes: dict[str, Each[Position]]
    bars: list[BarKeys] = Field(default_factory=list)
    springs: list[SpringKeys] = Field(default_factory=list)
    supports: dict[str, Annotated[list[str], Field(min_length=1)]] = Field(default_factory=dict)
    loads: dict[str, NodeLoad] = Field(default_factory=dict)
    displacements: dict[str, NodeDisplacement] = Field(default_factory=dict)

    def build(self, model: Model) -> None:
        for name, at in self.nodes.items():
            model.node(name, *(at if isinstance(at, list) else [at]))
        for kind, add, items in (("bar", model.bar, self.bars), ("spring", model.spring, self.springs)):
            for number, item in enumerate(items, 1):
                add(**{**dict(item), "name": item.name or f"{kind}{number}"})
        for node, directions in self.supports.items():
            model.support(node, *directions)
        for node, load in self.loads.items():
            model.load(node, **{key: value for key, value in load if value is not None})
        for node, displacement in self.displacements.items():
            model.prescribe(node, **{key: value for key, value in displacement if value is not None})
