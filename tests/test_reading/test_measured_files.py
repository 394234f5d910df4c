"""Files of measured flanks and of stiffness, as inspection machines and finite-element programs lay them out."""

import numpy as np
import pytest

import scenarios
from geometry import InputError
from geometry._base.errors import collected_warnings
from scenarios._case.named_tables import inline_tables
from scenarios._formats.tables.write import csv_bytes

OVER_ROLL = {"roll_length": [5, 15, 20], "deviation": [0, 1, 20]}
OVER_DIAMETER = [[71.2, 0], [76.6, 1], [81, 20]]
HELIX = {"position": [-10, 0, 10], "deviation": [8, 0, 6]}
GRID = [[71.2, -10, 8], [71.2, 7.5, 5], [81, -10, 28], [81, 7.5, 25]]


@pytest.fixture
def read(tmp_path):
    """Gives the table that holds the key, and the notes."""

    def read(dotted, text, **options):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        name, key = dotted.split(".")
        data = {name: {key: {"file": "t.csv", **options} if options else "t.csv"}}
        with collected_warnings() as notes:
            if problems := inline_tables(data, tmp_path):
                raise InputError(*problems)
        return data[name], " ".join(notes)

    return read


def same(value, expected):
    if isinstance(expected, dict):
        return list(value) == list(expected) and same([*value.values()], [*expected.values()])
    return np.array(value) == pytest.approx(np.array(expected), rel=1e-4)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Roll length [mm],Deviation [µm]\n5,0\n15,1\n20,20", OVER_ROLL),
        ("roll_mm,dev_um\n5,0\n15,1\n20,20", OVER_ROLL),
        ("Zähnezahl;25\nModul;3,0\n\nNr;Wälzweg;Profilabweichung\n;mm;µm\n1;5,0;0\n2;15,0;1\n3;20,0;20", OVER_ROLL),
        ("Waelzlaenge in mm\tAbweichung in mm\n5\t0\n15\t0,0010\n20\t0,02", OVER_ROLL),
        ("Length of roll (cm),Profile error (0.001 mm)\n0.5,0\n1.5,1\n2,20", OVER_ROLL),
        ("Degrees of Roll,Actual [um]\n8,0\n32,20", {"roll_angle": [8, 32], "deviation": [0, 20]}),
        ("Roll [rad],Deviation\n0.1,0\n0.5,20", {"roll_angle": [5.7296, 28.648], "deviation": [0, 20]}),
        ("R [mm],Deviation\n36,0\n40,20", {"radius": [36, 40], "deviation": [0, 20]}),
        ("Roll angle,Diameter,Z,Deviation,Remark\n8,71.2,10,0,a\n24,76.6,10,1,\n32,81,10,20,", OVER_DIAMETER),
        ("Ø [mm];Abw. [µm]\n-71,2;0\n-76,6;1\n-81;20", OVER_DIAMETER),
    ],
)
def test_a_profile(read, text, expected):
    table, notes = read("pinion.profile", text)
    assert same(table["profile"], expected)
    assert not notes


@pytest.mark.parametrize(
    "text",
    [
        "Roll length [mm],Tooth 1 [µm],Tooth 9 [µm]\n5,0,0\n15,0,2\n20,18,22",
        "Wälzweg;Zahn 1;Zahn 9;Mittelwert\nmm;µm;µm;µm\n5;0;0;0\n15;0;2;1\n20;18;22;20",
        "roll_mm,dev_t1_um,dev_t9_um\n5,0,0\n15,0,2\n20,18,22",
        "Roll length,1,9\n5,0,0\n15,0,2\n20,18,22",
        "Roll length,L1,L9\n5,0,0\n15,0,2\n20,18,22",
        "Roll 1,Deviation 1,Roll 9,Deviation 9\n5,0,5,0\n15,0,20,22\n20,18,15,2",
        "Tooth,Roll length,Deviation\n1,5,0\n,15,0\n,20,18\n9,5,0\n,15,2\n,20,22",
        "Roll length,Deviation\n5,0\n15,0\n20,18\n5,0\n15,2\n20,22",
    ],
)
def test_several_teeth_give_their_mean_and_their_spread(read, text):
    table, notes = read("pinion.profile", text)
    assert same(table["profile"], OVER_ROLL)
    assert "mean of its 2 traces" in notes
    assert "up to 4 µm, and 2 µm in shape" in notes


@pytest.mark.parametrize(
    "text",
    [
        "Diameter,Left flank [µm],Right flank [µm]\n71.2,3,0\n76.6,3,1\n81,9,20",
        "Durchmesser;Zahn 1 links;Zahn 1 rechts\n71,2;3;0\n76,6;3;1\n81;9;20",
        "d,L,R\n71.2,3,0\n76.6,3,1\n81,9,20",
        "Flank,Diameter,Deviation\nL,71.2,3\nL,76.6,3\nL,81,9\nR,71.2,0\nR,76.6,1\nR,81,20",
    ],
)
def test_the_two_flanks_are_never_averaged(read, text):
    left = [[71.2, 3], [76.6, 3], [81, 9]]
    table, notes = read("pinion.profile", text)
    assert table == {"profile": OVER_DIAMETER, "coast": {"profile": left}}
    assert "The right one is taken as the drive flank" in notes
    assert read("pinion.profile", text, flank="left") == ({"profile": left, "coast": {"profile": OVER_DIAMETER}}, "")


