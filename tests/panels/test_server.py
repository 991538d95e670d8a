"""The dashboard's server on loopback: whom it answers, what it keeps running, and a page that loses it."""

import json
import time
from http.client import HTTPConnection

import pytest
from playwright.sync_api import expect

from browsing import CHROMIUM, browser, give, new_page, served, set_slider, upload
from econlife.panels.server import is_own_name

pytestmark = pytest.mark.slow
needs_a_browser = pytest.mark.skipif(not CHROMIUM, reason="no Chromium on PATH")
WEBSOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}
SECONDS = 1000


def status_of(address, path, **headers):
    connection = HTTPConnection(address.removeprefix("http://"), timeout=120)
    connection.request("GET", path, headers=headers)
    return connection.getresponse().status


def kernels_of(server):
    running = [each for each in server.children(recursive=True) if each.status() != "zombie"]
    return [each for each in running if "ipykernel_launcher" in each.cmdline()]


def wait_until(condition, seconds=60):
    for _ in range(2 * seconds):
        if condition():
            return True
        time.sleep(0.5)
    return False


@pytest.mark.parametrize(
    ("host", "names", "is_own"),
    [
        ("localhost:8866", ["127.0.0.1"], True),
        ("[::1]:8866", ["127.0.0.1"], True),
        ("localhost.other.example", ["127.0.0.1"], False),
        ("192.0.2.7:8866", ["127.0.0.1"], False),
        ("192.0.2.7:8866", ["0.0.0.0"], True),
        ("other.example", ["0.0.0.0"], False),
        ("Depot.example:80", ["0.0.0.0", "depot.example"], True),
    ],
)
def test_its_own_names(host, names, is_own):
    assert is_own_name(host, names) == is_own


def test_another_name_or_another_sites_page_is_refused(tmp_path):
    with served(tmp_path, "dashboard", "--host", "127.0.0.1", "--host", "depot.example") as (address, _):
        assert status_of(address, "/") == status_of(address, "/", Host="depot.example") == 200
        for path in ("/", "/voila/render/my_asset.ipynb", "/voila/files/my_asset.ipynb"):
            assert status_of(address, path, Host="other.example") == 403
        channels = "/api/kernels/0-0-0-0-0/channels"
        assert status_of(address, channels, Origin="http://other.example", **WEBSOCKET) == 403
        assert status_of(address, channels, Origin=address, **WEBSOCKET) == 404  # there is no such kernel


@needs_a_browser
def test_a_kernel_goes_with_its_page_and_not_before(tmp_path, write):
    soon = {"MappingKernelManager": {"cull_idle_timeout": 8, "cull_interval": 1}}
    write(json.dumps(soon), ".jupyter/voila.json")
    with served(tmp_path, "dashboard", "packing_machine") as (address, server), browser() as chromium:
        page = new_page(chromium)
        page.goto(address)
        answer = page.locator(".econlife .verdict:visible")
        expect(answer).to_contain_text("25,204,000", timeout=120 * SECONDS)
        page.wait_for_timeout(12 * SECONDS)
        set_slider(page, "installation_cost", 5000)
        expect(answer).to_contain_text("25,176,600", timeout=30 * SECONDS)
        page.route("**/api/shutdown/**", lambda route: route.abort())  # as when a tab is killed
        page.close()
        assert kernels_of(server) and wait_until(lambda: not kernels_of(server))


@needs_a_browser
def test_a_page_says_when_it_is_cut_off_and_gets_its_settings_back(tmp_path, write):
    orders = write("date,cost\n" + "".join(f"{2010 + year}-06-01,{100 * year + 100}\n" for year in range(9)))
    with browser() as chromium:
        page = new_page(chromium)
        notice = page.locator("#disconnected")

        def assert_restored():
            expect(page.locator(".notice")).to_contain_text("brought back", timeout=120 * SECONDS)
            expect(page.locator(".control-price input")).to_have_value("4,321")
            expect(page.locator(".file-work_orders")).to_contain_text("table.csv")
            expect(notice).to_be_hidden()

        with served(tmp_path, "dashboard", "my_asset") as (address, server):
            page.goto(address)
            upload(page, "work_orders", orders)
            give(page, "price", "3,000")
            expect(page.locator(".control-price input")).to_have_value("3,000", timeout=120 * SECONDS)
            set_slider(page, "price", "4,321")
            expect(page.locator(".econlife")).to_contain_text(
                "A new machine costs 4,321", timeout=60 * SECONDS
            )
            kernels_of(server)[0].kill()
            expect(notice).to_contain_text("Disconnected", timeout=10 * SECONDS)
            expect(page.locator("#rendered_cells")).to_have_css("opacity", "0.35")
            page.get_by_role("button", name="Reconnect").click()
            assert_restored()
        expect(notice).to_contain_text("started again", timeout=10 * SECONDS)
        with served(tmp_path, "dashboard", "my_asset", port=int(address.rpartition(":")[2])):
            expect(notice).to_be_hidden(timeout=120 * SECONDS)
            assert_restored()
