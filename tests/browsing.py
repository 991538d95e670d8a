"""A real browser and econlife's own servers on loopback, for the panel tests and the panel benchmark."""

import contextlib
import os
import shutil
import socket
import subprocess
import sys
import time

import psutil
from playwright.sync_api import sync_playwright

CHROMIUM = os.environ.get("ECONLIFE_CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
FLAGS = ["--disable-gpu", "--no-first-run", "--disable-background-networking", "--disable-component-update"]


@contextlib.contextmanager
def browser():
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)
        yield chromium
        chromium.close()


def new_page(chromium):
    page = chromium.new_page(viewport={"width": 1300, "height": 1000})
    page.set_default_timeout(120_000)
    return page


@contextlib.contextmanager
def served(folder, *arguments, python=sys.executable, port=None):
    """Run an econlife server in `folder`. Yields its address and its process."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = port or probe.getsockname()[1]
    own = {
        name: str(folder / ".jupyter") for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR")
    }
    with (folder / "server.log").open("wb") as log:
        command = [python, "-m", "econlife", *arguments, "--no-browser", "--port", str(port)]
        server = psutil.Popen(command, cwd=folder, env=os.environ | own, stdout=log, stderr=subprocess.STDOUT)
    try:
        for _ in range(600):
            assert server.poll() is None, (folder / "server.log").read_text()
            with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                break
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}", server
    finally:
        family = server.children(recursive=True)
        server.terminate()
        for process in psutil.wait_procs([server, *family], timeout=15)[1]:
            process.kill()


def set_slider(page, name, value):
    box = page.locator(f".control-{name} input")
    box.fill(str(value))
    box.press("Enter")


def upload(page, name, path):
    with page.expect_file_chooser() as chooser:
        page.locator(f".file-{name}").get_by_role("button", name="Choose a file").click()
    chooser.value.set_files(path)


def choose(page, label):
    """Settle the doubt that the page is asking about."""
    page.locator(".question select").select_option(label=label)
    page.get_by_role("button", name="Continue").click()


def give(page, name, value):
    """Answer the page's question for a setting."""
    box = page.locator(f".question .setting-{name} input")
    box.fill(value)
    box.press("Enter")


def download(page, label):
    with page.expect_download() as started:
        page.get_by_role("button", name=label).click()
    return started.value.path().read_bytes()


def drag(page, name, *shares):
    """Drag a slider's handle through positions given as shares of its track."""
    handle = page.locator(f".control-{name} .noUi-handle")
    handle.hover()
    track = page.locator(f".control-{name} .noUi-base").bounding_box()
    page.mouse.down()
    for share in shares:
        page.mouse.move(track["x"] + share * track["width"], track["y"] + track["height"] / 2, steps=25)
    page.mouse.up()
