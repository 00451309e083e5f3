"""Targets and named measures count a knee's extension from 0°, and no longer from 180°.

Plans, results' data, references, thresholds and labels stay in the engine's terms.
"""

from typing import Any

from django.db import migrations
from django.db.models import F, Q

OLD, NEW, STRAIGHT = "range.knee_straightening", "range.knee_extension", 180
BUILT_IN = ("sit-to-stand", "chair-stand-30s", "five-times-sit-to-stand")
AT_ONCE = 200


def _less(value: float | None) -> float | None:
    return None if value is None else round(value - STRAIGHT, 2)


def _doses(apps: Any, concerned: Q) -> None:
    lowered = {name: F(name) - STRAIGHT for name in ("target_low", "target_high")}
    for model in ("Prescription", "Item"):
        apps.get_model("exercises", model).objects.filter(concerned).update(**lowered)
    prescriptions = apps.get_model("exercises", "Prescription").objects.filter(concerned)
    changes = apps.get_model("exercises", "PrescriptionChange").objects
    for row in changes.filter(prescription__in=prescriptions):
        for name in row.changes.keys() & lowered.keys():
            row.changes[name] = [_less(value) for value in row.changes[name]]
        row.save(update_fields=["changes"])


def _gates(apps: Any) -> None:
    for stage in apps.get_model("exercises", "Stage").objects.all():
        if gates := [gate for gate in stage.gates if gate["measure"] == OLD]:
            for gate in gates:
                gate |= {bar: _less(gate[bar]) for bar in gate.keys() & {"at_least", "at_most"}}
                gate["measure"] = NEW
            stage.save(update_fields=["gates"])


def _results(apps: Any, concerned: Q) -> None:
    results = apps.get_model("assessment", "Result")._base_manager
    prescriptions = apps.get_model("exercises", "Prescription").objects.filter(concerned)
    pks = list(results.filter(session__prescription__in=prescriptions).values_list("pk", flat=True))
    for first in range(0, len(pks), AT_ONCE):
        some = list(results.filter(pk__in=pks[first : first + AT_ONCE]).defer("data"))
        for result in some:
            for one in (one for one in result.measures_json if one["code"] == OLD):
                one["code"], one["value"] = NEW, _less(one["value"])
                one["target"] = [_less(end) for end in one["target"]]
                one["by_side"] = {side: _less(v) for side, v in one.get("by_side", {}).items()}
                result.reach = one["value"]
        results.bulk_update(some, ["measures_json", "reach"])


def count_from_straight(apps: Any, editor: Any) -> None:
    recorded = apps.get_model("exercises", "Exercise").objects.values_list("pk", "definition_json")
    own = [pk for pk, one in recorded if one and f"range.{one['working'][0]['measure']}" == OLD]
    concerned = Q(exercise__in=BUILT_IN) | Q(own__in=own)
    _doses(apps, concerned)
    _gates(apps)
    _results(apps, concerned)


class Migration(migrations.Migration):
    dependencies = [("assessment", "0016_rounds"), ("exercises", "0018_doubtful_sides")]

    operations = [migrations.RunPython(count_from_straight)]
