"""Headings and cells, as practice systems and spreadsheets write them."""

from datetime import date

import pytest

from patients.importing import cells
from patients.importing.headings import recognise
from patients.importing.names import find_therapists, read_name
from patients.importing.zones import find_zone
from patients.models import User

HEADINGS = {
    "name": "Client full name|Patient's name|Name (Last, First)|Apellidos y nombre|Paciente"
    "|Resident name|Participant|Patient Details",
    "first_name": "PatientFirstName|Given name(s)|fname|Forenames|Nombre|Name (first)",
    "last_name": "Pt. Last Name|Legal last name|Apellidos|Primer apellido|Apellido paterno",
    "second_last_name": "Segundo apellido|Apellido 2|2º apellido",
    "email": "E-mail Address|Primary email|Correo electrónico|Email 2|Email (home)",
    "born_on": "D.O.B.|Patient DOB|Birth date dd/mm/yyyy|F. nacimiento|Fecha de nac.",
    "record_number": "Chart #|Medical Record Number|Client ID|Nº historia clínica|NHC|Acct #"
    "|Hosp No",
    "phone": "Home Phone|Phone (mobile)|Tel. No.|phone_cell|Contact number|Teléfono móvil|Móvil"
    "|HmPhone|WirelessPhone|Phone (Eve)|Phone 1 - Value",
    "therapist": "Primary therapist|Practitioner|Provider name|Rendering Provider|Fisioterapeuta",
    "time_zone": "Time Zone|Zona horaria",
    "status": "Patient status|Estado",
    "died_on": "DEATHDATE|Date of death|deceased_date|Fecha de defunción|deceasedDateTime"
    "|DateTimeDeceased",
    "has_died": "Deceased?|Is deceased|Deceased (Y/N)|Fallecido/a|Éxitus|Cause of death"
    "|expire_flag",
    "is_inactive": "Archived at|Discharged|Fecha de baja",
    "": "Emergency contact phone|Email (carer)|Next of kin name|GP name|Marital status|Last visit"
    "|Estado civil|Preferred name|Spouse deceased|Fecha de alta|Business|Referring provider|#"
    "|Wk|Phone 1 - Type|Insurance expired",
}


@pytest.mark.parametrize("kind", HEADINGS)
def test_headings(kind):
    for heading in HEADINGS[kind].split("|"):
        for spelling in (heading, heading.upper(), heading.lower()):
            assert recognise(spelling)[0] == kind, spelling


@pytest.mark.parametrize(
    ("text", "number", "noted"),
    [
        ("+44 (0)1632 960003", "+44 (0)1632 960003", ""),
        ("(555) 555-0101", "(555) 555-0101", ""),
        ("030/5550101", "030/5550101", ""),
        ("5555550101.0", "5555550101", ""),
        ("01632 960003 (daughter)", "01632 960003", "daughter"),
        ("01632 960003 (9-5 only)", "01632 960003", "9-5 only"),
        ("555-555-0101 x12", "555-555-0101", "x12"),
        ("Mob: 07700 900123", "07700 900123", "Mob"),
        ("555-555-0101 / 555-555-0102", "555-555-0101", "555-555-0102"),
        ("01632 960003 wrong number", "", "not in use"),
        ("4.47701E+11", "", "rounded"),
        ("000-000-0000", "", "not a phone number"),
        ("ask at ward 5", "", "not a phone number"),
    ],
)
def test_phones(text, number, noted):
    found, note = cells.read_phone(text)
    assert (found, bool(note)) == (number, bool(noted))
    assert noted in note


@pytest.mark.parametrize(
    ("text", "is_kept", "noted"),
    [
        ("MAILTO:Nora@example.org", True, ""),
        ("Nora Finch <nora@example.org>", True, ""),
        ("nora@example.org (work)", True, "work"),
        ("nora@example.org; other@example.org", True, "other@example.org"),
        ("nora@example.org (daughter's)", False, "somebody else's"),
        ("hija: nora@example.org", False, "somebody else's"),
        ("Ivo Finch <nora@example.org>", False, "somebody else's"),
        ("nora@example.org - bounced", False, "not in use"),
        ("finch nora@example.org", False, "a space"),
        ("noemail@example.org", False, "not an address"),
        ("nora@example", False, "not an address"),
    ],
)
def test_emails(text, is_kept, noted):
    found, note = cells.read_email(text, "Nora Finch")
    assert (found, bool(note)) == ("nora@example.org" if is_kept else "", bool(noted))
    assert noted in note


