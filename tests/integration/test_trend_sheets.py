"""breathctl trend on histories as nurses type them."""

import csv
import io
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Callable

import pytest

from rigs.programs import breathctl

DAYS = [date(2026, 1, 20) + timedelta(day) for day in range(36)]
RATES = [16 + 0.2 * (day % 2) for day in range(30)] + [17, 18, 19, 20, 21, 22]
SLOTS = {"night": 0, "day": 3, "evening": 2}


def sheet(header: str, row: Callable[[date, float], str]) -> str:
    return "\n".join([header, *map(row, DAYS, RATES)]) + "\n"


def trend(text: str, *options: object) -> tuple[list[dict[str, str]], str]:
    done = breathctl("trend", "-", "--format", "csv", *options, stdin=text)
    return list(csv.DictReader(io.StringIO(done.stdout))), done.stderr


def refusal(text: str, *options: object) -> str:
    done = breathctl("trend", "-", *options, stdin=text, status=1)
    assert not done.stdout
    return done.stderr


def rates(rows: list[dict[str, str]]) -> list[tuple[str, str, float | None]]:
    return [(r["date"], r["slot"], float(r["rate_bpm"]) if r["rate_bpm"] else None) for r in rows]


def series(slot: str = "") -> list[tuple[str, str, float | None]]:
    return [(str(day), slot, rate) for day, rate in zip(DAYS, RATES)]


PLAIN = sheet("Date,Rate", lambda d, r: f"{d},{r}")

ONE_SERIES = {
    "RR": PLAIN.replace("Rate", "RR"),
    "Resps": PLAIN.replace("Date,Rate", "Visit date,Resps"),
    "long name": PLAIN.replace("Date,Rate", "When,Avg. respiratory rate (breaths/min)"),
    "bpm in cells": sheet("Date,Rate", lambda d, r: f"{d},{r} bpm"),
    "/min in some cells": sheet("Date;RR", lambda d, r: f"{d};{r}{'/min' * (d.day % 2)}").replace(
        ".", ","
    ),
    "weekday": sheet("Date,Rate", lambda d, r: f"{d:%a %d/%m/%Y},{r}"),
    "weekday behind": sheet("Date,Rate", lambda d, r: f"{d:%d.%m.%y (%a)},{r}"),
    "spelled out": sheet("Date,Rate", lambda d, r: f'"{d:%A, %B} {d.day}th, {d.year}",{r}'),
    "one time a day": sheet("Date,Rate", lambda d, r: f"{d} {7 + d.day % 12}:30,{r}"),
    "two-letter weekday": sheet("Datum;Atemfrequenz", lambda d, r: f"Di, {d:%d.%m.%Y};{r}"),
    "capitals with accents": PLAIN.replace("Rate", "FRÉQUENCE RESPIRATOIRE"),
    "in 60 s": PLAIN.replace("Rate", "Breaths (60 sec)"),
    "in 1 min": PLAIN.replace("Rate", "RR (1 min)"),
    "in 30 s, doubled": PLAIN.replace("Rate", "RR 30 sec x2"),
    "in 30 s, with a star": PLAIN.replace("Rate", "RR 30s*2"),
    "in 30 s, with a cross": PLAIN.replace("Rate", "RR 30s ×2"),
    "in 10 s, times six": PLAIN.replace("Rate", "RR 10s x6"),
    "in 12 s, times five": PLAIN.replace("Rate", "Breaths 12s (x5)"),
    "twice 30 s": PLAIN.replace("Rate", "Breaths 2 x 30s"),
    "a day's mean": PLAIN.replace("Rate", "Breaths (per 24h avg)"),
    "over a day": PLAIN.replace("Rate", "RR 24h"),
    "per minute": PLAIN.replace("Rate", "Breaths per minute"),
    "a dash before the time": sheet("Date;RR", lambda d, r: f"{d:%d.%m.%Y} - 19:17;{r}"),
    "at": sheet("Date;RR", lambda d, r: f"{d:%b %d, %Y} at 7:17 PM;{r}"),
    "ctime": sheet("Date;RR", lambda d, r: f"{d:%a %b %e} 19:17:00 {d.year};{r}"),
    "Japanese": sheet("Date,RR", lambda d, r: f"{d.year}年{d.month}月{d.day}日,{r}"),
    "Unix ms": sheet("Date,RR", lambda d, r: f"{(d - date(1970, 1, 1)).days * 86400000},{r}"),
    "another zone": sheet("Date,RR", lambda d, r: f"{d + timedelta(1)}T00:30:00+01:00,{r}"),
    "a narrow space": sheet("Date;RR", lambda d, r: f"{d:%b %d, %Y}, 7:17:00\u202fPM;{r}"),
    "digits only": sheet("Date,RR", lambda d, r: f"{d:%Y%m%d}191700,{r}"),
    "JavaScript": sheet("Date,RR", lambda d, r: f"{d:%a %b %d %Y} 19:17:00 GMT+0100 (CET),{r}"),
    "words around the time": sheet("Date,RR", lambda d, r: f"{d:%d/%m/%Y} à 19:17 h,{r}"),
    "a type that is no measure": sheet("Date,Type,Rate", lambda d, r: f"{d},by hand,{r}"),
    "a remark that names the rate": sheet(
        "Date,Rate,Seen", lambda d, r: f"{d},{r},{'resps laboured' * (r > 20)}"
    ),
    "camel case": PLAIN.replace("Rate", "avgSleepRespirationValue"),
    "per min": PLAIN.replace("Rate", "resp_rate_min"),
    "spare rows": PLAIN + ",\n,see overleaf\n",
}


