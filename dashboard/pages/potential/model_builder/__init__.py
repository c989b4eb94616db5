"""The model builder: the field and the NFG of bodies that the user sets, to learn on and to plan a survey with."""

from core.formats.csv_writer import write_csv
from core.formats.field_tables import field_table, nfg_table, sweep_table
from dashboard.components.pending import page_with_jobs
from dashboard.page import Action, Drawing
from dashboard.pages.potential.model_builder import saving, view
from dashboard.pages.potential.model_builder.model import chosen_model

PAGE = page_with_jobs(
    (
        "model-builder",
        "Model builder",
        "Set bodies and a survey over them, and see what the NFG makes of it. Nothing here is measured.",
    ),
    view.layout,
    view.draw,
    {
        "field.csv": lambda visit: write_csv(field_table(chosen_model(visit, Drawing()).field)),
        "nfg.csv": lambda visit: write_csv(nfg_table(view.result_of(view.findings_of(visit, Drawing())[1]))),
        "curve.csv": lambda visit: write_csv(sweep_table(view.findings_of(visit, Drawing())[1].sweep)),
    },
    {"save-model": Action(saving.save_model)},
)
