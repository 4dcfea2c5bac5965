import pytest

from femjoint.errors import InputError
from femjoint.handbook.flexibility import FORMULAS, Sheet, effective_area, flexibility
from femjoint.handbook.lug import pin_flexibility
from tests.helpers import close

THICK, THIN = Sheet(2, 1), Sheet(1, 1)


# Slip per unit load for d = 4 through plates of 2 and 1 with E = 1, written out term by term.
@pytest.mark.parametrize(
    ("name", "planes", "fastener_E", "slip"),
    [
        ("vogt", 2, None, 0.4 + 0.4 + 0.625),
        ("vogt", 2, 2, 0.4 + 0.4 + 0.3125),
        ("vogt", 1, None, 0.4 + 0.8 + 1.25),
        ("vogt-single", 1, None, 0.4 + 0.8 + 1.25),
        ("vogt-thick", 2, None, (5.2 + 0.30652 + 0.12202) / 4),
        ("vogt-thick", 2, 2, (4.4 + 0.15326 + 0.06101) / 4),
        ("vogt-thin", 2, None, 0.75),
        ("huth-bolt", 1, 2, 0.52002 * 3.0 * (0.5 + 1 + 0.125 + 0.25)),
        ("huth-bolt", 2, 2, 0.52002 * 1.5 * (0.5 + 0.5 + 0.125 + 0.125)),
        ("huth-rivet", 1, 2, 0.67548 * 2.2 * 1.875),
        ("huth-graphite", 2, 2, 0.52002 * 2.1 * 1.25),
        ("swift", 1, None, (5 + 0.8 * 6) / 4),
        ("swift-steel", 1, 3, (1.666 + 0.86 * 6) / 4),
        ("tate-rosenfeld", 2, 2, (0.137934 + 0.016579 + 1 + 1 + 1) / 2),
        ("grumman", 1, 2, 9 / 128 + 3.7 * 1.5),
        ("boeing", 1, 2, (1.46895 / 2 + 1.23780) * 1.1875),
    ],
)
def test_each_formula_term_by_term(name, planes, fastener_E, slip):
    close(1 / flexibility(name, 4, THICK, THIN, planes, fastener_E).stiffness, slip, rel=1e-5)


@pytest.mark.parametrize("name", [name for name, formula in FORMULAS.items() if 1 in formula.planes])
def test_single_shear_is_symmetric_in_its_plates(name):
    plates = Sheet(1, 70e3), Sheet(3, 110e3)
    close(
        flexibility(name, 5, *plates, 1, 210e3).stiffness,
        flexibility(name, 5, *plates[::-1], 1, 210e3).stiffness,
    )


def test_the_statement_names_the_shear_case():
    assert (
        flexibility("huth-bolt", 4, THICK, THIN, 2, 3).formula == "Huth, bolted metal, double shear (n = 2)"
    )


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("vogt", 4, THICK, THIN, 2), None),
        (("vogt", 4, THICK, THIN, 2, 3), "one material"),
        (("vogt", 4, THICK, THIN, 1), "equal plates"),
        (("vogt-thick", 4, THICK, THIN, 2), None),
        (("vogt-thick", 1, THICK, THIN, 2), "too slender"),
        (("vogt-thin", 1, THICK, THIN, 2), None),
        (("vogt-thin", 4, THICK, THIN, 2), "too thin"),
        (("swift", 4, THICK, Sheet(1, 3), 1), "one material"),
    ],
)
def test_departures_are_flagged(arguments, words):
    assert [words in warning for warning in flexibility(*arguments).warnings] == ([True] if words else [])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("swift", 4, THICK, THIN, 2), "single shear only.*huth-bolt.*tate-rosenfeld"),
        (("tate-rosenfeld", 4, THICK, THIN, 1, 3), "double shear only.*grumman"),
        (("huth-bolt", 4, THICK, THIN, 1), "`material`"),
        (("huth-blot", 4, THICK, THIN, 1), "did you mean 'huth-bolt'"),
        (("vogt", 4, THICK, THIN, 3), "one or two"),
        (("vogt", 0, THICK, THIN, 1), "diameter"),
        (("boeing", 1e-6, THICK, THIN, 1, 3), "check the units"),
    ],
)
def test_refusals(arguments, words):
    with pytest.raises(InputError, match=words):
        flexibility(*arguments)


def test_effective_area():
    close(effective_area(20, 2, 4, 20, 2), 20 / (8 / 32 + 12 / 40))
    close(effective_area(20, 2, 4, 10, 3), 32)
    with pytest.raises(InputError, match="narrower"):
        effective_area(4, 2, 4, 10, 3)


def test_the_pins_term():
    plates = Sheet(6, 70e3), Sheet(3, 70e3)
    close(pin_flexibility(16, *plates, 24, 210e3), (1.65333 - 0.0321729) * 25 / (70e3 * 240), rel=1e-5)
    assert pin_flexibility(4, *plates, 24, 70e3) < 0
    with pytest.raises(InputError, match="span"):
        pin_flexibility(16, *plates, 8, 210e3)
