"""The speed against each peer, as bars on a logarithmic scale, in SVG."""

import math
from collections.abc import Sequence
from html import escape

from measure import Row

_LABELS, _DECADE, _LINE = 560, 110, 24
_COLOURS = {True: "#1a7f4b", False: "#c2410c", None: "#64748b"}


def chart(rows: Sequence[Row]) -> str:
    shown = [(row, math.log10(row.speed)) for row in rows if row.speed]
    low = min([0, *(math.floor(power) for _, power in shown)])
    high = max([1, *(math.ceil(power) for _, power in shown)])
    middle, bottom = _LABELS - low * _DECADE, _LINE * (len(shown) + 2)
    width = _LABELS + (high - low) * _DECADE + 120
    parts = [f'<rect width="{width}" height="{bottom + _LINE}" fill="white"/>']
    parts += [
        _text(8, 18, "How many times faster Transrun is. Green meets its target; orange misses it.")
    ]
    for power in range(low, high + 1):
        x = middle + power * _DECADE
        parts += [
            f'<path d="M{x} {_LINE + 8}V{bottom - 8}" stroke="{"#cbd5e1" if power else "black"}"/>'
        ]
        parts += [_text(x, bottom + 8, f"{10**power:g}", "middle")]
    for number, (row, power) in enumerate(shown):
        y, end = _LINE * (number + 2), middle + round(power * _DECADE)
        parts += [
            f'<path d="M{middle} {y - 4}H{end}" stroke="{_COLOURS[row.is_met]}" stroke-width="14"/>'
        ]
        parts += [
            _text(_LABELS - 8, y, f"{row.workload}, against {row.against}".replace("`", ""), "end")
        ]
        parts += [_text(max(middle, end) + 6, y, row.ratio)]
    head = f'viewBox="0 0 {width} {bottom + _LINE}" font-family="sans-serif" font-size="12"'
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" {head}>', *parts, "</svg>\n"])


def _text(x: int, y: int, text: str, anchor: str = "start") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{escape(text)}</text>'
