"""A second, tiny clinic: its backup, and the journal of all that it revoked afterwards."""

import json
import shutil

from rehab_platform.backup.revocations.journal import JOURNAL
from tests.processes import manage
from tests.rehab_platform.backing_up import succeeds

IMPORT = "from tests.rehab_platform.revoking import *\n"


def make(folder, scratch):
    folder.mkdir()
    manage(scratch / "lost", f"{IMPORT}fill(); User.objects.update(is_simulated=True)")
    succeeds("backup", folder / "backup.zip", "--data-dir", scratch / "lost")
    manage(scratch / "lost", f"{IMPORT}revoke()")
    shutil.copyfile(scratch / "lost" / JOURNAL, folder / JOURNAL)
    return restored(folder, scratch / "restored")


def restored(folder, data_dir):
    """Who may do what, when the journal alone has outlasted the database."""
    data_dir.mkdir()
    shutil.copy(folder / JOURNAL, data_dir)
    succeeds("restore", folder / "backup.zip", "--data-dir", data_dir)
    return json.loads(manage(data_dir, f"{IMPORT}show()"))
