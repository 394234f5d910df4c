"""Duty tables, load cases and histories. The pair runs at 1500 rpm and 200 N·m, with a ratio of 1.5."""

import json
import math

import numpy as np
import pytest
from pairs import RPM, case
from ratings import by_iso
from typer.testing import CliRunner

import scenarios
from geometry._base.errors import InputError, collected_warnings
from scenarios._case.load_tables.cycle import cycle_of
from scenarios._case.load_tables.load_cases import read_load_cases
from scenarios._cli import app
from scenarios._formats.tables.write import csv_bytes

HOUR = 3600


@pytest.fixture(scope="module")
def pair():
    return case("fzg-c")


@pytest.fixture
def table(tmp_path):
    def written(text):
        (tmp_path / "table.csv").write_text(text.replace("|", "\n"), encoding="utf-8")
        return tmp_path / "table.csv"

    return written


@pytest.fixture
def read(pair, table):
    """The cycle, and all warnings as one text."""

    def read(text, columns=None):
        with collected_warnings() as said:
            return cycle_of(pair, table(text), columns), " ".join(said)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "Load case,Input Speed [1/min],Torque (Nm),Time [h]|start,600,300,2|rated,1500,100,8",
        "Betriebszustand;Drehzahl in U/min;Antriebsmoment [kNm];Dauer [min]|Anfahren;600;0,3;120|Nenn;1500;0,1;480",
        "n1,T1,t|1/s,Nm,h|10,300,2|25,100,8",
        f"output_speed_rpm,input_power_w,Operating hours|400,{6000 * math.pi},2|1000,{5000 * math.pi},8",
        "Bin,rpm,Pinion torque,Load cycles|1,600,300,72000|2,1500,100,720000",
        "Output speed,Motor torque,Revolutions|400,300,48000|1000,100,480000",
        "Speed factor,Load [%],duty [h]|0.4,150,2|1,50,8",
        "Speed factor,Power factor,duration|0.4,0.6,2:00:00|1,0.5,8:00:00",
        "Share [%],Power [kW],Speed [rpm],Torque [Nm],Time [h]|20,18.8,600,300,2|80,15.7,1500,100,8",
        "Speed [rpm],Torque (% of rated),Hours/year|600,150,2|1500,50,8",
        "Drehzahl;Moment;Betriebszeit [h/a]|600;300;2|1500;100;8",
        "Speed,Max torque [Nm],Mean torque [Nm],Minutes|600,400,300,120|1500,150,100,480",
        "Speed [10³ rpm],Torque [10^2 Nm],Cycles (x1000)|0.6,3,72|1.5,1,720",
        "Speed,Torque,Cumulative time [h]|600,300,2|1500,100,10",
        "Speed,Torque,Cumulative cycles [Mio.]|600,300,0.072|1500,100,0.792",
        "Start [h],End [h],Speed,Torque|1,3,600,300|4,12,1500,100",
        "Step,Speed,Torque,Time (min)|1,600,300,120|2,1500,100,480",
        ",Output,Input,|Case,Speed,Torque,Hours|a,400,300,2|b,1000,100,8",
        "Load case,LC1,LC2|Speed [rpm],600,1500|Torque [Nm],300,100|Duration [h],2,8",
        "Lastfall;Einheit;1;2|Drehzahl;1/s;10;25|Moment;Nm;300;100|Dauer;h;2;8",
        "Speed,Torque,Hours|600,300,2|1500,100,8|Max,1500,300",
    ],
)
def test_one_duty_table_however_it_is_written(pair, table, read, text):
    rows, _ = read(text)
    assert rows.times is None
    assert rows.timed
    found = np.array([rows.speeds / RPM, rows.torques, rows.cycle.weights / HOUR])
    assert (found, rows.cycle.side) == (pytest.approx(np.array([[600, 1500], [300, 100], [2, 8]])), 0)
    with collected_warnings():
        (cases,), _ = read_load_cases(table(text), [pair])
    points = [(*row.variant(pair, {})[0].operation.point(), row.duty) for row in cases]
    assert np.array(points) == pytest.approx(np.array([[600 * RPM, 300, 0.2], [1500 * RPM, 100, 0.8]]))


