import atexit
import os
import shutil
import tempfile

os.environ["REHAB_DATA_DIR"] = tempfile.mkdtemp(prefix="rehab-tests-")
atexit.register(shutil.rmtree, os.environ["REHAB_DATA_DIR"], ignore_errors=True)

from rehab_platform.settings import *  # noqa: E402, F403
from rehab_platform.settings import DATA_DIR, DATABASES  # noqa: E402

# A file, not memory: sockets and workers use the database from other threads.
if "sqlite" in DATABASES["default"]["ENGINE"]:
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
