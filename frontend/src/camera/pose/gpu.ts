// Uses the graphics card only while it agrees with the CPU. Some drivers fail silently.
import { isPresent } from "./landmarks";
import type { Network } from "./network";

// It is compared on this many pictures with somebody in them, and whenever it finds nobody.
const TRIALS = 5;
// In the network's own pixels, on average.
const AGREES_WITHIN = 1;
// The first run builds the shaders.
const [FIRST_WITHIN_MS, WITHIN_MS] = [8000, 1000];

/** The landmark network. After one fault of `gpu`, only `cpu` runs. */
export function withFallback(gpu: Network, cpu: Network): Network {
  let [isTrusted, runs, trials, slower] = [true, 0, 0, 0];
  const distrust = (reason: unknown): undefined => {
    console.warn("The tracker has changed to the CPU:", reason);
    isTrusted = false;
  };
  return async (input) => {
    if (!isTrusted) return cpu(input);
    const began = performance.now();
    const fast = await within(runs++ ? WITHIN_MS : FIRST_WITHIN_MS, gpu(input)).catch(distrust);
    if (!fast) return cpu(input);
    const isSound = fast.every((output) => output.every(Number.isFinite));
    if (isSound && trials >= TRIALS && isPresent(fast)) return fast;
    const between = performance.now();
    const sure = await cpu(input);
    if (!isSound) distrust("the GPU gave no numbers");
    else if (isPresent(sure)) {
      trials++;
      if (between - began > performance.now() - between) slower++;
      if (!isPresent(fast)) distrust("the GPU found nobody");
      else if (gap(fast, sure) > AGREES_WITHIN) distrust("the GPU's landmarks differ");
      else if (slower === TRIALS) distrust("the GPU is slower");
    }
    return sure;
  };
}

function gap([a]: Float32Array[], [b]: Float32Array[]): number {
  if (!a || !b) return Infinity;
  return a.reduce((sum, value, k) => sum + Math.abs(value - (b[k] as number)), 0) / a.length;
}

export function within<Value>(ms: number, work: Promise<Value>): Promise<Value> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(reject, ms, new Error(`No answer came in ${ms} ms.`));
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
