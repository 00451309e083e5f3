// The loop of motion/compiler/machine.py, which is fifty times too slow as plain Python.

/** In the order of that file's `Op`. The worker checks this as it starts. */
export const OPS = `LOAD STORE CONSTANT WHERE MULTIPLY ADD SUBTRACT DIVIDE ISNAN NEGATIVE ABSOLUTE
  SIGN RINT SQRT LESS EQUAL MAXIMUM MINIMUM FMAX FMIN HYPOT SIN ARCSIN ARCCOS ARCTAN2`.split(/\s+/);
const [LOAD, STORE, CONSTANT, WHERE, MULTIPLY, ADD, SUBTRACT, DIVIDE] = [1, 2, 3, 4, 5, 6, 7, 8];

/** Halves go to the even number, where `Math.round` takes them up. */
function rint(a: number): number {
  const up = Math.round(a);
  return up - a === 0.5 && up % 2 !== 0 ? Math.sign(a) * Math.abs(up - 1) : up;
}

const RARER: ((a: number, b: number) => number)[] = [
  (a): number => Number(Number.isNaN(a)),
  (a): number => -a,
  Math.abs,
  Math.sign,
  rint,
  Math.sqrt,
  (a, b): number => Number(a < b),
  (a, b): number => Number(a === b),
  (a, b): number => (a > b || Number.isNaN(a) ? a : b),
  (a, b): number => (a < b || Number.isNaN(a) ? a : b),
  (a, b): number => (a > b || Number.isNaN(b) ? a : b),
  (a, b): number => (a < b || Number.isNaN(b) ? a : b),
  Math.hypot,
  Math.sin,
  Math.asin,
  Math.acos,
  Math.atan2,
];

/** An array whose indices are known to be in range. */
type Numbers = Record<number, number> & { length: number };

export function run(
  steps: Numbers,
  constants: Numbers,
  registers: number,
  given: Numbers,
  frames: number,
  found: Numbers,
): void {
  const r = new Float64Array(registers);
  const at = (array: Numbers, index: number): number => array[index] as number;
  for (let frame = 0; frame < frames; frame++) {
    for (let s = 0; s < steps.length; s += 5) {
      const op = at(steps, s);
      const to = at(steps, s + 1);
      const a = at(steps, s + 2);
      const b = at(steps, s + 3);
      if (op === MULTIPLY) r[to] = at(r, a) * at(r, b);
      else if (op === ADD) r[to] = at(r, a) + at(r, b);
      else if (op === SUBTRACT) r[to] = at(r, a) - at(r, b);
      else if (op === DIVIDE) r[to] = at(r, a) / at(r, b);
      // NaN is true, as it is in Python.
      else if (op === WHERE) r[to] = at(r, at(r, a) !== 0 ? b : at(steps, s + 4));
      else if (op === LOAD) r[to] = at(given, a * frames + frame * b + at(steps, s + 4));
      else if (op === STORE) found[a * frames + frame * b + at(steps, s + 4)] = at(r, to);
      else if (op === CONSTANT) r[to] = at(constants, a);
      else r[to] = (RARER[op - DIVIDE - 1] as (typeof RARER)[0])(at(r, a), at(r, b));
    }
  }
}
