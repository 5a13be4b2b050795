"""Drive the Chromium that is on PATH. Nothing is fetched."""

import os
import shutil

from selenium.webdriver import Chrome, ChromeOptions, ChromeService

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
DRIVER = shutil.which("chromedriver")
MISSING = None if BROWSER and DRIVER else "this needs Debian's chromium and chromium-driver"

_FLAGS = [
    "--headless",
    "--disable-gpu",
    "--mute-audio",
    "--window-size=1280,900",
    # These keep it off the network.
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


def start_chromium():
    """Its driver gives it a new, empty profile."""
    options = ChromeOptions()
    options.binary_location = BROWSER
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in _FLAGS + ["--no-sandbox"] * is_root:
        options.add_argument(flag)
    return Chrome(options, ChromeService(DRIVER))
