"""The figure that every picture is drawn on, and a few strokes that they share."""

from __future__ import annotations

import io
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray
from PIL import Image

from .style import INK, ON_TOP, SIZE, Look, mark, styled

Pixels = NDArray[np.uint8]


class Sheet(Figure):
    """A figure that pyplot does not track, so that a notebook shows it once, as a small PNG.

    An explorer's picture is a backdrop, which `fix` completes, and an overlay for each frame.
    """

    def __init__(self, about: str, height: float = SIZE[1], **options: Any) -> None:
        super().__init__(figsize=(SIZE[0], height), **options)
        self.about = about
        self.agg = FigureCanvasAgg(self)
        self.backdrop: set[Artist] = set()

    def panels(self, *widths: float, gap: float = 0.26, left: float = 0.085) -> list[Axes]:
        """Axes side by side, in margins that do not move, above room for a key."""
        grid = self.add_gridspec(
            1, len(widths), width_ratios=widths, wspace=gap,
            left=left, right=0.975, bottom=0.215, top=0.91,
        )  # fmt: skip
        return [self.add_subplot(grid[i]) for i in range(len(widths))]

    def key(self, entries: dict[str, Look], columns: int = 8) -> None:
        """A legend along the foot."""
        handles = [Line2D([], [], **look) for look in entries.values()]
        place: Any = "outside lower center" if self.get_layout_engine() else "lower center"
        self.legend(
            handles, list(entries), loc=place, ncols=columns,
            handlelength=1.5, handletextpad=0.45, columnspacing=1.4, borderaxespad=0.3,
        )  # fmt: skip

    def fix(self) -> None:
        """Freeze the axes' limits, and count everything drawn so far as the backdrop."""
        for ax in self.axes:
            ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())
            self.backdrop.update(ax.get_children())

    def draw(self, renderer: RendererBase) -> None:
        with styled():  # ticks are made only now
            super().draw(renderer)

    def pixels(self) -> Pixels:
        """The whole figure, as rows of RGBA."""
        self.agg.draw()
        return np.asarray(self.agg.buffer_rgba())

    def _ipython_display_(self) -> None:
        from IPython.display import display

        bundle = {"image/png": small_png(self.pixels()), "text/plain": self.about}
        display(bundle, raw=True, metadata={"image/png": {"alt": self.about}})


def small_png(pixels: Pixels) -> bytes:
    """A PNG of 256 colours, a third of the usual size."""
    file = io.BytesIO()
    image = Image.fromarray(pixels).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    image.save(file, "png", optimize=True)
    return file.getvalue()


def patch(colour: str, alpha: float = 1) -> Look:
    """How a key shows a shaded area."""
    return mark("s", colour, 10, alpha=alpha)


def heading(ax: Axes, text: str) -> None:
    """A title that belongs to one frame."""
    ax.text(0, 1.02, text, transform=ax.transAxes, size=10, weight="bold", va="bottom")


def tag(
    ax: Axes, text: str, at: Sequence[float], shift: tuple[float, float], **options: Any
) -> None:
    """A label beside a point, `shift` printer's points away, on a pale ground."""
    look: Look = {
        "ha": ("right", "center", "left")[int(np.sign(shift[0])) + 1],
        "va": ("top", "center", "bottom")[int(np.sign(shift[1])) + 1],
        "bbox": {"fc": "white", "ec": "none", "alpha": 0.8, "pad": 0.8},
        "color": INK, "size": 9, "zorder": ON_TOP - 1, **options,
    }  # fmt: skip
    ax.annotate(text, (at[0], at[1]), shift, textcoords="offset points", **look)


def padded(numbers: Iterable[Any], below: float = 0.08, above: float = 0.08) -> tuple[float, float]:
    """Axis limits around some numbers, of which any may be None."""
    known = [number for number in numbers if number is not None] or [0]
    low, high = min(known), max(known)
    span = high - low or abs(high) / 10 or 1
    return low - below * span, high + above * span


def count_along(ax: Axes, label: str, last: int) -> None:
    """An x-axis that counts from 1."""
    ax.set(xlabel=label, xlim=(0.4, last + 0.6))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
