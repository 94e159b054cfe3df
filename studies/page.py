"""Rebuild the tables and figures of docs/findings.md from the stored results: python -m studies.page"""

import re

from studies.compact import HERE
from studies.tables import (
    crack_sites,
    den_readings,
    equations,
    gap_overlap,
    open_end,
    specimens,
    through_wall,
    weld_leg,
)
from tubescf.report.figures import save_figure

PAGE = HERE.parent / "docs" / "findings.md"
_TABLES = (crack_sites, den_readings, equations, gap_overlap, open_end, specimens, through_wall, weld_leg)
_MODULES = {module.__name__.rpartition(".")[2]: module for module in _TABLES}


def rebuilt(text: str) -> str:
    """Each table follows a comment that names the function which makes it."""
    return re.sub(r"(<!-- (\w+)\.(\w+) -->\n)(?:\|.*\n)*", lambda m: f"{m[1]}{getattr(_MODULES[m[2]], m[3])()}\n", text)


def main() -> None:
    PAGE.write_text(rebuilt(PAGE.read_text("utf-8")), "utf-8")
    for module in (equations, gap_overlap, open_end):
        name = module.__name__.rpartition(".")[2].replace("_", "-")
        save_figure(module.figure(), PAGE.parent / f"{name}.png", overwrite=False)


if __name__ == "__main__":
    main()
