"""The notebooks as an analyst uses them: in a live kernel, with cells edited and run out of order."""

import json
import shutil
from pathlib import Path

import nbformat
import pytest
from jupyter_client.manager import start_new_kernel

from econlife import example, workbook
from econlife.reporting.layout import RELEASED, fingerprint, lay_out

OLD = Path(__file__).parents[1] / "released/787beb5"


class Lab:
    """Runs cells, and keeps each one's output as the screen would, later updates included."""

    def __init__(self, client, notebook):
        self.client = client
        self.cells = [cell.source for cell in nbformat.read(notebook, 4).cells if cell.cell_type == "code"]
        self.outputs = {}

    def cell(self, text):
        return next(number for number, source in enumerate(self.cells) if text in source)

    def run(self, *numbers):
        for number in numbers:
            self.outputs[number] = {}
            self.client.execute_interactive(
                self.cells[number], timeout=120, output_hook=lambda message, n=number: self._take(n, message)
            )

    def _take(self, number, message):
        content = message["content"]
        text = content.get("data", {}).get("text/plain") or content.get("evalue", "")
        key = content.get("transient", {}).get("display_id", len(self.outputs[number]))
        if message["msg_type"] != "update_display_data":
            self.outputs[number][key] = text
            return
        for shown in self.outputs.values():
            if key in shown:
                shown[key] = text

    def edit(self, old, new):
        number = self.cell(old)
        self.cells[number] = self.cells[number].replace(old, new)
        self.run(number)

    def shown(self, number):
        return " ".join(self.outputs[number].values())

    def ask(self, source):
        self.cells.append(source)
        self.run(len(self.cells) - 1)
        return self.shown(len(self.cells) - 1)


@pytest.fixture
def lab(tmp_path, monkeypatch):
    lay_out(tmp_path)
    monkeypatch.delenv(workbook.HOME_VARIABLE, raising=False)
    manager, client = start_new_kernel(cwd=str(tmp_path / "notebooks"))
    opened = Lab(client, tmp_path / "notebooks/06_my_asset.ipynb")
    opened.run(*range(opened.cell("assess_asset") + 2))
    yield opened
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def test_a_rerun_sees_a_changed_parameter(lab):
    answer = lab.cell("assess_asset")
    assert "Replace Loader 1 now" in lab.shown(answer)

    lab.edit("price = 400_000", "price = 3_000_000")
    lab.run(answer)
    assert "Keep Loader 1" in lab.shown(answer)

    lab.edit("asset = None", 'asset = "Loader 2"')
    lab.run(*range(1, answer + 2))
    assert "Keep Loader 2" in lab.shown(answer)
    assert not any("Out of date" in lab.shown(number) for number in lab.outputs)


def test_a_value_in_the_cell_is_used_as_typed_with_a_caution_while_it_is_the_examples(lab, tmp_path):
    (tmp_path / "mine.csv").write_text("date,cost\n2020-01-01,5\n2022-01-01,7\n")
    answer = lab.cell("assess_asset")
    lab.edit("work_orders = None", 'work_orders = "mine.csv"')
    lab.run(*range(1, answer + 1))
    assert lab.ask("price").strip() == "400000" and "costs 400,000." in lab.shown(answer)
    assert "still the example's figure, 400,000" in lab.shown(answer)
    assert "still the example's" in lab.ask("report.results['cautions'][0]")
    assert "8% a year, net of inflation (assumed" in lab.shown(answer)

    lab.edit("discount_rate = None", "discount_rate = 0.08")
    lab.ask("price = 400_000")  # in a cell of its own, it is the user's
    lab.run(answer)
    assert "still the example's" not in lab.shown(answer)
    assert "8% a year, net of inflation." in lab.shown(answer)


def test_the_panel_follows_a_filtered_table(lab):
    lab.edit("    records,\n", "    records.orders.query(\"date < '2018-01-01'\"),\n")
    lab.run(lab.cell("cost_curve"), lab.cell("assess_asset"), lab.cell("what_if"))
    assert "Keep Loader 1" in lab.ask("report.panel.outcome.sentence")
    assert "synthetic" in lab.ask("report.panel.outcome.sentence")


def test_a_relative_path_starts_at_the_workbook_wherever_it_is_run_from(tmp_path, econlife):
    book = tmp_path / "book"
    lay_out(book)
    shutil.copy(example("packing_machine"), book / "mine.csv")
    path = book / "notebooks/02_packing_machine.ipynb"
    edited = path.read_text().replace("data_file = None", 'data_file = \\"mine.csv\\"')
    path.write_text(edited.replace("price = 8_608_000", "price = 9_000_000"))
    for folder in (tmp_path, book / "notebooks"):
        done = econlife("run", path, "--out", tmp_path / "out", cwd=folder)
        assert done.returncode == 0 and "mine.csv" in (tmp_path / "out/report.html").read_text()


def test_the_start_page_runs_and_its_links_lead_somewhere(report, tmp_path):
    lay_out(tmp_path)
    made = report("notebooks/00_start.ipynb")
    assert "Replace Loader 1 now" in made.html
    text = (tmp_path / "notebooks/00_start.ipynb").read_text()
    assert all(path.name in text for path in (tmp_path / "notebooks").glob("0[1-9]*.ipynb"))


def test_update_replaces_unedited_notebooks_and_leaves_edited_ones(tmp_path, econlife):
    notebooks = shutil.copytree(OLD, tmp_path / "notebooks")
    assert {fingerprint(path) for path in notebooks.iterdir()} <= RELEASED
    edited, only_run = notebooks / "06_my_asset.ipynb", notebooks / "05_multicriteria.ipynb"
    edited.write_text(edited.read_text().replace("price = None", "price = 5"))
    saved = json.loads(only_run.read_text())
    saved["cells"][1] |= {
        "execution_count": 1,
        "outputs": [{"output_type": "stream", "name": "stdout", "text": "x"}],
    }
    only_run.write_text(json.dumps(saved))
    mine = edited.read_bytes()

    assert "init --update" in econlife("init", tmp_path).stdout and fingerprint(only_run) in RELEASED
    for _ in range(2):
        assert "06_my_asset_new.ipynb" in econlife("init", "--update").stdout
    assert edited.read_bytes() == mine
    for current in (workbook.BUNDLED / "notebooks").glob("*.ipynb"):
        name = "06_my_asset_new.ipynb" if current.name == edited.name else current.name
        assert (notebooks / name).read_bytes() == current.read_bytes()
    assert len(list(notebooks.glob("*new*"))) == 1
