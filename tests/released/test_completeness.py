"""The next release's fixtures will cover all that it can store."""

from tests.released.completeness import lacking, packed_columns, stored_models
from tests.released.contents import columns_read


def test_every_column_of_json_or_bytes_is_read():
    packed = {
        f"{model._meta.label}.{column}"
        for model in stored_models()
        for column in packed_columns(model)
    }
    assert packed - columns_read() == set()


def test_what_a_clinic_lacks_is_noticed(prescription):
    missing = set(lacking())
    assert missing >= {
        "a row of readings.Fall",
        "a value of exercises.Prescription.limits",
        "a result with the origin file",
        "a result of the test step",
        "a model of the kind starting",
    }
    assert not missing & {"a row of patients.Clinic", "a value of exercises.Prescription.days"}
