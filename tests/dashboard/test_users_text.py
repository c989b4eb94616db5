"""Names with markup in them stay text in every figure, download name and header."""

import re

from core.formats.sources import Source, sources_at
from core.survey.delivery import deliver, stage
from core.survey.potential import name_profile
from core.survey.view import open_survey
from dashboard.pages import PAGES
from tests.builders import EXAMPLE
from tests.dashboard.calls import draw

MARKUP = "<sub>"
# Plotly shows these only if a hover template names them.
UNSHOWN = {"uirevision", "meta", "legendgroup", "uid", "ids", "customdata"}


def shown_texts(node, name=""):
    if isinstance(node, dict):
        unshown = {key for key in UNSHOWN if "%{" + key not in str(node.get("hovertemplate"))}
        for key, each in node.items():
            yield from () if key in unshown else shown_texts(each, key)
    elif isinstance(node, list):
        for each in node:
            yield from shown_texts(each, name)
    elif isinstance(node, str):
        yield name, node


def test_names_never_become_markup(server_with, store):
    survey_id = store.create(f'{MARKUP}Z"\r\nSet-Cookie: a=b; ../é')
    sources = []
    for source in sources_at([EXAMPLE / "bundle.zip"]):
        if "/files/" not in source.name:
            continue
        name = source.name.rpartition(" ")[2].replace("bouguer", MARKUP + "Z").replace("dyke", MARKUP + "Z")
        data = re.sub(rb"\b(EX|TEM)(\d\d)", MARKUP.encode() + rb"Z\1\2", source.data)
        sources.append(
            Source(name, re.sub(rb"(?m)^(\d0),5", MARKUP.encode() + rb"Z\1,5", data) if "lines" in name else data)
        )
    wells = f"name,easting_m,northing_m,depth_m,outcome\n{MARKUP}ZW,500000,4300000,1500,dry\n"
    deliver(store, survey_id, stage(store, survey_id, [*sources, Source("wells.csv", wells.encode())]))
    road = name_profile(open_survey(store, survey_id), f"{MARKUP}Z_grid", f"{MARKUP}ZR", (491e3, 4300e3, 509e3, 4300e3))
    store.append(survey_id, road)
    client, escaped = server_with().test_client(), set()

    for slug in PAGES:
        drawn = draw(client, f"/survey/{survey_id}/{slug}?neighbour=(nearest)")
        assert drawn["obstacle"]["children"] is None, slug
        texts = [text for props in drawn.values() for text in shown_texts(props.get("figure"))]
        assert [(slug, *each) for each in texts if f"{MARKUP}Z" in each[1]] == []
        escaped |= {slug for _, text in texts if "&lt;sub&gt;Z" in text}
    assert {"files", "qc", "tem", "nfg-volume"} <= escaped

    headers = client.get(f"/survey/{survey_id}/files/download/mt.csv").headers
    assert not re.search(r'[<\r\n/]|Z"', headers["Content-Disposition"])
    assert "default-src 'self'" in headers["Content-Security-Policy"]
