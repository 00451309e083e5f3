"""`rehab score`: its options, and the order in which files are done and reported."""

from dataclasses import replace
from pathlib import Path

import click

from motion.errors import InputError


@click.command()
@click.argument("files", nargs=-1, metavar="FILE...")
@click.option("--exercise", default="", metavar="SLUG", help="One of `rehab exercises`.")
@click.option("--side", type=click.Choice(["left", "right"]), help="Default: the side that moves.")
@click.option("--reference", "references", multiple=True, type=Path, help="A good performance.")
@click.option("--list", "listed", type=Path, help="A CSV of files, in place of FILE.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object per file.")
@click.option("--plot", type=Path, metavar="FILE.png", help="Draw the repetitions.")
def score(
    files: tuple[str, ...],
    exercise: str,
    side: str | None,
    references: tuple[Path, ...],
    listed: Path | None,
    as_json: bool,
    plot: Path | None,
) -> None:
    """Count and judge the repetitions in recordings."""
    from motion.definitions import definition_of
    from motion.formats.file_list import Entry, read_list
    from rehab_platform.cli.scoring import Scorer, as_json_line, as_table, draw, report_error

    if bool(files) == bool(listed):
        raise click.UsageError("Give either files or --list.")
    if exercise:
        definition_of(exercise)
    elif files:
        raise click.UsageError("Say which exercise with --exercise. `rehab exercises` lists them.")
    entries = read_list(listed) if listed else [Entry(file, Path(file)) for file in files]
    scorer, panels, failed = Scorer(), [], False
    for row in entries:
        entry = replace(
            row,
            exercise=row.exercise or exercise,
            side=row.side or side or "",
            references=row.references or references,
        )
        try:
            scored = scorer.score(entry)
        except InputError as error:
            failed = True
            report_error(entry, error, as_json)
            continue
        click.echo(as_json_line(scored) if as_json else as_table(scored))
        if plot:
            panels.append(scored)
    if plot and panels:
        draw(panels, plot)
    if failed:
        raise SystemExit(1)
