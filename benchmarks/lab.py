"""Drive a real JupyterLab in Chromium, for the tests and the explorers' benchmark."""

from __future__ import annotations

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

import nbformat
from playwright.sync_api import Locator, Page, sync_playwright

BROWSER_SETTING = "SNIPP_TEACH_BROWSER"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
PATIENCE = 90  # seconds
SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},  # keep every cell in the page
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}

# Resolves with the milliseconds from the key going down to a new picture arriving, and decoded.
WATCH = """cell => {
  const source = () => cell.querySelector(".jp-OutputArea img")?.src;
  const before = source();
  let pressed;
  document.addEventListener("keydown", e => pressed = e.timeStamp, {once: true, capture: true});
  window.newPicture = new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error("the picture did not change")), 20000);
    const observer = new MutationObserver(async () => {
      if (!source() || source() === before) return;
      observer.disconnect();
      const arrived = performance.now();
      await cell.querySelector(".jp-OutputArea img").decode();
      resolve([arrived - pressed, performance.now() - pressed]);
    });
    observer.observe(cell, {subtree: true, childList: true, attributeFilter: ["src"]});
  });
}"""


def find_browser() -> str | None:
    """The program named by SNIPP_TEACH_BROWSER, or else a Chromium on the PATH."""
    setting = os.environ.get(BROWSER_SETTING)
    names = [setting] if setting else ["chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


def wait_until_serving(server: subprocess.Popen[bytes], runtime: Path) -> dict[str, Any]:
    """What a Jupyter server wrote of itself in its runtime folder, once it answers a request.

    Jupyter writes that file, and logs that it is running, before it begins to listen.
    """
    deadline = time.monotonic() + PATIENCE
    while server.poll() is None and time.monotonic() < deadline:
        with suppress(StopIteration, json.JSONDecodeError, ConnectionError):  # not yet
            info = json.loads(next(runtime.glob("jpserver-*.json")).read_text())
            with closing(HTTPConnection(info["hostname"], info["port"], PATIENCE)) as connection:
                connection.request("GET", "/api")
                connection.getresponse()
            return dict(info)
        time.sleep(0.1)
    raise RuntimeError("JupyterLab did not start.")


@contextmanager
def _server(folder: Path) -> Iterator[str]:
    """Start Lab on a free loopback port, with settings of its own. Yields the notebook's URL."""
    home, token = folder / ".jupyter", secrets.token_hex(16)
    for name, setting in SETTINGS.items():
        path = home / "lab" / "user-settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(setting))
    places = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    command = [
        sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1",
        "--port=0", "--expose-app-in-browser", "--LabApp.extension_manager=readonly",
    ]  # fmt: skip
    environment = os.environ | dict.fromkeys(places, str(home)) | {"JUPYTER_TOKEN": token}
    log = folder / "lab.log"
    with log.open("w") as output:
        server = subprocess.Popen(command, cwd=folder, env=environment, stderr=output)
    try:
        port = wait_until_serving(server, home)["port"]
        yield f"http://127.0.0.1:{port}/lab/tree/explorers.ipynb?token={token}"
    except Exception as error:
        error.add_note(f"JupyterLab's log:\n{log.read_text()}")
        raise
    finally:
        server.terminate()
        server.wait(PATIENCE)


@contextmanager
def running_notebook(folder: Path, cells: Sequence[str], browser: str) -> Iterator[Page]:
    """A laptop-sized page on which a notebook of these cells has been run."""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, folder / "explorers.ipynb")
    with _server(folder) as url, sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=browser, args=QUIET)
        page = chromium.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(1000 * PATIENCE)
        page.goto(url)
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus == 'idle'"
        )
        command(page, "notebook:run-all-cells")
        yield page
        chromium.close()


def command(page: Page, name: str, **arguments: str) -> None:
    """Run one of Lab's own commands, and wait for it."""
    script = "async ([name, args]) => { await jupyterapp.commands.execute(name, args) }"
    page.evaluate(script, [name, arguments])


def cell(page: Page, position: int) -> Locator:
    """A cell, once its picture is there."""
    found = page.locator(".jp-Notebook .jp-CodeCell").nth(position)
    found.locator(".jp-OutputArea img").scroll_into_view_if_needed()
    return found


def press(where: Locator, key: str, slider: int = 0) -> list[float]:
    """Press a key on one of a cell's sliders. Returns the two times that WATCH takes."""
    where.locator(".noUi-handle").nth(slider).focus()
    where.evaluate(WATCH)
    where.page.keyboard.press(key)
    return list(where.page.evaluate("window.newPicture"))
