from tests.audiences import PATIENTS, PUBLIC, each

ROUTES = {
    **each("get", PATIENTS, "", "reminders"),
    **each("get", PUBLIC, "stop_key", "stop-reminders"),
}
