import htmx from "htmx.org";

// Both would need a weaker content security policy.
htmx.config.includeIndicatorStyles = false;
htmx.config.allowEval = false;
// The history cache would keep patients' pages in the browser's storage.
htmx.config.historyCacheSize = 0;

document.addEventListener("submit", (event) => {
  const question = (event.target as HTMLElement).dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

// The review's scripts need a whole page, so it reloads once its polled part says it is scored.
document.addEventListener("htmx:afterSettle", () => {
  if (document.querySelector("[data-awaiting]:not(:has([hx-get]))")) location.reload();
});
