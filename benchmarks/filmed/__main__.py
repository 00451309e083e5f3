"""python -m benchmarks.filmed"""

from fnmatch import fnmatch
from pathlib import Path

import click

from benchmarks.filmed import filming
from benchmarks.filmed.clips import Clip, clips_in
from benchmarks.filmed.sample import sample
from benchmarks.filmed.sheets import sheet_of

_folder = click.option(
    "--folder", type=Path, default=".cache/film", show_default=True, help="Where clips are kept."
)
_only = click.option("--only", default="*", metavar="PATTERN", help="Such as 'squat.*'.")
_data = click.option(
    "--data",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder with ui-prmd/ and kimore/, for real movement.",
)


@click.group()
def main() -> None:
    """The webcam's test bench."""


@main.command()
@_folder
@_only
@_data
def film(folder: Path, only: str, data: Path | None) -> None:
    """Film the clips that are missing or out of date."""
    for line in filming.film(
        [one for one in sample(data) if fnmatch(one.name, only)], folder, data
    ):
        click.echo(line)


@main.command()
@_folder
@_only
@_data
@click.argument("out", type=Path)
def sheet(folder: Path, only: str, data: Path | None, out: Path) -> None:
    """Draw a frame of up to 16 clips, with the true skeleton and the tracker's."""
    clips = [clip for clip in _clips(folder, only) if data or not clip.recipe.source]
    sheet_of(clips[:16], data).save(out)


def _clips(folder: Path, only: str) -> list[Clip]:
    if clips := clips_in(folder, only):
        return clips
    raise click.ClickException(f"{folder} has no clip called {only}. Run `film` first.")


main()
