import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.processes import environment

ROOT = Path(__file__).parents[2]


@pytest.mark.skipif(not shutil.which("xgettext"), reason="needs gettext")
def test_texts_are_found_in_definitions_templates_and_scripts(tmp_path):
    ignored = shutil.ignore_patterns(".*", "node_modules", "dist", "__pycache__")
    checkout = shutil.copytree(ROOT, tmp_path / "checkout", ignore=ignored)
    (checkout / "rehab_platform/locale").mkdir(exist_ok=True)
    for domain in (["-d", "django"], ["-d", "djangojs", "-e", "ts"]):
        subprocess.run(
            [sys.executable, "manage.py", "makemessages", "-l", "de", "--no-wrap", *domain],
            cwd=checkout,
            env=environment(REHAB_DATA_DIR=str(tmp_path / "data")),
            check=True,
        )
    found = "".join(path.read_text("utf-8") for path in checkout.rglob("de/*/*.po"))
    for text in (
        "Keep your chest up.",
        "Back to today",
        "Hip replacement",
        "Turn sideways to the camera.",
    ):
        assert f'msgid "{text}"' in found
