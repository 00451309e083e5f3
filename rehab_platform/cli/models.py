"""`rehab train` and `rehab apply`: their options, and the order in which files are done."""

from dataclasses import replace
from pathlib import Path

import click

from motion.errors import InputError

_SIDE = click.option(
    "--side", type=click.Choice(["left", "right"]), help="Default: the side that moves."
)


@click.command()
@click.argument("kind", type=click.Choice(["norm"]))
@click.option("--list", "listed", required=True, type=Path, help="A CSV of healthy recordings.")
@click.option("--out", required=True, type=Path, metavar="MODEL")
@click.option("--exercise", default="", metavar="SLUG", help="Learn on this exercise's measures.")
@_SIDE
def train(kind: str, listed: Path, out: Path, exercise: str, side: str | None) -> None:
    """Learn what is normal from healthy recordings of a repetitive exercise."""
    from motion.formats.file_list import read_list
    from motion.norms.norm import save_norm
    from rehab_platform.cli.norms import describe, train_on

    entries = [
        replace(row, exercise=row.exercise or exercise, side=row.side or side or "")
        for row in read_list(listed)
    ]
    if not out.parent.is_dir() or out.is_dir():
        raise InputError(f"{out} cannot be written. Name a file in a folder that exists.")
    if out.resolve() in {path.resolve() for path in (listed, *(row.path for row in entries))}:
        raise InputError("--out is one of the files being read. Choose another name.")
    norm = train_on(entries)
    save_norm(norm, out)
    click.echo(describe(norm.about))


@click.command()
@click.argument("model", type=Path)
@click.argument("files", nargs=-1, metavar="FILE...")
@_SIDE
@click.option("--list", "listed", type=Path, help="A CSV of files, in place of FILE.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object per file.")
@click.option("--plot", type=Path, metavar="FILE.png", help="Draw it. Later files get -2, -3, ...")
def apply(
    model: Path,
    files: tuple[str, ...],
    side: str | None,
    listed: Path | None,
    as_json: bool,
    plot: Path | None,
) -> None:
    """Find the repetitions in recordings, and the seconds that depart from a norm."""
    from motion.formats import read_recording
    from motion.formats.file_list import Entry, read_list
    from motion.norms.analysis import analyse
    from motion.norms.channels import track_of
    from motion.norms.norm import load_norm
    from rehab_platform.cli.norms import as_json_line, as_table, draw
    from rehab_platform.cli.scoring import report_error, side_in

    if bool(files) == bool(listed):
        raise click.UsageError("Give either files or --list.")
    norm, failed = load_norm(model), False
    entries = read_list(listed) if listed else [Entry(file, Path(file)) for file in files]
    for number, row in enumerate(entries, 1):
        try:
            wanted = side_in(replace(row, side=row.side or side or ""))
            analysis = analyse(norm, track_of(read_recording(row.path), norm.about.source, wanted))
        except InputError as error:
            failed = True
            report_error(row, error, as_json)
            continue
        click.echo(as_json_line(row.file, analysis) if as_json else as_table(row.file, analysis))
        if plot:
            draw(row.file, norm, analysis, plot, number)
    if failed:
        raise SystemExit(1)