@pytest.mark.parametrize(
    "text",
    [
        "time_s,speed_rpm,torque_nm|0,600,300|90,1500,100",
        "Uhrzeit;Abtriebsdrehzahl;Motormoment|23:59:30;400;300|00:01:00;1000;100",
        "Date,Time,Engine RPM(rpm),Eng_torque_TCM[Nm],Load[%]|31.1.24,23:59:30,600,300,9|1.2.24,0:01:00,1500,100,9",
        f"timestamp,speed,rpm,Power [W]|1700000000000,20,600,{6000 * math.pi}|1700000090000,50,1500,{5000 * math.pi}",
        "Timestamp,Speed（rpm）,T [Nm]|45355.586805556,600,300|45355.587847222,1500,100",
        "Time\tWind\tGenSpeed\tGenTq|(min)\t(m/s)\t(rpm)\t(kN-m)|0\t8\t600\t0.3|1.5\t9\t1500\t0.1",
    ],
)
def test_table_and_history_read_one_log_alike(table, read, text):
    rows, _ = read(text)
    found = np.array([rows.times, rows.speeds / RPM, rows.torques])
    assert found == pytest.approx(np.array([[0, 90], [600, 1500], [300, 100]]))
    logged = case("fzg-c", operation__history=str(table(text)))
    assert [logged.operation.speed(45), logged.operation.input_torque(45)] == pytest.approx([1050 * RPM, 200])
    assert list(logged.with_settings({"pair.backlash": 0.2})._logged) == rows.read_as["table_columns"]


@pytest.mark.parametrize(
    ("heading", "times", "is_history", "is_said"),
    [
        ("name,time", ("a,30", "b,10", "c,20"), False, False),
        ("name,time [h]", ("a,50", "b,250", "c,700"), False, True),
        ("name,time", ("a,0", "b,10", "c,20"), True, True),
        ("phase,time", ("low,1", "low,2", "high,3"), True, True),
        ("time [h]", ("50", "250", "700"), False, True),
        ("time [h]", ("0", "1", "2"), True, True),
        ("time [s]", ("30", "10", "20"), False, True),
        ("time [s]", ("0", "10", "20"), True, False),
        ("time [h]", [str(hour) for hour in range(1, 25)], True, False),
        ("cycles,time [h]", ("0,0", "9e4,1", "9e5,10"), False, True),
    ],
)
def test_a_column_of_times_is_a_history_or_durations(read, heading, times, is_history, is_said):
    text = "|".join([f"{heading},speed,input_torque", *(f"{time},1500,200" for time in times)])
    rows, said = read(text)
    assert (rows.times is not None, "If it is" in said) == (is_history, is_said)
    if is_said and is_history:
        assert read(text, {"time": "duration"})[0].times is None


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Test Time, secs\tTarget Speed, mph|0\t0|1\t3", "Target Speed, mph is a speed over the ground.*no torque"),
        ("cycSecs,cycMps,cycGrade|0,0,0|1,2,0", "cycMps is a speed over the ground.*no torque"),
        ("Zeit;Geschwindigkeit;Moment|s;km/h;Nm|0;0;9|1;2;9", "Geschwindigkeit is a speed over the ground"),
        ("a,b|1,2", "(?s)among a, b.*--column.*The names are speed or output_speed"),
        ("time,speed,Drag torque [Nm]|0,900,1|1,900,1", "Did you mean input_torque"),
        ("time,Channel 1 [rpm],torque|0,900,1|1,900,1", "Did you mean speed"),
        ("speed,torque|1500,250000", r"crush.*input_torque \[Nmm\]"),
        ("speed,input_power|1500,30000", r"crush.*input_power \[W\]"),
        ("time,speed|" + "|".join(f"{time},900" for time in range(9, 0, -1)), "line 3: the time must not go back"),
        ("time,speed,duty|" + "|".join(f"{1 + time % 20},900,1" for time in range(30)), "line 22: the time must not"),
        ("speed,torque,Usage [h]|900,100,5|900,50,9", "Usage .h. is not known"),
        ("speed,torque,duty|900,,5|900,,9", "line 2: torque = ''"),
        ("t,WindVel,RotSpeed,GenSpeed|s,m/s,rpm,rpm|0,8,9,900|1,8,9,900", "RotSpeed is not known"),
        ("speed,revolutions|0,5|900,5", "line 2: revolutions must be zero at standstill"),
    ],
)
def test_a_refusal_names_the_cause(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time,speed|0,0|10,56.5|20,131.3", "road cycle in km/h"),
        ("Hours,speed,input_torque|0,900,100|1,900,200|2,900,100", 'give --column "Hours=time [h]"'),
        ("speed,duty|1500,1", "has no torque, so the case's 200 N·m"),
        ("speed,input_torque|157,200", "speed=speed [rad/s]"),
        ("speed,input_torque|1500,0.2", "input_torque [kNm]"),
        ("speed,input_torque|1500,1.2", "input_torque=torque_factor"),
        ("speed,Torque [Nm]|1500,700", "If it is the output's"),
        ("speed,input_torque,duty [%]|900,200,30|1500,100,60", "add up to 90 %"),
        ("speed,input_torque,duty,duration [h]|900,200,30,5|1500,100,70,5", "duty does not agree"),
        ("speed,output_speed,input_torque|1500,500,200", "ratio of 3, but these gears have 1.5"),
        ("speed,input_torque,input_power|1500,200,31416", "0.001 times the power"),
        ("speed,input_torque,duty|900,-200,30|1500,-100,70", "sign of a reaction"),
    ],
)
def test_a_table_is_checked_against_its_gears(read, text, cause):
    assert cause in read(text)[1]


