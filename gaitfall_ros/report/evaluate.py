"""The page of `gaitfall evaluate`: the operating curve, leads, and results by activity."""

from collections.abc import Sequence

import plotly.graph_objects as go

from gaitfall_ros.analysis import score_text
from gaitfall_ros.analysis.scoring import Figures, Outcome, figures_of, operating_curve
from gaitfall_ros.report.page import Page
from gaitfall_ros.report.style import BLUE, RED

_MOST_PROBLEMS = 20


def evaluation_page(manifest: str, outcomes: Sequence[Outcome], threshold: float) -> Page:
    figures = figures_of(outcomes)
    missed = [o for o in outcomes if o.trial.label == "fall" and o.lead_s is None]
    disturbed = [o for o in outcomes if o.trial.label == "adl" and not o.quiet]
    verdict = (
        f"{figures.falls - len(missed)} of {figures.falls} falls caught; "
        f"{figures.daily_activities - len(disturbed)} of {figures.daily_activities} daily "
        "activities quiet."
    )
    problems = score_text.problems(outcomes)
    if len(problems) > _MOST_PROBLEMS:
        problems[_MOST_PROBLEMS:] = [f"and {len(problems) - _MOST_PROBLEMS} more"]
    page = Page("Evaluation", manifest, verdict, "warning" if problems else "neutral", problems)
    page.facts(score_text.headline(figures))
    page.text(
        f"{score_text.scope(figures)} A fall is caught if an alarm starts 1.5 to 0.1 s before "
        "impact. A daily activity is quiet if it has no alarm."
    )
    page.figures(
        (_curve(outcomes, figures, threshold), "Each point is a value of detector.threshold."),
        (_leads(outcomes), "From the alarm to the impact, for each fall that was caught."),
    )
    page.section("By activity")
    page.table(score_text.ACTIVITY_HEADER, score_text.activity_rows(outcomes))
    if missed or disturbed:
        page.section("Misses and false alarms")
        page.text("To see why, run gaitfall report on the file.")
        page.table(("File", "Activity", "Impact (s)", "Alarms (s)"), map(_row, missed + disturbed))
    return page


def _row(outcome: Outcome) -> tuple[str | None, ...]:
    trial = outcome.trial
    alarms = ", ".join(f"{time_s:.2f}" for time_s in outcome.alarms_s) or "none"
    impact = f"{trial.impact_s:.2f}" if trial.label == "fall" else None
    return (trial.name, trial.activity, impact, "not judged" if outcome.error else alarms)


def _curve(outcomes: Sequence[Outcome], chosen: Figures, threshold: float) -> go.Figure:
    figure = go.Figure(
        layout={
            "xaxis": {"title": "False alarms an hour", "rangemode": "tozero"},
            "yaxis": {"title": "Falls caught (%)"},
        }
    )
    curve = operating_curve(outcomes)
    for name, points, size, colour in (
        ("Other thresholds", curve, 6, BLUE),
        (f"In use: {threshold:g}", {threshold: chosen}, 12, RED),
    ):
        figure.add_scatter(
            x=[figures.false_alarms_per_hour.value for figures in points.values()],
            y=[figures.caught_percent.value for figures in points.values()],
            text=[f"{value:g}" for value in points],
            name=name,
            mode="lines+markers+text" if points is curve else "markers",
            textposition="bottom right",
            marker={"size": size, "color": colour},
            cliponaxis=False,
        )
    return figure


def _leads(outcomes: Sequence[Outcome]) -> go.Figure:
    leads_ms = [1000.0 * outcome.lead_s for outcome in outcomes if outcome.lead_s is not None]
    return go.Figure(
        go.Histogram(x=leads_ms, xbins={"start": 0, "end": 1550, "size": 50}),
        layout={"xaxis": {"title": "Lead (ms)", "range": [0, 1550]}, "yaxis": {"title": "Falls"}},
    )
