"""What every explorer is: controls, a picture and a caption, redrawn together."""

from __future__ import annotations

import base64
import io
import textwrap
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import ipywidgets as widgets
import numpy as np
from PIL import Image

from ..display import html_text
from ..plots.sheet import Sheet, small_png
from ..plots.style import MUTED, SIZE, styled
from ..validation import InputError
from .screen import render

Frame = tuple[Sheet | bytes, Sequence[str]]  # a sheet with its overlay, or a PNG; and the caption
Controls = dict[str, Any]  # widgets by name

WIDTH = f"{100 * SIZE[0]:.0f}px"
STILL_NOTE = "A still picture: run the notebook in Jupyter to use the controls."
MOST_AHEAD = 24  # steps; for a small problem, drawing so many takes about half a second


def rendered(draw: Callable[[], Frame]) -> tuple[bytes, Sequence[str]]:
    """A frame whose picture is a PNG."""
    with styled():
        picture, lines = draw()
        return picture if isinstance(picture, bytes) else render(picture), lines


def drawn_ahead(frame: Callable[[int], Frame], steps: range) -> Callable[[int], Frame]:
    """The same frames. If they are few they are all drawn now, so that stepping only shows them."""
    ready = {n: rendered(partial(frame, n)) for n in (steps if len(steps) <= MOST_AHEAD else ())}
    return lambda step: ready.get(step) or frame(step)


class Explorer(widgets.VBox):
    """Calls `draw` whenever a control changes. A saved notebook keeps a still picture."""

    def __init__(
        self, name: str, rows: Sequence[Controls], draw: Callable[[], Frame], screen: Any = None
    ) -> None:
        self.name, self.draw = name, draw
        self.controls = {name: control for row in rows for name, control in row.items()}
        self.screen = screen or widgets.Image(format="png")
        self.screen.layout = {"width": "100%", "margin": "4px 0", "flex": "none"}
        self.caption = widgets.HTML(layout={"margin": "0"})
        self._held = False
        self._show()
        lines = [widgets.HBox(list(row.values()), layout={"flex_flow": "row wrap"}) for row in rows]
        super().__init__([*lines, self.screen, self.caption], layout={"max_width": WIDTH})
        self.add_class("snipp-explorer")
        for control in self.controls.values():
            if not isinstance(control, widgets.HTML | widgets.Play):  # Play moves a slider
                control.observe(self.redraw, "value")

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Redraw once after a block, and show its errors, which Jupyter would swallow."""
        if self._held:
            yield
            return
        self._held = True
        try:
            yield
            self._show()
        except Exception as error:
            kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
            self._say([f"⚠ {kind}{error}"], "color:var(--jp-error-color1,#D32F2F)")
        finally:
            self._held = False

    def on_click(self, name: str, action: Callable[[], object]) -> None:
        """Let a button do something, then redraw."""

        def clicked(_: object) -> None:
            with self.changing():
                action()

        self.controls[name].on_click(clicked)

    def redraw(self, _: object = None) -> None:
        """Answer a change of a control."""
        with self.changing():
            pass

    def _show(self) -> None:
        self.screen.value, lines = rendered(self.draw)
        self._say(lines)

    def _say(self, lines: Sequence[str], look: str = "") -> None:
        self.lines = list(lines)
        first, *others = map(html_text, lines)
        self.caption.value = (
            '<div class="snipp-caption tex2jax_ignore mathjax_ignore" role="status" '
            f'style="line-height:1.5;min-height:4.5em;font-variant-numeric:tabular-nums;{look}">'
            f"{'<br>'.join([f'<b>{first}</b>', *others])}</div>"
        )

    def still(self) -> bytes:
        """The picture with its caption beneath, as a PNG."""
        looks: list[dict[str, Any]] = [{"weight": "bold"}, *[{}] * (len(self.lines) - 1)]
        rows = [
            (row, look)
            for line, look in zip(self.lines, looks, strict=True)
            for row in textwrap.wrap(line, 108 if look else 124)
        ] + [(STILL_NOTE, {"color": MUTED, "style": "italic", "size": 8})]
        with styled():
            strip = Sheet("caption", (len(rows) + 0.6) * 0.2)
            for i, (row, look) in enumerate(rows):
                strip.text(0.02, 1 - (i + 1) / (len(rows) + 0.6), row, **{"size": 9, **look})
            picture = np.asarray(Image.open(io.BytesIO(self.screen.value)))
            return small_png(np.vstack([picture, strip.pixels()]))

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        still = base64.b64encode(self.still()).decode()
        text = "\n".join([self.name, *self.lines])
        return super()._repr_mimebundle_(**options) | {"image/png": still, "text/plain": text}
