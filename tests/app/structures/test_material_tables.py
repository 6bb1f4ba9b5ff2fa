import pytest

from aeroelastic import Case, InputError
from aeroelastic.case.material import materials_of


def material_of(material):
    data = {
        "planform": {"root_chord": 0.1, "tip_chord": 0.1, "span": 0.1},
        "structure": {"thickness": "2 mm", "material": material},
    }
    return materials_of(Case.from_dict(data).structure_table.material)[0]


def test_a_table_takes_units_and_a_range():
    sheet = material_of(
        {
            "youngs_modulus": "2.7 Msi",
            "shear_modulus": "600 ksi",
            "density": "1.85 g/cm^3",
            "stiffness_range": [0.8, 1.1],
        }
    )
    assert (sheet.e1, sheet.e2, sheet.g12, sheet.density) == pytest.approx(
        (18.616e9, 18.616e9, 4.1369e9, 1850), rel=1e-4
    )
    assert (sheet.low.g12, sheet.high.e1) == pytest.approx((0.8 * sheet.g12, 1.1 * sheet.e1))


@pytest.mark.parametrize(
    ("material", "key", "mend"),
    [
        ("alumnium", "", "aluminium 6061-T6"),
        ({"youngs_modulus": 70, "poisson_ratio": 0.3, "density": 2700}, ".youngs_modulus", "GPa"),
        ({"youngs_modulus": 7e10, "density": 2700}, ".poisson_ratio", "shear_modulus"),
        ({"youngs_modulus": 7e10, "poisson_ratio": 3, "density": 2700}, ".poisson_ratio", "0.5"),
        ({"youngs_modulus": 7e10, "e2": 1e9, "density": 2700}, ".e2", "nu12"),
        ({"e1": 7e10, "e2": 1e9, "nu12": 0.3, "density": 2700}, ".g12", "missing"),
        ({"e1": 1e8, "e2": 3e9, "g12": 1e8, "nu12": 0.3, "density": 160}, ".nu12", "axis 1"),
    ],
)
def test_bad_materials_name_the_key_and_the_mend(material, key, mend):
    with pytest.raises(InputError, match=mend) as refusal:
        material_of(material)
    assert refusal.value.key == f"structure.material{key}"
