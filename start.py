"""Set up snipp-teach in a virtual environment beside this file, and run it.

python start.py         open the course in JupyterLab (add --no-browser to print the address)
python start.py test    run the tests (further arguments go to pytest)
python start.py lint    run ruff and mypy
python start.py site    build the course as a website in site/
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)


def set_up(extra: str) -> None:
    """Install the package and one of its extras, unless that is already done."""
    pins = [] if os.environ.get("SNIPP_TEACH_UNPINNED") else ["-c", "constraints.txt"]
    wanted = hashlib.sha256(repr((str(ROOT), pins)).encode())
    for name in ("pyproject.toml", "constraints.txt"):
        wanted.update((ROOT / name).read_bytes())
    stamp = VENV / f"installed-{extra or 'course'}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted.hexdigest():
        return
    print("Setting up in .venv. This takes a few minutes, once.", flush=True)
    has_pip = PYTHON.exists() and run("pip", "--version", quiet=True) == 0
    if not has_pip and subprocess.call([sys.executable, "-m", "venv", "--clear", str(VENV)]):
        sys.exit("Could not make a virtual environment. On Debian or Ubuntu, install python3-venv.")
    upgrade = [] if pins else ["--upgrade", "--upgrade-strategy", "eager"]
    if run("pip", "install", *pins, *upgrade, "-e", f".[{extra}]" if extra else "."):
        sys.exit("The installation failed; see above. Check the network, then run this again.")
    stamp.write_text(wanted.hexdigest())


def run(*module: str, quiet: bool = False) -> int:
    """Run a module in the virtual environment. Ctrl-C is the module's to handle."""
    path = os.pathsep.join([str(PYTHON.parent), *os.get_exec_path()])
    output = subprocess.DEVNULL if quiet else None
    process = subprocess.Popen(
        [str(PYTHON), "-m", *module],
        cwd=ROOT,
        env={**os.environ, "PATH": path},
        stdout=output,
        stderr=output,
    )
    while True:
        try:
            return process.wait()
        except KeyboardInterrupt:
            continue


def main() -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("snipp-teach needs Python 3.11 or later; this is " + sys.version.split()[0])
    task, *rest = sys.argv[1:] or [""]
    if task in ("", "--no-browser"):
        set_up("")
        return run("snipp_teach", "lab", str(ROOT), *sys.argv[1:])
    if task not in ("test", "lint", "site"):
        print(__doc__)
        return 0 if task in ("-h", "--help") else 2
    set_up(task)
    if task == "test":
        return run("pytest", "--numprocesses=2", "--dist=loadfile", *rest)
    if task == "lint":
        return run("ruff", "check") or run("ruff", "format", "--check") or run("mypy")
    return run("sphinx", "-q", "-W", "-c", "docs", "-d", "build/doctrees", ".", *(rest or ["site"]))


if __name__ == "__main__":
    sys.exit(main())
