"""Admitting people from a spreadsheet. All of them are made up."""

import csv
import io
import random
import re
from pathlib import Path
from typing import Iterator

import pytest

from rigs.people import admit, fill_in, submit
from rigs.ward import Page, Visitor, Ward

PEOPLE = "SELECT name, identifier, birth_date, phone, address, note FROM people"


@pytest.fixture
def ward(tmp_path: Path) -> Iterator[Ward]:
    with Ward(tmp_path) as running:
        yield running


@pytest.fixture
def nurse(ward: Ward) -> Visitor:
    return ward.sign_in()


def upload(nurse: Visitor, content: bytes) -> Page:
    part = b'--cut\r\nContent-Disposition: form-data; name="%s"%s\r\n\r\n%s\r\n'
    body = part % (b"csrf", b"", nurse.get("/admit/sheet").field("csrf").encode())
    body += part % (b"file", b'; filename="people.csv"', content) + b"--cut--\r\n"
    headers = {
        "Cookie": f"ward_session={nurse.cookies['ward_session']}",
        "Content-Type": "multipart/form-data; boundary=cut",
    }
    return nurse.ward.request("POST", "/admit/sheet", body, headers)


def paste(nurse: Visitor, text: str, order: str = "auto") -> Page:
    return fill_in(nurse, "/admit/sheet", "id='preview'", text=text, order=order)


def test_every_way_of_saving_a_sheet_admits_the_same_people(ward: Ward, nurse: Visitor) -> None:
    ways = [
        ("utf-8", ",", "\n", "1948-03-29", "1931-02-01"),
        ("utf-8-sig", ",", "\r\n", "3/29/1948", "2/1/1931"),
        ("cp1252", ";", "\r\n", "29.03.48", "01.02.31"),
        ("utf-16", "\t", "\r\n", "29 Mar 1948", "1-Feb-31"),
        ("utf-8", ",", "\r", "29/03/1948", "01/02/1931"),
    ]
    for encoding, separator, ending, first, second in ways:
        text = io.StringIO()
        csv.writer(
            text, delimiter=separator, lineterminator=ending, quoting=csv.QUOTE_ALL
        ).writerows(
            [
                ["Oxygen patients"],
                ["NHS No.", "SURNAME", "First name", "D.O.B.", "Tel", "Address 1", "Post code"]
                + ["Notes", "Ward"],
                ["#007", "Weiß", "José", first, "'+44 1632 960001", "1 Hill, Leek", "ST1 1AA"]
                + ['Says "no";\nring twice', "4"],
                [""] * 9,
                ["", "O’Brien", "Zoë", second],
            ]
        )
        preview = upload(nurse, text.getvalue().encode(encoding))
        assert "Columns that were not read: Ward" in preview.text and ward.sql(PEOPLE) == []
        assert "Admitted: 2" in submit(nurse, preview, "id='admit'").text
        assert ward.sql(PEOPLE) == [
            ("José Weiß", "#007", "1948-03-29", "+44 1632 960001", "1 Hill, Leek, ST1 1AA")
            + ('Says "no";\nring twice',),
            ("Zoë O’Brien", None, "1931-02-01", None, None, None),
        ], encoding
        for (number,) in ward.sql("SELECT id FROM people"):
            ward.ctl("erase", number)


def test_errors_and_duplicates_are_told_by_line_and_left_out(ward: Ward, nurse: Visitor) -> None:
    gateway = ward.enrol("gw-1")
    gateway.send(gateway.summary())
    admit(nurse, "Known")
    lines = [
        "Name,Identifier,Date of birth,Phone,Note",
        'Right,A1,,,"two\nlines"',
        ",A2",
        "Early,A3,31/02/1950",
        "Rounded,9.43477E+09",
        "Again,a 1",
        "known",
        "<img src=x>,A4,,call me",
        "Comma,A5,,,one,two",
        "Filled in,P-1,,01632 960001",
    ]
    preview = paste(nurse, "\n".join(lines))
    left_out = preview.text.partition("Left out")[2].partition("To be admitted")[0]
    told = dict(re.findall(r"Line (\d+), (.*?)(?= Line|$)", left_out))
    causes = [
        "name is needed",
        "not exist",
        "rounded",
        "line 2",
        "have a record",
        "dial",
        "6 cells",
    ]
    assert list(told) == [str(line) for line in range(4, 11)] and "<img src=x" not in preview.html
    assert all(cause in words for cause, words in zip(causes, told.values())), told
    assert [submit(nurse, preview, "id='admit'").status for _ in range(2)] == [200, 409]
    assert nurse.listed() == {"Not yet known": ["Known", "Right"], "Stable": ["Filled in"]}


def test_nothing_is_guessed_and_a_sheet_that_cannot_be_read_says_why(nurse: Visitor) -> None:
    assert "day first or month first" in paste(nurse, "Name,DOB\nAnn,03/04/1948").text
    assert "4 March 1948" in paste(nurse, "Name,DOB\nAnn,03/04/1948", "mdy").text
    assert 'Ann "Nan" Lee' in paste(nurse, 'Name\nAnn "Nan" Lee').text.partition("Line 2")[2][:20]
    assert "1 Hill, Leek" in paste(nurse, "Name,Address,Address\nAnn,1 Hill,Leek").text
    for content, cause in [
        (b"", "No row of headings"),
        (b"Ann,1948-03-29\n", "No row of headings"),
        (b'Name,Note\nAnn,fine\nBea,"open\nCy,lost\n', "Line 3: a quotation mark"),
        (b'Name\tNote\nAnn\t"Nan" to all\nBea\tlost\nCy\tor "C"\n', "Line 2: a cell starts"),
        (b'Name,Note\nAnn,"open\nBea,lost\nCy,"a, b"\n', "Line 2: a cell starts"),
        (b"Name,Phone,Next of kin,Phone\nAnn,,Bob,01632 960002\n", "Two columns are headed Phone"),
        (b"Name\n" + b"Ann\n" * 2001, "1 to 2000"),
        (b"Name\n" + b"x" * 400000, "larger than"),
        (b"PK\x03\x04\x14\x00\x06\x00\x08\x00\x00\x00!\x00", "Save it as CSV"),
    ]:
        refused = upload(nurse, content)
        assert refused.status == 422 and cause in refused.text, content[:30]


def test_a_surname_is_added_unless_the_name_has_it(ward: Ward, nurse: Visitor) -> None:
    text = 'Name,Surname\nRoberta,Robert\n"Lee, Ann",Lee\nBea Hill,HILL'
    submit(nurse, paste(nurse, text), "id='admit'")
    assert ward.sql("SELECT name FROM people") == [
        ("Roberta Robert",),
        ("Lee, Ann",),
        ("Bea Hill",),
    ]


def test_any_text_in_a_cell_arrives_as_it_was(ward: Ward, nurse: Visitor) -> None:
    chance = random.Random(1)
    notes = ["x" + "".join(chance.choices("a\",;|#%<&='ß字", k=20)) for _ in range(100)]
    text = io.StringIO()
    csv.writer(text).writerows([("Name", "Note"), *enumerate(notes)])
    submit(nurse, upload(nurse, text.getvalue().encode()), "id='admit'")
    assert [note for (note,) in ward.sql("SELECT note FROM people")] == notes
