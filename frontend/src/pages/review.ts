import { animate } from "../avatar/stage";
import { AlignmentView } from "../review/alignment";
import { drawCurves } from "../review/curves";
import type { Review } from "../review/data";
import { Replay } from "../review/replay";
import { byId, clock } from "../shared/dom";

function open(review: Review): void {
  const [first = 0, last = 0] = [review.frame_t[0], review.frame_t.at(-1)];
  const slider = Object.assign(byId<HTMLInputElement>("position"), { min: first, max: last });
  const play = byId("play");
  const replay = new Replay(review);
  const alignment = document.getElementById("alignment") && new AlignmentView(review.curves);
  const movePlayheads = drawCurves(review, seek);
  const rows = [...document.querySelectorAll<HTMLElement>("[data-repetition]")];
  let [now, until, selected] = [first, first, -1];

  function seek(t: number): void {
    now = Math.min(Math.max(t, first), last);
    slider.value = String(now);
    slider.setAttribute("aria-valuetext", clock(now));
    byId("time").textContent = `${clock(now)} / ${clock(last)}`;
    replay.show(now);
    movePlayheads(now);
    const index = review.repetitions.findIndex((one) => one.start_s <= now && now <= one.end_s);
    const repetition = review.repetitions[index];
    if (!repetition || index === selected) return;
    selected = index;
    alignment?.show(repetition, index + 1);
    for (const row of rows)
      row.classList.toggle("selected", Number(row.dataset.repetition) === index + 1);
  }

  function playUntil(t: number): void {
    until = t;
    play.setAttribute("aria-pressed", String(t > now));
  }

  animate((elapsed) => {
    if (now >= until) return;
    seek(Math.min(now + elapsed, until));
    if (now >= until) playUntil(first);
  });
  play.addEventListener("click", () => {
    const playing = now < until;
    if (now >= last) seek(first);
    playUntil(playing ? first : last);
  });
  slider.addEventListener("input", () => seek(Number(slider.value)));
  for (const button of document.querySelectorAll<HTMLElement>("[data-watch]")) {
    button.addEventListener("click", () => {
      const [from = 0, to = 0] = (button.dataset.watch ?? "").split(" ").map(Number);
      const margin = from === to ? 2 : 0;
      seek(from - margin);
      playUntil(Math.min(to + margin, last));
      byId("replay").scrollIntoView({ block: "nearest" });
    });
  }
  // The page opens on the moment most worth seeing.
  const telling = review.repetitions.find((one) => !one.ok) ?? review.repetitions[0];
  seek(review.alarms[0]?.t_s ?? (telling ? 0.45 * telling.start_s + 0.55 * telling.end_s : first));
  byId("replay-loading").hidden = true;
}

const url = document.getElementById("replay")?.dataset.url;
if (url) {
  Promise.all([fetch(url).then((response) => response.json()), document.fonts.ready])
    .then(([review]) => open(review))
    .catch((error) => {
      console.error(error);
      byId("replay-loading").textContent = gettext(
        "The recording did not load. Reload the page to try again.",
      );
    });
}
