"""EDF, EDF+ and BDF files, with the quirks that real recorders give them."""

from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx

from rigs.programs import breathctl
from rigs.recordings import Edf, Signal, inspect, refusal, refusal_of_each, samples, starts_at

RAMP = range(-100, 100)
FLOW = Signal("Flow.40ms", "L/s", 25, RAMP)
CHECKSUM = Signal("Crc16", "", 1)


@pytest.fixture
def path(tmp_path: Path) -> Path:
    """The format goes by content, so the name may be anything."""
    return tmp_path / "recording.dat"


@pytest.mark.parametrize("bdf", [False, True])
def test_samples_are_scaled_and_converted(path: Path, bdf: bool) -> None:
    pressure = Signal("Press.40ms", "Pa", 25, RAMP, (980.665, -980.665))
    Edf([pressure, replace(FLOW, unit="L/min"), CHECKSUM], 8, bdf=bdf).write(path)
    read = samples(path)
    assert (read.rate_hz, read.after_gaps_s, read.clipped) == (25, [], False)
    assert read.flow == approx([value / 100 / 60 for value in RAMP], abs=1e-6)
    assert read.pressure == approx([-value / 100 for value in RAMP], abs=1e-6)


def test_bdf_uses_all_24_bits(path: Path) -> None:
    full = (-8388608, 8388607)
    Edf([Signal("Flow", "", 3, [-8000000, -1, 70000], full, full)], 1, bdf=True).write(path)
    assert samples(path).flow == [-8000000, -1, 70000]


def test_a_digital_maximum_of_65534_means_unsigned(path: Path) -> None:
    Edf([Signal("Flow", "", 1, [40000], (0, 65534), (0, 65534))], 1, record_s="86400.00").write(
        path
    )
    assert samples(path).flow == [40000]
    assert inspect(path)["duration_s"] == 86400


def test_a_sample_at_the_end_of_its_range_is_clipped(path: Path) -> None:
    Edf([Signal("Flow", "L/s", 2, [0, 1000])], 1).write(path)
    assert samples(path).clipped


def test_a_slower_channel_is_interpolated_across_records(path: Path) -> None:
    pressure = Signal("Mask pressure", "cmH2O", 2, range(0, 800, 50))
    Edf([FLOW, pressure], 8).write(path)
    read = samples(path)
    assert read.pressure == approx([min(time_s, 7.5) for time_s in read.time_s], abs=1e-5)


def test_a_two_minute_mask_break_stays_a_gap(path: Path) -> None:
    notes = [starts_at(onset_s) for onset_s in (0.5, 1.5, 122.5, 123.5)]
    notes[2] += "+123\x152.5\x14Mask on\x14Café\x14\0".encode()
    pressure = Signal("Pressure", "cmH2O", 1, [100, 100, 900, 900])
    Edf([FLOW, pressure], 4, variant="EDF+D", annotations=notes).write(path)
    read = samples(path)
    assert read.after_gaps_s == [122]
    assert read.time_s == approx([start + i / 25 for start in (0, 122) for i in range(50)])
    assert read.pressure == [1] * 50 + [9] * 50
    found = inspect(path)
    assert (found["format"], found["duration_s"], found["gap_s"]) == ("EDF+D", 124, 120)
    assert found["annotations"] == [
        {"onset_s": 122.5, "duration_s": 2.5, "text": text} for text in ("Mask on", "Café")
    ]


def test_a_continuous_file_whose_records_all_claim_time_zero(path: Path) -> None:
    Edf([FLOW], 3, variant="EDF+C", annotations=[starts_at(0)] * 3).write(path)
    assert samples(path).time_s == approx([i / 25 for i in range(75)])


