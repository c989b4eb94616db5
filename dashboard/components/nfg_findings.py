"""What the NFG finds under a field: sources, enclosed lows, its values at wells, and what makes it doubtful."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from dash.development.base_component import Component

from core.jobs.job import Job
from core.potential.cautions import cautions_of
from core.potential.depths import Source
from core.potential.fields import Grid, Profile
from core.potential.harmonics import Sweep, lows_at
from core.potential.highs import High
from core.potential.lows import Low
from core.potential.nfg import NfgSettings, default_max_depth
from core.potential.sources import find_sources, with_highs
from core.potential.wells import PlacedWell, sampled_wells
from dashboard.components import controls
from dashboard.components.job_panel import follow_job
from dashboard.components.pending import PendingError
from dashboard.figures.field_marks import Marks
from dashboard.gate import Visit
from dashboard.page import Drawing


@dataclass(frozen=True)
class Findings:
    """Each part is worked out when it is first asked for."""

    field: Profile | Grid
    settings: NfgSettings
    sweep: Sweep
    ground: str
    """For the choice of N."""
    placed: list[PlacedWell]
    is_simple: bool = False
    """The field is known to be small and of few sources, so fitting them is quicker than starting a job."""

    @cached_property
    def lows(self) -> list[Low]:
        return lows_at(self.field, self.settings, self.sweep)

    @cached_property
    def wells(self) -> list[PlacedWell]:
        return sampled_wells(self.field, self.settings, self.placed, self.lows)

    @cached_property
    def source_job(self) -> Job[tuple[Source, ...]]:
        return Job(find_sources, (self.field,), self.is_simple)

    def sources(self, visit: Visit, drawing: Drawing) -> list[tuple[Source, High]] | None:
        """None while they are being fitted, which holds up nothing else."""
        found = follow_job(visit, drawing, self.source_job, "Fitting the sources")
        return None if found is None else with_highs(self.field, self.settings, found)

    def marks(self, sources: list[tuple[Source, High]] | None) -> Marks:
        return Marks([source for source, _ in sources or ()], self.lows, self.wells)

    def finish(self, drawing: Drawing, sources: list[tuple[Source, High]] | None, *more_notes: Any) -> None:
        """Write the notes. This comes last, since it ends the drawing if the sources are still awaited."""
        found, bottom = [source for source, _ in sources or ()], self.settings.max_depth_m
        cautions = cautions_of(self.field, None if bottom == default_max_depth(self.field) else bottom, found)
        warnings = [controls.note(each, "warning") for each in cautions]
        drawing.set("field-notes", children=[controls.note(self.ground), *more_notes, *warnings, *notes_of(self.field)])
        if sources is None:
            raise PendingError(self.source_job, is_drawn=True)


def notes_of(field: Profile | Grid) -> list[Component]:
    """What was assumed in reading it, and done to it since."""
    return [controls.note(each, "warning" if "absolute gravity" in each else "hint") for each in field.notes]