@pytest.mark.parametrize("form", ONE_SERIES)
def test_one_rate_a_day(form: str) -> None:
    rows, notes = trend(ONE_SERIES[form])
    assert rates(rows) == series() and notes.count("\n") == 1
    assert "1 patient from 2026-01-20 to 2026-02-24, in the zone UTC; the rate is read" in notes
    assert sum(row["alert"] == "1" for row in rows) == 1


@pytest.mark.parametrize(
    "header, other",
    [
        ("Rate,Breathing rate", 72),
        ("Rate (bpm),RR", 72),
        ("Heart rate,Rate", 72),
        ("RR (ms),Resp", 830),
        ("Resp rate score,RR", 1),
        ("RR min,RR mean", 9),
        ("Day,Rate", 3),
        ("rr_min,rr_average", 9),
        ("Min. Respiratory Rate (breaths/min),Avg. Respiratory Rate (breaths/min)", 9),
        ("Respiratory Rate [Min] (count/min),Respiratory Rate [Avg] (count/min)", 9),
        ("breathing_disturbance_index,average_breath", 7),
        ("Lowest respiratory rate,Respiration", 9),
        ("deep_sleep_breathing_rate,full_sleep_breathing_rate", 13),
    ],
)
def test_another_column_is_not_taken_for_the_rate(header: str, other: int) -> None:
    rows, notes = trend(sheet(f"Date,{header}", lambda d, r: f"{d},{other},{r}"))
    assert rates(rows) == series()
    assert f"ignored: '{header.split(',')[0]}'" in notes


def test_options_name_any_column() -> None:
    text = sheet("Seen,Admitted,A,B,Who", lambda d, r: f"{d},1950-02-01,{r},{r + 3},x")
    assert "one of 'Admitted', 'A', 'B', 'Who', name it with --rate-column" in refusal(text)
    assert rates(trend(text, "--date-column", 1, "--rate-column", "a")[0]) == series()
    rows = trend(text, "--evening-column", "A", "--patient-column", "Who")[0]
    assert rates(rows) == series("evening") and rows[0]["patient"] == "x"
    assert "no column 'C' for --rate-column" in refusal(text, "--rate-column", "C")
    tied = sheet("Date,RR nurse,RR device", lambda d, r: f"{d},{r},{r}")
    assert "any of 'RR nurse', 'RR device'; choose with --rate-column" in refusal(tied)


