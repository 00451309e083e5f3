"""Reads all that a clinic holds, through the code that the product reads it with."""

import hashlib
import io
import json
import zipfile
from operator import attrgetter

import msgspec
from django.apps import apps
from PIL import Image

from assessment.file_jobs.parts import read_parts
from assessment.models import FileJob, FileJobKind, Result
from devices import store
from devices.models import Device, StoredRecording
from exercises.discharge import EndedRows
from exercises.models import Exercise, Item, Prescription, Reference, Session, Stage
from exercises.progression_rules import rule_from
from exercises.schedules import former_schedules
from kinds.citizen_science import activity as citizen_science
from kinds.citizen_science.models import Jpegs
from kinds.citizen_science.recordings import calibration_of
from kinds.hand_games import activity as hand_games
from kinds.hand_games.activity import GAMES
from kinds.hand_games.engine import prepared_of
from kinds.self_reported import plan as reported
from learning.models import Calibration, Estimation, Flag, HealthyRecording, TrainedModel
from learning.trials import trial_of
from motion.citizen_science import report as exploring
from motion.faults.model import FaultModel
from motion.gestures.model import GestureModel
from motion.hand_games import report as games
from motion.movements.model import MovementModel
from motion.norms.norm import Norm
from motion.pain.model import PainModel
from motion.ratings.model import RatingModel
from patients.models import Episode, HealthCheck, Upload
from patients.uploads import content_of
from questionnaires.answering import Answering
from questionnaires.models import DraftResponse, Questionnaire, Response, Version
from reports.outcomes.models import Cohort, DischargeSummary
from reports.outcomes.results.figures import Figures
from tests.file_jobs import record_of
from tests.released.files import samples_of
from tests.released.releases import lost

