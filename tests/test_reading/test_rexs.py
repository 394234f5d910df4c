import math
import tomllib
import zipfile
from pathlib import Path

import pytest

from geometry._base.errors import InputError
from scenarios._case.sources import read_source
from scenarios._commands.import_.case_file import case_text
from scenarios._formats.rexs import Imported, list_stages, read_stage

TWO_STAGES = Path(__file__).parent / "models" / "two_stages.rexs"
INTERNAL = Path(__file__).parent / "models" / "internal.rexsj"
STEEL = {"youngs_modulus": 206, "poisson_ratio": 0.3, "density": 7830, "conductivity": 43, "specific_heat": 470}


@pytest.fixture
def edited(tmp_path):
    def edited(source, *changes, encoding="utf-8"):
        text = source.read_text(encoding="utf-8")
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        (tmp_path / source.name).write_text(text, encoding=encoding)
        return tmp_path / source.name

    return edited


def relation(kind, **roles):
    refs = "".join(f'<ref id="{each}" role="{role}"/>' for role, each in roles.items())
    return "</relations>", f'<relation id="99" type="{kind}">{refs}</relation></relations>'


def noted(imported, words):
    return any(words in note for note in imported.notes)


def test_listing():
    assert [(s.number, s.kind, s.supported, s.description) for s in list_stages(TWO_STAGES)] == [
        (1, "cylindrical", True, "16/24 teeth, module 4.5 mm"),
        (2, "cylindrical", True, "60/20 teeth, module 3 mm"),
        (3, "bevel", False, "bevel stage"),
    ]


def test_a_stage_with_everything():
    imported = read_stage(TWO_STAGES, 1)
    backlash = pytest.approx(0.15 / (90 * math.cos(math.radians(20)) / 91.5), abs=1e-6)
    assert imported.data == {
        "title": "Eingangsstufe für Prüfstand",
        "pair": {"module": 4.5, "pressure_angle": 20, "helix_angle": 0, "face_width": 14}
        | {"center_distance": 91.5, "backlash": backlash},
        "pinion": {"teeth": 16, "profile_shift": 0.1817, "tip_diameter": 82.5, "bore": 30, "material": STEEL}
        | {"dedendum": 1.4, "root_radius": 0.25, "face_width": 16}
        # The model gives these over the pinion's 16 mm, and a case over the 14 mm that the gears share.
        | {"crowning": pytest.approx(5 * (14 / 16) ** 2, abs=1e-4), "lead_slope": -2 * 14 / 16, "twist": -3 * 14 / 16}
        | {"tip_relief": 20, "tip_relief_start": 78, "relief_shape": "parabolic"},
        "gear": {"teeth": 24, "profile_shift": 0.1715, "dedendum": 1.3, "material": {"youngs_modulus": 170}},
        "operation": {"speed": 1500, "input_torque": 200},
        "oil": {"viscosity_40": 100, "viscosity_100": 11.2, "density_15": 885, "temperature": 80},
    }
    assert imported.sources["operation.speed"] == "rotational_speed of shaft 31 in the first load case"
    assert noted(imported, "positive profile_twist") and noted(imported, "2 load cases")
    assert not noted(imported, "check them")


def test_loads_reach_the_second_stage_and_decide_its_pinion():
    imported = read_stage(TWO_STAGES, 2)
    assert imported.data["pinion"] == {"teeth": 20, "profile_shift": 0.25}
    assert imported.data["pair"]["helix_angle"] == -15
    assert imported.data["operation"] == {"speed": 1000, "input_torque": 300}
    assert imported.data["material"] == STEEL
    assert noted(imported, "tip_diameter of cylindrical_gear 13 = 1 mm is implausible")


def test_a_braking_load_reverses_the_flow_of_power(edited):
    data = read_stage(edited(TWO_STAGES, (">-200<", ">200<")), 1).data
    assert (data["pinion"]["teeth"], data["operation"]) == (24, {"speed": 1000, "output_torque": 200})


def test_power_stands_in_for_torque(edited):
    path = edited(TWO_STAGES, ('"torque_around_u_axis" unit="N m">-200', '"power" unit="kW">15'))
    assert read_stage(path, 1).data["operation"]["input_torque"] == pytest.approx(15_000 / (50 * math.pi))


@pytest.mark.parametrize(
    "branch", [relation("side", assembly=63, inner_part=32), relation("assembly", assembly=32, part=42)]
)
def test_torque_is_not_guessed_past_a_branch(edited, branch):
    imported = read_stage(edited(TWO_STAGES, branch), 2)
    assert set(imported.data["operation"]) == {"speed"}
    assert "\n# input_torque =" in case_text(imported)


def test_a_planetary_stage_is_unsupported_and_its_meshes_get_no_loads(edited):
    path = edited(TWO_STAGES, ("bevel_stage", "planetary_stage"), relation("assembly", assembly=3, part=1))
    assert [(each.kind, each.supported) for each in list_stages(path)][2] == ("planetary", False)
    imported = read_stage(path, 1)
    assert "operation" not in imported.data and noted(imported, "relative to the carrier")
    assert "\n# speed =" in case_text(imported)


