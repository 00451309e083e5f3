"""A patient who reads no English, from signing in to the summary."""

import json

from playwright.sync_api import expect

from tests.processes import PASSWORD

ENGLISH = {"name": "English", "lang": "en-US", "localService": True, "default": True}
REMOTE = {"name": "Remote", "lang": "es-ES", "localService": False, "default": False}
OWN = {"name": "Own", "lang": "es_MX", "localService": True, "default": False}
# A real utterance takes only a real voice, and a test machine has none.
SPEECH = """
window.voices = %s;
window.utterances = [];
window.SpeechSynthesisUtterance = class { constructor(text) { this.text = text; } };
speechSynthesis.getVoices = () => voices;
speechSynthesis.speak = (one) => utterances.push([one.text, one.voice?.name, one.lang]);
"""


def inspect(patient, name, ready="h1"):
    """Spanish is longer, and a word can spill out of its button without widening the page."""
    patient.inspect(f"es-{name}", ready)
    page, usual = patient.page, patient.page.viewport_size
    page.set_viewport_size({"width": 360, "height": 740})
    spilling = """(all) => all.filter((one) => one.scrollWidth > one.clientWidth + 1)
        .map((one) => one.textContent)"""
    assert page.locator(".btn:visible, .tabs a:visible").evaluate_all(spilling) == []
    page.set_viewport_size(usual)


def reach_the_exercise(patient, server, voices):
    server.run("prescribe(patient, repetitions=3)")
    page = patient.page
    page.add_init_script(SPEECH % json.dumps(voices))
    page.goto(server.url)
    patient.goes("Español")
    patient.sees("footer", "traducción automática")
    inspect(patient, "sign-in")
    page.get_by_label("Correo").fill(f"patient@{server.domain}")
    page.get_by_label("Contraseña").fill(PASSWORD)
    patient.goes("Entrar")
    patient.sees("main", "Subir la rodilla, lado derecho")
    inspect(patient, "today")
    patient.goes("Empezar")
    patient.sees("main", "¿Tiene dolor o presión en el pecho?")
    for question in page.locator(".health-question:has(.choice)").all():
        question.locator("label", has_text="No").click()
    patient.choose("2")
    patient.goes("Continuar")
    patient.sees("#intro", "Suba despacio la rodilla")


def test_a_session_is_shown_and_spoken_in_spanish(patient, server):
    reach_the_exercise(patient, server, [ENGLISH, REMOTE])
    page = patient.page
    patient.sees("#no-voice", "no tiene una voz en español")
    inspect(patient, "intro")
    patient.begin("Empezar")
    patient.move()
    patient.sees("#cue", "Bien.")
    assert page.evaluate("() => utterances") == [], "neither an English voice nor a remote one"

    page.evaluate("(voice) => voices.push(voice)", OWN)
    page.evaluate("() => speechSynthesis.dispatchEvent(new Event('voiceschanged'))")
    expect(page.locator("#no-voice")).to_have_count(0)
    patient.move(reach=35)
    patient.sees("#cue", "Suba un poco más la rodilla.")
    inspect(patient, "live", "#cue")
    spoken = page.evaluate("() => utterances")
    assert "2. Suba un poco más la rodilla." in [text for text, _, _ in spoken]
    assert {(voice, language) for _, voice, language in spoken} == {("Own", "es-MX")}

    patient.move()
    patient.sees("#outcome", "Hizo 3 de 3.")
    patient.sees("#outcome", "2 salieron muy bien.")
    page.get_by_role("button", name="3", exact=True).click()
    patient.sees("main", "Guardado: 3.")
    inspect(patient, "summary")
    patient.goes("Volver a «Hoy»")
    patient.sees("main", "Hecho hoy")
    patient.goes("Cuenta")
    patient.goes("English")
    patient.sees("main", "Change my password")
