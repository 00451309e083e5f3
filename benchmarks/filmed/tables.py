"""The bench's results as Markdown."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from benchmarks.filmed.sample import View
from benchmarks.filmed.scoring import PAST_DEG, SHORT_DEG
from benchmarks.filmed.summaries import BARS_DEG, Results, Summary

_VIEWS = {"advised": "advised", "off": "30° off", "any": "any"}
_UNITS = {"deg": "°", "cm": " cm"}


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = (header, ["---"] * len(header), *rows)
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def by_view(title: str, summaries: Mapping[str, Mapping[View, Summary]]) -> str:
    header = (title, "View", "Counted right", "False cues", "Faults named", "False alarms")
    rows = [
        (name, _VIEWS[view], *_cells(one))
        for name, views in summaries.items()
        for view, one in views.items()
    ]
    precautions = (f"Warned {PAST_DEG}° past", f"Quiet {SHORT_DEG}° short")
    return table((*header, *precautions, "Peaks read", "Peak error", "Bias"), rows)


def by_measure(results: Results) -> str:
    rows = [
        (name, facing, one.clips, f"{one.read:.0%}", f"{one.bias:+}", one.sd, one.mean_absolute)
        for name, facings in results.measures.items()
        for facing, one in facings.items()
    ]
    return table(("Measure", "Seen from", "Clips", "Read", "Bias", "SD", "Mean error"), rows)


def miscounts(results: Results) -> str:
    header = ("Clip", "View", "Due", "From the truth", "Counted", "Found", "Measure read")
    rows = [
        (
            *(one.recipe.name, _VIEWS[one.recipe.view], one.due, one.true_count, one.count),
            f"{one.found:.0%}",
            f"{own.read / own.samples:.0%}" if (own := one.deviations.get(one.measure)) else "",
        )
        for one in results.clips
        if one.due and one.count != one.due
    ]
    return table(header, rows)


def against_the_bars(results: Results) -> Iterator[str]:
    for view, one in results.groups["all"].items():
        if view in BARS_DEG and one.peak_error is not None:
            verdict = "met" if one.peak_error <= BARS_DEG[view] else "MISSED"
            yield f"Peak error, {_VIEWS[view]}: {one.peak_error}° ({BARS_DEG[view]}° {verdict})"


def _cells(one: Summary) -> list[str]:
    shares = [one.counted_right, one.false_cues, one.faults_named, one.false_alarms]
    shares += [one.warned_past, one.quiet_short, one.measured]
    cells, unit = [f"{some} of {of}" if of else "" for some, of in shares], _UNITS[one.unit]
    if one.peak_error is None:
        return [*cells, "", ""]
    return [*cells, f"{one.peak_error}{unit}", f"{one.peak_bias:+}{unit}"]
