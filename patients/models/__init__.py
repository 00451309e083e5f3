"""Models for clinics, people, health checks, messages and the audit trail."""

from patients.models.accounts import ApiToken, Consent, Invitation, Mail, MailKind, SignInCode
from patients.models.alerts import Alert, AlertCause
from patients.models.approvals import Approval, Sensitive, Sponsorship
from patients.models.audit import AuditEvent
from patients.models.carers import Carer, CarerInvitation
from patients.models.episodes import Episode, EpisodeQuestion, Goal
from patients.models.health import HealthCheck, HealthQuestion, Suspension, Urgency
from patients.models.messages import Message, Note
from patients.models.notices import Notice
from patients.models.people import STAFF, Clinic, Patient, Role, Side, User, side_name
from patients.models.precautions import Precaution, Restriction
from patients.models.push import PushKind, PushMessage, PushSubscription, VapidKey
from patients.models.receipts import Receipt
from patients.models.uploads import Upload, UploadPart
from patients.precaution_choices import Limb, PrecautionType, Restricted, WeightBearing, WeightUnit

__all__ = [
    "STAFF",
    "Alert",
    "AlertCause",
    "ApiToken",
    "Approval",
    "AuditEvent",
    "Carer",
    "CarerInvitation",
    "Clinic",
    "Consent",
    "Episode",
    "EpisodeQuestion",
    "Goal",
    "HealthCheck",
    "HealthQuestion",
    "Invitation",
    "Limb",
    "Mail",
    "MailKind",
    "Message",
    "Note",
    "Notice",
    "Patient",
    "Precaution",
    "PrecautionType",
    "PushKind",
    "PushMessage",
    "PushSubscription",
    "Receipt",
    "Restricted",
    "Restriction",
    "Role",
    "Sensitive",
    "Side",
    "SignInCode",
    "Sponsorship",
    "Suspension",
    "Upload",
    "UploadPart",
    "Urgency",
    "User",
    "VapidKey",
    "WeightBearing",
    "WeightUnit",
    "side_name",
]
