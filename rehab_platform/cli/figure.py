"""`rehab figure`, for whoever writes or stages a movement."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from motion.errors import InputError
from motion.figure.looks import BODIES, DEFAULT_BODY

if TYPE_CHECKING:
    from motion.definitions.schema import Side
    from motion.figure.draft import Draft

_EXTRAS = ("band", "weight", "cuff-weight", "mat")


@click.command()
@click.argument("slugs", nargs=-1)
@click.option("--out", type=Path, metavar="FILE", help="A .png to draw the poses in.")
@click.option("--side", type=click.Choice(["left", "right"]), default="right", show_default=True)
@click.option("--turn", type=float, metavar="DEGREES", help="Add the end pose, seen further round.")
@click.option("--with", "extra", type=click.Choice(_EXTRAS), multiple=True, help="Add equipment.")
@click.option("--support", type=click.Choice(["two_hands", "one_hand", "none"]))
@click.option("--size", type=click.FloatRange(0, 1.6), default=1.0, help="Scales the movement.")
@click.option("--body", type=click.Choice(list(BODIES)), default=DEFAULT_BODY)
@click.option("--pixels", type=click.IntRange(100, 1200), default=300, help="Of each pose.")
def figure(
    slugs: tuple[str, ...],
    out: Path | None,
    turn: float | None,
    body: str,
    pixels: int,
    **dose: Any,
) -> None:
    """Check how the figure shows exercises, and draw their start, middle and end poses.

    With no slugs, it takes every exercise that has a movement. It fails if it finds a fault.
    """
    from motion.definitions import library, untracked
    from motion.figure.checks import problems_of
    from motion.figure.composing import scene_from
    from motion.figure.contact_sheet import sheet, strip

    if out and out.suffix.lower() != ".png":
        raise InputError("--out must end in .png.")
    strips, is_sound = [], True
    for slug in slugs or (*library(), *untracked()):
        scene = scene_from(draft := _draft(slug, **dose))
        problems = problems_of(draft, scene)
        is_sound &= not problems
        click.echo("\n  ".join([f"{slug}:", *problems]) if problems else f"{slug}: ok")
        if out:
            strips.append(strip(draft, scene, pixels, turn, body))
    if out:
        try:
            sheet(strips).save(out)
        except OSError as error:
            raise InputError(f"{out} cannot be written: {error.strerror}.") from error
    if not is_sound:
        raise SystemExit(1)


def _draft(slug: str, side: "Side", extra: tuple[str, ...], support: Any, size: float) -> "Draft":
    from msgspec.structs import replace

    from exercises.library import built_in
    from exercises.library.figure_setting import usual_setting
    from motion.definitions import exercise_of
    from motion.figure.composing import draft_of
    from motion.figure.setting import Setting, Turn

    exercise, info = exercise_of(slug), built_in().get(slug)
    setting = usual_setting(info, extra) if info else Setting(equipment=extra)
    setting = replace(setting, support=support or setting.support)
    try:
        return draft_of([Turn(exercise, side, size)], setting)
    except InputError as error:
        raise InputError(f"{slug}: {error}") from error
