"""How plots and numbers look. The colours are Okabe and Ito's, for colour-blind readers."""

import math

BLUE = "#0072b2"
ORANGE = "#e69f00"
GREEN = "#009e73"
RED = "#d55e00"
PURPLE = "#cc79a7"
SKY = "#56b4e9"
YELLOW = "#f0e442"
GREY = "#6b7280"
INK = "#1f2933"

_AXIS = {
    "gridcolor": "#eceff3",
    "linecolor": "#c5ccd6",
    "zerolinecolor": "#c5ccd6",
    "automargin": True,
    "title": {"standoff": 6, "font": {"size": 13}},
}

TEMPLATE = {
    "layout": {
        "colorway": [BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GREY],
        "font": {"family": "system-ui, sans-serif", "size": 12, "color": INK},
        "margin": {"l": 48, "r": 12, "t": 36, "b": 40},
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        "xaxis": _AXIS,
        "yaxis": _AXIS,
    },
    "data": {"scatter": [{"line": {"width": 1.5}}]},
}


def with_uncertainty(value: float, sd: float) -> str:
    """To as many decimals as show two figures of the deviation."""
    decimals = max(0, 1 - math.floor(math.log10(sd))) if sd > 0.0 else 2
    return f"{value:.{decimals}f} ± {sd:.{decimals}f}"
