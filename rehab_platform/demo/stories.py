"""The demo's simulated patients, and how their six weeks go."""

from dataclasses import dataclass, field

WEEKS = 6
THREE_DAYS, FOUR_DAYS, EVERY_DAY = (0, 2, 4), (0, 1, 3, 5), tuple(range(7))


@dataclass(frozen=True)
class Course:
    """Each pair is (in the first week, today). `slips` is the share of repetitions with `fault`."""

    exercise: str
    side: str
    target: tuple[int, int]
    reach: tuple[float, float]
    fault: str
    slips: tuple[float, float] = (0.4, 0.05)
    days: tuple[int, ...] = THREE_DAYS
    began_days_ago: int = WEEKS * 7
    note: str = ""


@dataclass(frozen=True)
class Story:
    name: str
    age: int
    condition: str
    courses: tuple[Course, ...]
    pain: tuple[float, float] = (4, 1)
    keeps_up: float = 0.92
    quit_days_ago: int = 0
    tremor_deg: float = 0.0
    speed: float = 1.0
    last_ending: str = "completed"
    # Measure, side, degrees, reason.
    precautions: tuple[tuple[str, str, int, str], ...] = field(default=())
    # The template's name, the stage's number, and the days since it opened.
    programme: tuple[str, int, int] | None = None
    # Days ago, whether the patient wrote it, and the text.
    messages: tuple[tuple[int, bool, str], ...] = ()
    note: str = ""
    # A word from the health question that they answered with yes today.
    red_flag: str = ""
    # Whether they agreed to face measures.
    face: bool = False
    # Their affected side, if they do the citizen-science activity and a hand game.
    weak_side: str = ""


def _new_hip(side: str) -> tuple[tuple[str, str, int, str], ...]:
    reason = "Posterior approach, first 12 weeks"
    return (("hip_flexion", side, 90, reason), ("leg_crossing", side, 0, reason))


# The first is the patient whom the sign-in page offers, so something is due for them every day.
STORIES = (
    Story(
        "Margaret Okafor",
        74,
        "Right hip replacement",
        (
            Course(
                "hip-abduction", "right", (20, 40), (13, 29), "trunk_sideways", days=EVERY_DAY,
                note="Hold the counter with your left hand, and take your time.",
            ),
            Course("hip-extension", "right", (8, 22), (9, 15), "trunk_forward",
                   days=EVERY_DAY, began_days_ago=6),
        ),
        programme=("Hip replacement", 2, 6),
        messages=(
            (3, True, "The new exercise pulls at the front of my thigh. Is that all right?"),
            (2, False, "A gentle pull there is normal. Keep it small, and your back upright."),
        ),
        note="Walking indoors with one stick. Still leans when tired; keep the counter for now.",
        keeps_up=0.75,
        precautions=_new_hip("right"),
    ),
    Story(
        "Henrik Lund",
        68,
        "Left knee replacement",
        (Course("squat", "", (70, 110), (74, 52), "trunk_forward", (0.1, 0.5)),),
        pain=(2, 8),
        last_ending="pain",
        red_flag="calves",
    ),
    Story(
        "Amina Rahman",
        55,
        "Frozen shoulder, left",
        (Course("shoulder-abduction", "left", (110, 160), (88, 91), "trunk_sideways", (0.4, 0.4)),),
        pain=(4, 4),
        face=True,
        messages=((1, True, "It does not seem to get any higher. Should I be pushing harder?"),),
    ),
    Story(
        "Tomás Ferreira",
        63,
        "Stroke, right arm weakness",
        (Course("table-tap", "right", (22, 45), (22, 31), "trunk_forward", (0, 0.5)),),
        pain=(1, 1),
        speed=0.8,
        weak_side="right",
    ),
    Story(
        "Dorothy Whitfield",
        82,
        "Falls prevention",
        (Course("sit-to-stand", "", (160, 195), (152, 178), "trunk_sideways", days=FOUR_DAYS),),
        pain=(2, 2),
        keeps_up=0.8,
        quit_days_ago=12,
    ),
    Story(
        "Kenji Watanabe",
        71,
        "Left hip replacement",
        (Course("hip-knee-flexion", "left", (60, 84), (48, 90), "trunk_sideways", (0.3, 0.1)),),
        precautions=_new_hip("left"),
    ),
    Story(
        "Rosa Delgado",
        59,
        "Rotator cuff repair, right",
        (Course("shoulder-flexion", "right", (120, 170), (84, 150), "trunk_forward"),),
        pain=(5, 1),
        keeps_up=1,
        programme=("Shoulder", 2, 35),
    ),
    Story(
        "Walter Brandt",
        77,
        "Parkinson's disease",
        (Course("trunk-rotation", "", (30, 70), (25, 36), "trunk_sideways", (0.2, 0.1)),),
        pain=(2, 1),
        tremor_deg=3,
        speed=0.85,
    ),
)  # fmt: skip
