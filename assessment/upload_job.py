"""The file job that makes a session of an uploaded recording."""

from datetime import date

from django.contrib.messages import WARNING
from django.urls import reverse
from django.utils.translation import gettext as _

from assessment.file_jobs.parts import PartReader
from assessment.models import FileJob
from assessment.scoring import run_job
from assessment.uploads import LARGEST_UNPACKED_MB, AlreadyUploadedError, add_session_from
from exercises.models import Prescription, Session
from motion.errors import InputError
from motion.formats import ReadOptions, recording_from
from motion.formats.importing import UnknownRateError
from motion.recording import Recording
from patients.languages import technical
from patients.models import Role

MOST_WARNINGS = 5


def read_upload(
    job: FileJob, file: int, name: str, largest_mb: int, options: ReadOptions
) -> Recording:
    try:
        return recording_from(lambda: PartReader(job, file), largest_mb * 10**6, options, name)
    except UnknownRateError:
        raise
    except InputError as error:
        raise InputError(technical(str(error))) from error


def run_upload_job(job: FileJob) -> None:
    try:
        session, warnings = _add_session(job)
    except UnknownRateError:
        words = _(
            "It has no times of its own, and its result depends on them. "
            "Enter its samples per second below, and choose the file again."
        )
        job.notices = [(WARNING, f"{job.file_name}: {words}")]
        job.next_url += "&ask=rate"
        return
    except InputError as error:
        job.notices = [(WARNING, f"{job.file_name}: {_(str(error))}"), *job.notices]
        return
    job.report(0.7)
    # Here, so that the server's process never holds the samples.
    run_job(str(session.pk))
    _note(job, warnings)
    page = "summary" if job.requested_by.role == Role.PATIENT else "review"
    job.next_url = reverse(page, args=[session.pk])


def _add_session(job: FileJob) -> tuple[Session, tuple[str, ...]]:
    given = job.arguments
    prescription = Prescription.objects.get(pk=given["prescription"])
    job.report(0.1)
    options = prescription.kind.read_options(prescription, ReadOptions(**given["options"]))
    recording = read_upload(job, 0, job.file_name, LARGEST_UNPACKED_MB, options)
    # If it is refused, these may say why.
    _note(job, recording.warnings)
    job.report(0.3)
    day = date.fromisoformat(given["day"])
    try:
        session, warnings = add_session_from(
            job.requested_by, prescription, recording, job.file_name, day
        )
    except AlreadyUploadedError as error:
        # An attempt that was cut off may have added it.
        if job.attempts == 1 or error.twin.day != day:
            raise
        session, warnings = error.twin, recording.warnings
    return session, warnings


def _note(job: FileJob, warnings: tuple[str, ...]) -> None:
    shown = warnings[:MOST_WARNINGS]
    job.notices = [(WARNING, f"{job.file_name}: {technical(one)}") for one in shown]
