from functools import cache

import pytest

import femjoint as fj
from tests.helpers import MODELS


@pytest.fixture(scope="session")
def solved():
    """The result of a shipped model, by name."""
    return cache(lambda name: fj.solve(fj.load_model(MODELS / f"{name}.toml"), steps=6))


@pytest.fixture
def hostile():
    """A result in which every name is trouble for some format."""
    names = ["<script>document.title='hacked'</script>", "=1+1", "two\nlines", '$\\frac$ "é" </title>']
    group = {
        "at": [(0, 0), (0, 3), (3, 0), (3, 3)],
        "names": names,
        "fastener": {"law": fj.Linear(1, d_ult=1)},
    }
    return fj.solve(
        fj.group(units="N-mm", title=" ".join(names), load={"fy": 1, "at": (5, 0)}, **group), steps=4
    )
