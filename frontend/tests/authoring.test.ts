import { expect, test } from "vitest";
import { isReady, lineAt, scriptFor } from "../src/authoring/script";

test("a recording waits for somebody who is not yet down, or still moving, however long", () => {
  expect(isReady({ advice: "lie_down", patience_s: null, is_still: true }, 600)).toBe(false);
  expect(isReady({ advice: null, patience_s: 0, is_still: false }, 600)).toBe(false);
  expect(isReady({ advice: null, patience_s: 0, is_still: true }, 0)).toBe(true);
});

test("an imperfect view is accepted once the advice has had its time", () => {
  const far = { advice: "step_closer", patience_s: 6, is_still: true };
  expect([7, 16].map((seconds) => isReady(far, seconds))).toEqual([false, true]);
});

test("a hold is led twice, and ends back at the start", () => {
  const script = scriptFor("stretch");
  const said = [1, 12, 20, script.seconds - 3].map((t) => /hold it/.test(lineAt(script, t)));
  expect(said).toEqual([true, false, true, false]);
});
