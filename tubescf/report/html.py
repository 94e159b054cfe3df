"""Pages from templates. Everything that goes into one is escaped."""

import base64
import io
from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING, Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from rich.table import Table
from rich.text import Text

from tubescf.output import SIGNATURE
from tubescf.release import VERSION
from tubescf.report.tables import result_summary
from tubescf.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def render(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(signature=SIGNATURE, version=VERSION, **values)


def notebook_view(result: Result) -> str:
    return render("notebook.html", parts=blocks(result_summary(result, everything=True)))


def blocks(parts: Iterable[Any]) -> list[dict[str, Any]]:
    """The tables and lines of a terminal summary, for a template."""
    found: list[dict[str, Any]] = []
    for part in parts:
        if isinstance(part, Table):
            columns = [[str(cell).strip() for cell in column.cells] for column in part.columns]
            header = [(str(column.header).strip(), column.justify == "right") for column in part.columns]
            found.append({"kind": "table", "header": header, "rows": list(zip(*columns, strict=True))})
        elif text := str(part).strip("\n"):
            found.append(
                {"kind": "heading" if isinstance(part, Text) and "bold" in str(part.style) else "text", "text": text}
            )
    return found


def table(header: Iterable[str], rows: Iterable[Iterable[object]], numeric_from: int = 99) -> list[dict[str, Any]]:
    return [
        {"kind": "table", "header": [(name, n >= numeric_from) for n, name in enumerate(header)], "rows": list(rows)}
    ]


def embedded(picture: "Figure | bytes") -> dict[str, Any]:
    """An image that needs no other file: a figure as SVG at its own size, or a JPEG."""
    kind = "jpeg"
    width = None
    if not isinstance(picture, bytes):
        from tubescf.report.figures import WIDTH, style

        kind = "svg+xml"
        width = round(100 * picture.get_figwidth() / WIDTH)
        file = io.BytesIO()
        picture.set_layout_engine("none")  # it was laid out when it was drawn, and that is half of the time
        with style():
            picture.savefig(file, format="svg", metadata={"Date": None})
        picture = file.getvalue()
    return {"source": f"data:image/{kind};base64,{base64.b64encode(picture).decode()}", "width": width}


@cache
def _environment() -> Environment:
    loader = PackageLoader("tubescf.report")
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
