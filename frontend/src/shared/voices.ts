// Chooses an on-device speech synthesis voice for the page's language.

// Safari marks every voice as the default, even these, which sing, bleat or sound like a robot.
const NOVELTY = /com\.apple\.(eloquence|speech\.synthesis\.voice\.(?!Alex))/;
// Chrome on a Mac gives only their names.
const NOVELTY_NAME =
  /^(Albert|Ba(d News|hh)|Bells|Boing|Bubbles|Cellos|Eddy|Flo|Fred|Good News|Grand[mp]a|Jester|Junior|Kathy|Organ|Ralph|Reed|Rocko|Sandy|Shelley|Superstar|Trinoids|Whisper|Wobble|Zarvox)\b/;

/** Android writes `en_US`, and Firefox there `eng-US-f000`. */
function tagOf(voice: SpeechSynthesisVoice): string {
  const tag = voice.lang.split(/[-_]/).slice(0, 2).join("-");
  try {
    return Intl.getCanonicalLocales(tag)[0] ?? tag;
  } catch {
    return tag;
  }
}

/** The device's own voices for the page's language, with the listener's accent first. */
function ownVoices(): SpeechSynthesisVoice[] {
  const rank = (voice: SpeechSynthesisVoice): number =>
    2 * Number(voice.default) +
    Number(navigator.languages.includes(tagOf(voice))) -
    4 * Number(NOVELTY.test(voice.voiceURI) || NOVELTY_NAME.test(voice.name));
  return (window.speechSynthesis?.getVoices() ?? [])
    .filter((voice) => voice.localService)
    .filter((voice) => tagOf(voice).split("-")[0] === document.documentElement.lang)
    .sort((one, other) => rank(other) - rank(one));
}

/** A browser that lists no voices may still speak, but it can be trusted only with English. */
export function canSpeak(): boolean {
  if (!window.speechSynthesis) return false;
  const isUnlisted = document.documentElement.lang === "en" && !speechSynthesis.getVoices().length;
  return isUnlisted || ownVoices().length > 0;
}

export function utteranceOf(text: string): SpeechSynthesisUtterance {
  const [voice] = ownVoices();
  const utterance = new SpeechSynthesisUtterance(text);
  // Android goes by the language alone, and ignores the voice.
  utterance.lang = voice ? tagOf(voice) : document.documentElement.lang;
  utterance.voice = voice ?? null;
  return utterance;
}
