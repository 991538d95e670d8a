"""The page templates. Every value is escaped unless a template marks it safe."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader

_templates = Environment(loader=FileSystemLoader(Path(__file__).parent / "templates"), autoescape=True)


def fill(template: str, **values: object) -> str:
    return _templates.get_template(template).render(**values)
