"""What a clinic lacks of all that can be stored. A release's clinic must lack nothing."""

from typing import get_args

from django.apps import apps
from django.db.models import BinaryField, JSONField

from exercises.kind_registry import all_kinds
from exercises.models import Origin, Session
from learning.models import Kind, TrainedModel
from motion.definitions.schema import Procedure
from rehab_platform.backup.dump import LEFT_OUT

# Django and allauth bring these, and the platform never fills them.
UNUSED = (
    *("auth_group", "auth_group_permissions"),
    *("account_emailaddress", "account_emailconfirmation"),
)


def stored_models():
    """No backup holds what is `LEFT_OUT`: sign-ins and caches."""
    models = apps.get_models(include_auto_created=True)
    return [one for one in models if one._meta.db_table not in (*LEFT_OUT, *UNUSED)]


def packed_columns(model):
    return [one.name for one in model._meta.fields if isinstance(one, JSONField | BinaryField)]


def lacking():
    for model in stored_models():
        if not (rows := model._base_manager.all()).exists():
            yield f"a row of {model._meta.label}"
        for column in packed_columns(model):
            if not any(rows.values_list(column, flat=True)):
                yield f"a value of {model._meta.label}.{column}"
    scored = list(Session.objects.filter(results__is_current=True))
    for kind in set(all_kinds()) - {one.kind for one in scored}:
        yield f"a result of {type(kind).__name__}"
    for origin in set(Origin) - {one.origin for one in scored}:
        yield f"a result with the origin {origin}"
    taken = {one.plan.definition.timing for one in scored if one.kind.is_test}
    for procedure in set(get_args(Procedure)) - {one.procedure for one in taken}:
        yield f"a result of the test {procedure}"
    trained = TrainedModel.objects.exclude(content=b"")
    for kind in set(Kind) - set(trained.values_list("slot__kind", flat=True)):
        yield f"a model of the kind {kind}"
