// Stands in for speech that takes time and can be cut short, and keeps a transcript across pages.
{
  const waiting = [];
  let [current, timer] = [null, 0];
  const note = (text) => {
    sessionStorage.transcript = JSON.stringify([...window.transcript(), [Date.now() / 1000, text]]);
  };
  const next = () => {
    current = waiting.shift() ?? null;
    if (current === null) return;
    note(current);
    timer = setTimeout(next, 200 + 55 * current.length);
  };
  window.transcript = () => JSON.parse(sessionStorage.transcript ?? "[]");
  Object.defineProperty(speechSynthesis, "speaking", { get: () => current !== null });
  speechSynthesis.speak = ({ text }) => {
    if (text) waiting.push(text);
    if (current === null) next();
  };
  speechSynthesis.cancel = () => {
    clearTimeout(timer);
    for (const text of [current, ...waiting.splice(0)]) if (text) note(`CUT SHORT: ${text}`);
    next();
  };
  addEventListener("pagehide", () => speechSynthesis.cancel());
}
