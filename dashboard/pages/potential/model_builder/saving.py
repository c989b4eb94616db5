"""Saving a model's field into the survey, as an ordinary file."""

import itertools

from core.formats.csv_writer import write_csv
from core.formats.field_tables import field_table
from core.formats.sources import Source
from core.potential.bodies import bodies_as_text
from core.survey.delivery import deliver, stage
from dashboard.gate import Visit
from dashboard.page import Drawing, Outcome, Payload
from dashboard.pages.potential.model_builder.model import chosen_model


def save_model(visit: Visit, _payload: Payload) -> Outcome:
    """Under a name of its own, since a namesake would replace a field. The name and the file say it is synthetic."""
    model, survey_id = chosen_model(visit, Drawing()), visit.survey.listing.id
    names = (f"Synthetic {number} - {model.name}" for number in itertools.count(1))
    name = next(each for each in names if each not in visit.survey.inventory.fields)
    table = {"value_mgal" if key == "value" else key: column for key, column in field_table(model.field).items()}
    about = (
        f"# Synthetic data from the Sondage model builder; not measured\n# bodies={bodies_as_text(model.bodies)}\n"
        f"# model_noise={model.noise_mgal:g} model_seed={model.seed} model_north={model.layout.northing_m:g}\n"
    )
    staged = stage(visit.store, survey_id, [Source(f"{name}.csv", about.encode() + write_csv(table))])
    if twin := next((each for each in visit.survey.files if each.origin.sha256 == staged[0].sha256), None):
        return Outcome(f"This model is in the survey already, as {twin.origin.name}.")
    deliver(visit.store, survey_id, staged)
    return Outcome(f"Saved as the field {name}.")
