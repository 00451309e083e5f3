from datetime import timedelta

from django.urls import reverse
from django.utils import timezone

from assessment import jobs, models, tasks
from assessment.jobs import MOST_ATTEMPTS
from assessment.models import ScoringJob, current_result
from assessment.scoring import run_job
from assessment.tasks import mark_unscored
from devices import store
from devices.models import Chunk
from exercises.models import Ending
from exercises.sessions import close_session, open_session
from tests.clinic import scored_session, stored_session


def test_scoring_twice_keeps_one_result(prescription):
    session = scored_session(prescription)
    tasks.mark_unscored(session)
    run_job(str(session.pk))
    assert [(result.count, result.is_current) for result in session.results.all()] == [(3, True)]
    assert ScoringJob.objects.get().state == "done"


def test_a_job_that_finishes_while_the_summary_is_read_is_no_failure(
    prescription, as_patient, monkeypatch
):
    def read_and_then_finish(session):
        result = current_result(session)
        run_job(str(session.pk))
        return result

    page = reverse("summary", args=[stored_session(prescription).pk])
    monkeypatch.setattr(models.results, "current_result", read_and_then_finish)
    assert "Adding up" in as_patient.get(page).text
    assert "You did 3 of" in as_patient.get(page).text


def test_an_edited_prescription_never_rewrites_a_past_session(prescription):
    before = stored_session(prescription)
    prescription.target_low, prescription.target_high = 100, 120
    prescription.save()
    after = scored_session(prescription)
    run_job(str(before.pk))
    assert (current_result(before).good, current_result(after).good) == (3, 0)


def test_a_failure_is_shown_with_its_reason_and_can_be_retried(prescription, as_therapist):
    session = stored_session(prescription)
    data = bytes(Chunk.objects.get().data)
    Chunk.objects.update(data=b"\x09" + data[1:])
    run_job(str(session.pk))
    assert (
        "format 9 need a newer release"
        in as_therapist.get(reverse("review", args=[session.pk])).text
    )
    Chunk.objects.update(data=data)
    as_therapist.post(reverse("score-again", args=[session.pk]))
    run_job(str(session.pk))
    assert current_result(session).count == 3


def test_the_sweep_queues_only_orphans_and_closes_only_silent_sessions(
    prescription, monkeypatch, django_capture_on_commit_callbacks
):
    queued = []
    monkeypatch.setattr(tasks.score_session, "delay", queued.append)
    orphan, _, live = (
        stored_session(prescription),
        stored_session(prescription),
        open_session(prescription),
    )
    ScoringJob.objects.filter(session=orphan).update(
        queued_at=timezone.now() - timedelta(minutes=5)
    )
    with django_capture_on_commit_callbacks(execute=True):
        tasks.sweep()
    live.refresh_from_db()
    assert (queued, live.ended_at) == ([str(orphan.pk)], None)


def test_a_job_that_keeps_killing_its_worker_is_given_up(prescription):
    session = stored_session(prescription)
    ScoringJob.objects.update(attempts=MOST_ATTEMPTS)
    run_job(str(session.pk))
    assert "interrupted" in ScoringJob.objects.get(state="failed").error


def test_a_session_with_no_frames_gets_an_empty_result(prescription, as_therapist):
    session = open_session(prescription)
    close_session(session, Ending.TECHNICAL)
    tasks.mark_unscored(session)
    run_job(str(session.pk))
    assert (current_result(session).count, current_result(session).score) == (0, None)
    assert "No movement reached" in as_therapist.get(reverse("review", args=[session.pk])).text


def test_a_job_that_a_worker_is_at_is_left_to_it_however_long_it_takes(prescription, monkeypatch):
    session, long_ago, queued = stored_session(prescription), timezone.now() - timedelta(1), []
    monkeypatch.setattr(jobs, "enqueue", lambda task, pk: queued.append(pk))
    ScoringJob.objects.update(queued_at=long_ago, heard_at=timezone.now())
    tasks.sweep()
    run_job(str(session.pk))
    assert (queued, session.results.count()) == ([], 0)
    ScoringJob.objects.update(heard_at=long_ago)
    tasks.sweep()
    run_job(str(session.pk))
    assert (queued, session.results.count()) == ([str(session.pk)], 1)


def test_a_request_that_comes_during_scoring_is_not_swallowed(prescription, monkeypatch):
    session = stored_session(prescription)
    with monkeypatch.context() as patch:
        patch.setattr(store, "merge_chunks", lambda pk: mark_unscored(session))
        run_job(str(session.pk))
    assert (ScoringJob.objects.get().state, session.results.count()) == ("pending", 0)
    run_job(str(session.pk))
    assert (ScoringJob.objects.get().state, session.results.count()) == ("done", 1)
