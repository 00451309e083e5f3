"""What a patient has to do today."""

from typing import Any

from assessment.history import History
from assessment.views.home import _card


def agenda(history: History) -> list[dict[str, Any]]:
    return [_card(history, one) for one in history.prescriptions if not one.is_paused]


def waiting_in(cards: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [card for card in cards if card["due"] and card["minutes"] and not card["done"]]
