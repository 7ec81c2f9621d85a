"""The last release, which `make bench` installs beside the checkout so that one run measures both."""

from pathlib import Path

COMMIT = "fdfeaf9"
FOLDER = Path(__file__).parents[2] / ".venv-release"
PYTHON = FOLDER / "bin/python"
