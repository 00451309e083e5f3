"""Simulated people who calibrate and play the hand games."""

from functools import cache

from motion.games.host import Host
from motion.games.plan import FOODS, Plan
from motion.games.simulated import Player
from motion.gestures.simulated import Arm

FOUR = list(FOODS[:4])
BAND = {"sensors": ("emg", "fmg"), "emg_hz": 200}


def plan_for(game="sheep", setup="full", gestures=FOUR, **changes):
    given = {"format": 1, "game": game, "side": "right", "repetitions": 20, "rounds": 2, "seed": 1}
    given |= {"played": gestures, "calibrated": gestures, "streams": ["emg", "fmg"]}
    return Plan(**given | {"setup": setup} | changes)


def player_of(plan, model=None, arm=None, **habits):
    return Player(Host(plan, model), Arm(**BAND | (arm or {})), **habits)


def is_playing(status):
    return status.phase == "playing"


@cache
def calibrated_model():
    player = player_of(plan_for())
    player.until(is_playing)
    return player.host.preparer.model


def ready_player(game="sheep", habits=None, **changes):
    return player_of(plan_for(game, "none", **changes), calibrated_model(), **habits or {})


def play(player, attempts):
    player.until(lambda _: player.host.play and len(tally_of(player).attempts) >= attempts)
    return tally_of(player)


def tally_of(player):
    return player.host.play.game.tally
