"""A picture that reports where the reader presses or drags."""

from __future__ import annotations

import anywidget
import traitlets


class DragImage(anywidget.AnyWidget):
    """`value` is a PNG; `pointer` is the last position, as shares of its width and height."""

    value = traitlets.Bytes().tag(sync=True)
    pointer = traitlets.List(traitlets.Float()).tag(sync=True)

    _esm = """
    function render({ model, el }) {
      const image = el.appendChild(document.createElement("img"));
      image.draggable = false;
      image.style.cssText = "display:block;width:100%;cursor:crosshair;touch-action:none";
      function show() {
        const old = image.src;
        image.src = URL.createObjectURL(new Blob([model.get("value")], { type: "image/png" }));
        URL.revokeObjectURL(old);
      }
      function report(event) {
        if (!(event.buttons & 1)) return;
        const box = image.getBoundingClientRect();
        const across = (event.clientX - box.left) / box.width;
        model.set("pointer", [across, (event.clientY - box.top) / box.height]);
        model.save_changes();
      }
      image.addEventListener("pointerdown", report);
      image.addEventListener("pointermove", report);
      model.on("change:value", show);
      show();
      return () => URL.revokeObjectURL(image.src);
    }
    export default { render };
    """
