"""Drawing the app's pages for the report, so that it shows their very figures and notes."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dash.development.base_component import Component

from dashboard.address import Query
from dashboard.components.controls import readout
from dashboard.figures.style import Figure
from dashboard.gate import Right, Visit
from dashboard.page import Control, Drawing, Page
from dashboard.pages.report.document import table


def at(visit: Visit, settings: Mapping[str, str]) -> Visit:
    """As a viewer would come to the same revision, with other settings in the address."""
    return replace(visit, right=Right.VIEW, address=replace(visit.address, query=Query(settings)))


class View:
    """What a page shows for some settings. Raises SondageError where the page would show that instead."""

    def __init__(self, page: Page, visit: Visit, settings: Mapping[str, str]) -> None:
        drawing = Drawing()
        page.draw(at(visit, settings), drawing)
        self._page = page
        self._props = defaultdict[str, dict[str, Any]](dict)
        for target, props in drawing.changes:
            name = target if isinstance(target, str) else target.get("key") or next(iter(target.values()))
            self._props[name] |= props

    @property
    def is_unfinished(self) -> bool:
        return self._props["job"].get("hidden") is False

    def figure(self, name: str) -> Figure | None:
        return None if self._props[f"{name}-plot"].get("hidden") else self._props[name].get("figure")

    def content(self, name: str) -> Any:
        return self._props[name].get("children")

    def setting(self, key: str) -> str:
        """As its control shows it."""
        return str(self.content(readout(Control(key))) or self._props[key]["value"] or "default")

    def choices(self, key: str) -> list[str]:
        return [each["value"] for each in self._props[key].get("data", ())]

    def table(self, name: str) -> Component | None:
        columns, rows = self._page.layout()[{"table": name}].columnDefs, self._props[name].get("rowData")
        headings = [each["headerName"] for each in columns]
        return table(headings, [[row[each["field"]] for each in columns] for row in rows]) if rows else None
