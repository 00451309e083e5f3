"""Where the camera stands for a clip, and with which lens."""

import numpy as np
from msgspec import Struct

from benchmarks.filmed.acting import Take
from benchmarks.filmed.sample import Recipe
from motion.arrays import Floats, Mask
from motion.definitions import definition_of
from motion.definitions.schema import Definition
from motion.engine.framing.needs import Needs
from motion.engine.plan import make_plan
from motion.figure.camera import Camera
from motion.figure.draft import outward
from motion.figure.scene import Piece, Solid, Vector, vector
from motion.figure.viewing import axes_of
from motion.figure.volumes import RADII, TRUNK, among, centres_of, is_hidden
from motion.kinematics.measures import MEASURES

OFF_DEG = 30
# Pictures as the page asks for them, and the angle across their long side.
_SIZES, _LENSES_DEG = ((640, 480), (640, 360)), (55, 63, 70, 80)
_SCREENS = ("wall", "counter", "doorway")


class Shot(Struct, frozen=True):
    """A camera, in the room's metres. `fov_deg` is between the picture's top and bottom.

    `yaw_deg` is 0 from the room's +Z, which an upright patient faces, and 90 from their left.
    """

    eye: Vector
    target: Vector
    fov_deg: float
    roll_deg: float
    size: tuple[int, int]
    yaw_deg: float

    @property
    def camera(self) -> Camera:
        return Camera(self.eye, self.target, self.fov_deg, self.roll_deg)

    @property
    def aspect(self) -> float:
        return self.size[0] / self.size[1]

    @property
    def focal(self) -> float:
        """In picture heights."""
        return float(0.5 / np.tan(np.radians(self.fov_deg / 2)))

    @property
    def tilt_deg(self) -> float:
        """How far it looks down."""
        return float(np.degrees(np.arcsin(self.camera.axes()[2, 1])))

    def seen(self, points: Floats) -> Floats:
        """In the camera's axes: to the right, up, and back at the viewer."""
        return np.asarray((points - self.eye) @ self.camera.axes().T)


def shot_of(recipe: Recipe, take: Take, scale: float) -> Shot:
    definition, random = definition_of(recipe.slug), recipe.random("camera")
    centres = centres_of(take.posed)
    yaw = _yaw_deg(recipe, take, random)
    size = _SIZES[random.integers(len(_SIZES))]
    focal_px = size[0] / 2 / np.tan(np.radians(random.choice(_LENSES_DEG) / 2))
    if random.random() < 0.5 and not (definition.is_lying or definition.movement.onward):
        size = size[::-1]
    framed = _framed(definition, random)
    points = scale * np.concatenate(
        [
            (centres + (RADII[:, None] + 0.04) * step)[:, framed].reshape(-1, 3)
            for step in (*np.eye(3), *-np.eye(3))
        ]
    )
    low, high = points.min(axis=0), points.max(axis=0)
    if definition.is_lying:
        height = max(low[1], 0) + random.uniform(0.15, 1.4 if recipe.view == "any" else 0.7)
    elif not framed.all():
        height = high[1] - random.uniform(0.05, 0.3 if low[1] > 0.5 else 0.6)
    else:
        height = random.uniform(*((0.15, 2.1) if recipe.view == "any" else (0.45, 1.3)))
    target = (low + high) / 2 + random.normal(0, 0.06, 3)
    fov_deg = round(float(2 * np.degrees(np.arctan(size[1] / 2 / focal_px))), 2)
    roll_deg, filled = round(random.normal(0, 1.5), 2), random.uniform(0.72, 0.92)
    for distance in np.arange(0.9, 12, 0.1):
        eye = (target + distance * axes_of(yaw, 0)[2]) * (1, 0, 1) + (0, height, 0)
        shot = Shot(vector(eye), vector(target), fov_deg, roll_deg, size, round(yaw, 1))
        if (np.abs(2 * shot.camera.project(points, size)[:, :2] / size - 1) < filled).all():
            break
    return shot


def unscreened(take: Take, yaw_deg: float) -> list[Piece]:
    """Without a wall or counter that hides the body. Nobody would put their camera behind it."""
    screens = [prop for prop in _SCREENS if _hidden_share(take, yaw_deg, (prop,)) > 0.15]
    return [piece for piece in take.pieces if piece.prop not in screens]


def advised_yaw_deg(definition: Definition, out: int) -> float:
    """`out` is 1 if the left side works, and -1 if the right does."""
    if definition.posture == "side-lying":
        return 0
    return 90 * out if definition.view == "side" or definition.is_lying else 0


def _yaw_deg(recipe: Recipe, take: Take, random: np.random.Generator) -> float:
    """Nobody lines up exactly, so a view is up to 5° from what it is called."""
    if recipe.view == "any":
        return random.uniform(-180, 180)
    yaw = advised_yaw_deg(definition_of(recipe.slug), outward(recipe.side)) + random.uniform(-5, 5)
    if recipe.view == "advised":
        return yaw
    ways = yaw + OFF_DEG * random.permutation((-1, 1))
    return float(min(ways, key=lambda way: max(_hidden_share(take, way, _SCREENS), 0.1)))


def _hidden_share(take: Take, yaw_deg: float, props: tuple[str, ...]) -> float:
    solids = [one for one in take.pieces if isinstance(one, Solid) and one.prop in props]
    toward = axes_of(yaw_deg, 0)[2]
    surface = centres_of(take.posed)[0] + RADII[:, None] * toward
    return float(is_hidden(surface, toward, solids).mean()) if solids else 0


def _framed(definition: Definition, random: np.random.Generator) -> Mask:
    """The body's spheres that must be in the picture. The page asks for a face from close by."""
    joints = {joint for name in make_plan(definition).measures for joint in MEASURES[name].joints}
    whole = np.ones(len(RADII), dtype=bool)
    if definition.is_lying or not joints.isdisjoint(("knee", "ankle")):
        return whole
    if Needs.of(definition, None).has_face:
        return among(*TRUNK, "head", "upper_arm")
    is_close = definition.posture == "table" or random.random() < 0.3
    return ~among("shin", "foot", "toes") if is_close else whole
