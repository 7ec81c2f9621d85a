"""Settings, all from the environment. They are read when used, so a test can change them."""

import os
from pathlib import Path


def is_demo() -> bool:
    return _is_on("SHIPMODEL_DEMO")


def data_folder() -> Path:
    return Path(os.getenv("SHIPMODEL_DATA") or "~/.local/share/shipmodel").expanduser()


def _is_on(name: str) -> bool:
    return os.getenv(name, "").strip().lower() not in ("", "0", "false", "no", "off")
