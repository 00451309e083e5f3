// The patient's replay of a moment that their therapist commented on.
import type { Marked } from "../avatar/marks";
import type { Recorded } from "../review/data";
import { Player, withReplay } from "../review/player";
import { byId, prefersStillness } from "../shared/dom";

interface Moment extends Recorded {
  marked: Marked;
  span: [number, number];
}

withReplay<Moment>((moment) => {
  const [from, to] = moment.span;
  const isMarked = (t: number): boolean => !!moment.marked.part && from - 0.5 <= t && t <= to + 0.5;
  const player = new Player(moment, (t) => (isMarked(t) ? moment.marked : null));
  player.seek((from + to) / 2);
  if (prefersStillness()) return;
  const inView = new IntersectionObserver(
    (entries) => {
      if (!entries.some((entry) => entry.isIntersecting)) return;
      inView.disconnect();
      player.watch(-Infinity, Infinity);
    },
    { threshold: 0.8 },
  );
  inView.observe(byId("replay"));
});
