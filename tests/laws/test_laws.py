import math

import numpy as np
import pytest

import femjoint as fj
from femjoint.checks import CheckFailed, check_law
from femjoint.parameters import stack
from femjoint.units import Units
from tests.helpers import close

LAWS = [
    fj.Linear(3),
    fj.Bilinear(10, 1, 2),
    fj.Bilinear(10, 1, 0),
    fj.Bilinear(10, 1, -2),
    fj.Bilinear(2, 0.3, 10),
    fj.Table([(0.1, 1), (0.3, 1.5), (0.5, 0.4)]),
    fj.Table([(0.1, 0), (0.2, 0.1), (0.3, 1.5), (0.6, 2)]),
    fj.Fisher(90, 20, 1),
    fj.Fisher(90, 10, 0.55),
    fj.Fisher(90, 10, 1.5),
    fj.PlateWithHoles(100, 10, 20, 5),
]


@pytest.mark.parametrize("reversible", [False, True])
@pytest.mark.parametrize("law", LAWS, ids=repr)
def test_every_law_passes_the_shared_checks(law, reversible):
    check_law(law.replace(reversible=reversible), up_to=1.0)


def test_the_checks_catch_a_wrong_slope():
    class Wrong(fj.Law):
        k: float

        def curve(self, slip):
            return self.k * slip, 1.01 * self.k + 0 * slip

    with pytest.raises(CheckFailed, match="slope is wrong"):
        check_law(Wrong(1.0), up_to=1)


def test_forces_match_the_formulas():
    close(fj.Bilinear(10, 1, 2).force([0.05, 0.6, -0.6]), [0.5, 2, -2])
    close(fj.Bilinear(10, 1, -2).force([0.35, 5]), [0.5, 0])
    close(fj.Table([(0, 0), (1, 4), (2, 1)]).force([0.5, 1.5, 9]), [2, 2.5, 1])
    close(fj.Fisher(92.5, 25, 0.95).force(0.2), 92.5 * (1 - math.exp(-5)) ** 0.95)


def test_a_long_table_is_interpolated_row_by_row():
    slips = np.linspace(0.01, 1, 77)
    tables = [fj.Table(list(zip(slips * n, np.sqrt(slips), strict=True))) for n in (1, 2, 3)]
    expected = [np.interp(0.4, slips * n, np.sqrt(slips)) for n in (1, 2, 3)]
    close(stack(tables).curve(np.full(3, 0.4))[0], expected)


@pytest.mark.parametrize("units", ["kip-in", "N-mm"])
def test_the_plate_follows_fishers_equation_in_any_units(units):
    system = Units.named(units)
    inch, ksi = system.inch, system.ksi
    gross, net, pitch, load = 13.9, 12.025, 3.5, 750.0
    x = (load - 43 * net) / (35 * net)
    stretch = 43 * net * pitch / (29000 * gross) - pitch / (35 * gross / net) * math.log(1 - x ** (2 / 3))
    steel = fj.Material(29000 * ksi, fy=43 * ksi, fu=78 * ksi)
    law = steel.bar_law(pitch * inch, gross * inch**2, net * inch**2, system)
    close(law.force(stretch * inch), load * ksi * inch**2)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: fj.Linear(-1), "k must be greater than zero"),
        (lambda: fj.Linear(math.nan), "k must be a finite"),
        (lambda: fj.Linear(True), "k needs a force per length"),
        (lambda: fj.Fisher(1, 1, 0), "lambda must be greater"),
        (lambda: fj.Linear(1, d_ult=0), "d_ult must be greater"),
        (lambda: fj.Table([(1, 1), (0.5, 2)]), "point 2"),
        (lambda: fj.Table([]), "at least one"),
        (lambda: fj.Material(1, fy=2, fu=1), "fu .* less than fy"),
    ],
)
def test_bad_parameters_are_named(make, message):
    with pytest.raises(fj.InputError, match=message):
        make()
