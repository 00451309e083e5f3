"""The programme builder, as its page and its script use it."""

import re
from types import SimpleNamespace

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from exercises.models import Prescription
from exercises.prescribing import end_prescription, save_prescription
from patients.models import AuditEvent, Precaution
from tests.clinic import prescribe
from tests.forms import form_in, forms_in, open_form


class Page:
    def __init__(self, client, url):
        self.client, self.url = client, url
        self.form = open_form(client, url, "order-seen_values")

    def add(self, slug, **query):
        """Returns the new row's key."""
        row = self.client.get(self.url, {"part": "row", "exercise": slug, **query})
        text = f'<form method="post">{row.text}</form>'
        [sent] = forms_in(SimpleNamespace(text=text, client=self.client, request=row.request))
        keys = self.form.values.get("rows", []) + sent.values["rows"]
        self.form.values |= sent.values | {"rows": keys}
        return keys[-1]

    def set(self, key, **values):
        self.form.values |= {f"{key}-{name}": value for name, value in values.items()}

    def save(self, **changes):
        response = self.form.send(**changes)
        if response.status_code == 200:
            self.form = form_in(response, "order-seen_values")
        return response

    def preview(self):
        return self.client.post(f"{self.url}?part=preview", self.form.values).json()


@pytest.fixture
def url(patient):
    patient.episodes.update(condition="knee-replacement", side="left")
    return reverse("builder", args=[patient.pk])


def running():
    return list(Prescription.objects.filter(ended_on=None).values_list("exercise", flat=True))


def test_a_programme_is_built_ordered_and_saved_at_once(patient, as_therapist, url):
    page = Page(as_therapist, url)
    slugs = ["quad-set", "heel-slide", "walk", "squat", "chair-stand-30s", "find-the-sheep"]
    keys = [page.add(slug) for slug in slugs]
    page.set(keys[0], hold_s=10, times_a_day=4)
    assert "10 times, holding for 10 seconds" in page.preview()["rows"][keys[0]]["summary"]
    assert not running()
    for _twice in range(2):
        assert page.save(rows=keys[::-1]).url == reverse("patient", args=[patient.pk])
    assert running() == slugs[::-1]
    quad = Prescription.objects.get(exercise="quad-set")
    assert (quad.side, quad.hold_s, quad.times_a_day) == ("left", 10, 4)
    assert AuditEvent.objects.filter(action="prescribed").count() == 6


def test_the_minutes_count_times_a_day_and_sides(as_therapist, url):
    page = Page(as_therapist, url)
    key = page.add("heel-prop")

    def minutes(**values):
        page.set(key, **values)
        return int(re.search(r"\d+", page.preview()["total"])[0])

    once = minutes(sets=1, repetitions=1, hold_s=600, times_a_day=1)
    assert (once, minutes(times_a_day=3)) == (11, 33)
    assert minutes(side="in_turn") in (63, 66)


@pytest.mark.parametrize(
    ("second", "values", "cause"),
    [("heel-slide", {"sets": "99"}, "equal to 10"), ("quad-set", {}, "already prescribed")],
)
def test_one_mistake_saves_nothing_and_loses_nothing(as_therapist, url, second, values, cause):
    page = Page(as_therapist, url)
    first, wrong = page.add("quad-set"), page.add(second)
    page.set(first, note="Gently <now>", hold_s="7")
    page.set(wrong, **values)
    assert cause in page.save().text
    assert (running(), page.form.shown(f"{first}-note")) == ([], "Gently <now>")
    page.set(wrong, remove="on")
    page.save()
    assert Prescription.objects.values_list("note", "hold_s").get() == ("Gently <now>", 7)


def test_rows_that_were_left_alone_keep_a_colleagues_changes(people, patient, as_therapist, url):
    first, second = prescribe(patient), prescribe(patient, exercise="squat", side="")
    page = Page(as_therapist, url)
    first.sets, first.position = 5, 9
    save_prescription(people.admin, first)
    prescribe(patient, exercise="elbow-flexion")
    page.set(f"d{second.pk}", sets=3)
    assert page.save().status_code == 302
    assert list(Prescription.objects.values_list("exercise", "sets")) == [
        ("squat", 3),
        ("hip-knee-flexion", 5),
        ("elbow-flexion", 1),
    ]


