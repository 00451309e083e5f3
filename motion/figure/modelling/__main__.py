"""python -m motion.figure.modelling WHEEL [BODY...]"""

import gzip
from pathlib import Path

import click

from motion.figure.looks import BODIES
from motion.figure.model import path_of
from motion.figure.modelling.clothes import bare, clothes
from motion.figure.modelling.export import exported
from motion.figure.modelling.face import complexion, eyebrows, eyes
from motion.figure.modelling.finishing import ordered, shaded, simplified
from motion.figure.modelling.fitting import fitted, on
from motion.figure.modelling.hair import hair, uncovered
from motion.figure.modelling.makehuman import MakeHuman
from motion.figure.modelling.people import PEOPLE, Person
from motion.figure.modelling.rig import rigged
from motion.figure.modelling.shoes import shoes
from motion.figure.modelling.surface import Surface, joined


def built(source: MakeHuman, person: Person) -> bytes:
    body = fitted(source, person)
    skin = Surface.of(body.points, source.triangles("body"), complexion(body, person), body.weights)
    seen = bare(body, skin, person)
    on_neck = seen.weights @ on("head", "neck", "chest", "clavicle") - 0.5
    head = seen.cut(on_neck)
    locks = hair(body, head, person)
    head = simplified(body, uncovered(head, locks), 2700)
    whole = joined(
        head,
        simplified(body, seen.cut(-on_neck), 2100),
        eyes(body),
        eyebrows(body, head, person),
        locks,
        clothes(body, skin, person),
        shoes(body),
    )
    whole = ordered(shaded(whole))
    return exported(whole, *rigged(body, whole))


@click.command()
@click.argument("wheel", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.argument("bodies", nargs=-1, type=click.Choice(BODIES))
def main(wheel: Path, bodies: tuple[str, ...]) -> None:
    """Builds the figure's bodies, or only those named, from the WHEEL of anny 0.6.2."""
    source = MakeHuman(wheel)
    for body in bodies or BODIES:
        size = path_of(body).write_bytes(gzip.compress(built(source, PEOPLE[body]), mtime=0))
        click.echo(f"{body}: {size / 1000:.0f} kB")


if __name__ == "__main__":
    main()
