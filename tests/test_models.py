import pytest

import femjoint as fj
from femjoint.joints import JOINT_TYPES
from tests.helpers import MODELS

EXAMPLES = sorted(MODELS.glob("*.toml"))


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_every_example_reaches_its_goal_in_equilibrium(path):
    result = fj.solve(fj.load_model(path))
    assert result.goal_reached, result.reason
    assert result.imbalance.max() < 1e-7
    assert result.to_dict()["peak"]["fasteners"]


def test_every_joint_type_has_an_example():
    assert {fj.load_model(path).joint for path in EXAMPLES} == set(JOINT_TYPES)
