"""The browser's requests, made without a browser."""

import time


def callback(client, source, outputs, **value):
    targets = [dict(zip(("id", "property"), each.split("."), strict=True)) for each in outputs]
    body = {
        "output": outputs[0] if len(outputs) == 1 else f"..{'...'.join(outputs)}..",
        "outputs": targets[0] if len(outputs) == 1 else targets,
        "inputs": [{"id": source, "property": "data", "value": {"serial": 1, **value}}],
        "changedPropIds": [f"{source}.data"],
    }
    return client.post("/_dash-update-component", json=body)


def lay_out(client, url):
    return callback(client, "route", ["content.children", "mounted.data"], url=url).text


def draw(client, url):
    """Properties by component name once any job has ended, or None if the gate refused."""
    deadline = time.monotonic() + 90
    while (answer := callback(client, "view", ["drawn.data"], url=url).json["response"]["drawn"]["data"]).get(
        "is_waiting"
    ):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    if answer.get("refused"):
        return None
    props = {}
    for target, changed in answer["changes"]:
        name = target if isinstance(target, str) else target.get("key") or next(iter(target.values()))
        props.setdefault(name, {}).update(changed)
    return props


def holder_of(server, link):
    client = server.test_client()
    assert client.post(f"/shared/{link[0]}/files/unlock", json={"token": link[1]}).status_code == 200
    return client
