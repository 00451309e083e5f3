from collections import defaultdict
from statistics import mean
from typing import Any

import msgspec
from django.db import migrations, models

from motion.engine.results import Assessment
from motion.kinematics.measures import MEASURES
from motion.rounding import rounded

# The chair tests were the only ones.
CHAIR_ERRORS = {"s": 0.4, "stands": 1}
AT_ONCE = 200


def _of_repetitions(result: Any, plan: dict[str, Any]) -> list[dict[str, Any]]:
    working, reaches = plan["definition"]["working"][0], defaultdict(list)
    if not plan.get("side") and plan["definition"].get("sides") != "both":
        for one in msgspec.convert(result.data, Assessment).repetitions:
            if one.side and one.reach is not None:
                reaches[one.side].append(one.reach)
    reach = {
        "code": f"range.{working['measure']}",
        "value": result.reach,
        "unit": MEASURES[working["measure"].removeprefix("other_")].unit,
        "better": "higher",
        "target": working["target"],
        "capped_by": (plan.get("cap") or {}).get("precaution"),
        "by_side": {side: rounded(mean(own), 1) for side, own in reaches.items()},
    }
    return [reach, {"code": "score", "value": result.score, "unit": "", "better": "higher"}]


def _measures(result: Any) -> list[dict[str, Any]]:
    plan, activity = result.session.plan_json, result.session.activity
    if activity == "citizen-science":
        return []
    if activity:
        return [{"code": "score", "value": result.score, "unit": "%", "better": "higher"}]
    if not (timed := result.data.get("timed")):
        return _of_repetitions(result, plan)
    variant = ".arms-uncrossed" if timed["arms_uncrossed"] else ""
    test = {
        "code": f"test.{plan['definition']['slug']}{variant}",
        "value": timed["value"],
        "unit": timed["unit"],
        "better": "lower" if timed["unit"] == "s" else "higher",
        "missing": "broken_off" if result.is_broken_off else timed["unfinished"] or "",
        "error": None if result.is_broken_off else CHAIR_ERRORS[timed["unit"]],
    }
    return [test]


def add_measures(apps: Any, editor: Any) -> None:
    results = apps.get_model("assessment", "Result").objects
    pks = list(results.values_list("pk", flat=True))
    for first in range(0, len(pks), AT_ONCE):
        some = list(results.filter(pk__in=pks[first : first + AT_ONCE]).select_related("session"))
        for result in some:
            result.measures_json = [one | {"source": result.sensor} for one in _measures(result)]
        results.bulk_update(some, ["measures_json"])


class Migration(migrations.Migration):
    dependencies = [
        ("assessment", "0013_move_models"),
    ]

    operations = [
        migrations.AddField(
            model_name="result",
            name="measures_json",
            field=models.JSONField(default=list),
        ),
        migrations.AlterField(
            model_name="result",
            name="sensor",
            field=models.CharField(
                blank=True,
                choices=[
                    ("webcam", "webcam"),
                    ("3d", "3D sensor"),
                    ("worn", "worn sensor"),
                    ("armband", "armband"),
                    ("headset", "headset"),
                    ("webcam_imu", "webcam and stick sensor"),
                    ("3d_imu", "3D sensor and stick sensor"),
                    ("reported", "the patient’s own report"),
                    ("", "unknown sensor"),
                ],
                max_length=16,
            ),
        ),
        migrations.RunPython(add_measures, migrations.RunPython.noop),
    ]