def each_slot(row: Callable[[date, str, float], str]) -> Callable[[date, float], str]:
    return lambda d, r: "\n".join(row(d, slot, r + more) for slot, more in SLOTS.items())


THREE_SLOTS = {
    "a column each": sheet("Date,Night,Day,Evening", lambda d, r: f"{d},{r},{r + 3},{r + 2}"),
    "beside pulses": sheet(
        "Date,Day HR,Day RR,Evening RR,Night RR", lambda d, r: f"{d},70,{r + 3},{r + 2},{r}"
    ),
    "times as names": sheet("Date,06:00,12:00,20:00", lambda d, r: f"{d},{r},{r + 3},{r + 2}"),
    "two in the day": sheet(
        "Date,Overnight,Morning,Afternoon,PM", lambda d, r: f"{d},{r},{r + 2},{r + 4},{r + 2}"
    ),
    "merged dates": sheet(
        "Date,Shift,RR", each_slot(lambda d, s, r: f"{d if s == 'night' else ''},{s},{r}")
    ),
    "merged dates and times": sheet(
        "Date,Time,RR", lambda d, r: f"{d},0630,{r}\n,9.30,{r + 3}\n,8pm,{r + 2}"
    ),
    "times in the date": sheet(
        "Date,RR", lambda d, r: f"{d} 06:30,{r}\n{d} 14:00,{r + 3}\n{d} 21:00,{r + 2}"
    ),
}


@pytest.mark.parametrize("form", THREE_SLOTS)
def test_three_rates_a_day(form: str) -> None:
    wanted = [(str(d), s, r + more) for d, r in zip(DAYS, RATES) for s, more in SLOTS.items()]
    assert rates(trend(THREE_SLOTS[form])[0]) == wanted


def test_readings_by_hand_are_enough_unless_more_are_asked_for() -> None:
    text = sheet("Date,Time,Rate", lambda d, r: f"{d:%d/%m/%Y},09:30,{r}")
    rows, notes = trend(text)
    assert rates(rows) == series("day") and "--min-phases" in notes
    notes = trend(text, "--min-phases", 4)[1]
    assert "36 of 36 slots have fewer than 4" in notes and "nothing could be judged" in notes


PATIENTS = {
    "interleaved": sheet("Patient,Date,RR", lambda d, r: f"Ann Lee,{d},{r}\nBo Lee,{d},14"),
    "timed": sheet("time,rate_bpm,MRN", lambda d, r: f"{d}T01:00,{r},Ann Lee\n{d}T01:10,14,Bo Lee"),
    "two names": sheet(
        "First name,Surname,Date,RR", lambda d, r: f"Ann,Lee,{d},{r}\nBo,Lee,{d},14"
    ),
    "merged names": sheet("Name,Date,RR", lambda d, r: f"{'Ann Lee' * (d == DAYS[0])},{d},{r}")
    + "".join(f"{'Bo Lee' * (d == DAYS[0])},{d},14\n" for d in DAYS),
}


@pytest.mark.parametrize("form", PATIENTS)
def test_each_patient_is_judged_apart(form: str) -> None:
    rows = trend(PATIENTS[form])[0]
    assert [row["patient"] for row in rows] == ["Ann Lee"] * 36 + ["Bo Lee"] * 36
    alone = trend(PLAIN)[0]
    for name in "baseline_bpm", "alert", "state":
        assert [row[name] for row in rows[:36]] == [row[name] for row in alone]
    assert {row["baseline_bpm"] for row in rows[36:]} == {"", "14.00"}


