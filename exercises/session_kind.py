"""The one interface between a kind of session and the rest of the product.

A kind is a Django app under `kinds/`, whose `kind.py` has an instance named `KIND`. Code outside
its folder reaches it through `dose.kind` or `session.kind`, and never asks which one that is.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from django.http import QueryDict

from devices.models import Device, StoredRecording
from devices.protocol import StreamLayout
from devices.status_messages import USUAL_BATCH_S
from exercises.library import built_in
from exercises.library.schema import ExerciseInfo
from exercises.measures import WORK_NAMES, Measure, MeasureType
from exercises.models import Prescription, Session
from exercises.models.doses import Dose
from exercises.targets import Band, Target
from motion.definitions.schema import Data, SafetyLimit
from motion.formats.options import ReadOptions
from motion.recording import Recording

if TYPE_CHECKING:
    from assessment.live.engine import Engine
    from assessment.models import Result
    from assessment.progress.history import History
    from assessment.scoring import Outcome
    from exercises.forms.dose import ScheduleForm

Context = dict[str, Any]
# To get into view, before the movement itself.
SECONDS_TO_SET_UP = 45


class Description(NamedTuple):
    """In the reader's language. `area` is its heading in the library.

    `picture` is a template of SVG shapes, if it has one of its own.
    """

    name: str
    area: str
    summary: str
    instructions: Sequence[str]
    picture: str = ""


class Upload(NamedTuple):
    """The plan to judge a file by, how many repetitions it holds, and how it was read."""

    plan: Data
    repetitions: int
    warnings: tuple[str, ...]


class Templates:
    """`templates["card"]` is the first `card.html` in the folders."""

    def __init__(self, *folders: str) -> None:
        self._folders = folders

    def __getitem__(self, name: str) -> list[str]:
        return [f"{folder}/{name}.html" for folder in self._folders]


class SessionKind(ABC):
    #: What can be prescribed, in the library's order.
    slugs: Sequence[str]
    #: `about`, `prescribe`, `page`, `summary`, `review`, `card` and `progress`.
    templates: Templates
    #: The dose's form, for a prescription and for an item of a programme.
    form_class: type["ScheduleForm"]
    #: It measures the patient: it is taken whole, has no dose, and is no day of a stage's exercise.
    is_test = False
    #: Its results have a `SCORE`, which a stage may ask for.
    is_scored = False
    #: Its results list judged repetitions or holds, to label and to follow in a call.
    has_repetitions = False
    #: Whether its sessions are compared with a norm of healthy movement.
    has_norms = False
    #: Its engine gives a pose, which a therapist can watch live. It then needs `watch_context`.
    is_watchable = False
    #: A session can be uploaded. It then needs `read_upload`, and the template `upload_hint`.
    takes_files = False
    #: Each side is prescribed by itself. Otherwise a side only says which one is affected.
    is_per_side = True
    #: Its exercises can be done with no camera, or ticked off.
    can_be_reported = False
    #: It is the one kind that runs such sessions, whichever kind was prescribed.
    takes_reports = False
    #: If clinics can make its exercises, their slugs begin with this.
    own_prefix = ""
    #: How often a paired device sends its frames.
    batch_s = USUAL_BATCH_S

    # The dose

    def info(self, slug: str) -> ExerciseInfo:
        """Of one of its `slugs`."""
        return built_in()[slug]

    @abstractmethod
    def describe(self, dose: Dose) -> Description: ...

    def accuracy_text(self, dose: Dose) -> str:
        """How well a webcam measures it, for whoever prescribes it."""
        return ""

    def name_of(self, dose: Dose) -> str:
        return self.describe(dose).name

    @abstractmethod
    def set_defaults(self, dose: Dose) -> None: ...

    def set_target(self, dose: Dose) -> None:  # noqa: B027
        """The usual one, if it has any."""

    def suggest(self, prescription: Prescription) -> None:  # noqa: B027
        """Fit the defaults to its patient."""

    def dose_form(self, data: Any, dose: Dose, prefix: str | None = None) -> "ScheduleForm":
        return self.form_class(data, dose, prefix)

    @abstractmethod
    def dose_text(self, dose: Dose) -> str: ...

    def setting_names(self, dose: Dose) -> Sequence[str]:
        """The form's fields that are stored in `dose.settings`."""
        return ()

    def setting_text(self, name: str, value: Any) -> str:
        return f"{name} {value}"

    @abstractmethod
    def minutes(self, dose: Dose) -> int: ...

    def can_lead(self, dose: Dose) -> bool:
        """Whether its own page can follow this dose. If not, it is done with no camera."""
        return True

    def needs_permission(self, slug: str) -> bool:
        """Whether it could cause a fall, so that a therapist must allow it at home."""
        return False

    def is_learnable(self, dose: Dose) -> bool:
        """Whether a norm, a fault model or a rating model can be made for its exercise."""
        return False

    def takes_side(self, dose: Dose) -> bool:
        """Whether a programme's affected side applies to it."""
        return True

    def target_measure(self, dose: Dose) -> str | None:
        """The key of the angle or distance that its target is for, if it has a target."""
        return None

    @abstractmethod
    def target_under(self, dose: Dose, side: str, limits: Sequence[SafetyLimit]) -> Target:
        """What these precautions leave of it."""

    # The plan, and the live engine. A kind that records nothing needs only the first two.

    @abstractmethod
    def start(self, prescription: Prescription, device: Device | None, asked: QueryDict) -> Session:
        """Through `start_session`, which makes the safety checks. Raises `InputError`."""

    @abstractmethod
    def session_name(self, session: Session) -> str: ...

    def planned_target(self, session: Session) -> tuple[str, Band] | None:
        """The `target_measure` and the target that it began with."""
        return None

    def range_measure(self, session: Session) -> str | None:
        """The key of its `RANGE` measure. A stretch has one, and no target."""
        return planned[0] if (planned := self.planned_target(session)) else None

    def device_offers(self, prescription: Prescription) -> list[Context]:
        return []

    def check_streams(self, session: Session, streams: Sequence[StreamLayout]) -> None:
        """Raises `ProtocolError`."""
        raise NotImplementedError

    def streams_declared(self, session: Session) -> None:  # noqa: B027
        """The sensor is known now. It is called again at each reconnection."""

    def coached_with(self, session: Session, model_id: int | None) -> None:  # noqa: B027
        """After `streams_declared`: the page has begun with this model, or with none."""

    def device_engine(self, session: Session, kept: str | None) -> Context:
        """The `engine` that a page may coach with, and a `bundle` if that is the one it `kept`."""
        return {}

    def resume(self, session: Session) -> tuple[StoredRecording, "Engine"]:
        """The engine as it stood after the last stored frame."""
        raise NotImplementedError

    def sensor_of(self, session: Session) -> str:
        """The `SensorKind` of a session that has streams."""
        raise NotImplementedError

    def read_options(self, prescription: Prescription, given: ReadOptions) -> ReadOptions:
        """Adds what shows which way is up in an uploaded file, and who in it is the patient."""
        return given

    def needs_clock(self, dose: Dose) -> bool:
        """Whether times or speeds are judged, so that an upload's rate is never assumed."""
        return True

    def read_upload(self, prescription: Prescription, recording: Recording) -> Upload:
        """Raises `InputError`."""
        raise NotImplementedError

    # The result

    @abstractmethod
    def score(self, session: Session) -> "Outcome":
        """From what is stored. It must give the same again."""

    def gate_measures(self, dose: Dose) -> list[Measure]:
        """Those that a stage's gate may read, with no value."""
        return []

    def has_best_result(self, dose: Dose) -> bool:
        """Whether the patient may try to beat their result."""
        return False

    def measure_type(self, code: str) -> MeasureType:
        """Of one of its measures, or of reported work, which any exercise may have."""
        return MeasureType(str(WORK_NAMES[code]))

    def standing_changed(self, session: Session) -> None:  # noqa: B027
        """In the transaction that strikes it out, or undoes that."""

    def result_stored(self, result: "Result") -> None:  # noqa: B027
        """In the transaction that stores a new result."""

    def after_scoring(self, session: Session) -> None:  # noqa: B027
        """Further jobs, which must not hold up the result."""

    def api_plan(self, session: Session) -> Context:
        return dict(session.plan_json)

    def api_repetitions(self, result: "Result") -> list[Context]:
        return list(result.data.get("repetitions", ()))

    def api_report(self, result: "Result") -> Context | None:
        return dict(result.data)

    def total_text(self, slug: str, count: int) -> str:
        """For the progress report, if its measures do not sum up the work that was done."""
        return ""

    # The pages. Each method adds to the context of the template of that name.

    def about_context(self, dose: Dose) -> Context:
        return {}

    def prescribe_context(self, prescription: Prescription) -> Context:
        return {}

    def page_context(self, prescription: Prescription) -> Context:
        """Its `setup` is handed to the page's script."""
        return {}

    def offline_setup(self, prescription: Prescription) -> Context:
        """What its page's `setup` also needs, to begin a session with no server."""
        return {}

    def summary_context(self, result: "Result") -> Context:
        return {}

    def review_context(self, session: Session, result: "Result | None") -> Context:
        return {}

    def watch_context(self, session: Session) -> Context:
        """Its `setup` is handed to the page's script."""
        raise NotImplementedError

    def replay_data(self, result: "Result") -> Context | None:
        """For the review's script. None if there is nothing to replay."""
        return None

    @abstractmethod
    def card_contexts(self, history: "History", own: Sequence[Prescription]) -> list[Context]:
        """One for each of the patient's prescriptions of this kind. Its sessions are `Charted`."""

    @abstractmethod
    def progress_context(self, history: "History", own: Sequence[Prescription]) -> Context:
        """For the patient."""