LOADERS = {
    "norm": Norm.from_bytes,
    "starting": Norm.from_bytes,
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


def _as(kind, stored):
    return _whole(stored, msgspec.convert(stored, kind))


def _activity(slug):
    return hand_games if slug in GAMES else citizen_science


def _plan(row):
    if row.is_reported:
        return reported.plan_of(row)
    return _activity(row.activity).plan_of(row) if row.activity else row.plan


def _session(row):
    plan = _whole(row.plan_json, _plan(row))
    return {"exercise": row.prescription.exercise, "goal": plan.repetitions, "day": str(row.day)}


def _result(row):
    if row.session.is_reported:
        return row.data["amount"]
    if not (activity := row.session.activity):
        found = _whole(row.data, row.assessment).repetitions
        return [f"{one.start_s:.2f} to {one.end_s:.2f} s, ok: {one.ok}" for one in found]
    return _as(games.Report if activity in GAMES else exploring.Report, row.data).count


def _measures(row):
    return {one.code: one.value for one in _whole(row.measures_json, row.measures)}


def _calibration(row):
    read = prepared_of if row.session.activity in GAMES else calibration_of
    return _whole(row.data, read(row)).is_usable


def _model(row):
    _whole(row.about_json, row.about)
    if "trial" in row.remarks:
        _whole(row.remarks["trial"], trial_of(row))
    return _whole(row.about_json, LOADERS[row.slot.kind](bytes(row.content)).about).kind


def _streams(row):
    return {name: samples_of(one) for name, one in store.load(row.pk)[1].streams.items()}


def _dose(row):
    if row.settings:
        _whole(row.settings, _activity(row.exercise).settings_of(row))
    _whole(row.progression, rule_from(row.progression))
    return [row.days, row.progression, row.settings]


def _schedules(row):
    return [str(one.until) for one in _whole(row.earlier_schedules, former_schedules(row))]


def _file(row):
    content = b"".join(read_parts(row))
    if row.is_export and content:
        assert zipfile.ZipFile(io.BytesIO(content)).testzip() is None
    return hashlib.sha256(content).hexdigest()


def _record(row):
    """What a program finds in the same patient's export, if it is made again."""
    tables = json.loads(record_of(row.patient).read("record.json"))["tables"]
    return {name: dict.fromkeys(rows[0]) for name, rows in tables.items()}


def _picture(row):
    Image.open(io.BytesIO(row.thumbnail)).load()
    return list(Image.open(io.BytesIO(row.display)).size)


# By name: a model, the columns that are read, and how. A row with nothing in them is passed over.
READERS = {
    "recordings": (StoredRecording, "pk streams last_t_s", _streams),
    "sessions": (Session, "plan_json", _session),
    "reports": (
        Session,
        "report_json",
        lambda r: _whole(r.report_json, reported.report_of(r)).amount,
    ),
    "results": (Result, "data", _result),
    "measures": (Result, "measures_json", _measures),
    "calibrations": (Calibration, "data", _calibration),
    "models": (TrainedModel, "about_json content remarks", _model),
    "flags": (Flag, "data", lambda row: _whole(row.data, row.found).start_s),
    "estimates": (Estimation, "pk data", lambda r: r.data and _whole(r.data, r.estimate).score),
    "healthy": (
        HealthyRecording,
        "stretches_json",
        lambda r: len(_whole(r.stretches_json, r.stretches)),
    ),
    "references": (
        Reference,
        "curves",
        lambda r: _whole(r.curves, r.shape.to_json()) and r.start_s,
    ),
    "definitions": (
        Exercise,
        "definition_json",
        lambda r: _whole(r.definition_json, r.definition).name,
    ),
    "proposals": (Exercise, "proposal_json", lambda r: bool(_whole(r.proposal_json, r.proposal))),
    "equipment": (Exercise, "equipment", lambda row: list(row.info.equipment)),
    "doses": (Prescription, "days progression settings", _dose),
    "items": (Item, "days progression settings", _dose),
    "schedules": (Prescription, "earlier_schedules", _schedules),
    "gates": (Stage, "gates", lambda r: [one.bar for one in _whole(r.gates, r.measure_gates)]),
    "discharges": (Episode, "ended_rows", lambda row: _as(EndedRows, row.ended_rows).prescriptions),
    "summaries": (DischargeSummary, "content", lambda row: _whole(row.content, row.story).title),
    "cohorts": (Cohort, "figures", lambda row: _as(Figures, row.figures).improved.count),
    "checks": (HealthCheck, "answers", lambda row: row.flags),
    "devices": (Device, "pk report_json", lambda row: [one.label for one in row.report.sensors]),
    "questionnaires": (Version, "content", lambda row: _whole(row.content, row.definition).title),
    "drafts": (Questionnaire, "draft", lambda row: _whole(row.draft, row.working).title),
    "responses": (Response, "answers", lambda row: row.values),
    "unfinished": (
        DraftResponse,
        "progress",
        lambda r: _whole(r.progress, Answering(r).progress).values,
    ),
    "uploads": (Upload, "pk", lambda row: hashlib.sha256(content_of(row)).hexdigest()),
    "files": (FileJob, "pk", _file),
    "pictures": (Jpegs, "display thumbnail", _picture),
}
# These are read with the row that they are parts of.
PARTS = {"devices.Chunk": "data", "patients.UploadPart": "data", "assessment.FilePart": "data"}
# The product takes these as they are.
PLAIN = {
    "assessment.FileJob": "arguments notices",
    "assessment.Round": "prescriptions skipped",
    "devices.Device": "chosen",
    "exercises.Feed": "commands",
    "exercises.Prescription": "limits thresholds",
    "exercises.PrescriptionChange": "changes",
    "exercises.Programme": "sources red_flags",
    "exercises.StrikeOut": "stopped_models",
    "learning.Screening": "shares",
    "learning.TrainedModel": "inputs options",
    "outcomes.EpisodeResult": "verdicts",
    "questionnaires.Response": "worse_subscales",
    "readings.Fall": "earlier",
    "triage.TriageDismissal": "evidence",
}
# `using` signs in with the first. Only the request that made the second can decrypt it.
SECRET = {"mfa.Authenticator": "data", "patients.Receipt": "answer"}


def columns_read():
    listed = [(model._meta.label, columns) for model, columns, _read in READERS.values()]
    listed += [*PARTS.items(), *PLAIN.items(), *SECRET.items()]
    return {f"{label}.{column}" for label, columns in listed for column in columns.split()}


def _each(model, columns, read):
    rows, names = model._base_manager.order_by("pk"), columns.split()
    return {str(row.pk): read(row) for row in rows if any(getattr(row, one) for one in names)}


def contents():
    found = {name: _each(*reader) for name, reader in READERS.items()}
    exports = FileJob.objects.filter(kind=FileJobKind.RECORD_EXPORT)
    found["records"] = {str(row.pk): _record(row) for row in exports}
    for label, columns in PLAIN.items():
        model = apps.get_model(label)
        for column in columns.split():
            # By the table's name, which stays when a model moves.
            found[f"{model._meta.db_table}.{column}"] = _each(model, column, attrgetter(column))
    return found


def show():
    print(json.dumps(contents()))