def test_a_dense_trace_may_round_to_one_diameter(read):
    rows = "\n".join(f"{71 + step / 20:.1f},{step}" for step in range(200))
    diameters, depths = np.transpose(read("pinion.profile", f"diameter,deviation\n{rows}")[0]["profile"])
    assert (np.diff(diameters) > 0).all()
    assert depths == pytest.approx(20 * (diameters - 71), abs=1.01)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Face position [mm],Lead deviation [µm]\n-10,8\n0,0\n10,6", HELIX),
        ("Zahnbreite;Flankenlinienabweichung\n-10;8\n0;0\n10;6", HELIX),
        ("d,z,deviation\n75,-10,8\n75.01,0,0\n75,10,6", HELIX),
        ("z,Tooth 1,Tooth 2\n-10,7,9\n0,0,0\n10,6,6", HELIX),
        ("diameter,-10,7.5\n71.2,8,5\n81,28,25", GRID),
        ("Gear 7\nTeeth,1,9\n\nd [mm] \\ z [cm],-1,0.75\n71.2,8,5\n81,28,25", GRID),
        ("Durchmesser;-10,000;7,500\n71,2;8;5\n81;28;25", GRID),
        ("Diameter [mm],z = -10,z = 7.5\n71.2,8,5\n81,28,25", GRID),
        ("Diameter [cm],-10 mm,7.5 mm\n7.12,8,5\n8.1,28,25", GRID),
        (",-10,7.5\n71.2,8,5\n81,28,25", GRID),
        ("Diameter,Position\n,-10,7.5\n71.2,8,5\n81,28,25", GRID),
        ("position,71.2,81\n-10,8,28\n7.5,5,25", GRID),
        (",71.2,81\n-10,8,28\n7.5,5,25", GRID),
        ("# diameter -10 7.5\n71.2 8 5\n81 28 25", GRID),
        ("diameter,-10,7.5\n71.2,8,5\n81,28,NaN", GRID[:3]),
        ("diameter,z,Tooth 1,Tooth 2\n71.2,-10,7,9\n71.2,7.5,5,5\n81,-10,26,30\n81,7.5,25,25", GRID),
        (
            "z / roll angle,8,32\n-10,8,28\n7,5,25",
            {"roll_angle": [8, 32, 8, 32], "position": [-10, -10, 7, 7], "deviation": [8, 28, 5, 25]},
        ),
    ],
)
def test_a_helix_trace_or_a_topography(read, text, expected):
    value = read("pinion.topography", text)[0]["topography"]
    assert same(value if isinstance(value, dict) else sorted(value), expected)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("phase,stiffness\n0,420\n0.5,250", [[0, 420], [0.5, 250]]),
        ("Mesh cycle [%],k [N/m]\n0,4.2e8\n50,2.5e8", [[0, 420], [0.5, 250]]),
        ("Phase [deg],TVMS [10^8 N/m]\n270,2.5\n0,4.2", [[0, 420], [0.75, 250]]),
        ("Phase [°],Mesh stiffness (kN/mm)\n0,420\n14,250", {"angle": [0, 14], "stiffness": [420, 250]}),
        ("angle_rad,k_n_per_mm\n0,420000\n-0.1,250000", {"angle": [0, 5.7296], "stiffness": [420, 250]}),
        ("Pinion rotation (deg),Stiffness\n0,420\n7,250", {"pinion_angle": [0, 7], "stiffness": [420, 250]}),
        ("Drehwinkel Rad [°];c [N/(mm µm)]\n0;21\n7;12,5", {"gear_angle": [0, 7], "stiffness_per_width": [21, 12.5]}),
        ("Wälzweg;Steifigkeit [Nm/rad]\n0;5e5\n7;3e5", {"roll_length": [0, 7], "torsional_stiffness": [5e5, 3e5]}),
    ],
)
def test_a_stiffness(read, text, expected):
    table, notes = read("mesh.stiffness_table", text)
    assert same(table["stiffness_table"], expected)
    assert not notes


def test_the_user_names_the_other_columns(read):
    text = "X,Y,Nominal\n5,0,0\n15,0.001,0\n20,0.02,0"
    with pytest.raises(InputError, match=r'has the columns X, Y, Nominal.*roll_length.*columns = { "X" = '):
        read("pinion.profile", text)
    table, notes = read("pinion.profile", text, columns={"X": "roll_length", "Y": "deviation [mm]"})
    assert same(table["profile"], OVER_ROLL)
    assert "not read: Nominal" in notes
    table, _ = read("mesh.stiffness_table", "A,B\n0,21\n270,12", columns={"A": "phase [deg]", "B": "k [N/mm/µm]"})
    assert table["stiffness_table"] == {"phase": [0, 0.75], "stiffness_per_width": [21, 12]}