def test_record_numbers():
    for text in ("1001.0", "1,001", "1.001E+03", "1001 (old)", "\uff11\uff10\uff10\uff11"):
        assert cells.read_record_number(text)[0] == "1001"
    assert cells.read_record_number("12E345") == ("12E345", "")
    for text in ("1.23457E+18", "1,23457e+18", "1E+15", "1234567890123450000"):
        number, note = cells.read_record_number(text)
        assert (number, "rounded" in note) == ("", True)


def test_birthdays():
    for text in (
        *("25 de marzo de 1950", "25-MAR-50", "25Mar1950", "25031950", "19500325"),
        *("25/03/1950 (76)", "25/03/1950 age 76", "1950-03-25T00:00:00Z", "March 25th, 1950"),
    ):
        assert cells.read_birth(text, None)[0] == date(1950, 3, 25), text
    assert cells.read_birth("3-dic.-1948", None) == (date(1948, 12, 3), "")


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        ("0000-00-00|00/00/0000|1/1/1900|1899-12-30|9999-12-31|99/99/9999|0", "unknown date"),
        ("31/02/1950|March 1950|1950|########", "is not a date"),
        ("18347", "day number"),
        ("25/03/22", "century"),
        ("2950-01-01|03/04/1850", "nobody alive"),
        ("1.95E+07", "rounded"),
    ],
)
def test_a_birthday_that_cannot_be_right_is_left_out(texts, cause):
    for text in texts.split("|"):
        born_on, note = cells.read_birth(text, None)
        assert (born_on, cause in note) == (None, True), text


@pytest.mark.parametrize(
    ("given", "name", "family_name"),
    [
        ({"name": "Finch, Nora"}, "Nora Finch", "Finch"),
        ({"name": "Finch^Nora"}, "Nora Finch", "Finch"),
        ({"name": "Finch, Jr., Ivo"}, "Ivo Finch Jr.", "Finch"),
        ({"name": "Ivo Finch, Jr."}, "Ivo Finch, Jr.", ""),
        ({"name": "Nora Finch (prefers Nell)"}, "Nora Finch", ""),
        ({"name": "García López, Ana"}, "Ana García López", "García López"),
        ({"name": "Nora Finch", "last_name": "Finch"}, "Nora Finch", "Finch"),
        ({"name": "Finch", "first_name": "Nora"}, "Nora Finch", "Finch"),
        ({"first_name": "Nan", "last_name": "Null"}, "Nan Null", "Null"),
        ({"first_name": "García López, Ana"}, "Ana García López", "García López"),
        (
            {"first_name": "Ana", "last_name": "García", "second_last_name": "López"},
            "Ana García López",
            "García López",
        ),
    ],
)
def test_names(given, name, family_name):
    assert read_name({kind: [text] for kind, text in given.items()})[:2] == (name, family_name)


def test_therapists():
    names = ("Omar Quill", "Tess Marlow", "Tom Marlow")
    staff = [User(pk=n, name=name, email=f"{n}@example.org") for n, name in enumerate(names, 1)]
    omar, tess, _tom = staff
    for text in (
        *("Quill, Omar", "QUILL, OMAR (PT)", "Dr. Omar Quill, PT, DPT", "O. Quill", "Quill O"),
        *("Omar J. Quill", "Dr Quill", "OQ", "Omar <1@example.org>", "Omar Quill, D.P.T."),
        "O.Quill",
    ):
        assert find_therapists(text, staff) == [omar], text
    for text in ("Quill, Omar; Marlow, Tess", "Omar Quill, Tess Marlow", "Omar and Tess"):
        assert find_therapists(text, staff) == [omar, tess], text
    for text in ("Olga Quill", "P. Quill", "T. Marlow", "Quill, Tess", "Dr", "Omar and Pat"):
        assert find_therapists(text, staff) == [], text


@pytest.mark.parametrize(
    ("zone", "texts"),
    [
        ("America/New_York", "Eastern Standard Time|EST|eastern|Eastern Time (US & Canada)"),
        ("America/Los_Angeles", "(UTC-08:00) Pacific Time (US & Canada)|PT|america/los angeles"),
        ("America/Chicago", "Central Time - US & Canada|Central Daylight Time"),
        ("Europe/London", "GMT Standard Time|BST|British Summer Time|London|UK time"),
        ("Europe/Madrid", "Madrid|Hora peninsular|(GMT+01:00) Madrid"),
        ("America/Mexico_City", "Central Standard Time (Mexico)|Ciudad de México"),
        ("America/Phoenix", "MST|UTC-07:00|Arizona"),
        ("Etc/GMT-3", "GMT+3"),
        (None, "North|IST|Zone 2"),
    ],
)
def test_time_zones(zone, texts):
    for text in texts.split("|"):
        assert find_zone(text, "America/Phoenix") == zone, text
