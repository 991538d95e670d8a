"""The page templates. Every value is escaped unless a template marks it safe."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader

from econlife.markup import in_order


def _finished(value: object) -> object:
    return in_order(value) if type(value) is str else value  # what is marked safe has another type


_templates = Environment(
    loader=FileSystemLoader(Path(__file__).parent / "templates"), autoescape=True, finalize=_finished
)


def fill(template: str, **values: object) -> str:
    return _templates.get_template(template).render(**values)
