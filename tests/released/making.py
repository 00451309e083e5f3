"""Makes this release's fixtures, of simulated people: `python -m tests.released.making`."""

import json
import os
import shutil
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

import django

from tests.processes import manage, rehab
from tests.released.releases import HERE


def write(path, found):
    path.write_text(json.dumps(found, indent=1, ensure_ascii=False) + "\n", "utf-8")


def make_clinic(folder, scratch):
    made = manage(scratch, "from tests.released.clinic import build; build()")
    write(folder / "credentials.json", json.loads(made))
    done = rehab("backup", folder / "backup.zip", "--data-dir", scratch)
    assert done.returncode == 0, done.stderr
    held = manage(scratch, "from tests.released.contents import show; show()")
    write(folder / "contents.json", json.loads(held))
    manage(
        scratch, f"from tests.released.documents import *; download({str(folder / 'documents')!r})"
    )


def main():
    if (final := HERE / version("rehab-platform")).exists():
        sys.exit(f"{final} exists. A release's fixtures are never made again.")
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from tests.released import documents, files, interface, revocations

    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        (folder := scratch / "fixtures").mkdir()
        write(folder / "openapi.json", interface.openapi())
        write(folder / "routes.json", interface.routes())
        write(folder / "commands.json", interface.commands())
        write(folder / "recording.json", files.make_recording(folder))
        write(folder / "bridge.json", files.make_bridge(folder / "bridge"))
        write(folder / "models.json", files.make_models(folder / "models", scratch))
        make_clinic(folder, scratch / "clinic")
        write(folder / "questionnaires.json", documents.in_questionnaires(folder / "documents"))
        write(folder / "revoked.json", revocations.make(folder / "revoked", scratch))
        shutil.copytree(folder, final)


if __name__ == "__main__":
    main()