def test_patients_in_the_text_the_summary_and_the_plot(tmp_path: Path) -> None:
    text = PATIENTS["interleaved"] + "Cy,2026-01-20,15\nAverage,,15.5\n"
    done = breathctl("trend", "-", stdin=text)
    ann, bo, _ = done.stdout.splitlines()[-3:]
    assert ann.startswith("Ann Lee:") and "Alerts: 1." in ann and "Alerts: 0." in bo
    assert "nothing could be judged against a baseline for Cy" in done.stderr
    assert trend(text, "--summary")[0][0]["alerts"] == "1"
    assert "--patient" in refusal(text, "--plot", tmp_path / "a.svg")
    assert rates(trend(text, "--plot", tmp_path / "a.svg", "--patient", "ann lee")[0]) == series()


def test_patients_in_an_unknown_column_are_not_pooled_in_silence() -> None:
    assert "--patient-column" in trend(PATIENTS["timed"].replace("MRN", "Kunde"))[1]
    assert "--patient-column" in refusal(PATIENTS["interleaved"].replace("Patient", "Kunde"))
    numbered = sheet("ID,Date,RR", lambda d, r: f"{d.toordinal() - 739000},{d},{r}")
    assert "patient" not in trend(numbered)[0][0]


@pytest.mark.parametrize(
    "cell, note",
    [
        ("166", "line 3 (Rate): nobody breathes 166 times a minute, so it is left out; is it 16.6"),
        ("88", "is it a pulse"),
        ("-1", "rates under 2/min are taken as unknown (1 in all)"),
        ("asleep", "such as 'asleep' on line 3"),
    ],
)
def test_what_is_no_rate_is_named_and_unknown(cell: str, note: str) -> None:
    rows, notes = trend(PLAIN.replace("21,16.2", f"21,{cell}", 1))
    assert note in notes
    assert rates(rows) == [series()[0], ("2026-01-21", "", None), *series()[2:]]


def test_a_column_of_pulses_and_a_range_are_pointed_out() -> None:
    assert "as high as a pulse" in trend(sheet("Date,Rate", lambda d, r: f"{d},{r + 40}"))[1]
    assert "line 3, column 2 (Rate): '16-18'" in refusal(PLAIN.replace("21,16.2", "21,16-18", 1))


@pytest.mark.parametrize("kept, swapped", [("%d/%m/%Y", "%m/%d/%Y"), ("%Y-%m-%d", "%Y-%d-%m")])
def test_swapped_days_and_months_are_refused(kept: str, swapped: str) -> None:
    text = sheet("Date,Rate", lambda d, r: f"{d.strftime(kept if d.day > 12 else swapped)},{r}")
    assert "line 14: 2026-01-02 is out of order" in refusal(text)
    assert "swapped" in trend(text, "--date-order", "dmy")[1]


@pytest.mark.parametrize(
    "header, first, second",
    [("Name,DOB", "J Smith,1950-02-01", "J Smith,1944-07-30"), ("Bed", "4", "2")],
)
def test_a_birth_date_or_a_bed_tells_patients_apart(header: str, first: str, second: str) -> None:
    text = sheet(
        f"{header},Date,Time,RR", lambda d, r: f"{first},{d},9:00,14\n{second},{d},9:10,26"
    )
    assert [row["rate_bpm"] for row in trend(text)[0]] == ["14.00"] * 36 + ["26.00"] * 36


def test_different_rates_at_the_same_times_are_not_one_patient() -> None:
    text = sheet("Kunde,Date,Time,RR", lambda d, r: f"A,{d},9:00,14\nB,{d},9:00,26")
    assert "line 3 has the time of another row" in refusal(text)
    assert "count as one patient's" in trend(text, "--patient-column", "none")[1]
    by_the_minute = sheet("Date,Time,RR", lambda d, r: f"{d},9:00,14\n{d},9:00,15")
    assert "count as one patient's" in trend(by_the_minute)[1]


