"""CI does not run `make bench`, so this shows that each benchmark can at least start."""

import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_each_benchmark_loads_before_django_is_set_up():
    modules = re.findall(r"-m (benchmarks\.\w+)", (ROOT / "Makefile").read_text())
    assert modules
    plain = {name: one for name, one in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
    words = [sys.executable, "-c", f"import {', '.join(modules)}"]
    done = subprocess.run(words, cwd=ROOT, env=plain, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
