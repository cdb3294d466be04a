"""A chart with a slider, which picks among curves that a notebook has already computed."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

MEDIA_TYPE = "application/vnd.vegalite.v5+json"
_DASHES = [[1, 0], [6, 3], [2, 2], [8, 3, 2, 3]]


def chart(
    frames: Mapping[float, pd.DataFrame],
    *,
    control: str,
    x: str,
    y: str,
    colours: list[str],
    start: float | None = None,
    bars: bool = False,
    log: bool = False,
    log_x: bool = False,
    peaks: bool = False,
) -> dict[str, Any]:
    """A Vega-Lite chart. Its axes stay fixed, so that a move of the slider shows.

    Parameters
    ----------
    frames : dict
        A table for each of the slider's evenly spaced values. Its index runs along the horizontal
        axis, and each column is a curve, or with `bars` a kind of bar.
    control, x, y : str
        The titles of the slider and of the axes.
    colours : list of str
        One for each column.
    log, log_x : bool
        Put the vertical or the horizontal axis on a logarithmic scale.
    peaks : bool
        Mark the highest point of each curve, and print where it is.
    """
    values = sorted(frames)
    steps = np.diff(values)
    if len(values) < 2 or not np.allclose(steps, steps[0]):
        raise ValueError(f"a slider needs evenly spaced values, not {values}")
    step, first = round(float(steps[0]), 10), frames[values[0]]
    rows = []
    for at, frame in frames.items():
        for name, curve in frame.items():
            short = [float(f"{height:.4g}") for height in curve]
            row = {"at": float(at), "curve": name, "x": frame.index.tolist(), "y": short}
            # The peak is found before rounding, which flattens it.
            rows.append(row | {"peak": float(curve.idxmax())} if peaks else row)
    heights = np.concatenate([frame.to_numpy(float).ravel() for frame in frames.values()])
    lowest = heights[heights > 0].min() if log else min(0.0, heights.min())
    scale = {"type": "log" if log else "linear", "domain": [lowest, heights.max()], "clamp": True}
    legend = {"title": None, "orient": "bottom", "labelLimit": 110, "symbolSize": 250}
    names = list(first.columns)
    encoding: dict[str, Any] = {
        "x": {"field": "x", "title": x, "type": "quantitative", "scale": {"nice": False}},
        "y": {"field": "y", "title": y, "type": "quantitative", "scale": scale},
        "color": {"field": "curve", "legend": legend, "scale": {"domain": names, "range": colours}},
    }
    if log_x:
        encoding["x"]["scale"]["type"] = "log"
    if bars:
        encoding["x"] = {"field": "x", "title": x, "sort": None, "axis": {"labelAngle": -30}}
    else:
        dashes = {"domain": names, "range": _DASHES}
        encoding["strokeDash"] = {"field": "curve", "legend": legend, "scale": dashes}
    slider = {"input": "range", "min": values[0], "max": values[-1], "step": step}
    value = values[0] if start is None else start
    mark = {"type": "bar"} if bars else {"type": "line", "strokeWidth": 2.5}
    drawing: dict[str, Any] = {"mark": mark, "encoding": encoding}
    if peaks:
        encoding["x"]["scale"]["padding"] = 14  # room for a peak's label at either end
        legend["symbolType"] = "stroke"  # and not the peaks' dots
        drawing = {"layer": [drawing, *_peak_marks(encoding, names)]}
    return {
        "$schema": "https://vega.github.io/schema/vega-lite/v5.json",
        "description": f"A chart of {y}, with a slider for the {control}",
        "width": 560,
        "height": 240,
        "data": {"values": rows},
        "params": [{"name": "chosen", "value": value, "bind": slider | {"name": f"{control} "}}],
        "transform": [{"filter": f"abs(datum.at - chosen) < {step / 2}"}, {"flatten": ["x", "y"]}],
        **drawing,
    }


def still(chart: dict[str, Any]) -> dict[str, Any]:
    """A chart's first frame, for print. Its title says where the slider stands."""
    (chosen,) = chart["params"]
    title = f"{chosen['bind']['name'].strip()}: {chosen['value']:g}"
    return chart | {"title": {"text": title, "anchor": "start", "fontWeight": "normal"}}


def _peak_marks(encoding: dict[str, Any], names: list[str]) -> list[dict[str, Any]]:
    """A dot on each curve's peak, with its place printed above and below by turns."""
    at_peak = {"filter": "datum.x == datum.peak"}
    place = {"x": encoding["x"], "y": encoding["y"]}
    dot = {"type": "circle", "size": 110, "opacity": 1}
    coloured, labelled = place | {"color": encoding["color"]}, place | {"text": {"field": "x"}}
    layers: list[Any] = [{"transform": [at_peak], "mark": dot, "encoding": coloured}]
    for number, name in enumerate(names):
        label = {"type": "text", "dy": 16 if number % 2 else -13, "fontWeight": "bold"}
        only = [at_peak, {"filter": {"field": "curve", "equal": name}}]
        layers.append({"transform": only, "mark": label, "encoding": labelled})
    return layers
