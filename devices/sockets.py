"""The base consumer for sockets that a paired device opens with its token."""

from channels.db import database_sync_to_async
from django.conf import settings
from django.contrib.auth.models import AnonymousUser

from devices.models import Device
from devices.pairing import device_with
from patients.sockets import GuardedConsumer


class DeviceSocket(GuardedConsumer):
    """A bridge sends its token in a header. A browser cannot, so a phone keeps it in a cookie."""

    device: Device

    async def connect(self) -> None:
        header = dict(self.scope["headers"]).get(b"authorization", b"").decode("latin-1")
        cookie = self.scope["cookies"].get(settings.DEVICE_COOKIE_NAME, "")
        self._token = header.removeprefix("Bearer ") or cookie
        self.scope["user"] = AnonymousUser()
        if device := await database_sync_to_async(device_with)(self._token):
            self.device, self.scope["user"] = device, device.patient.user
        await super().connect()

    def is_still_admitted(self) -> bool:
        return device_with(self._token) is not None

    def _own_admission(self) -> None:
        """It has a token, and no sign-in."""

    async def turn_away(self) -> None:
        await self.refuse("unpaired", "This device is not paired. Pair it again.")
