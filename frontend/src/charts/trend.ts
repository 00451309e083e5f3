// The trend chart of one figure across sessions, with a series for each sensor.
import uPlot from "uplot";
import { token } from "../shared/dom";
import { axis, chart, valueAxis } from "./chart";
import { type Measured, peakText } from "./readings";

// Day before month, as in the rest of the page.
const DATE_LOCALE = document.documentElement.lang.replace(/^en$/, "en-GB");
const DAY_S = 86_400;
// As `assessment/sensor_legend.html` names them.
const DASHES = [[], [7, 5], [2, 4]];

export interface Line extends Measured {
  zone: string;
  t: number[];
  values: (number | null)[];
  colour: string;
  scale: uPlot.Scale;
  /** Where a click on each point leads. */
  urls: string[];
  /** The names of the sensors, the latest first, and which of them measured each point. */
  sensors?: string[];
  series?: number[];
  /** A webcam's expected error at each point, and the view that it was seen from. */
  errors?: (number | null)[];
  views?: (string | null)[];
  height?: number;
  backdrop?: (plot: uPlot) => void;
}

/** A bar through each point that has an expected error. */
function drawErrors(plot: uPlot, { t, values, errors = [] }: Line, colour: string): void {
  const { ctx } = plot;
  ctx.save();
  ctx.strokeStyle = colour;
  ctx.globalAlpha = 0.3;
  ctx.lineWidth = 4 * devicePixelRatio;
  ctx.setLineDash([]);
  ctx.beginPath();
  values.forEach((value, k) => {
    const error = errors[k];
    if (value === null || !error) return;
    const x = plot.valToPos(t[k] ?? 0, "x", true);
    ctx.moveTo(x, plot.valToPos(value - error, "y", true));
    ctx.lineTo(x, plot.valToPos(value + error, "y", true));
  });
  ctx.stroke();
  ctx.restore();
}

/** One figure across sessions. The `output` beside the chart reads the point under the cursor. */
export function drawTrend(host: HTMLElement, line: Line): void {
  const { zone, t, values, unit, sensors = [""], series = [] } = line;
  const format = new Intl.DateTimeFormat(DATE_LOCALE, {
    day: "numeric",
    month: "short",
    timeZone: zone,
  });
  const day = (at: number): string => format.format(1000 * at);
  const colour = token(line.colour);
  const readout = host.parentElement?.querySelector("output");
  const read = (index: number): void => {
    const value = values[index] ?? null;
    const error = line.errors?.[index];
    const seen = error ? ` ±${error}${unit} ${line.views?.[index] ?? ""}` : "";
    const text = value === null ? "–" : peakText(value, line) + seen;
    const sensor = sensors.length > 1 ? sensors[series[index] ?? 0] : "";
    if (readout) readout.value = [text, day(t[index] ?? 0), sensor].filter(Boolean).join(" · ");
  };
  read(t.length - 1);
  const lines = sensors.map((_, own) =>
    values.map((v, k) => ((series[k] ?? 0) === own ? v : null)),
  );
  const drawn = chart(
    host,
    {
      height: line.height ?? 160,
      tzDate: (at): Date => uPlot.tzDate(new Date(1000 * at), zone),
      scales: {
        // From the data, since uPlot would stretch a single session's axis over years.
        x: { range: [(t[0] ?? 0) - DAY_S, (t.at(-1) ?? 0) + DAY_S] },
        y: line.scale,
      },
      axes: [
        axis({
          size: 26,
          space: 70,
          incrs: [1, 2, 7, 14, 28, 91, 364].map((n) => n * DAY_S),
          values: (_, ticks): string[] => ticks.map(day),
        }),
        valueAxis(unit, line.has_lag ? (tick): string => peakText(tick, line) : undefined),
      ],
      series: [
        {},
        ...sensors.map((_, k) => ({
          stroke: colour,
          width: 2,
          dash: (DASHES[k] ?? []).map((length) => length * devicePixelRatio),
          spanGaps: true,
          points: {
            show: true,
            size: [6, 9, 13][k] ?? 6,
            width: 2,
            fill: k ? token("surface") : colour,
          },
        })),
      ],
      cursor: { y: false, drag: { x: false } },
      hooks: {
        drawClear: line.backdrop ? [line.backdrop] : [],
        drawAxes: [(plot): void => drawErrors(plot, line, colour)],
        setCursor: [(plot): void => read(plot.cursor.idx ?? t.length - 1)],
      },
    },
    [t, ...lines],
  );
  drawn.over.addEventListener("click", ({ offsetX }) => {
    location.assign(line.urls[drawn.posToIdx(offsetX)] ?? "");
  });
}
