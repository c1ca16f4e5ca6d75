"""From a sheet to the browser in a few milliseconds: blit the overlay, and pack it lightly."""

from __future__ import annotations

import struct
import zlib
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from ..plots.sheet import Pixels, Sheet
from ..plots.style import ON_TOP

_BACKGROUNDS: WeakKeyDictionary[Sheet, Any] = WeakKeyDictionary()  # each backdrop, drawn once


def render(sheet: Sheet) -> bytes:
    """The sheet as it is now, as a PNG. Its overlay is then removed, ready for the next."""
    return fast_png(_blit(sheet) if sheet.backdrop else sheet.pixels())


def _blit(sheet: Sheet) -> Pixels:
    artists = [artist for ax in sheet.axes for artist in ax.get_children()]
    overlay = [artist for artist in artists if artist not in sheet.backdrop]
    moving = overlay + [a for a in artists if a in sheet.backdrop and a.get_zorder() >= ON_TOP]
    try:
        if sheet not in _BACKGROUNDS:
            for artist in moving:
                artist.set_visible(False)
            sheet.agg.draw()  # leaves out animated axes, whose ticks change
            _BACKGROUNDS[sheet] = sheet.agg.copy_from_bbox(sheet.bbox)
            for artist in moving:
                artist.set_visible(True)
        sheet.agg.restore_region(_BACKGROUNDS[sheet])
        animated: list[Any] = [ax for ax in sheet.axes if ax.get_animated()]
        fixed = [artist for artist in moving if artist.axes not in animated]
        for artist in animated + sorted(fixed, key=lambda artist: artist.get_zorder()):
            sheet.draw_artist(artist)
    finally:
        for artist in overlay:
            artist.remove()
    return np.asarray(sheet.agg.buffer_rgba())


def fast_png(pixels: Pixels) -> bytes:
    """A PNG with no filtering and the least compression, which is where encoders spend time."""

    def chunk(body: bytes) -> bytes:
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    height, width, _ = pixels.shape
    rows = np.zeros((height, 1 + 4 * width), dtype=np.uint8)  # each starts with its filter, 0
    rows[:, 1:] = pixels.reshape(height, -1)
    header = struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)  # 8-bit RGBA
    chunks = (b"IHDR" + header, b"IDAT" + zlib.compress(rows.data, 1), b"IEND")
    return b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, chunks))
