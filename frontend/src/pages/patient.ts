import uPlot from "uplot";
import { axis, chart, including, shade, valueAxis } from "../charts/chart";
import { embedded, token } from "../shared/dom";

interface Point {
  t: number;
  reach: number | null;
  target: [number, number];
  score: number | null;
  pain: number | null;
}

interface Trend {
  unit: string;
  zone: string;
  pain_limit: number;
  points: Point[];
}

type Figure = "reach" | "score" | "pain";
// Day before month, as in the rest of the page.
const DATE_LOCALE = document.documentElement.lang.replace(/^en$/, "en-GB");
const DAY_S = 86_400;

function drawTrend(host: HTMLElement, trend: Trend, figure: Figure): void {
  const { points, unit, zone } = trend;
  const format = new Intl.DateTimeFormat(DATE_LOCALE, {
    day: "numeric",
    month: "short",
    timeZone: zone,
  });
  const day = (t: number): string => format.format(1000 * t);
  const suffix = figure === "reach" ? unit : "";
  const scales: Record<Figure, uPlot.Scale> = {
    reach: including(points.flatMap(({ target: [low, high] }) => [low, low + (high - low) / 2])),
    score: { range: [0, 105] },
    pain: { range: [0, 10.5] },
  };
  const colour = token(figure === "pain" ? "warn" : "accent");
  const readout = host.parentElement?.querySelector("output");
  const read = (index: number | null | undefined): void => {
    const point = points[index ?? points.length - 1];
    const value = point?.[figure] ?? null;
    if (readout && point)
      readout.value = `${value === null ? "–" : Math.round(value) + suffix} · ${day(point.t)}`;
  };
  const drawTargets = (plot: uPlot): void => {
    if (figure === "pain") shade(plot, "band", [null, null], [0, trend.pain_limit]);
    if (figure !== "reach") return;
    points.forEach((point, k) => {
      shade(plot, "band", [k ? point.t : null, points[k + 1]?.t ?? null], point.target);
    });
  };
  chart(
    host,
    {
      height: 160,
      tzDate: (t): Date => uPlot.tzDate(new Date(1000 * t), zone),
      scales: {
        x: { range: (_, first, last): uPlot.Range.MinMax => [first - DAY_S, last + DAY_S] },
        y: scales[figure],
      },
      axes: [
        axis({
          size: 26,
          space: 70,
          incrs: [1, 2, 7, 14, 28, 91, 364].map((n) => n * DAY_S),
          values: (_, ticks): string[] => ticks.map(day),
        }),
        valueAxis(suffix),
      ],
      series: [
        {},
        { stroke: colour, width: 2, spanGaps: true, points: { show: true, size: 6, fill: colour } },
      ],
      cursor: { y: false, drag: { x: false } },
      hooks: {
        drawClear: [drawTargets],
        setCursor: [(plot): void => read(plot.cursor.idx)],
      },
    },
    [points.map((point) => point.t), points.map((point) => point[figure])],
  );
  read(null);
}

document.fonts.ready.then(() => {
  for (const host of document.querySelectorAll<HTMLElement>("[data-trend]")) {
    drawTrend(host, embedded<Trend>(host.dataset.trend ?? ""), host.dataset.figure as Figure);
  }
});