@pytest.mark.parametrize("change", [{"note": "Slowly"}, {"remove": "on"}])
def test_a_row_that_changed_meanwhile_is_shown_first(people, prescription, as_admin, url, change):
    page = Page(as_admin, url)
    prescription.sets = 5
    save_prescription(people.therapist, prescription)
    page.set(f"d{prescription.pk}", **change)
    assert "Sets: <b>5</b>" in page.save().text
    assert Prescription.objects.values_list("note", "ended_on").get() == ("", None)
    assert page.save().status_code == 302
    saved = Prescription.objects.get()
    assert (saved.sets, bool(saved.note), bool(saved.ended_on)) == (
        5,
        "note" in change,
        "remove" in change,
    )


def test_what_was_ended_meanwhile_does_not_come_back(people, prescription, as_therapist, url):
    page = Page(as_therapist, url)
    end_prescription(people.admin, prescription)
    assert "removed after you opened" in page.save().text
    assert (page.save().status_code, running()) == (302, [])


def test_a_newer_order_is_not_overwritten_unseen(patient, as_therapist, url):
    slugs = ("elbow-flexion", "hip-flexion", "hip-abduction")
    a, b, c = (f"d{prescribe(patient, exercise=slug).pk}" for slug in slugs)
    old, new = Page(as_therapist, url), Page(as_therapist, url)
    new.save(rows=[c, b, a])
    assert "order was changed" in old.save(rows=[b, a, c]).text
    assert running() == list(slugs[::-1])


def test_a_ruled_out_exercise_is_marked_and_refused(patient, as_therapist, as_admin, url):
    old = prescribe(patient, exercise="squat", side="")
    Precaution.objects.create(patient=patient, measure="knee_flexion", side="left", most_deg=5)
    reason = Prescription.objects.get().conflict()
    for client, is_told in ((as_therapist, True), (as_admin, False)):
        found = client.get(url, {"part": "found", "q": "squat"})
        card = next(one for one in found.context["cards"] if one["entry"].slug == "squat")
        assert (card["conflict"] == reason) == is_told
        page = Page(client, url)
        page.add("sit-to-stand")
        refused = page.save().text
        assert ("knee flexion" in str(page.preview()).lower()) == is_told
        assert "Nothing was saved" in refused
        assert ("Suggested for their condition" in refused) == is_told
    page = Page(as_therapist, url)
    page.add("ankle-pumps")
    page.save()
    assert running() == [old.exercise, "ankle-pumps"]


def test_each_row_keeps_the_episode_that_it_was_added_for(patient, as_therapist, url):
    knee = patient.episodes.get()
    arm = patient.episodes.create(condition="rotator-cuff", side="right", starts_on=patient.today())
    found = as_therapist.get(url, {"part": "found", "episode": knee.pk}).context["cards"]
    assert "knee-replacement" in found[0]["entry"].info.conditions
    page = Page(as_therapist, url)
    page.add("quad-set", episode=knee.pk)
    page.add("pendulum", episode=arm.pk)
    page.save(episode=arm.pk)
    saved = Prescription.objects.values_list("episode", "side")
    assert list(saved) == [(knee.pk, "left"), (arm.pk, "right")]


def test_it_also_builds_a_group(people, as_therapist):
    group = people.therapist.clinic.groups.create(name="Warm-up")
    page = Page(as_therapist, reverse("choose-group-item", args=[group.pk]))
    keys = [page.add(slug) for slug in ("quad-set", "squat", "squat")]
    page.set(keys[0], each_side="in_turn")
    assert "twice" in page.save().text
    page.save(rows=[keys[1], keys[0]])
    saved = group.items.values_list("exercise", "each_side")
    assert list(saved) == [("squat", ""), ("quad-set", "in_turn")]


def test_a_longer_programme_takes_no_more_queries(patient, as_therapist, url):
    def queries(*slugs):
        for slug in slugs:
            prescribe(patient, exercise=slug)
        as_therapist.get(url, {"q": "pumps"})
        with CaptureQueriesContext(connection) as made:
            as_therapist.get(url, {"q": "pumps"})
        return len(made)

    assert queries("heel-slide") == queries("quad-set", "elbow-flexion")


def test_a_missing_side_is_said_once(patient, as_therapist, url):
    patient.episodes.update(side="")
    builder = Page(as_therapist, url)
    builder.add("heel-slide")
    assert builder.save().text.count("Choose the side to exercise.") == 1