@pytest.mark.parametrize(
    "heading", ["% of time", "Time %", "Percent time", "%", "Häufigkeit", "duty_fraction", "Ratio (%)"]
)
def test_shares_are_no_times(read, heading):
    rows, _ = read(f"speed,input_torque,{heading}|900,100,25|1500,200,75")
    assert (rows.timed, rows.cycle.weights[1] / rows.cycle.weights[0]) == (False, 3)


def test_a_plain_table_passes_without_a_word(read):
    assert not read("name,speed,input_torque,duty,remarks|start,400,500,0.1,cold|rated,1500,200,0.9,")[1]


def test_the_outputs_speed_holds_when_the_teeth_change(pair, table):
    ((row,),), _ = read_load_cases(table("output_speed,output_torque|1000,300"), [pair])
    other, settings = row.variant(pair, {"gear.teeth": 32, "pair.center_distance": None})
    assert other.operation.point() == pytest.approx((2000 * RPM, 300))
    assert settings["operation.speed"] == 2000


def test_a_trains_output_is_its_last_shaft(table):
    train = scenarios.load_case("e-axle")
    rows = cycle_of(train, table("Wheel speed [rpm],Wheel torque [Nm]|500,1500"))
    assert (rows.speeds[0], rows.cycle.side) == (pytest.approx(500 * RPM * train.system.ratio), 1)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time,speed|0,900|1,1000", "is a time history"),
        ("speed,Tip relief [µm]|900,5", "Did you mean pinion.tip_relief or gear.tip_relief"),
        ("speed,pinion.colour|900,5", "pinion.colour is not a case key"),
    ],
)
def test_what_load_cases_cannot_be(pair, table, text, cause):
    with collected_warnings(), pytest.raises(InputError, match=cause):
        read_load_cases(table(text), [pair])


def test_a_history_names_its_columns_in_the_case(table):
    path = str(table("A,B|0,10|2,30"))
    logged = case("fzg-c", operation__history={"file": path, "columns": {"A": "time", "B": "output_speed [Hz]"}})
    assert logged.operation.speed(1) == pytest.approx(1.5 * 20 * math.tau)
    assert scenarios.load_case(logged.data).operation.speed(1) == logged.operation.speed(1)
    with pytest.raises(InputError, match=r'columns = \{ "B" = '):
        case("fzg-c", operation__history=path)
    with pytest.raises(InputError, match="is a duty table"):
        case("fzg-c", operation__history=str(table("name,time [h],speed|a,9,900|b,2,1000")))


def test_the_command_takes_columns_and_says_what_it_read(table):
    options = ["--table", str(table("A,B,C|25,200,7")), "--column", "A=speed [Hz]", "--column", "B=input_torque"]
    summary = json.loads(CliRunner().invoke(app, ["losses", "fzg-c", *options, "--json"]).stdout)
    assert summary["input_power_w"] == pytest.approx(200 * 25 * math.tau)
    read = [tuple(column.values()) for column in summary["table_columns"]]
    assert read == [("A", "speed", "Hz"), ("B", "input_torque", "N·m"), ("C", None, "")]
    with pytest.raises(InputError, match="none is given"):
        scenarios.losses("fzg-c", columns={"A": "speed"})


@pytest.fixture
def written(tmp_path):
    def written(result, name):
        (tmp_path / f"{name}.csv").write_bytes(csv_bytes(result.tables[name]))
        return tmp_path / f"{name}.csv"

    return written


@pytest.mark.parametrize(
    "text",
    [
        "name,speed,input_torque,duty|a,600,300,20|b,1500,-100,80",
        "name,speed,output_torque,duration [h]|a,600,300,2|b,1500,-100,8",
        "time,speed,output_torque|5,0,0|8,900,250|20,1500,-100",
    ],
)
def test_the_rows_that_losses_and_rate_write_are_read_back(pair, table, written, text):
    first = cycle_of(pair, table(text))
    for result, name in ((scenarios.losses(pair, table(text)), "cycle"), (by_iso(pair, table(text)), "damage")):
        with collected_warnings() as said:
            again = cycle_of(pair, written(result, name))
        assert not said
        assert (again.cycle.side, again.timed, again.names) == (first.cycle.side, first.timed, first.names)
        assert np.array([again.speeds, again.torques]) == pytest.approx(np.array([first.speeds, first.torques]))
        scale = 1 if first.timed else first.cycle.weights.sum()
        assert scale * again.cycle.weights == pytest.approx(first.cycle.weights)


