import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def reference():
    """The folder of published benchmark files, which the repository does not carry."""
    folder = os.environ.get("SNIPP_TEACH_REFERENCE")
    if not folder:
        pytest.skip("set SNIPP_TEACH_REFERENCE to a folder with benchmarks/ and facts/")
    return Path(folder)
