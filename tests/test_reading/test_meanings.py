import pytest

from geometry._base.errors import GearpairWarning, InputError
from scenarios._formats.tables.clock import read_clock
from scenarios._formats.tables.meanings import Fit, Meaning, read_columns

pytestmark = pytest.mark.filterwarnings("error")
VOCABULARY = (
    Meaning("time", "s", ("t",)),
    Meaning("speed", "rpm", ("input speed",), symbols=("n", ""), loose=True),
    Meaning("torque", "N·m", symbols=("t", "m")),
)


@pytest.fixture
def read(tmp_path):
    def read(text, chosen=None):
        (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        return read_columns(tmp_path / "table.csv", VOCABULARY, chosen)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "time,speed,torque\n120,600,50",
        "time_min,speed_rps,torque_knm\n2,10,0.05",
        "Zeit in min;Antriebsdrehzahl / min^-1;Drehmoment [Nm]\n2;600;50",
        "t [min],n [1/s],T [Nm]\n2,10,50",
        "t,n,T,U\nmin,Hz,Nm,V\n2,10,50,400",
        "Test Time, secs\tRPM\tTorque (actual)(kNm)\n120\t600\t0.05",
        "Torque\nRate,100\ntime_ms,speed_in,TorqueNm\n120000,600,50",
        "time_seconds,speed_rad_s,torque_n_m\n120,62.831853,50",
    ],
)
def test_headings_are_matched_by_their_words_and_units(read, text):
    table = read(text)
    assert [table.numbers(key)[0] for key in ("time", "speed", "torque")] == pytest.approx([120, 600, 50])


def test_the_surer_column_is_read_and_a_guess_is_marked(read):
    assert read("speed,rpm\n50,2000").numbers("speed") == [2000]
    assert read("Spindle speed [rpm]\n1").matches["speed"].fit == Fit.GUESSED
    assert not read("Fan speed [rpm],Pump speed [rpm]\n1,2").matches
    with pytest.raises(InputError, match=r'two columns give speed.*--column "n \[rpm\]=speed"'):
        read("n [rpm],speed_rpm\n1,2")


def test_the_user_settles_the_rest(read):
    table = read("Rig 2\nA,B [kNm],speed,time,Notes\n10,2,7,1,x", {"a": "speed [Hz]", "B": "torque", "time": "ignore"})
    assert (table.numbers("speed"), table.numbers("torque")) == ([600], [2000])
    assert [each["key"] for each in table.described()] == ["speed", "torque", None, None, None]
    assert [each.name for each in table.unread()] == ["speed"]
    for chosen, cause in (({"C": "speed"}, "no such column. It has A, v_kmh"), ({"A": "x"}, r"keys are time \(s\)")):
        with pytest.raises(InputError, match=cause):
            read("A,v_kmh\n1,2", chosen)
    with pytest.raises(InputError, match="wrong kind of unit"):
        read("A,v_kmh\n1,2", {"v_kmh": "speed"}).numbers("speed")


def test_only_a_file_without_a_header_is_said_to_have_none(read):
    assert [each.heading for each in read("Rig 2\nfoo;bar\nmm;kg\n1;2").table.columns] == ["foo", "bar"]
    for text in ("Rig 2\n1,2\n3,4", "start,400,300\nfast,3000,90"):
        with pytest.raises(InputError, match="has no header"):
            read(text)


@pytest.mark.parametrize(
    ("cells", "seconds"),
    [
        (("23:59:59,5", "0:00:01"), 1.5),
        (("11:59:00 AM", "12:01:00 PM"), 120),
        (("2024-03-31T01:59:00+01:00", "2024-03-31T03:01:00+02:00"), 120),
        (("01.02.2024 23:00", "02.02.2024 01:00"), 7200),
        (("1/31/2024 23:00", "2/1/2024 1:00"), 7200),
        (("18-Nov-2020 14:32:01.25", "18-Nov-2020 14:32:02"), 0.75),
        (("00:59.5", "01:01.0"), 1.5),
        (("23:00:00", "1 day, 2:00:00"), 10800),
    ],
)
def test_clock_times(cells, seconds):
    assert read_clock(cells, (2, 3), "log").running() == [0, seconds]


def test_clock_times_that_read_two_ways():
    with pytest.raises(InputError, match="day or the month first"):
        read_clock(("01/02/2024 23:00", "02/02/2024 01:00"), (2, 3), "log")
    with pytest.warns(GearpairWarning, match="hours and minutes"):
        assert read_clock(("1:00", "1:30"), (2, 3), "log").running() == [0, 1800]
    assert read_clock(("1:00", "1:30"), (2, 3), "log", "mm:ss").running() == [0, 30]
