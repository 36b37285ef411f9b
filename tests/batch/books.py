"""Synthetic batch workbooks."""

from pyfuncs.workbooks.templates import template_path
from tests.workbook_tools import edit

MODEL = ["model", "generator", "frequency", "severity", "threshold", "shape", "scale"]
LAYER = ["programme", "limit", "priority", "reinstatements"]


def sheets(count, sharing=4):
    """Programmes of two layers. Those that share a model are not next to each other."""
    models = -(-count // sharing)
    return {
        "Programmes": [
            ["programme", "model"],
            *([f"P{n}", f"M{n % models}"] for n in range(count)),
        ],
        "Layers": [
            LAYER,
            *(
                [f"P{n}", limit, limit + 1000 * n, 2]
                for n in range(count)
                for limit in (3_000_000, 8_000_000)
            ),
        ],
        "Models": [
            MODEL,
            *([f"M{n}", "large", 8 + n / models, "gpd", 1e6, 0.35, 1e6] for n in range(models)),
        ],
    }


def book_of(folder, count=0, years=4000, **tables):
    content = (sheets(count) if count else {}) | tables
    return edit(template_path("batch"), content, {"Years": years}, folder / "book.xlsx")
