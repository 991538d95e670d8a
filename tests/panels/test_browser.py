"""The panels in Chromium, under Voilà and JupyterLab, and a report with no network."""

import re
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

import nbformat
import pandas as pd
import pytest
from playwright.sync_api import expect

from browsing import CHROMIUM, browser, choose, download, drag, give, new_page, served, set_slider, upload
from econlife.display.text import html_of, say
from econlife.panels.downloads import standing_alone
from econlife.reporting.layout import lay_out
from simulated import fleet_records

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
        answer = page.locator(".econlife .verdict:visible")
        expect(answer).to_contain_text("25,204,000")
        expect(page.locator(".control-price input")).to_have_value("8,608,000")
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


@pytest.fixture(scope="module")
def city(tmp_path_factory):
    """An export of over 50 MB whose cost is under one of two unknown headings, and its register."""
    folder = tmp_path_factory.mktemp("city")
    orders, register = fleet_records(300, 120_000, classes=2)
    orders = pd.DataFrame({"asset": orders.asset, "date": orders.date, "Zq1": orders.cost.round(2)})
    orders = orders.assign(Zq2=(orders.Zq1 * 0.37).round(2), Remarks="checked and signed off " * 18)
    orders.to_csv(folder / "city export.csv", index=False)
    register.to_csv(folder / "register.csv", index=False)
    assert (folder / "city export.csv").stat().st_size > 50e6
    return folder / "city export.csv", folder / "register.csv", min(register.id)


def assert_downloads_match(page, made):
    assert download(page, "Download report") == standing_alone((made.folder / "report.html").read_bytes())
    assert download(page, "Download tables") == (made.folder / "tables.xlsx").read_bytes()


def test_from_an_export_to_a_report_on_one_machine(page, tmp_path, city, report):
    export, _, asset = city
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    with served(tmp_path, "dashboard") as (address, _):
        page.goto(address)
        page.get_by_role("link", name="When to replace this machine").click()
        answer = page.locator(".econlife .answer")
        expect(answer).to_contain_text("Loader 1")
        upload(page, "work_orders", export)
        choose(page, "Zq1")
        expect(page.locator(".question")).to_contain_text("300 assets")
        expect(answer).to_have_count(0)
        choose(page, asset)
        give(page, "price", "123456")
        expect(page.locator(".file-work_orders")).to_contain_text("city export.csv")
        expect(page.locator(".control-price input")).to_have_value("123,456")
        set_slider(page, "price", "650,001")  # past the slider's end
        expect(page.locator(".econlife")).to_contain_text("A new machine costs 650,001")
        expect(page.locator(".control-price input")).to_have_value("650,001")
        settings = {"columns": '{"cost": "Zq1"}', "asset": asset, "price": 650_001}
        assert_downloads_match(page, report("my_asset", work_orders=export, **settings))
        page.emulate_media(media="print")
        assert len(page.pdf()) > 30_000  # a page clipped to nothing comes to 1 kB
        expect(page.get_by_role("button")).to_have_count(0)
    assert [url for url in asked if not url.startswith((address, "data:", "blob:"))] == []


def test_from_an_export_to_a_report_on_a_fleet(page, tmp_path, city, report):
    export, register, asset = city
    with served(tmp_path, "dashboard", "fleet") as (address, _):
        page.goto(address)
        upload(page, "work_orders", export)
        choose(page, "Zq1")
        give(page, "price", "45,000")
        expect(page.locator(".econlife .answer")).to_be_visible()
        upload(page, "register", register)
        expect(page.locator(".econlife .first-page").last).to_be_visible()
        expect(page.locator(".econlife .stacked")).to_contain_text("register.csv")
        page.locator(".look-into input").fill(asset)
        page.locator(".look-into input").press("Enter")
        expect(page.locator(".results summary", has_text=asset)).to_be_visible()
        files = {"work_orders": export, "register": register}
        assert_downloads_match(page, report("fleet", columns='{"cost": "Zq1"}', price=45_000, **files))


def test_a_released_notebook_takes_an_upload(page, tmp_path, write):
    released = Path(__file__).parents[1] / "released/787beb5/06_my_asset.ipynb"
    rows = "".join(
        f"<i>Press</i>;15.{month % 12 + 1}.{2010 + month // 12};{20 + 1.3 * (month + 1):.1f}\n"
        for month in range(140)
    )
    with served(tmp_path, "dashboard", str(released), "-p", "price", "6000") as (address, _):
        page.goto(address)
        with page.expect_file_chooser() as chooser:
            page.get_by_role("button", name="Choose a file").click()
        chooser.value.set_files(write(f"asset;date;cost\n{rows}"))
        expect(page.locator(".econlife .answer")).to_contain_text("<i>Press</i>")


def test_a_broken_notebook_with_no_panel_shows_one_line(page, tmp_path):
    cells = [nbformat.v4.new_code_cell(source) for source in ("size = 1 / 0", "size")]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "mine.ipynb")
    with served(tmp_path, "dashboard", "mine.ipynb") as (address, _):
        page.goto(address)
        expect(page.locator("#rendered_cells")).to_contain_text("mine.ipynb has a fault")
        assert len(page.inner_text("#rendered_cells").strip().splitlines()) == 1


def test_jupyterlab_keeps_its_login_and_runs_a_panel(page, tmp_path, cases):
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
        answer = page.locator(".econlife .verdict:visible")
        expect(answer).to_contain_text("27 years")
        set_slider(page, "discount_rate", 4)
        expect(answer).to_contain_text(re.compile(r"26 years\.\s*Over that life it costs 1\.059"))
        upload(page, "data_file", cases / "papers/cost_columns.csv")
        give(page, "price", "400,000")
        expect(page.locator(".control-discount_rate input")).to_have_value("4")  # the user's rate stays
        set_slider(page, "discount_rate", 6)
        expect(answer).to_contain_text("at 6 years")
        assert b"cost_columns.csv" in download(page, "Download report")


def test_a_report_needs_no_network_and_fits_a_printed_page(page, shared_report):
    made, asked = shared_report("packing_machine"), []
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


@pytest.mark.parametrize("name", ["my_asset", "fleet", "drilling_machine", "conveyor_belt", "multicriteria"])
def test_a_report_fits_a_phone_and_links_to_its_workbook(page, shared_report, name):
    made = shared_report(name)
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto((made.folder / "report.html").as_uri())
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert (made.folder / page.get_by_role("link", name="workbook").get_attribute("href")).is_file()


def test_the_index_fits_a_phone_and_leads_to_each_report_and_back(page, econlife, write, tmp_path):
    write('version = 1\n[jobs.a]\nnotebook = "packing_machine"', "jobs.toml")
    assert econlife("regenerate").returncode == 0
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto((tmp_path / "index.html").as_uri())
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert (tmp_path / page.get_by_role("link", name="workbook").get_attribute("href")).is_file()
    page.get_by_role("link").first.click()
    page.get_by_role("link", name="All reports").click()
    assert page.url == (tmp_path / "index.html").as_uri()


def test_a_right_to_left_name_leaves_the_figures_after_it_in_order(page):
    page.set_content(html_of(say("Keep מחפר, 11 years old")))
    left_of = """text => {
        const node = document.querySelector("p").firstChild, range = document.createRange();
        range.setStart(node, node.data.indexOf(text));
        range.setEnd(node, node.data.indexOf(text) + text.length);
        return range.getBoundingClientRect().left;
    }"""
    places = [page.evaluate(left_of, text) for text in ("Keep", "מחפר", "11", "years")]
    assert places == sorted(places)
