"""Reads all that a clinic holds, through the code that the product reads it with."""

import hashlib
import io
import json

import msgspec
from PIL import Image

from assessment.models import Result
from devices import store
from devices.models import Device, StoredRecording
from exercises.models import Exercise, Reference, Session
from kinds.citizen_science import activity as citizen_science
from kinds.citizen_science.models import Jpegs
from kinds.citizen_science.recordings import calibration_of
from kinds.hand_games import activity as hand_games
from kinds.hand_games.activity import GAMES
from kinds.hand_games.engine import prepared_of
from learning.models import Calibration, Estimation, Flag, HealthyRecording, TrainedModel
from motion.citizen_science import report as exploring
from motion.faults.model import FaultModel
from motion.gestures.model import GestureModel
from motion.hand_games import report as games
from motion.movements.model import MovementModel
from motion.norms.norm import Norm
from motion.pain.model import PainModel
from motion.ratings.model import RatingModel
from patients.models import Upload
from patients.uploads import content_of
from questionnaires.models import Response, Version
from tests.released.files import samples_of
from tests.released.releases import lost

LOADERS = {
    "norm": Norm.from_bytes,
    "faults": FaultModel.from_bytes,
    "ratings": RatingModel.from_bytes,
    "pain": PainModel.from_bytes,
    "movements": MovementModel.from_bytes,
    "gestures": GestureModel.from_bytes,
}


def _in_full(value):
    """With the defaults that some structs leave out when they are written."""
    if isinstance(value, msgspec.Struct):
        written = msgspec.to_builtins(value)
        fields = msgspec.structs.fields(value) if isinstance(written, dict) else ()
        own = {one.encode_name: _in_full(getattr(value, one.name)) for one in fields}
        own = {name: one for name, one in own.items() if one is not msgspec.UNSET}
        return written | own if own else written
    return [_in_full(one) for one in value] if isinstance(value, list) else value


def _whole(stored, opened):
    """Opening it dropped nothing."""
    missing = list(lost(stored, json.loads(msgspec.json.encode(_in_full(opened)))))
    assert not missing, missing
    return opened


def _session(row):
    plan = _whole(row.plan_json, _plan(row))
    return {"exercise": row.prescription.exercise, "goal": plan.repetitions, "day": str(row.day)}


def _result(row):
    if not (activity := row.session.activity):
        found = _whole(row.data, row.assessment).repetitions
        return [f"{one.start_s:.2f} to {one.end_s:.2f} s, ok: {one.ok}" for one in found]
    kind = games.Report if activity in GAMES else exploring.Report
    return _whole(row.data, msgspec.convert(row.data, kind)).count


def _calibration(row):
    read = prepared_of if row.session.activity in GAMES else calibration_of
    return _whole(row.data, read(row)).is_usable


def _model(row):
    _whole(row.about_json, row.about)
    return _whole(row.about_json, LOADERS[row.slot.kind](bytes(row.content)).about).kind


def _streams(row):
    return {name: samples_of(one) for name, one in store.load(row.pk)[1].streams.items()}


READERS = {
    "recordings": (StoredRecording, _streams),
    "sessions": (Session, _session),
    "results": (Result, _result),
    "calibrations": (Calibration, _calibration),
    "models": (TrainedModel, _model),
    "flags": (Flag, lambda row: _whole(row.data, row.found).start_s),
    "estimates": (Estimation, lambda row: row.data and _whole(row.data, row.estimate).score),
    "healthy": (HealthyRecording, lambda row: len(_whole(row.stretches_json, row.stretches))),
    "references": (Reference, lambda row: _whole(row.curves, row.shape.to_json()) and row.start_s),
    "definitions": (Exercise, lambda row: _whole(row.definition_json, row.definition).name),
    "proposals": (Exercise, lambda row: bool(_whole(row.proposal_json, row.proposal))),
    "devices": (Device, lambda row: [one.label for one in row.report.sensors]),
    "questionnaires": (Version, lambda row: _whole(row.content, row.definition).title),
    "responses": (Response, lambda row: row.values),
    "uploads": (Upload, lambda row: hashlib.sha256(content_of(row)).hexdigest()),
    "pictures": (Jpegs, lambda row: list(Image.open(io.BytesIO(row.display)).size)),
}


def contents():
    return {
        name: {str(row.pk): read(row) for row in model.objects.order_by("pk")}
        for name, (model, read) in READERS.items()
    }


def show():
    print(json.dumps(contents()))


def _plan(row):
    if not row.activity:
        return row.plan
    return (hand_games if row.activity in GAMES else citizen_science).plan_of(row)
