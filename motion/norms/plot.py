"""A picture of one analysis, for `--plot`."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from motion.norms.analysis import Analysis
from motion.norms.cdtw import STEPS
from motion.norms.channels import label_of
from motion.norms.encoding import column_groups
from motion.norms.errors import FROM_NORMAL, allowance
from motion.norms.norm import Norm
from motion.plot import FAINT, FAULTY, GOOD, INK, save

CHANNELS_DRAWN, FLAGS_NAMED, MOST_POINTS = 3, 5, 6000
_HEAT = LinearSegmentedColormap.from_list("heat", ["#ffffff", "#fdf6ec", "#f0a35e", "#8c1d12"])


def plot_analysis(title: str, norm: Norm, analysis: Analysis, path: Path) -> None:
    """The score, where it comes from, the channels that depart most, and the phase."""
    departure = np.nansum(analysis.scores[:, :-1] ** 2, axis=0)
    worst = np.argsort(-departure)[:CHANNELS_DRAWN].tolist()
    figure = Figure(figsize=(14, 6.5 + 1.6 * len(worst)), layout="constrained")
    heights = [1.4, 0.16 * len(analysis.channels), *[1] * len(worst), 0.8]
    score, heat, *curves, phase = figure.subplots(len(heights), sharex=True, height_ratios=heights)
    shown = slice(None, None, len(analysis.score) // MOST_POINTS + 1)
    t_s, cycles = analysis.fit.signal.t_s[shown], analysis.fit.cycles
    score.set_title(title, loc="left", parse_math=False)
    score.plot(t_s, analysis.score[shown], color=INK, linewidth=1)
    score.axhline(1, color=FAULTY, linestyle="--", label="threshold")
    score.set(ylabel="Anomaly score", ylim=(0, 1.5 * np.nanmax(analysis.score, initial=1)))
    for rank, flag in enumerate(analysis.flags[:FLAGS_NAMED], 1):
        where = ((flag.start_s + flag.end_s) / 2, flag.score)
        score.annotate(str(rank), where, ha="center", va="bottom", weight="bold")
        score.plot([], [], " ", label=f"{rank}  {label_of(flag.channel)}, {flag.start_s:.0f} s")
    extent = (t_s[0], t_s[-1] + 0.01, len(analysis.channels) - 0.5, -0.5)
    look = {"cmap": _HEAT.with_extremes(bad="#d9dedd"), "vmin": 0, "vmax": 3, "aspect": "auto"}
    heat.imshow(analysis.scores[shown].T, extent=extent, interpolation="nearest", **look)
    labels = [label_of(channel) for channel in analysis.channels]
    heat.set_yticks(range(len(labels)), labels, fontsize=9, parse_math=False)
    heat.set_title("Darker is further from normal. Grey was not measured.", loc="left", size=9)
    for axes, channel in zip(curves, worst, strict=True):
        _draw_channel(axes, norm, analysis, channel, shown)
    phase.plot(t_s, 100 * cycles.raw[shown], ".", color=FAINT, markersize=2, label="seen")
    fitted = 100 * (cycles.step[shown] % STEPS + 0.5) / STEPS
    phase.plot(t_s, fitted, color=GOOD, linewidth=1, label="forward only")
    phase.set(ylabel="Phase (%)", xlabel="Time (s)")
    for axes in (score, *curves, phase):
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9)
        axes.margins(x=0)
        for flag in analysis.flags:
            axes.axvspan(flag.start_s, flag.end_s, color=FAULTY, alpha=0.13, linewidth=0)
    save(figure, path)


def _draw_channel(axes: Axes, norm: Norm, analysis: Analysis, channel: int, shown: slice) -> None:
    """Of a direction's two axes, the one that departs more is drawn."""
    found, name = analysis.fit, analysis.channels[channel]
    group = column_groups(norm.about.source)[channel]
    values, expected = found.signal.values[shown, group], found.expected[shown, group]
    axis = int(np.abs(values - expected).sum(axis=0).argmax())
    usual = norm.model.usual[FROM_NORMAL, found.cycles.step[shown] % STEPS, channel]
    band = usual * norm.about.threshold * allowance(norm.model, found)[channel]
    t_s, middle = found.signal.t_s[shown], expected[:, axis]
    axes.fill_between(t_s, middle - band, middle + band, color=GOOD, alpha=0.2, linewidth=0)
    axes.plot(t_s, middle, color=GOOD, linewidth=1, label="normal")
    seen = np.where(found.signal.lost[shown], np.nan, values[:, axis])
    axes.plot(t_s, seen, color=INK, linewidth=1, label="this person")
    unit = norm.about.source.unit_of(name)
    axes.set_ylabel(f"{label_of(name)}\n{unit}", fontsize=9, parse_math=False)
