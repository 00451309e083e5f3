// When a recording may begin, and what the voice says while it runs.

/** See `Readiness` in `motion/authoring/setup.py`. */
export interface Readiness {
  advice: string | null;
  patience_s: number | null;
  is_still: boolean;
}

export interface Script {
  /** Each line is said at its second, counted from the end of the countdown. */
  lines: [number, string][];
  seconds: number;
}

// Somebody who has only just pressed the button is still at the screen, and not ignoring advice.
const LEAST_PATIENCE_S = 15;

/** `advisedS` is how long this advice has lasted. */
export function isReady({ advice, patience_s, is_still }: Readiness, advisedS: number): boolean {
  if (patience_s === null || !is_still) return false;
  return !advice || advisedS >= Math.max(patience_s, LEAST_PATIENCE_S);
}

export function scriptFor(form: string): Script {
  if (form === "repetitions") {
    return { lines: [[0, gettext("Begin. Keep going until I say stop.")]], seconds: 28 };
  }
  const back = gettext("Come back to the start, and keep still.");
  return {
    lines: [
      [0, gettext("Move into the position, and hold it.")],
      [10, back],
      [17, gettext("Once more. Move into the position, and hold it.")],
      [28, back],
    ],
    seconds: 35,
  };
}

export function lineAt({ lines }: Script, t: number): string {
  return lines.filter(([from]) => from <= t).at(-1)?.[1] ?? "";
}