def test_a_night_round_goes_on_past_midnight_under_one_date() -> None:
    text = "Name,Date,Time,RR\nA,2026-03-13,22:00,12\nditto,,02:00,14\n,,06:00,16\nB,,07:00,20\n"
    rows, notes = trend(text)
    assert rates(rows) == [
        ("2026-03-13", "evening", 12),
        ("2026-03-14", "night", 15),
        ("2026-03-13", "night", 20),
    ]
    assert "as on line 3, it is taken as the next day" in notes and "name no patient (2," in notes


def test_am_and_pm_complete_a_time() -> None:
    text = sheet("Date,Time,AM/PM,RR", lambda d, r: f"{d},12:30,AM,{r}\n{d},1:00,PM,{r}")
    assert [row["slot"] for row in trend(text)[0]] == ["night", "day"] * 36


def test_columns_of_one_name_are_chosen_by_number() -> None:
    text = sheet("Date,RR,RR", lambda d, r: f"{d},9,{r}")
    assert "'RR' (column 2), 'RR' (column 3)" in refusal(text)
    assert "give --rate-column a number" in refusal(text, "--rate-column", "RR")
    assert rates(trend(text, "--rate-column", 3)[0]) == series()


def test_accents_tell_patients_apart_and_letter_case_does_not() -> None:
    def three_rows(day: date, rate: float) -> str:
        name = ("Müller", "MÜLLER", "Mu\u0308ller")[DAYS.index(day) % 3]
        return f"{name},{day},{rate}\nHùng,{day},14\nHưng,{day},20"

    text = sheet("Patient,Date,Rate", three_rows)
    assert {row["patient"] for row in trend(text)[0]} == {"Müller", "Hùng", "Hưng"}
    assert rates(trend(text, "--patient", "mÜller")[0]) == series()


@pytest.mark.parametrize(
    "header",
    [
        "rr_min,rr_max",
        "rr_min,hr_min",
        "breathing_disturbances,steps",
        "Respiratory rate stdev,steps",
        "Night awakenings,Day naps",
        "Breaths (30 sec),steps",
        "RR/15s,steps",
        "Breaths in 30s (not doubled),steps",
        "Breaths 30s (x2 for rate),steps",
        "Breaths 15s x2,steps",
        "Breaths in half a minute,steps",
        "Resps (2 minutes),steps",
    ],
)
def test_a_name_that_is_not_plainly_the_rate_is_asked_about(header: str) -> None:
    text = sheet(f"Date,{header}", lambda d, r: f"{d},{r},25")
    assert f"if it is one of '{header.split(',')[0]}'" in refusal(text)


def test_a_count_that_may_not_be_multiplied_yet_never_beats_a_rate() -> None:
    text = sheet("Date,Breaths 15s (x4),Rate", lambda d, r: f"{d},{r / 4},{r}")
    assert "--rate-column" in refusal(text)
    assert "--rate-column" in refusal(text.replace("Rate", "RR after walk"))
    assert rates(trend(text.replace("Rate", "RR"))[0]) == series()


def test_an_id_that_differs_in_every_row_names_no_patient() -> None:
    rows = trend(sheet("id,day,RR", lambda d, r: f"r{hash(d.toordinal() / 7):x},{d},{r}"))[0]
    assert rates(rows) == series() and "patient" not in rows[0]
    overlap = sheet("id,Date,RR", lambda d, r: f"n{d},{d},{r}\n" * (1 + (d.day == 1)))
    assert rates(trend(overlap)[0]) == series()
    nights = sheet("id,Date,RR", lambda d, r: f"n{d},{d} 01:00,{r}\nn{d},{d} 02:00,{r}")
    assert "these 36 are the records of one patient, give --patient-column none" in trend(nights)[1]


def bedtime(day: date) -> datetime:
    return datetime.combine(day, time()) + timedelta(minutes=45 if day.day % 3 else -20)