def test_old_names_other_units_and_encodings(edited):
    changes = [
        ('version="1.4"', 'version="1.0" xmlns="urn:example"'),
        ("UTF-8", "ISO-8859-1"),
        ("cylindrical_gear_flank", "flank_geometry"),
        ('unit="deg">20<', f'unit="rad">{math.radians(20)}<'),
        ('unit="deg"', 'unit="°"'),
        ('unit="mm">91.5', 'unit="m">0.0915'),
        ('unit="mm">0.02<', 'unit="">0.02<'),
        ('unit="1 / min">-1500', 'unit="1 / s">-25'),
        ('unit="C">80', 'unit="K">353.15'),
    ]
    for encoding in ("latin-1", "utf-16"):
        assert read_stage(edited(TWO_STAGES, *changes, encoding=encoding), 1).data == read_stage(TWO_STAGES, 1).data


def test_a_missing_shift_follows_from_the_centre_distance(edited):
    imported = read_stage(edited(TWO_STAGES, (">0.1715<", "><")), 1)
    assert imported.data["gear"]["profile_shift"] == pytest.approx(0.1715, abs=1e-4)
    assert noted(read_stage(edited(TWO_STAGES, (">0.1715<", ">0.5<")), 1), "check them")


def test_an_internal_pair_in_any_sign_convention(edited):
    data = read_stage(INTERNAL, 1).data
    assert data["gear"] == {"teeth": 60, "profile_shift": -0.3, "tip_diameter": 117.4, "dedendum": 1.25, "bore": 150}
    assert (data["pair"]["internal"], data["pair"]["center_distance"], data["pair"]["face_width"]) == (True, 40, 18)
    assert data["operation"] == {"speed": 900, "input_torque": 50}
    negative = [(f": {each}}}", f": -{each}}}") for each in (60, 40.0, 117.4, 126.2)]
    assert read_stage(edited(INTERNAL, ("ring_gear", "cylindrical_gear"), *negative), 1).data == data
    assert read_stage(edited(INTERNAL, ("-0.3", "0.3")), 1).data == data


@pytest.mark.parametrize(("path", "number"), [(TWO_STAGES, 1), (TWO_STAGES, 2), (INTERNAL, 1)])
def test_the_case_file_holds_the_data(path, number):
    imported = read_stage(path, number)
    assert tomllib.loads(case_text(imported)) == imported.data


def test_names_stay_text():
    text = 'a"\n[pair]\nmodule = 1 \\ \x7f $x$ 😀'
    imported = Imported({"title": text, "pair": {"module": 2.0}}, (text,), {"pair.module": text})
    assert tomllib.loads(case_text(imported)) == imported.data | {"operation": {}}


@pytest.mark.parametrize("name", ["unit.rexs.zip", "unit.REXSJ.ZIP", "unit.rexsz"])
def test_an_archive_is_a_case_under_each_of_its_suffixes(tmp_path, name):
    with zipfile.ZipFile(tmp_path / name, "w") as archive:
        archive.write(TWO_STAGES, "unit.rexs")
        archive.write(INTERNAL, "bearings/supplier.rexsj")
    read = read_source(tmp_path / name, 1)
    assert (read.name, read.data) == ("unit-stage1", read_stage(TWO_STAGES, 1).data)


def test_archives(tmp_path):
    path = tmp_path / "model.rexsz"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(INTERNAL, "export/Model.REXSJ")
        archive.writestr("__MACOSX/export/._Model.REXSJ", "x")
    assert read_stage(path, 1) == read_stage(INTERNAL, 1)
    path.write_bytes(path.read_bytes()[:200])
    with pytest.raises(InputError, match="damaged"):
        list_stages(path)
    for name, size, cause in [("a.txt", 1, "exactly one"), ("a.rexs", 50_000_001, "limit of 50 MB")]:
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr(name, b" " * size)
        with pytest.raises(InputError, match=cause):
            list_stages(path)


@pytest.mark.parametrize(
    ("source", "change", "number", "cause"),
    [
        (TWO_STAGES, ("", ""), 3, "unsupported.*bevel"),
        (TWO_STAGES, ("", ""), 0, "from 1 to 3"),
        (TWO_STAGES, (">-15<", ">30<"), 2, "crossed helical"),
        (TWO_STAGES, ('unit="mm">4.5', 'unit="kg">4.5'), 1, "normal_module of cylindrical_gear 11.*length"),
        (TWO_STAGES, ('unit="none">24<', 'unit="none">NaN<'), 1, "number_of_teeth.*finite"),
        (TWO_STAGES, ('"face_width"', '"width"'), 1, "face_width.*missing"),
        (TWO_STAGES, ("<model ", '<!DOCTYPE model [<!ENTITY a "b">]><model '), 1, "entities"),
        (TWO_STAGES, ("</model>", ""), 1, "not valid XML"),
        (INTERNAL, ('"components": [', '"components": [1, '), 1, "not laid out"),
        (INTERNAL, ('"model"', '"other"'), 1, "lacks 'model'"),
        (INTERNAL, ("}}", ""), 1, "not valid JSON"),
        (INTERNAL, (": 60}", ": 20}"), 1, "more teeth"),
    ],
)
def test_refusals(edited, source, change, number, cause):
    with pytest.raises(InputError, match=cause):
        read_stage(edited(source, change), number)
