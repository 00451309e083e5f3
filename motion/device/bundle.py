"""`Bundle`: all that a page needs to build the same coach as the server's."""

from typing import Any

from motion.definitions.schema import Data
from motion.engine.coach import Coach
from motion.engine.factory import coach_for
from motion.engine.plan import Plan
from motion.engine.reference import Shape
from motion.faults.model import FaultModel
from motion.learning.sensors import sensor_of


class Bundle(Data, frozen=True, kw_only=True):
    """`engine` is the only version that may run it. `model` is a fault model's file."""

    engine: str
    plan: Plan
    references: list[dict[str, Any]]
    model: bytes | None
    model_id: int | None
    phrases: dict[str, str]

    def coach(self, channels: tuple[str, ...]) -> Coach:
        model = FaultModel.from_bytes(self.model) if self.model else None
        # A bundle that is made ahead cannot know which sensor the patient will choose.
        if model and model.about.sensor != sensor_of(channels):
            model = None
        shapes = [Shape.from_json(one) for one in self.references]
        return coach_for(self.plan, channels, shapes, model)
