"""Reads the patient's commands, which arrive as a channel of the frames."""

from motion.engine.results import Hurt
from motion.recording import CARRY_ON, COMMAND_CHANNEL, HURTS, Stream


class Commands:
    def __init__(self, channels: tuple[str, ...]) -> None:
        self._column = channels.index(COMMAND_CHANNEL) if COMMAND_CHANNEL in channels else None
        self._hurting = False

    def read(self, frames: Stream) -> tuple[list[float], list[Hurt]]:
        """Each frame's command. Hurts are found here, as resampling can step over one frame."""
        if self._column is None:
            return [CARRY_ON] * len(frames), []
        commands: list[float] = frames.values[:, self._column].tolist()
        hurts = []
        for k, command in enumerate(commands):
            if command == HURTS and not self._hurting:
                hurts.append(Hurt(t_s=round(frames.t_s.item(k), 3)))
            self._hurting = command == HURTS
        return commands, hurts
