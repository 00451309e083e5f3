"""The file job that adds uploaded recordings to a norm."""

from django.contrib.messages import SUCCESS, WARNING
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessment.forms import LARGEST_MB
from assessment.models import FileJob
from assessment.upload_job import read_upload
from learning.models import ModelSlot
from learning.norms.recordings import add_recording, check_room, next_volunteer
from motion.errors import InputError
from motion.formats import ReadOptions


def run_upload_job(job: FileJob) -> None:
    slot, names = ModelSlot.objects.get(pk=job.arguments["slot"]), job.arguments["names"]
    first, added = next_volunteer(slot), 0
    options = ReadOptions(posture=slot.definition.posture)
    for file, name in enumerate(names):
        volunteer = {"each": next_volunteer(slot), "one": first}.get(job.arguments["who"])
        try:
            check_room(slot)
            recording = read_upload(job, file, name, LARGEST_MB, options)
            add_recording(job.requested_by, slot, recording, volunteer, file_name=name)
        except InputError as error:
            words = _("%(name)s was not added: %(reason)s")
            job.notices.append((WARNING, words % {"name": name, "reason": _(str(error))}))
        else:
            added += 1
            job.notices += [(WARNING, f"{name}: {one}") for one in recording.warnings[:1]]
        job.report((file + 1) / len(names))
    if added:
        words = ngettext("%d recording was added.", "%d recordings were added.", added)
        job.notices.insert(0, (SUCCESS, words % added))
        job.next_url = reverse("norm", args=[slot.pk])
