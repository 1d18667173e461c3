"""A pytest fixture that leases a chip from an mcud daemon. It needs only the standard library."""
import json
import os
import urllib.error
import urllib.request

import pytest

URL = os.environ.get("MCUD_URL", "http://127.0.0.1:6805")
API = f"{URL}/v1/labs/{os.environ.get('MCUD_LAB', 'default')}"
HEADERS = {"Authorization": "Bearer " + os.environ["MCUD_TOKEN"]} if os.environ.get("MCUD_TOKEN") else {}
JOB = os.environ.get("CI_JOB_ID", "local")


def call(method, path, body=None):
    """Sends bytes as they are, and anything else as JSON."""
    data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
    try:
        with urllib.request.urlopen(urllib.request.Request(API + path, data, HEADERS, method=method)) as reply:
            return json.loads(reply.read() or "null")
    except urllib.error.HTTPError as refusal:
        raise RuntimeError(json.load(refusal)["detail"]) from None


@pytest.fixture
def chip():
    """chip(method, route, body) calls a new chip. If the job is killed, the chip's ttl clears it away."""
    lease = {"model": "mc68705p5", "ttl": "10min", "labels": {"job": JOB}}
    path = "/chips/" + call("POST", "/chips", lease)["name"]
    yield lambda method, route="", body=None: call(method, path + route, body)
    call("DELETE", path)
