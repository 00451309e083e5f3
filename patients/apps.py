from django.apps import AppConfig


class PatientsConfig(AppConfig):
    name = "patients"

    def ready(self) -> None:
        import patients.accounts  # noqa: F401 - connects its receiver
