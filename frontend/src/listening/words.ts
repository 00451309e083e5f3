// The translated phrases of each voice command.

export type Command = "hurts" | "stop" | "pause" | "resume" | "start";

function split(list: string): string[] {
  return list.split(",").map((phrase) => phrase.trim());
}

/** The most urgent command comes first. Of each one's phrases, the first is shown. */
export function phrases(): Record<Command, string[]> {
  // Translators: each is what a patient may say to give one command, with commas between.
  return {
    hurts: split(gettext("that hurts, hurts, ouch, ow")),
    stop: split(gettext("stop, halt")),
    pause: split(gettext("pause, hold on")),
    resume: split(gettext("continue, resume, carry on")),
    start: split(gettext("start, begin, I am ready")),
  };
}

export function loneStops(): string[] {
  // Translators: everyday words that mean “stop” only when nothing else is said, with commas between.
  return split(gettext("enough, whoa"));
}

export function painless(): string[] {
  // Translators: phrases that hold a word for pain and deny it, with commas between.
  return split(gettext("nothing hurts, no longer hurts"));
}

export function denials(): string[] {
  // Translators: spoken words that turn a command into its opposite, with commas between.
  return split(gettext("no, not, don't, can't, cannot")).flatMap(wordsOf);
}

/** The number from 0 to 10 that a short answer gives, if it gives just one. */
export function ratingIn(transcript: string): number | undefined {
  // Translators: the numbers from 0 to 10, with commas between, and a slash between alternatives.
  const names = split(
    gettext("zero/none, one, two, three, four, five, six, seven, eight, nine, ten"),
  );
  const words = wordsOf(transcript);
  const found = words
    .map((word) => names.findIndex((name, k) => word === String(k) || wordsOf(name).includes(word)))
    .filter((rating) => rating >= 0);
  const isDenied = words.some((word) => denials().includes(word));
  return found.length === 1 && words.length <= 3 && !isDenied ? found[0] : undefined;
}

/** Recognisers differ in capitals, accents and punctuation. */
export function wordsOf(text: string): string[] {
  const plain = text.normalize("NFD").replace(/[\p{M}'’]/gu, "");
  return plain.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
}
