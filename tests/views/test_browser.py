"""The panels in Chromium, under Voilà and JupyterLab, and a report with no network."""

import re
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

import pytest
from playwright.sync_api import expect

from browsing import CHROMIUM, browser, drag, new_page, served, set_slider
from econlife.reporting.layout import lay_out

pytestmark = pytest.mark.skipif(
    not CHROMIUM, reason="no Chromium on PATH; install it or set ECONLIFE_CHROMIUM"
)
expect.set_options(timeout=120_000)


@pytest.fixture
def page():
    with browser() as chromium:
        yield new_page(chromium)


def test_voila_answers_a_slider_and_a_fast_drag(page, tmp_path):
    with served(tmp_path, "dashboard", "packing_machine") as (address, server):
        page.goto(address)
        answer = page.locator(".econlife .answer")
        expect(answer).to_contain_text("25,204,000")
        expect(page.locator(".control-price .widget-readout")).to_have_text("8,608,000")
        set_slider(page, "installation_cost", 5000)
        expect(answer).to_contain_text("25,176,600")
        drag(page, "horizon", 0.9, 0.1, 0.8, 0.2, 1.1)
        expect(answer).to_contain_text("Over 40 years")
        expect(page.locator("img.widget-image")).to_have_count(1)
        page.get_by_role("button", name="Reset").click()
        expect(answer).to_contain_text("25,204,000")
        assert "import " not in page.inner_text("body")
        listening = {
            c.laddr.ip for p in server.children() for c in p.net_connections() if c.status == "LISTEN"
        }
        assert listening == {"127.0.0.1"}


def test_voila_takes_an_upload(page, tmp_path, write):
    rows = "".join(
        f"<i>Press</i>;15.{month % 12 + 1}.{2010 + month // 12};{20 + 1.3 * (month + 1):.1f}\n"
        for month in range(140)
    )
    with served(tmp_path, "dashboard", "my_asset", "-p", "price", "6000", "-p", "discount_rate", "0.1") as (
        address,
        _,
    ):
        page.goto(address)
        with page.expect_file_chooser() as chooser:
            page.locator(".control-work_orders").click()
        chooser.value.set_files(write(f"asset;date;cost\n{rows}"))
        expect(page.locator(".econlife .answer")).to_contain_text("<i>Press</i>")
        set_slider(page, "resale_decline", 35)
        expect(page.locator(".econlife .answer")).to_contain_text(
            re.compile(r"economic life is about 8\.8 years")
        )


def test_jupyterlab_keeps_its_login_and_runs_a_panel(page, tmp_path):
    lay_out(tmp_path)
    with served(tmp_path, "lab") as (address, _):
        with pytest.raises(HTTPError, match="403"):
            build_opener(ProxyHandler({})).open(f"{address}/api/contents")
        token = re.search(r"token=(\w+)", (tmp_path / "server.log").read_text())[1]
        page.goto(f"{address}/lab/tree/notebooks/04_bucket_wheel_excavator.ipynb?token={token}")
        idle, started = page.get_by_text("(econlife) | Idle"), page.get_by_text("[1]:")
        for _ in range(10):  # JupyterLab ignores Run All for a moment after it first shows an idle kernel
            expect(idle).to_be_visible()
            page.get_by_role("menuitem", name="Run", exact=True).click()
            page.locator("[data-command='runmenu:run-all']").click()
            page.wait_for_timeout(3000)
            if started.count() or not idle.count() or page.locator(".jp-OutputArea-child").count():
                break
        expect(idle).to_be_visible()
        page.locator(".lm-TabBar-tab[title^='Table of Contents']").click()
        page.locator(".jp-tocItem", has_text="What if").last.click()
        answer = page.locator(".econlife .answer")
        expect(answer).to_contain_text("27 years")
        set_slider(page, "discount_rate", 4)
        expect(answer).to_contain_text("26 years, when it costs 1.059")


def test_a_report_needs_no_network_and_fits_a_printed_page(page, report):
    made, asked = report("packing_machine"), []
    page.on("request", lambda request: asked.append(request.url))
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 673, "height": 1000})  # A4 less its margins
    page.goto((made.folder / "report.html").as_uri())
    assert [url for url in asked if not url.startswith("data:")] == [page.url]
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert (
        page.evaluate(
            "Math.max(...[...document.querySelectorAll('table, "
            "img')].map(e => e.getBoundingClientRect().right))"
        )
        <= 674
    )
    expect(page.locator("pre").first).to_be_hidden()
