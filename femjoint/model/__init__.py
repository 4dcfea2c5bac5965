"""The graph of a joint, its supports and loads, and its compilation to arrays."""

from femjoint.model.graph import Model

__all__ = ["Model"]
