"""The server, on a port of its own, as a stray page or a slip of the user's would meet it."""

from http.client import HTTPConnection
from urllib.parse import urlsplit

import httpx


def answer(url, path, method="GET", body=None, **headers):
    """The path goes as it is written, which httpx would tidy."""
    connection = HTTPConnection(urlsplit(url).netloc, timeout=60)
    connection.request(method, path, body, {name.replace("_", "-"): value for name, value in headers.items()})
    response = connection.getresponse()
    return response.status, response.read().decode()


def test_only_its_own_page_is_let_in(url):
    root = urlsplit(url).path
    assert url.startswith("http://127.0.0.1:")
    assert (
        answer(url, root)[0]
        == answer(url, f"{root}api/study", "POST", Origin=url.removesuffix(root))[0]
        == 200
    )

    for path in ("/", "/main.js", "/api/study", f"/x{root[1:]}", "/%C3%A9/"):
        assert answer(url, path)[0] == answer(url, path, "POST")[0] == 403
    for origin in ("http://example.com", "null", "http://127.0.0.1:1"):
        assert answer(url, f"{root}api/study", "POST", Origin=origin)[0] == 403
    assert answer(url, root, Host="example.com")[0] == 403


def test_no_path_leads_outside_the_study(url, study):
    root = urlsplit(url).path
    for path in ("../server.py", "%2e%2e/server.py", f"files/{study}", "files/../../study.toml", f"/{study}"):
        assert answer(url, root + path)[0] == 404

    with httpx.Client(base_url=f"{url}api/", trust_env=False, timeout=60) as client:
        draft, before = client.post("study").json()["draft"], sorted(study.parent.parent.rglob("*"))
        for name in (
            "../out.toml",
            str(study.parent.parent / "out.toml"),
            "..\\out.toml",
            "ground.tif",
            "nul.toml",
        ):
            assert "not a name" in client.post("save", json={"draft": draft, "name": name}).json()["error"]
        elsewhere = draft | {"settings": {"terrain.path": "../other.tif"}}
        assert "cannot set" in client.post("exact", json={"draft": elsewhere}).json()["error"]
        assert (
            "no run"
            in client.post("export", json={"draft": draft, "run": "../x", "option": 1}).json()["error"]
        )
    assert sorted(study.parent.parent.rglob("*")) == before


def test_a_bad_request_is_refused_and_the_server_stays_up(url):
    api = f"{urlsplit(url).path}api"
    assert answer(url, f"{api}/keep", "POST", Content_Length="3000000")[0] == 413
    for body in ("{", "[]", '{"draft": {"points": [{"x": NaN, "y": 0}]}}', '{"draft": {"colour": 1}}'):
        status, text = answer(url, f"{api}/estimate", "POST", body)
        assert (status, "not valid" in text) == (400, True)
    assert answer(url, f"{api}/ground", "POST", '{"bounds": [1, 1, 0, 0]}')[0] == 422
    assert answer(url, f"{api}/close", "POST")[0] == 405
    assert answer(url, f"{api}/ground", "POST", '{"bounds": [0, 0, 9e8, 1]}')[0] == 200
