"""Gathers what a page needs to run the coach itself."""

from typing import Any

import msgspec

from assessment.wording import phrases_for
from exercises.models import Prescription, Session
from exercises.prescribing import precaution_passed_by
from learning.faults.coaching import chosen_for, loaded, misfit_of
from learning.models import Kind, TrainedModel
from learning.slots import model_for
from motion.device.bundle import Bundle
from motion.device.version import engine_version


def bundle_of(session: Session) -> dict[str, Any]:
    """Once its streams are declared, since they decide its fault model."""
    return _bundle(session, chosen_for(session))


def bundle_ahead(prescription: Prescription) -> dict[str, Any]:
    """For a session that may begin with no connection, as it would begin now."""
    reference = prescription.reference
    if reference and precaution_passed_by(reference, prescription):
        reference = None
    session = Session(
        patient=prescription.patient,
        prescription=prescription,
        plan_json=msgspec.to_builtins(prescription.plan()),
        reference=reference,
    )
    version = model_for(Kind.FAULTS, session)
    return _bundle(session, None if version and misfit_of(version, session, "webcam") else version)


def _bundle(session: Session, version: TrainedModel | None) -> dict[str, Any]:
    model = loaded(version)
    bundle = Bundle(
        engine=engine_version(),
        plan=session.plan,
        references=[shape.to_json() for shape in session.references],
        model=model.to_bytes() if model else None,
        model_id=version.pk if version and model else None,
        phrases=phrases_for(session.plan),
    )
    return dict(msgspec.to_builtins(bundle))