NIGHTLY = {
    "a timestamp": sheet("Bedtime start,RR", lambda d, r: f"{bedtime(d)},{r}"),
    "two columns": sheet("Date,Time,RR", lambda d, r: f"{bedtime(d):%F,%R},{r}"),
    "the night's date": sheet("Date,Time,RR", lambda d, r: f"{d},{bedtime(d):%R},{r}"),
    "start and end": sheet("endDate,startDate,RR", lambda d, r: f"{d} 09:00,{bedtime(d)},{r}"),
    "with naps": sheet(
        "Start,RR", lambda d, r: f"{bedtime(d)},{r}" + f"\n{d} 14:00,15" * (d.weekday() == 0)
    ),
}


@pytest.mark.parametrize("form", NIGHTLY)
def test_one_reading_a_night_is_one_series_on_either_side_of_midnight(form: str) -> None:
    rows, notes = trend(NIGHTLY[form])
    assert [row for row in rates(rows) if row[1:] != ("day", 15)] == series("night")
    assert "once a day" in notes and "--time-column" in notes


def test_a_named_time_column_puts_each_reading_in_its_own_slot() -> None:
    assert "evening" in {r["slot"] for r in trend(NIGHTLY["a timestamp"], "--time-column", 1)[0]}


@pytest.mark.parametrize(
    "header, when",
    [
        ("Timestamp (UTC)", "{eve} 18:00"),
        ("startTimeGMT", "{eve} 18:00"),
        ("Date (UTC),Time", "{eve},18:00"),
        ("Date (UTC),Time (local)", "{day},03:00"),
        ("Date,Time", "{eve},18:00:00Z"),
        ("Date Time GMT-05:00", "{eve} 13:00"),
        ("Timestamp,Time zone", "{eve} 18:00,UTC"),
        ("Date,Time,Time zone", "{eve}T18:00:00Z,18:00,UTC"),
        ("Date,Time,utc_offset", "{eve},18:00,+00:00"),
        ("Date,timeOffset", "{eve} 18:00,UTC+0000"),
        ("Outcome date", "{day} 03:00"),
        ("Date", "{day} 03:00 JST"),
    ],
)
def test_a_zone_counts_wherever_it_is_named(header: str, when: str) -> None:
    text = sheet(f"{header},RR", lambda d, r: when.format(day=d, eve=d - timedelta(1)) + f",{r}")
    rows = trend(text, "--timezone", "Asia/Tokyo")[0]
    assert rates(rows) in (series(), series("night"))


def test_unix_seconds_may_be_from_before_2001() -> None:
    assert rates(trend("timestamp,RR\n915152400,16\n")[0]) == [("1999-01-01", "night", 16)]


@pytest.mark.parametrize(
    "header, other, rate",
    [
        ("name,date,value", "HeartRate", "RespiratoryRate"),
        ("measure,date,bpm", "Heart rate", "Breathing"),
        ("metric,date,qty", "respiratory_rate_p95", "respiratory_rate_avg"),
        ("code,date,value", "8867-4", "9279-1"),
    ],
)
def test_rows_of_other_measures_are_left_out_and_named(header: str, other: str, rate: str) -> None:
    rows, notes = trend(sheet(header, lambda d, r: f"{other},{d},61\n{rate},{d},{r}"))
    assert rates(rows) == series() and f"(36 in all), such as '{other}' on line 2" in notes


def test_a_file_without_the_rate_among_its_measures_is_refused() -> None:
    pulses = sheet("type,date,value", lambda d, r: f"HeartRate,{d},61")
    assert "no rows of the breathing rate" in refusal(pulses)
    assert trend(pulses, "--measure-column", "none", "--rate-column", "value")[0]


def test_a_measure_that_begins_late_is_not_pooled_with_the_first() -> None:
    steps = "value\n" + "Steps,2026-01-01,30\n" * 500
    text = sheet(f"type,date,{steps.strip()}", lambda d, r: f"RespiratoryRate,{d},{r}")
    assert "line 502, column 1 (type)" in refusal(text, "--rate-column", "value")
    assert rates(trend(text, "--measure-column", "type")[0]) == series()