@pytest.mark.parametrize(
    ("key", "text", "words"),
    [
        ("pinion.profile", "position,deviation\n-10,1\n10,2", "is a helix trace, so give it as the topography"),
        ("pinion.profile", "diameter,-10,10\n71,1,2\n81,3,4", "give it as the topography"),
        ("pinion.topography", "diameter,deviation\n71,1\n81,2", "use profile"),
        ("pinion.profile", "diameter,deviation\n71,1\n,2", "line 3: has a deviation, but no diameter"),
        ("pinion.topography", "d,z,deviation\nNaN,-10,8\n71,10,1", "line 2: has a deviation, but no diameter"),
        ("pinion.profile", "diameter,deviation\n71,1\n81,x", "line 3"),
        ("pinion.profile", "diameter,deviation,error\n71,1,2\n81,2,3", "two columns give deviation"),
        ("pinion.profile", "diameter,flank,deviation\n71,top,1", "the flank 'top' must be one of left"),
        ("mesh.stiffness_table", "time [s],stiffness\n0,400\n1,300", "It needs phase"),
    ],
)
def test_a_refusal_names_the_cause(read, key, text, words):
    with pytest.raises(InputError, match=words):
        read(key, text)


@pytest.mark.parametrize("corner", ["diameter", "d \\ z", ""])
@pytest.mark.parametrize(
    ("row", "place", "cell", "words"),
    [
        (0, 1, "-1O", "the heading '-1O' of column 2 must be a number"),
        (0, 3, "#REF!", "the heading '#REF!' of column 4 must be a number"),
        (1, 0, "7l.2", "line 2: .* = '7l.2'"),
        (1, 0, "#REF!", "line 2: .* = '#REF!'"),
        (1, 0, "x", "line 2: .* = 'x'"),
        (1, 0, "", "line 2: .* = ''"),
        (2, 1, "x", "line 3: deviation at -10 = 'x'"),
    ],
)
def test_a_damaged_cell_of_a_matrix_is_named(read, corner, row, place, cell, words):
    rows = [[corner, "-10", "0", "10"], ["71.2", "8", "1", "5"], ["76", "9", "2", "6"], ["81", "28", "20", "25"]]
    rows[row][place] = cell
    with pytest.raises(InputError, match=words):
        read("pinion.topography", "\n".join(map(";".join, rows)))


def test_teeth_that_go_by_their_numbers_may_have_another_column_beside_them(read):
    table, notes = read("pinion.profile", "Roll length,1,9,Limit\n5,0,0,4\n15,0,2,4\n20,18,22,4")
    assert same(table["profile"], OVER_ROLL)
    assert "not read: Limit" in notes


def test_the_tables_of_a_mesh_report_are_read_back(tmp_path):
    pair = {"pair": {"module": 3, "face_width": 20}, "pinion": {"teeth": 25}, "gear": {"teeth": 47}}
    pair["operation"] = {"speed": 3000, "input_torque": 150}
    ground = scenarios.mesh(scenarios.load_case(pair, {"pinion.tip_relief": 12, "pinion.crowning": 6}))
    for name in ("pinion_profile", "pinion_helix", "statics"):
        (tmp_path / f"{name}.csv").write_bytes(csv_bytes(ground.tables[name]))
    files = {"pinion.profile": "pinion_profile.csv", "pinion.topography": "pinion_helix.csv"}
    measured = scenarios.mesh(scenarios.load_case(pair, {key: tmp_path / name for key, name in files.items()}))
    assert measured.summary["ste_mean_um"] == pytest.approx(ground.summary["ste_mean_um"], rel=2e-3)
    rows = scenarios.load_case(pair, {"mesh.stiffness_table": tmp_path / "statics.csv"}).data["mesh"]["stiffness_table"]
    assert np.transpose(rows)[1] == pytest.approx(ground.tables["statics"]["stiffness_n_per_um"])


@pytest.mark.parametrize("footer", ["Min,0\nMax,20", "\nFα [µm],20\nfHα,12,ok\nClass,7", "Mittelwert,7"])
def test_statistics_below_a_trace_are_left_out(read, footer):
    table, notes = read("pinion.profile", f"Roll length,Deviation\n5,0\n15,1\n20,20\n{footer}")
    assert same(table["profile"], OVER_ROLL)
    assert "statistics below the table" in notes


def test_flanks_named_in_a_row_above_the_teeth(read):
    text = ",Left,,Right,\nRoll length,Tooth 1,Tooth 9,Tooth 1,Tooth 9\n5,0,0,0,0\n15,4,4,0,2\n20,9,9,19,21"
    assert same(read("pinion.profile", text)[0]["profile"], OVER_ROLL)
