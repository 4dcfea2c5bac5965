"""Events and stop rules of a user's own."""

from collections.abc import Callable
from typing import Any, NamedTuple


class Rule(NamedTuple):
    """An event of this `kind` is landed on wherever `signal` rises through zero. With `stop`, the run ends there.

    `signal` takes a `Reading` of the joint. Scale it to start near -1, as in `force / limit - 1`.
    """

    kind: str
    signal: Callable[[Any], float]
    stop: bool = False
