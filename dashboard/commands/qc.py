"""`sondage qc`"""

from argparse import Namespace

from core.formats.mt_tables import findings_table
from core.mt.quality.findings import QualityThresholds
from core.mt.quality.survey import check_survey
from dashboard.commands.loading import load, print_table, say


def run(arguments: Namespace) -> int:
    limits = QualityThresholds().changed(dict(arguments.set))
    loaded = load(arguments)
    stations = loaded.inventory.stations
    if not stations:
        return loaded.lacking("MT stations")
    findings = check_survey(stations, limits)
    worst = [found[0].severity for found in findings.values() if found]
    say(
        loaded.where,
        f"of {len(stations)} stations, {worst.count('error')} have errors and {worst.count('warning')} warnings",
    )
    print_table(findings_table(findings, stations))
    return loaded.status
