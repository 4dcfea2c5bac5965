"""Keeping linear algebra to one thread."""

from contextlib import AbstractContextManager
from functools import cache
from typing import Any


@cache
def _controller() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def one_thread() -> AbstractContextManager[Any]:
    """numpy and scipy each bring a pool of threads. On many modest matrices in turn, the two fight."""
    limited: AbstractContextManager[Any] = _controller().limit(limits=1)
    return limited
