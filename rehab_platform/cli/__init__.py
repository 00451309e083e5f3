"""The `rehab` command. Each subcommand imports what it needs when it runs, so help is instant."""

from typing import Any

import click

from motion.errors import InputError
from rehab_platform.cli.backup import backup, restore
from rehab_platform.cli.bridge import bridge
from rehab_platform.cli.files import convert, exercises, simulate
from rehab_platform.cli.models import apply, train
from rehab_platform.cli.score import score
from rehab_platform.cli.server import add_person, demo, scheduler, serve, worker


class Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise click.ClickException(str(error)) from error


@click.group(
    cls=Commands,
    commands=[
        *(demo, serve, worker, scheduler, add_person, bridge),
        *(backup, restore),
        *(score, train, apply, convert, simulate, exercises),
    ],
)
@click.version_option(package_name="rehab-platform")
def main() -> None:
    """Home exercise, coached on every repetition."""