def test_a_folder_is_refused_with_the_way_to_join_its_files(tmp_path: Path) -> None:
    assert "join them: awk 1" in breathctl("trend", tmp_path, status=1).stderr
    daily = "".join(f"Date,RR\n{day},{rate}\n" for day, rate in zip(DAYS, RATES))
    assert rates(trend(daily)[0]) == series()


@pytest.mark.parametrize("other", ["SpO2 (max)", "SpO2 (min)", "SpO2 (target)"])
def test_another_figure_of_spo2_is_not_the_reading(other: str) -> None:
    rows, said = trend(sheet(f"Date,RR,{other},Sats", lambda d, r: f"{d},{r},97,84"))
    assert float(rows[0]["spo2_percent"]) == 84 and f"ignored: '{other}'" in said


def test_a_ventilators_set_rate_is_not_the_patients() -> None:
    assert "--rate-column" in refusal(sheet("Date,Set RR", lambda d, r: f"{d},12"))


def test_joined_files_must_keep_their_columns_in_place() -> None:
    first = "Date,RR,Pulse\n2026-03-13,16,60\n2026-03-14,17,60\n"
    assert len(trend(first + "\ufeffDate,RR,Pulse\n2026-03-15,18,60\n")[0]) == 3
    said = refusal(first + "\ufeffDate,Pulse,RR\n2026-03-15,60,18\n")
    assert "line 4: the columns change places" in said


def test_rows_that_pass_for_comments_are_not_left_out_in_silence() -> None:
    said = trend(sheet("Patient,Date,RR", lambda d, r: f"#12,{d},{r}\n13,{d},16"))[1]
    assert "with #, are left out (36 in all)" in said
    assert "left out" not in trend(PLAIN + "# checked by the nurse, twice\n")[1]


def test_the_date_of_something_else_does_not_date_the_reading() -> None:
    text = sheet("Visit,RR,Next review date", lambda d, r: f"{d},{r},{d + timedelta(7)}")
    assert rates(trend(text)[0]) == series()
    assert "choose with --date-column" in refusal(text.replace("Next review", "Review"))


def test_of_two_columns_of_spo2_neither_is_taken_unasked() -> None:
    text = sheet("Date,RR,SpO2 (on oxygen),Sats (air)", lambda d, r: f"{d},{r},97,84")
    rows, said = trend(text)
    assert rates(rows) == series() and not rows[0].get("spo2_percent")
    assert "'SpO2 (on oxygen)', 'Sats (air)'; choose with --spo2-column" in said
    assert float(trend(text, "--spo2-column", 4)[0][0]["spo2_percent"]) == 84


def test_a_clock_of_twelve_hours_without_pm_is_pointed_out() -> None:
    text = sheet("Date,Time,RR", lambda d, r: f"{d},8:00,{r}\n{d},2:00,{r}\n{d},7:00,{r}")
    assert "line 3 goes back within its date" in trend(text)[1]
    assert "goes back" not in trend(text.replace("7:00", "19:00"))[1]
    assert "goes back" not in trend(text.replace("8:00", "1:00"))[1]


def test_a_column_of_other_zones_leaves_the_times_local_and_says_so() -> None:
    text = sheet("Start,time_offset,RR", lambda d, r: f"{d} 03:00,UTC+0900,{r}")
    rows, said = trend(text, "--timezone", "Asia/Tokyo")
    assert rates(rows) == series() and "add (UTC) to their column's name" in said
    assert "add (UTC)" not in trend(text.replace("Start", "Start (UTC)"))[1]


@pytest.mark.parametrize("header", ["Date,Time,Time zone,RR", "Date (UTC),Time,Remark,RR"])
def test_a_date_saved_with_midnight_does_not_move_with_the_zone_of_its_time(header: str) -> None:
    text = sheet(header, lambda d, r: f"{d} 00:00:00,08:00,UTC,{r}")
    assert rates(trend(text, "--timezone", "America/New_York")[0]) == series("night")
