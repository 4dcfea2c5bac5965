import tomllib

import pytest

import femjoint as fj
from tests.helpers import MODELS, close


@pytest.mark.parametrize(("thickness", "mode"), [(12, 0), (24, 1), (40, 2)])
def test_the_three_plastic_mechanisms(thickness, mode):
    description = tomllib.loads((MODELS / "t-stub.toml").read_text())
    for beam in description["graph"]["beams"]:
        beam["depth"] = thickness
    result = fj.solve(fj.build_model(description))
    plastic, bolt, m, n = 0.275 * 100 * thickness**2 / 4, 176, 40, 35
    # Flange hinges; a hinge and the bolt; the bolt alone.
    mechanisms = [2 * plastic / m, (plastic + n * bolt) / (m + n), bolt]
    assert min(mechanisms) == mechanisms[mode]
    assert result.status == "collapse"
    close(result.strength, mechanisms[mode], rel=0.01)
    close(
        result.peak.element("prying")["force"],
        [plastic / n, bolt - mechanisms[1], 0][mode],
        rel=0.02,
        abs=1e-6,
    )
