"""`rehab train` and `apply` for rating models, which score whole sessions."""

from collections.abc import Callable
from pathlib import Path
from statistics import mean

import msgspec

from motion.errors import InputError
from motion.formats.file_list import Entry
from motion.kinematics.measures import MEASURES
from motion.learning.sensors import Sensor, sensor_of
from motion.ratings.features import ASPECTS, features_of
from motion.ratings.model import Driver, ModelMetadata, RatingModel
from motion.ratings.training import Example, agreement, mean_error, train_ratings
from motion.rounding import whole
from rehab_platform.cli.model_types import shared
from rehab_platform.cli.model_types.shared import Found


def train(entries: list[Entry]) -> tuple[bytes, str]:
    definition, examples = shared.exercise_of(entries), []
    sensor: Sensor | None = None
    if not (rated := [entry for entry in entries if entry.rating is not None]):
        raise InputError("No row of the list has a rating.")
    for rows in shared.by_file(rated):
        with shared.naming(first := rows[0]):
            stream, _, repetitions = shared.performed(first, definition, sensor)
        sensor, rating = sensor_of(stream.channels), mean(row.rating or 0 for row in rows)
        if repetitions:
            features = features_of(stream, repetitions, definition.posture)
            examples.append(Example(features, rating, first.subject, str(first.path)))
    with shared.progress_bar() as progress:
        model = train_ratings(definition, sensor or "3d", examples, progress).model
    return model.to_bytes(), f"Learned from {len(examples)} sessions. {_tested(model.about)}"


def _tested(about: ModelMetadata) -> str:
    if not about.pairs:
        return shared.NOT_VALIDATED
    return (
        f"On {about.left_out} left out of training, its rank correlation with the ratings is "
        f"{agreement(about.pairs):.2f}, and its mean error {mean_error(about.pairs):.1f} points."
    )


def runner(content: bytes) -> Callable[[Entry], Found]:
    model = RatingModel.from_bytes(content)
    return lambda entry: _apply(model, entry)


def _apply(model: RatingModel, entry: Entry) -> Found:
    stream, _, repetitions = shared.performed(entry, model.about.definition, model.about.sensor)
    found = None
    if repetitions:
        features = features_of(stream, repetitions, model.about.definition.posture)
        found = model.regressor.estimate(features)
    points = {_driver_text(driver): driver.points for driver in found.drivers} if found else {}
    title = f"{entry.file}: not scored"
    if found:
        title = (
            f"{entry.file}: score {whole(found.score)}, where the average is {whole(found.base)}"
        )

    def draw(path: Path) -> None:
        shared.plotting().plot_points(title, points, path)

    data = {"score": found and found.score, "drivers": found.drivers if found else []}
    lines = (f"{value:+7.1f}  {text}" for text, value in points.items())
    return Found(msgspec.to_builtins(data), "\n".join([title, *lines]), draw)


def _driver_text(driver: Driver) -> str:
    measure = MEASURES[driver.measure]
    figures = f"{whole(driver.value)} {measure.unit}, typically {whole(driver.usual)}"
    return f"{measure.label}, {ASPECTS[driver.aspect]}: {figures}"
