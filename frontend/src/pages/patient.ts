// The therapist's page for one patient: its trend charts.
import type uPlot from "uplot";
import { including, shade } from "../charts/chart";
import type { Measured } from "../charts/readings";
import { drawTrend } from "../charts/trend";
import { embedded } from "../shared/dom";

interface Point {
  t: number;
  score: number | null;
  pain: number | null;
  url: string;
}

/** One measure, with a value and a target for each point. */
interface Chart extends Measured {
  values: (number | null)[];
  targets: ([number, number] | null)[];
  errors: (number | null)[];
  views: (string | null)[];
}

interface BySensor {
  sensors: string[];
  series: number[];
}

interface Trend extends BySensor {
  charts: Chart[];
  zone: string;
  pain_limit: number;
  points: Point[];
}

interface Abnormal extends BySensor {
  zone: string;
  t: number[];
  urls: string[];
  lines: { shares: (number | null)[] }[];
}

/** `figure` is "score", "pain", or the number of a chart. */
function drawFigure(host: HTMLElement, trend: Trend, figure: string): void {
  const { points, zone, sensors, series } = trend;
  const [t, urls] = [points.map((point) => point.t), points.map((point) => point.url)];
  if (figure === "pain") {
    // Pain is the patient's word, whichever sensor was used.
    const values = points.map((point) => point.pain);
    const backdrop = (plot: uPlot): void => shade(plot, "band", [], [0, trend.pain_limit]);
    const scale: uPlot.Scale = { range: [0, 10.5] };
    drawTrend(host, { zone, t, urls, values, unit: "", colour: "warn", scale, backdrop });
    return;
  }
  const shared = { zone, t, urls, sensors, series, colour: "accent" };
  const chart = trend.charts[Number(figure)];
  if (!chart) {
    const values = points.map((point) => point.score);
    drawTrend(host, { ...shared, values, unit: "", scale: { range: [0, 105] } });
    return;
  }
  const levels = chart.targets.flatMap((band) => (band ? [band[0], (band[0] + band[1]) / 2] : []));
  chart.values.forEach((value, k) => {
    const error = chart.errors[k];
    if (value !== null && error) levels.push(value - error, value + error);
  });
  const isTimed = chart.targets.some((band) => band && band[0] === band[1]);
  drawTrend(host, {
    ...shared,
    ...chart,
    scale: including(isTimed || chart.has_lag ? [0, ...levels] : levels),
    backdrop(plot: uPlot): void {
      chart.targets.forEach((band, k) => {
        // A time is asked for as a least, with no upper end.
        const ends = band && [band[0], isTimed ? null : band[1]];
        if (ends) shade(plot, "band", [k ? (t[k] ?? null) : null, t[k + 1] ?? null], ends);
      });
    },
  });
}

/** All channels share one scale, so that they can be compared. */
function drawAbnormal(host: HTMLElement, { lines, ...shared }: Abnormal, line: number): void {
  const most = Math.max(0.2, ...lines.flatMap(({ shares }) => shares.map((share) => share ?? 0)));
  drawTrend(host, {
    ...shared,
    values: (lines[line]?.shares ?? []).map((share) => share && 100 * share),
    unit: "%",
    colour: "warn",
    scale: { range: [-4 * most, 108 * most] },
    height: 130,
  });
}

document.fonts.ready.then(() => {
  for (const host of document.querySelectorAll<HTMLElement>("[data-trend]")) {
    drawFigure(host, embedded(host.dataset.trend ?? ""), host.dataset.figure ?? "");
  }
  for (const host of document.querySelectorAll<HTMLElement>("[data-abnormal]")) {
    drawAbnormal(host, embedded(host.dataset.abnormal ?? ""), Number(host.dataset.line));
  }
});
