"""Checks many patients' own sockets together, in three queries instead of four for each."""

import asyncio
import contextvars
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple
from weakref import WeakKeyDictionary

from channels.db import database_sync_to_async
from django import db
from django.contrib.sessions.models import Session as SignIn
from django.utils import timezone

from patients.consent import broken_consents
from patients.models import Patient, User

# All that the full check reads of a patient's account.
_ACCOUNT = ("pk", "password", "sign_in_epoch", "is_active", "is_confirmed", "role", "clinic_id")
# Sockets that wake on the same tick have all asked by then.
_GATHER_S = 0.05


class Admission(NamedTuple):
    """What let a patient's own socket in."""

    session_key: str
    account: tuple[object, ...]
    consent_needed: tuple[int, datetime | None]


def account_of(user: User) -> tuple[object, ...]:
    return tuple(getattr(user, name) for name in _ACCOUNT)


def unchanged(admissions: Sequence[Admission]) -> set[Admission]:
    keys, needed = {one.session_key for one in admissions}, {a.consent_needed for a in admissions}
    unexpired = SignIn.objects.filter(pk__in=keys, expire_date__gt=timezone.now())
    signed_in, broken = set(unexpired.values_list("pk", flat=True)), broken_consents(needed)
    patients = Patient.objects.filter(pk__in={pk for pk, _ in needed}).order_by()
    rows = patients.values_list("pk", *(f"user__{name}" for name in _ACCOUNT))
    accounts = {row[0]: row[1:] for row in rows}
    return {
        one
        for one in admissions
        if one.session_key in signed_in
        and one.consent_needed not in broken
        and accounts.get(one.consent_needed[0]) == one.account
    }


class _Round(NamedTuple):
    asking: list[Admission]
    answer: asyncio.Task[set[Admission]]


_rounds: WeakKeyDictionary[asyncio.AbstractEventLoop, _Round] = WeakKeyDictionary()


async def is_unchanged(admission: Admission) -> bool:
    """False decides nothing: the socket must then be checked in full."""
    loop = asyncio.get_running_loop()
    if loop not in _rounds:
        _rounds[loop] = _Round([], asyncio.create_task(_answer(), context=contextvars.Context()))
    asking, answer = _rounds[loop]
    asking.append(admission)
    return admission in await asyncio.shield(answer)


async def _answer() -> set[Admission]:
    try:
        await asyncio.sleep(_GATHER_S)
    finally:
        asking = _rounds.pop(asyncio.get_running_loop()).asking
    try:
        found: set[Admission] = await database_sync_to_async(unchanged)(asking)
    except db.Error:
        return set()
    return found
