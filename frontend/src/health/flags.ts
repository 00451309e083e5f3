// Reads the red flags that are chosen in the health check's form.

/** Time to take back a mistaken tap. */
export const GRACE_MS = 15_000;
export const FLAG = ":checked:is([value=yes], .over-limit)";

/** The highest urgency, which is 0 with no flag, and whether any flag suspends the exercises. */
export function gravest(form: HTMLFormElement): { urgency: number; holds: boolean } {
  const questions = [...form.querySelectorAll<HTMLElement>(".health-question")]
    .filter((question) => question.querySelector(FLAG))
    .map(({ dataset }) => dataset);
  return {
    urgency: Math.max(0, ...questions.map(({ urgency }) => Number(urgency ?? 0))),
    holds: questions.some((one) => "suspends" in one),
  };
}
