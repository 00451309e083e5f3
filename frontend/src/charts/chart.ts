// Shared uPlot helpers: axes, scales, shading and resizing.
import uPlot from "uplot";
import { clock, token } from "../shared/dom";

const WORDED_AXIS_PX = 68;

export function axis(extra: uPlot.Axis = {}): uPlot.Axis {
  return {
    font: `12px ${token("font")}`,
    stroke: token("muted"),
    grid: { stroke: token("line-soft"), width: 1 },
    ticks: { show: false },
    gap: 4,
    ...extra,
  };
}

export function timeAxis(show = true): uPlot.Axis {
  return axis({
    show,
    size: 24,
    incrs: [1, 2, 5, 10, 15, 30, 60, 300, 900, 3600],
    values: (_, ticks): string[] => ticks.map(clock),
  });
}

/** `worded` writes a tick that is more than a number and its unit. */
export function valueAxis(unit: string, worded?: (tick: number) => string): uPlot.Axis {
  return axis({
    size: worded ? WORDED_AXIS_PX : unit.length > 1 ? 56 : 46,
    space: 26,
    incrs: [1, 2, 5, 10, 20, 25, 50, 100],
    values: (_, ticks): string[] => ticks.map((tick) => worded?.(tick) ?? tick + unit),
  });
}

/** A chart that fills its host's width, and follows it. */
export function chart(
  host: HTMLElement,
  options: Omit<uPlot.Options, "width">,
  data: uPlot.AlignedData,
): uPlot {
  const plot = new uPlot(
    { legend: { show: false }, ...options, width: host.clientWidth },
    data,
    host,
  );
  new ResizeObserver(() =>
    plot.setSize({ width: host.clientWidth, height: options.height }),
  ).observe(host);
  return plot;
}

/** Fills a box given in the chart's own units. A null edge is the chart's. */
export function shade(
  plot: uPlot,
  colour: string,
  xs: (number | null)[],
  ys: (number | null)[],
): void {
  const { left, top, width, height } = plot.bbox;
  const place = (value: number | null | undefined, scale: string, edge: number): number =>
    value === null || value === undefined ? edge : plot.valToPos(value, scale, true);
  const [x0, x1] = [place(xs[0], "x", left), place(xs[1], "x", left + width)];
  const [y0, y1] = [place(ys[1], "y", top), place(ys[0], "y", top + height)];
  plot.ctx.save();
  plot.ctx.beginPath();
  plot.ctx.rect(left, top, width, height);
  plot.ctx.clip();
  plot.ctx.fillStyle = token(colour);
  plot.ctx.fillRect(x0, y0, x1 - x0, y1 - y0);
  plot.ctx.restore();
}

/** A scale that shows the data and the given levels, with a little room around them. */
export function including(levels: number[]): uPlot.Scale {
  return {
    range(_, least, most): uPlot.Range.MinMax {
      const values = [least, most, ...levels].filter((value) => value !== null);
      const [low, high] = [Math.min(...values), Math.max(...values)];
      const room = 0.12 * (high - low) || 5;
      return [low - room, high + room];
    },
  };
}
