"""What each body looks like: its shape, its hair and its clothes."""

from dataclasses import dataclass, field
from typing import Literal

# A slight smile, open eyes and an untroubled brow.
_FRIENDLY = {
    "expression/units/caucasian/mouth-corner-puller": 0.3,
    "expression/units/caucasian/eyebrows-left-inner-up": 0.2,
    "expression/units/caucasian/eyebrows-right-inner-up": 0.2,
    "mouth/mouth-angles-up": 0.45,
    "eyes/l-eye-scale-incr": 0.3,
    "eyes/r-eye-scale-incr": 0.3,
    "eyes/l-eye-height2-incr": 0.3,
    "eyes/r-eye-height2-incr": 0.3,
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
        targets = _FRIENDLY | self.details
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
        "female", 0.72, 0.4, "waves", "#d9d7d6", "#8d827b", "#3f9c96", "#3d4760",
        {"head/head-oval": 0.4, "stomach/stomach-pregnant-incr": 0.12},
    ),
    "older-man": Person(
        "male", 0.78, 0.35, "receding", "#c6c5c3", "#8f8a85", "#6792c4", "#4a4f58",
        {"stomach/stomach-pregnant-incr": 0.2, "torso/torso-vshape-decr": 0.3},
    ),
    "middle-woman": Person(
        "female", 0.4, 1.0, "bob", "#5a3e2e", "#4a3427", "#9070a8", "#3b4152",
        {"stomach/stomach-pregnant-incr": 0.3, "torso/measure-waist-circ-incr": 0.7,
         "head/head-fat-incr": 0.4},
    ),
    "middle-man": Person(
        "male", 0.42, 1.0, "cropped", "#45403d", "#37312d", "#5b9470", "#3d4760",
        {"stomach/stomach-pregnant-incr": 0.45, "torso/measure-waist-circ-incr": 0.6,
         "head/head-fat-incr": 0.4},
    ),
    "young-woman": Person(
        "female", 0.05, 0.05, "bun", "#3a2b25", "#33251f", "#55a0c4", "#434857",
    ),
    "young-man": Person(
        "male", 0.05, 0.05, "parted", "#3b2d25", "#33261f", "#35898c", "#4a4f58",
    ),
}  # fmt: skip
