"""Joint types. Each builds a graph for the one solver."""

from femjoint.joints.graph import Graph
from femjoint.joints.joint import Joint
from femjoint.joints.splice import Splice

JOINT_TYPES: dict[str, type[Joint]] = {joint.table: joint for joint in (Graph, Splice)}

splice = Splice.from_keys

__all__ = ["JOINT_TYPES", "Joint", "splice"]
