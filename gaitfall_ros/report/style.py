"""The look of every plot, in the colours of Okabe and Ito that colour-blind readers tell apart."""

BLUE = "#0072b2"
ORANGE = "#e69f00"
GREEN = "#009e73"
RED = "#d55e00"
PURPLE = "#cc79a7"
SKY = "#56b4e9"
GREY = "#6b7280"
INK = "#1f2933"

_AXIS = {
    "gridcolor": "#eceff3",
    "linecolor": "#c5ccd6",
    "zerolinecolor": "#c5ccd6",
    "automargin": True,
    "title": {"standoff": 6},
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
