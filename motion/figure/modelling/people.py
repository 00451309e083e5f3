"""What each body looks like: its shape, its hair and its clothes."""

from dataclasses import dataclass, field
from typing import Literal

# A slight smile, and open eyes.
_FRIENDLY = {
    "expression/units/caucasian/mouth-corner-puller": 0.45,
    "mouth/mouth-angles-up": 0.6,
    "eyes/l-eye-scale-incr": 0.2,
    "eyes/r-eye-scale-incr": 0.2,
    "eyes/l-eye-height2-incr": 0.2,
    "eyes/r-eye-height2-incr": 0.2,
    "cheek/l-cheek-trans-up": 0.3,
    "cheek/r-cheek-trans-up": 0.3,
}
# A bulging calf and thigh would make a straight knee look bent backward.
_UNATHLETIC = {
    f"legs/{side}-{part}leg-muscle-decr": 0.6 for side in "lr" for part in ("upper", "lower")
}
_HEAVY = {
    "torso/measure-waist-circ-incr": 1.4,
    "torso/measure-underbust-circ-incr": 0.4,
    "stomach/stomach-pregnant-incr": 0.18,
    "head/head-fat-incr": 0.4,
    "neck/neck-double-incr": 0.4,
} | {f"{limb}s/{side}-upper{limb}-fat-incr": 0.5 for limb in ("arm", "leg") for side in "lr"}
_OLD = {
    "head/head-age-incr": 0.4,
    "torso/measure-waist-circ-incr": 0.6,
    "expression/units/caucasian/eye-left-opened-up": 0.25,
    "expression/units/caucasian/eye-right-opened-up": 0.25,
}


@dataclass(frozen=True)
class Person:
    """`age` runs from 25 years at 0 to 90 at 1, and `weight` from average at 0 to heavy at 1."""

    sex: Literal["female", "male"]
    age: float
    weight: float
    hairstyle: str
    hair: str
    brows: str
    shirt: str
    trousers: str
    details: dict[str, float] = field(default_factory=dict)

    def targets(self) -> dict[str, float]:
        targets = _FRIENDLY | _UNATHLETIC | self.details
        if self.sex == "female":
            targets |= {"breast/breast-point-decr": 0.6, "breast/breast-dist-decr": 0.4}
            targets["breast/female-young-averagemuscle-averageweight-maxcup-averagefirmness"] = 0.3
        for age, share in (("young", 1 - self.age), ("old", self.age)):
            # Any skin tone can be chosen, so the features are a blend.
            for origin, part in (("african", 0.25), ("asian", 0.25), ("caucasian", 0.5)):
                targets[f"macrodetails/{origin}-{self.sex}-{age}"] = share * part
            for weight, part in (("average", 1 - self.weight), ("max", self.weight)):
                name = f"macrodetails/universal-{self.sex}-{age}-averagemuscle-{weight}weight"
                targets[name] = share * part
        return targets


PEOPLE = {
    "older-woman": Person(
        "female", 0.8, 0.45, "waves", "#cfcdcc", "#857b76", "#3f9c96", "#46516c",
        _OLD | {"head/head-oval": 0.5},
    ),
    "older-man": Person(
        "male", 0.75, 0.5, "receding", "#b4b3b2", "#8a8683", "#6792c4", "#555a64",
        _OLD | {"head/head-fat-incr": 0.3, "torso/torso-vshape-decr": 0.3},
    ),
    "middle-woman": Person(
        "female", 0.4, 1.0, "bob", "#5a3e2e", "#574337", "#9070a8", "#474d60", _HEAVY
    ),
    "middle-man": Person(
        "male", 0.42, 1.0, "cropped", "#3c3734", "#48423e", "#5b9470", "#46516c", _HEAVY
    ),
    "young-woman": Person("female", 0.05, 0.05, "bun", "#3a2b25", "#483830", "#55a0c4", "#4c5263"),
    "young-man": Person(
        "male", 0.05, 0.15, "parted", "#43332a", "#4c3d34", "#35898c", "#555a64",
        {"torso/measure-hips-circ-incr": 0.3},
    ),
}  # fmt: skip
