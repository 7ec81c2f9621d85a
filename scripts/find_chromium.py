"""Find the Chromium that the browser tests drive. With --install, get one if there is none."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import Playwright, sync_playwright

# Debian's Chromium without its own windows, which needs a fifth less processor time.
_SHELL = "chromium-headless-shell"


def find_chromium(playwright: Playwright) -> str | None:
    names = (_SHELL, "chromium", "chromium-browser", "google-chrome")
    candidates = [os.getenv("CHROMIUM"), *map(shutil.which, names)]
    candidates.append(playwright.chromium.executable_path)
    return next((path for path in candidates if path and Path(path).is_file()), None)


def _install() -> None:
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    if (
        is_root
        and Path("/etc/debian_version").exists()
        and "ubuntu" not in Path("/etc/os-release").read_text()
    ):
        subprocess.run(["apt-get", "update", "-qq"], check=True)
        subprocess.run(["apt-get", "install", "-y", "-qq", _SHELL], check=True)
    else:
        subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=True)


if __name__ == "__main__":
    with sync_playwright() as driver:
        if find_chromium(driver) is None and "--install" in sys.argv:
            _install()
        print(
            find_chromium(driver)
            or sys.exit("No Chromium found. Install it, or set CHROMIUM to its path.")
        )
