"""The skin's paint, the eyes and the eyebrows."""

import numpy as np
from scipy.spatial.transform import Rotation

from motion.arrays import Floats, length
from motion.figure.modelling.fitting import SIDES, Fitted, on
from motion.figure.modelling.people import Person
from motion.figure.modelling.surface import Surface, eased, grid, joined, mixed, paint_of

# Rings of the eye, from its side to its front: degrees from the gaze, and colour.
_EYE = (
    (85, "#d9c6c0"),
    (52, "#efe9e4"),
    (32, "#f4f1ee"),
    (29.5, "#33261e"),
    (24, "#624630"),
    (13.5, "#6f5136"),
    (11.5, "#0d0b0b"),
    (0, "#0d0b0b"),
)


def complexion(body: Fitted, person: Person) -> Floats:
    """For all of MakeHuman's vertices. It multiplies the chosen skin tone."""
    points = np.column_stack((np.abs(body.points[:, 0]), body.points[:, 1:]))
    eye, radius = _eyeball(body, "l")
    female = person.sex == "female"
    cheeks = eased(length(points - eye - (0.014, -0.036, 0.008)), 0.036, 0.005)
    lids = eased(length(points - eye), radius + 0.0034, radius + 0.0012)
    lashes = lids * (0.3 + 0.7 * eased(points[:, 1] - eye[1], -0.003, 0.001))
    paint: Floats = np.ones((len(points), 4))
    for colour, share in (
        ("#ffe2e0", cheeks * (0.8 if female else 0.5)),
        ("#fde6e2", body.source.mask("ears")),
        ("#e8b0b8" if female else "#e6bfc0", body.source.mask("lips")),
        ("#54443f", lashes * (1 if female else 0.85)),
    ):
        paint = mixed(paint, paint_of(colour, skin=1), share)
    return mixed(paint, paint_of("#f6dfd9", skin=0.6), body.source.mask("fingernails"))


def eyes(body: Fitted) -> Surface:
    parts = []
    for side, sign in SIDES.items():
        centre, radius = _eyeball(body, side[0])
        rings = _cap([angle for angle, _ in _EYE], 14, (0.03 * sign, -0.02))
        paint = np.repeat([paint_of(colour) for _, colour in _EYE], 14, axis=0)
        parts.append(Surface.of(centre + radius * rings, grid(len(_EYE), 14), paint, on("head")))
        glint = centre + (radius + 0.0002) * _cap([3.6, 0], 6, (-0.13, 0.12))
        parts.append(Surface.of(glint, grid(2, 6), paint_of("#ffffff"), on("head")))
    return joined(*parts)


def eyebrows(body: Fitted, skin: Surface, person: Person) -> Surface:
    """Strips laid on the brow, which fade into the skin at their edges."""
    eye, _ = _eyeball(body, "l")
    along = np.linspace(0, 1, 9)
    x = eye[0] - 0.02 + 0.044 * along
    y = eye[1] + np.interp(along, (0, 0.3, 0.62, 0.8, 1), (0.0165, 0.0198, 0.0215, 0.0202, 0.016))
    half = np.interp(along, (0, 0.2, 0.6, 1), (0.003, 0.004, 0.0034, 0.0012))
    half *= 0.85 if person.sex == "female" else 1.2
    rows = np.array((-1, -0.4, 0.4, 1))[:, None]
    strength = (np.abs(rows) < 1) * np.interp(along, (0, 0.13, 0.8, 1), (0.1, 0.9, 0.9, 0.4))
    paint = mixed(np.ones(4), paint_of(person.brows, skin=0.9), strength.ravel())
    parts = []
    for sign in SIDES.values():
        points = np.stack(np.broadcast_arrays(sign * x, y + rows * half, 0.3), axis=2).reshape(
            -1, 3
        )
        points[:, 2] -= skin.hits(points, np.array((0, 0, -1.0))) - 0.0016
        triangles = grid(4, len(along), closed=False)[:, ::sign]
        parts.append(Surface.of(points, triangles, paint, on("head")))
    return joined(*parts)


def _eyeball(body: Fitted, side: str) -> tuple[Floats, float]:
    points = body.group(f"helper-{side}-eye")
    centre = body.joint(f"{side}-eye")
    return centre, float(np.median(length(points - centre)))


def _cap(angles_deg: list[float], around: int, toward: tuple[float, float]) -> Floats:
    """Rings on the unit sphere, about a direction near +Z."""
    polar = np.radians(angles_deg)[:, None]
    turn = np.linspace(0, 2 * np.pi, around, endpoint=False)
    x, y = np.sin(polar) * np.cos(turn), np.sin(polar) * np.sin(turn)
    points = np.stack(np.broadcast_arrays(x, y, np.cos(polar)), axis=2).reshape(-1, 3)
    return np.asarray(Rotation.from_rotvec((-toward[1], toward[0], 0)).apply(points))