def test_maps_load_cases_and_time_histories_are_read_back(table, written):
    pair = case("fzg-c", mesh__stiffness=300, operation__output_torque=300, solver__cycles=4, solver__method="compiled")
    result = scenarios.losses(pair)
    with collected_warnings():
        grid = cycle_of(pair, written(result, "efficiency_map"))
        over_speed = cycle_of(pair, written(result, "losses_over_speed"))
    assert (grid.torques, grid.cycle.side) == (pytest.approx(result.tables["efficiency_map"]["torque_nm"]), 1)
    assert over_speed.torques == pytest.approx(200, rel=0.03)

    loads = table("name,speed,output_power,oil temp,duty|a,600,20,40,1|b,1500,30,80,3")
    study = scenarios.compare(pair, table=loads, static=True, workers=1)
    (rows,), _ = read_load_cases(written(study, "cases"), [pair])
    assert [(row.name, row.duty, row.settings) for row in rows] == [
        (each["name"], each["duty"], each["settings"]) for each in study.summary["cases"]
    ]

    run = scenarios.run(pair)
    logged = pair.with_settings({"operation.history": str(written(run, "histories"))})
    assert logged.operation.speed(0.001) == pytest.approx(1500 * RPM, rel=0.01)
    assert logged.operation.input_torque(0) == pytest.approx(run.histories["input_torque_nm"][0])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("speed,input_torque,duration|900,100,5|1500,200,-1", "line 3: a duty or a duration must be zero or more"),
        ("speed,input_torque,Cumulative hours|900,100,5|1500,200,4", "running total, but it falls in line 3"),
        ("speed,input_torque,Mesh cycles|900,100,5|1500,200,4", "Did you mean revolutions"),
    ],
)
def test_rows_that_cannot_be_weighted_are_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_a_last_load_case_may_be_called_max(read):
    assert read("Case,speed,input_torque,Ratio [-]|1,900,100,3|2,900,200,4|Max,900,400,5")[0].names == ("1", "2", "Max")


def test_factors_on_a_case_that_gives_the_outputs_power(table):
    """10 kW at the output's 1000 rpm are 95.5 N·m. Half that power at a quarter of the speed is twice the torque."""
    base = case("fzg-c", operation__input_torque=None, operation__output_power=10)
    with collected_warnings():
        rows = cycle_of(base, table("Speed factor,Power factor|0.25,0.5"))
    assert (rows.torques[0], rows.cycle.side) == (pytest.approx(2 * 10e3 / (1000 * RPM)), 1)


def test_a_run_starts_at_the_first_row_of_its_history(table):
    logged = case("fzg-c", operation__history=str(table("time,speed|100,1000|110,2000")))
    assert logged.operation.speed(5) == pytest.approx(1500 * RPM)


@pytest.mark.parametrize(
    ("names", "last"),
    [(("10", "20"), "Max torque"), (("1st gear", "2nd gear"), "Max"), (("25% on", "50% on"), "Standard")],
)
def test_a_load_case_is_not_taken_for_a_statistic(read, names, last):
    found, said = read(f"name,speed,input_torque,hours|{names[0]},500,100,1|{names[1]},900,120,3|{last},1500,300,2")
    assert (list(found.torques), said) == ([100, 120, 300], "")


@pytest.mark.parametrize(
    ("cells", "words"), [(("2 h", "30"), "line 3: duration = 30 has no unit and is taken in s"), (("20 s", "30"), "")]
)
def test_a_bare_number_among_cells_in_another_unit_is_named(read, cells, words):
    _, said = read("speed,input_torque,duration|500,100,{}|900,120,{}".format(*cells))
    assert words in said and bool(said) == bool(words)


@pytest.mark.parametrize("headings", ["Speed 2 [rpm],Torque 2 [Nm]", "Driven speed,Driven torque"])
def test_the_second_or_driven_shaft_is_the_output(read, headings):
    found, _ = read(f"{headings},Days|1000,300,2")
    assert (found.speeds[0] / RPM, found.cycle.side, found.cycle.weights[0]) == pytest.approx((1500, 1, 48 * HOUR))


def test_the_case_s_own_torque_drives_backwards_too_as_it_does_in_compare(read):
    found, _ = read("speed,hours|1000,1|-1000,2")
    assert list(found.torques * np.sign(found.speeds)) == [200, 200]


def test_a_damaged_cell_is_refused_in_a_column_that_fills_the_gaps_of_another(pair, table):
    with pytest.raises(InputError, match="line 4: output_torque = '3OO'"):
        read_load_cases(table("speed,input_torque,output_torque|500,50,|900,,200|1000,,3OO"), [pair])


def test_a_matrix_of_hours_is_refused_as_such(read):
    with pytest.raises(InputError, match="a matrix needs one row for each of its cells"):
        read("Torque \\ Speed,500,1000|100,10,20|200,5,3")
