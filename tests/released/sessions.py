"""One patient's sessions: of every form of exercise, and from every origin."""

from dataclasses import asdict
from uuid import uuid4

from django.utils import timezone

from assessment.file_jobs.tasks import request_upload
from assessment.models import FileJobKind, JobState, ScoringJob
from assessment.scoring import run_job
from assessment.tasks import finish_session, mark_unscored
from devices import store
from exercises.device_sessions import add_companion
from exercises.models import Ending, Feed, Item, Origin, Session
from exercises.sessions import close_session, open_session
from kinds.hand_games.activity import SHEEP, SHOP
from kinds.self_reported import reporting
from motion.citizen_science.simulated import Step
from motion.formats import ReadOptions
from motion.recording import CARRY_ON, HURTS, Recording, Stream
from motion.simulator.performance import Attempt
from motion.simulator.timed import with_go
from patients.health import take_check
from tests.clinic import prescribe, record
from tests.conftest import signed_in
from tests.file_jobs import run_file_jobs
from tests.kinds.citizen_science.stock import explored, prescribe_exploring
from tests.kinds.hand_games.stock import FOUR, played, prescribe_game
from tests.kinds.holds.stock import balanced, done, dosed, held
from tests.kinds.self_reported.stock import WALK, prescribe_untracked
from tests.kinds.test_worn_phone import ARM, worn_frames
from tests.kinds.timed_tests.test_sessions import prescribed
from tests.learning.norms import as_file
from tests.movement import LEAD_S, on_webcam, performed
from tests.paired import paired
from tests.ranges import KNEE, checked, led
from tests.rehab_platform.test_offline_day import check_entry, send, session_entry
from tests.reports.making import performed_session, timed_session
from tests.trials import HEEL, ONE_LEG, STAGES, STEP, TUG, tried

TRIES = {TUG: 9, STAGES: 4, ONE_LEG: 3, STEP: 30, HEEL: 2}


def exercise(therapist, patient):
    """Returns entries of the browser's journal that the server has not heard of."""
    take_check(patient, {}, 1)
    _holds_and_sides(patient)
    _reported(patient)
    _sensors(patient)
    _hand_games(therapist, patient)
    exploring = prescribe_exploring(therapist, patient, movements=["left", "up"])
    explored(exploring, "headset", [Step("left"), Step("up")])
    exploring.sessions.update(origin=Origin.HEADSET)
    unsent = _offline(prescription := prescribe(patient))
    _uploads(therapist, prescription)
    _tests(patient)
    for job in ScoringJob.objects.filter(state=JobState.PENDING, session__patient=patient):
        run_job(str(job.pk))
    return unsent


def _hand_games(therapist, patient):
    for game in (SHEEP, SHOP):
        prescription = prescribe_game(therapist, patient, game)
        prescription.settings["gestures"] = FOUR[:3]
        prescription.save()
        assert played(prescription, 1).results.get().count
    prescription.copy_dose_to(Item(group=therapist.clinic.groups.first())).save()


def _holds_and_sides(patient):
    held(patient)
    balanced(patient)
    prescription = dosed(patient, "hip-abduction", repetitions=1, hold_s=2, each_side="alternating")
    done(prescription, *(Attempt(side=side, hold_s=2.5) for side in ("left", "right")))


def _tests(patient):
    assert timed_session(patient).results.get().count == 5
    timed_session(patient, "chair-stand-30s", stands=10)
    check = prescribed(patient, KNEE)
    check.side = "left"
    check.save()
    bending = checked(KNEE, "left", 2, size=0.8, lack_deg=10, rest_s=4)
    assert performed_session(check, _coarse(led(bending))).results.get().count
    for slug, value in TRIES.items():
        test = prescribed(patient, slug)
        frames = tried(slug, value, side=test.side or "right", led=True).stream
        session = performed_session(test, _coarse(frames))
        assert session.results.get().measures[0].value, slug
    staggering = with_go(tried(TUG, 9, fault="stagger").stream)
    performed_session(patient.prescriptions.get(exercise=TUG), _coarse(staggering))


def _coarse(frames):
    """To the centimetre, which takes less room."""
    return Stream(frames.channels, frames.t_s, frames.values.round(2))


def _reported(patient):
    walk = prescribe_untracked(patient, "walk", **WALK)
    reporting.finish_guided(reporting.start_guided(walk), 12, 0, "tired", 10, 5)
    reporting.note_progress(reporting.start_guided(walk), 3, 0)
    untracked = prescribe_untracked(patient, load=1.5, load_unit="kg", each_side="in_turn")
    ticked = reporting.tick_off(untracked, reporting.tickable_days(untracked)[-1], patient.user)
    reporting.correct(ticked, patient.user, 8, 3)


def _sensors(patient):
    prescription, worn = prescribe(patient, **ARM), Recording({"imu": worn_frames()})
    _filled(open_session(prescription, Origin.PHONE), worn)

    device, _token = paired(patient, imu=worn.streams["imu"].channels)
    fed = open_session(prescription, Origin.DEVICE)
    Feed.objects.create(session=fed, device=device, commands=[[0, CARRY_ON], [9, HURTS]])
    _filled(fed, worn)

    # A page that coaches itself stores the same as this, and a device sends a stream beside it.
    filmed = open_session(prescription)
    add_companion(device, filmed, "imu")
    store.fill(filmed.feed.recording_id, worn)
    seen = on_webcam(ARM["exercise"], performed(ARM["exercise"], 3, lead_s=LEAD_S, rate_hz=10))
    _filled(filmed, Recording({"body": seen}))


def _filled(session, recording):
    store.fill(session.recording_id, recording)
    close_session(session, Ending.COMPLETED)
    mark_unscored(session)
    run_job(str(session.pk))
    assert session.results.get().count


def _offline(prescription):
    patient = prescription.patient
    client = signed_in(patient.user)
    client.defaults["SERVER_NAME"] = "localhost"
    guided, filmed = session_entry(prescription), session_entry(prescription, "camera")
    prescription.note = "Changed while they were offline"
    prescription.save()
    for entry in (check_entry(patient), guided, filmed):
        assert send(client, entry) == 204
    session = Session.objects.get(pk=filmed["id"])
    frames = performed(prescription.exercise, 3, lead_s=LEAD_S, rate_hz=10)
    record(session, on_webcam(prescription.exercise, frames))
    finish_session(session, Ending.COMPLETED)

    later = session_entry(prescription)
    pain = {"type": "pain", "id": str(uuid4()), "at": later["at"], "sessions": [later["id"]]}
    return [check_entry(patient), later, pain | {"pain": 2}]


def _uploads(therapist, prescription):
    """In millimetres, which leaves a warning. The second still waits for a worker."""
    given = {"day": str(timezone.localdate()), "options": asdict(ReadOptions())}
    for count in (2, 1):
        run_file_jobs()
        frames = performed(prescription.exercise, count, rate_hz=8)
        files = [as_file(Stream(frames.channels, frames.t_s, (frames.values * 1000).round()))]
        job = (FileJobKind.SESSION_UPLOAD, therapist, prescription.patient, files, "/")
        request_upload(*job, prescription=prescription.pk, **given)
