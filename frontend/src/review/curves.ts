// The review's joint-angle charts.
import type uPlot from "uplot";
import { chart, including, shade, timeAxis, valueAxis } from "../charts/chart";
import { addPlayhead } from "../charts/playhead";
import { readingText } from "../charts/readings";
import { byId, token } from "../shared/dom";
import { whole } from "../shared/rounding";
import { type Curve, indexAt, type Repetition, type Review } from "./data";

const HELD_BAR_PX = 6;

/** One chart per measure, on a shared clock. Returns how to move their playheads. */
export function drawCurves(review: Review, seek: (t: number) => void): (t: number) => void {
  const movers = review.curves.map((curve) => drawCurve(review, curve, seek));
  return (t) => {
    for (const move of movers) move(t);
  };
}

function drawCurve(review: Review, curve: Curve, seek: (t: number) => void): (t: number) => void {
  const figure = byId<HTMLTemplateElement>("curve").content.firstElementChild?.cloneNode(
    true,
  ) as HTMLElement;
  const [title, note, readout, host] = ["h3", "span", "output", "div"].map(
    (tag) => figure.querySelector(tag) as HTMLElement,
  ) as [HTMLElement, HTMLElement, HTMLElement, HTMLElement];
  byId("curves").append(figure);
  title.textContent = curve.label;
  if (curve.values.every((value) => value === null)) {
    note.textContent = gettext("not measured");
    return () => {};
  }
  const isHeld =
    curve === review.curves[0] && review.repetitions.some((one) => one.held_s !== null);
  const notes = [bandText(curve), isHeld ? gettext("bars: time held") : ""];
  note.textContent = notes.filter(Boolean).join(" · ");
  const [low = null, high = null] = curve.band ?? [];
  const levels = curve.working ? [low, low && high && (low + high) / 2] : [low, high];
  const timed = curve === review.curves[0] || curve === review.curves.at(-1);
  const plot = chart(
    host,
    {
      height: (curve.working ? 170 : 72) + (timed ? 22 : 0),
      padding: [curve.working ? 20 : 6, 14, timed ? 0 : 6, 0],
      scales: { x: { time: false }, y: including(levels.filter((level) => level !== null)) },
      axes: [timeAxis(timed), readingAxis(review, curve)],
      series: [
        {},
        {
          stroke: token(curve.working ? "accent" : "ink"),
          width: curve.working ? 2 : 1.25,
          points: { show: false },
        },
      ],
      cursor: { y: false, points: { show: false }, drag: { dist: 12 }, sync: { key: "review" } },
      hooks: { drawClear: [(drawn): void => drawBackdrop(drawn, review, curve)] },
    },
    [review.t, curve.values],
  );
  const movePlayhead = addPlayhead(plot, seek);
  return (t) => {
    movePlayhead(t);
    const value = curve.values[indexAt(review.t, t)] ?? null;
    readout.textContent = value === null ? "–" : readingText(value, curve);
  };
}

/** All are as wide as the widest, so that the charts' clocks line up. */
function readingAxis(review: Review, curve: Curve): uPlot.Axis {
  if (review.curves.every((one) => one.unit === "°" && !one.is_hinge)) return valueAxis(curve.unit);
  return valueAxis(curve.unit, (tick) => readingText(tick, curve));
}

/** Its number and verdict, and its side and hold if there is room for them. */
function captionOf({ ok, side, held_s }: Repetition, number: number, room: number): string {
  const sides = { left: gettext("left"), right: gettext("right") };
  const parts = [`${number}${ok ? "" : ok === null ? "?" : "!"}`];
  if (side && room > 44) parts.push(sides[side]);
  if (held_s !== null && room > (side ? 64 : 44)) parts.push(`${whole(held_s)} s`);
  return parts.join(" · ");
}

function bandText({ band, unit, working, target }: Curve): string {
  if (!band) return "";
  if (working) return interpolate(gettext("target %s"), [target]);
  return interpolate(gettext("limit %s"), [(band[0] === null ? "" : "±") + whole(band[1]) + unit]);
}

function drawBackdrop(plot: uPlot, review: Review, curve: Curve): void {
  if (curve.band) shade(plot, "band", [], curve.band);
  const ratio = devicePixelRatio;
  review.repetitions.forEach((repetition, k) => {
    const { start_s, end_s, ok, faults } = repetition;
    if (faults.some(({ key }) => key === curve.key))
      shade(plot, "fault-shade", [start_s, end_s], []);
    for (const { span_s } of curve.working ? faults : [])
      if (span_s) shade(plot, "fault-shade", span_s, []);
    if (curve === review.curves[0]) {
      const foot = plot.posToVal(plot.bbox.height / ratio - HELD_BAR_PX, "y");
      for (const span of repetition.held_spans_s) shade(plot, "accent", span, [null, foot]);
    }
    const x = plot.valToPos((start_s + end_s) / 2, "x", true);
    const room = plot.valToPos(end_s, "x") - plot.valToPos(start_s, "x");
    if (!curve.working || x < plot.bbox.left || room < 8) return;
    plot.ctx.save();
    Object.assign(plot.ctx, {
      font: `700 ${12 * ratio}px ${token("font")}`,
      textAlign: "center",
      textBaseline: "bottom",
      fillStyle: token(ok === false ? "warn" : "muted"),
    });
    plot.ctx.fillText(captionOf(repetition, k + 1, room), x, plot.bbox.top - 3 * ratio);
    plot.ctx.restore();
  });
  const sliver = plot.posToVal(2, "x") - plot.posToVal(0, "x");
  for (const { t_s } of review.alarms) shade(plot, "danger", [t_s, t_s + sliver], []);
  for (const t_s of review.hurts_s) shade(plot, "warn", [t_s, t_s + sliver], []);
}
