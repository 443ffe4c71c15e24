"""A result's picture as a notebook shows it. That is all that its user sees, so it has the warnings too."""

import re
import textwrap
from html import escape

# In pixels.
MARGIN, LINE_HEIGHT, LETTER_WIDTH = 12, 17, 7


def with_warnings(picture: str, warnings: list[str]) -> str:
    """The SVG `picture` under a banner with the `warnings`, if there are any."""
    size = re.search(r'viewBox="0 0 ([\d.]+) ([\d.]+)"', picture)
    if not warnings or size is None:
        return picture
    width, height = float(size[1]), float(size[2])
    letters = int(width - 2 * MARGIN) // LETTER_WIDTH
    lines = [line for warning in warnings for line in textwrap.wrap(f"Warning: {warning}", letters)]
    banner = MARGIN + LINE_HEIGHT * len(lines)
    texts = "".join(
        f'<text x="{MARGIN}" y="{LINE_HEIGHT * number}" style="fill: #5c3c00">{escape(line)}</text>'
        for number, line in enumerate(lines, start=1)
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{banner + height}" '
        f'viewBox="0 0 {width} {banner + height}"><desc>{escape(" ".join(warnings), quote=False)}</desc>'
        f'<rect width="{width}" height="{banner}" fill="#fff3cd"/>{texts}'
        f'<g transform="translate(0 {banner})">{picture}</g></svg>'
    )
