"""The models that the simulated clinic's therapist teaches."""

from learning.models import Kind
from learning.norms.recordings import add_recording
from learning.norms.tasks import request_training
from learning.ratings.training import rate
from learning.slots import slot_for, slot_of
from learning.training.tasks import use_version
from motion.recording import Recording
from patients.consent import FACE_PURPOSE, give_consent
from reports.records.strike_outs import strike_out
from tests.clinic import prescribe
from tests.learning import stock
from tests.learning.norms import healthy, work
from tests.learning.stock import MIXED, SLUG, painful_session, stooped_session, trained


def teach(therapist, patient, fault_slot):
    give_consent(patient, FACE_PURPOSE)
    prescription = prescribe(patient, repetitions=6, target_high=130)
    for seed in (1, 2):
        result = stooped_session(prescription, MIXED, seed)
        stock.teach(therapist, result, ["correct", fault_slot.own_faults.get().way.key] * 3)
    for lean in range(12):
        rate(therapist, stooped_session(prescription, (lean,), lean).session, 2 + lean * 2 // 3)
    painful = [painful_session(prescription, seed).session for seed in range(4)]
    for kind in (Kind.FAULTS, Kind.RATINGS, Kind.PAIN):
        _put_to_use(therapist, kind, painful[0])
    # This withdraws the pain model, so there is a retired version too.
    strike_out(therapist, painful[-1], "other", "Simulated")
    _put_to_use(therapist, Kind.PAIN, painful[0])
    _refine_the_norm(therapist)
    stooped_session(prescription, MIXED[:2], 9)
    work()


def _put_to_use(therapist, kind, session):
    slot = slot_of(therapist, kind, session)
    use_version(therapist, slot, trained(therapist, slot))


def _refine_the_norm(therapist):
    slot = slot_for(therapist, Kind.NORM, SLUG)
    add_recording(therapist, slot, Recording({"body": healthy(2, 3)}), 2)
    request_training(therapist, slot, "measures", use=True)
    work()