def test_an_event_file_has_records_of_no_duration(path: Path) -> None:
    notes = [starts_at(0) + b"+%d\x1512\x14Central Apnea\x14\0" % end_s for end_s in (2392, 4867)]
    Edf([CHECKSUM], 2, record_s="0.00", variant="EDF+D", annotations=notes).write(path)
    found = inspect(path)
    assert [note["onset_s"] for note in found["annotations"]] == [2392, 4867]
    assert found["channels"] == [{"number": 1, "label": "Crc16", "unit": None, "rate_hz": None}]
    assert "not a waveform" in refusal(path)


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8"])
def test_labels_come_out_as_utf_8(path: Path, encoding: str) -> None:
    Edf([Signal("Débit aérien", "µV", 10)], 1, encoding=encoding).write(path)
    channel = inspect(path)["channels"][0]
    assert (channel["label"], channel["unit"], channel["rate_hz"]) == ("Débit aérien", "µV", 10)


@pytest.mark.parametrize(
    "date, time, recording, start",
    [
        ("29.03.26", "22.15.30", "", "2026-03-29T22:15:30+00:00"),
        ("29.03.26", "22:15:30", "", "2026-03-29T22:15:30+00:00"),
        ("31/01/85", " 2. 5. 0", "", "1985-01-31T02:05:00+00:00"),
        ("24.04.yy", "16.13.00", "Startdate 24-APR-1984 X X X", "1984-04-24T16:13:00+00:00"),
        ("00.00.00", "20.14.57", "Startdate X", None),
        ("29.03.26", "26.00.99", "", None),
    ],
)
def test_the_start_time(path: Path, date: str, time: str, recording: str, start: str) -> None:
    Edf([FLOW], 1, date=date, time=time, recording=recording).write(path)
    assert inspect(path)["start"] == start


@pytest.mark.parametrize(
    "records, stated, tail, cut_short",
    [(0, 0, 0, False), (0, -1, 0, False), (3, -1, 7, False), (3, 3, 1, False), (3, 5, 9, True)],
)
def test_whole_records_count(
    path: Path, records: int, stated: int, tail: int, cut_short: bool
) -> None:
    Edf([FLOW], records, stated_records=stated).write(path)
    path.write_bytes(path.read_bytes() + b"\1" * tail)
    assert len(samples(path).flow) == 25 * records
    done = breathctl("inspect", path)
    assert f"{records} data records" in done.stdout
    assert ("shorter than its header says" in done.stderr) == cut_short
    assert "Not_A_Patient" not in done.stdout


def test_bad_input_is_named(tmp_path: Path) -> None:
    cases = [
        (
            Edf([FLOW], 2, variant="EDF+D", annotations=[starts_at(5), starts_at(2)]),
            "data record 2: the time runs backwards",
        ),
        (
            Edf([FLOW], 2, variant="EDF+D", annotations=[starts_at(0), b""]),
            "data record 2: it does not say when it starts",
        ),
        (Edf([FLOW], 1, record_s="soon"), "'soon' as the seconds in a data record"),
        (Edf([replace(FLOW, digital_range=(5, 5))], 1), "no usable physical and digital range"),
        (Edf([replace(FLOW, per_record=99999999)], 0), "larger than the limit of 16 MiB"),
        (Edf([FLOW] * 1025, 0), "there may be 1 to 1024"),
        (Edf([FLOW], 1, record_s=0.0001), "the limit is 100000"),
        (Edf([FLOW, FLOW], 1), "any of 1 'Flow.40ms', 2 'Flow.40ms'"),
    ]
    paths = [edf.write(tmp_path / f"{i}.edf") for i, (edf, _) in enumerate(cases)]
    for (_, complaint), message in zip(cases, refusal_of_each(paths)):
        assert complaint in message


def test_a_file_cut_within_its_header(path: Path) -> None:
    path.write_bytes(Edf([FLOW], 1).write(path).read_bytes()[:300])
    assert "ends within its header" in refusal(path)


def test_a_stray_byte_in_the_version_field_does_not_make_a_table(path: Path) -> None:
    Edf([FLOW], 8).write(path)
    whole = inspect(path)
    path.write_bytes(b"0\xff" + path.read_bytes()[2:])
    assert inspect(path) == whole
