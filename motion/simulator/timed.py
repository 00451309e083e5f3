"""A simulated person doing a timed test, with the "go" that a page would have sent."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from motion.definitions.schema import Definition
from motion.recording import CARRY_ON, COMMAND_CHANNEL, GO, Stream
from motion.simulator.performance import Attempt, Performer, perform

# Just after the coach's first countdown.
GO_AT_S = 6.5
GO_LASTS_S = 0.7


def perform_test(definition: Definition, each_s: Sequence[float], performer: Performer) -> Stream:
    """`each_s` is how long each stand and its return take. The first sets off at "go"."""
    attempts = [Attempt(speed=definition.movement.seconds / s, pause_s=0) for s in each_s]
    return with_go(perform(definition, attempts, replace(performer, lead_s=GO_AT_S)))


def with_go(stream: Stream, at_s: float = GO_AT_S) -> Stream:
    commands = np.where((stream.t_s >= at_s) & (stream.t_s < at_s + GO_LASTS_S), GO, CARRY_ON)
    values = np.column_stack([stream.values, commands])
    return Stream((*stream.channels, COMMAND_CHANNEL), stream.t_s, values)
