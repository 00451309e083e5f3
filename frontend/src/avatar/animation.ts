// The figure's frame rate, and easing.
import { graphics } from "../shared/graphics";

/** Calls `step` for each animation frame, with the seconds since the last. Returns how to stop. */
export function animate(step: (elapsed: number) => void, softwareHz = 12): () => void {
  const interval = 1000 / (graphics() === "hardware" ? 45 : softwareHz);
  let last = performance.now();
  let request = requestAnimationFrame(function tick(now: number): void {
    request = requestAnimationFrame(tick);
    if (now - last < interval) return;
    step(Math.min(0.5, (now - last) / 1000));
    last = now;
  });
  return () => cancelAnimationFrame(request);
}

/** The share of the way that a first-order lag of `seconds` covers in `elapsed`. */
export function eased(elapsed: number, seconds: number): number {
  return 1 - Math.exp(-elapsed / seconds);
}
