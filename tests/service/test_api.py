"""The HTTP interface of one real service, as curl would use it."""

import csv
import gzip
import io
import socket
import zipfile

import numpy as np
import psutil
import pytest

from benchmarks.serving import Service, has_ended, wait_for
from pipelines.service import _schemas as schemas
from pipelines.service._limits import LIMITS
from tests.propeller.samples import TABLE
from tests.service import samples
from tests.service.samples import FORMULA, HULLS, SCRIPT, TARGET, wake_file
from wakedb.store import Store

WAKE = {"target": ("my wake.csv", wake_file())}


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    folder = tmp_path_factory.mktemp("service")
    (folder / "models.py").write_text("raise SystemExit('The current folder was imported.')")
    samples.fill_workspace(folder / "home")
    with Service(folder, "--workers=1") as running:
        yield running
    assert "Traceback" not in running.log.read_text()


@pytest.fixture
def client(service):
    return service.client


def refusal(response, status=422):
    assert response.status_code == status, response.text
    return schemas.Problem(**response.json())


def submitted(response):
    assert response.status_code == 202, response.text
    return schemas.Job(**response.json()).id


def test_a_design_is_the_commands_while_the_command_line_shares_the_workspace(
    service, client, cli, tmp_path
):
    (tmp_path / "wake.csv").write_bytes(wake_file())
    options = ["--family=own", "--exclude=own-01", "--exclude=own-02", "--beam=55:65"]
    printed = cli(
        "design",
        tmp_path / "wake.csv",
        *options,
        "--home",
        service.home,
        "--out",
        tmp_path / "out",
        "--json",
    ).json
    fields = {"family": "own", "exclude": ["own-01", "own-02"], "beam": "55:65"}
    answer = client.post("/api/design", files=WAKE, data=fields).json()

    schemas.Design(**answer)
    assert answer.keys() == printed.keys()
    assert answer["verdict"] == printed["verdict"]
    assert answer["reading"] == printed["reading"]
    assert answer["wake_error"] == pytest.approx(printed["wake_error"], abs=1e-9)
    assert [n["id"] for n in answer["neighbours"]] == [n["id"] for n in printed["neighbours"]]
    files = client.post("/api/design?file=all.zip", files=WAKE, data=fields)
    with zipfile.ZipFile(io.BytesIO(files.content)) as archive:
        assert set(archive.namelist()) == set(answer["files"])
        assert archive.read("wake.csv") == (tmp_path / "out" / "wake.csv").read_bytes()
        assert b"my wake.csv" in archive.read("report.html")


def test_a_drawing_has_the_wakes_and_the_hulls_own_sections(service, client):
    entry = Store(service.home).entry("own-03")
    files = {"target": ("w.csv", wake_file(entry.wake))}
    drawing = client.post("/api/design?drawing=true", files=files).json()["drawing"]
    assert drawing["wakes"]["wake"] == pytest.approx(entry.wake.vector, abs=1e-6)
    (station,) = (each for each in drawing["hull"]["afterbody"] if each["name"] == "1")
    points = np.concatenate(station["parts"])
    at_waterline = points[np.abs(points[:, 1] - entry.hull.draught).argmin(), 0]
    assert at_waterline == pytest.approx(entry.hull.sections(np.array([32.0]))[56, 0], abs=0.002)


def test_search_and_filters_agree_with_the_store(service, client):
    store = Store(service.home)
    found = client.post("/api/search", files=WAKE, data={"count": 3, "family": "own"}).json()
    nearest = store.nearest(TARGET, 3, among=store.ids("own"))
    assert [each.id for each in schemas.Search(**found).neighbours] == [n.id for n in nearest]

    table = store.table("own")
    query = {"family": "own", "mean_axial": ":0.5", "sort": "-mean_axial", "limit": 4}
    listed = schemas.Entries(**client.get("/api/entries", params=query).json())
    below = np.sort(table.mean_axial[table.mean_axial <= 0.5])[::-1]
    assert 4 < listed.total == len(below) < HULLS
    assert [row.mean_axial for row in listed.entries] == below[:4].tolist()
    assert schemas.Info(**client.get("/api/info").json()).hulls == len(store.ids())
    refusal(client.get("/api/entries/none"), 404)


def test_names_stay_text_in_sheets_and_addresses(client):
    sheet = client.get("/api/entries", params={"text": FORMULA, "file": "entries.csv"})
    (row,) = csv.DictReader(io.StringIO(sheet.text))
    assert (row["id"], row["name"], row["family"]) == (SCRIPT, f"'{FORMULA}", f"'{FORMULA}")
    assert schemas.Entry(**client.get(f"/api/entries/{SCRIPT}").json()).name == FORMULA


@pytest.mark.parametrize(
    ("path", "fields", "schema"),
    [
        ("target", {"family": "own", "for": "Duct", "drawing": True}, schemas.Target),
        ("predict", {"entry": "tanker-0003"}, schemas.Prediction),
        (
            "power",
            {"entry": "tanker-0003", "speed_kn": 15, "pitch_ratio": 0.7, "area_ratio": 0.5},
            schemas.Power,
        ),
    ],
)
def test_commands_take_json_and_answer_as_typed(client, path, fields, schema):
    response = client.post(f"/api/{path}", json=fields)
    assert response.status_code == 200, response.text
    schema(**response.json())
    assert "jobs/queries" not in response.text


def test_errors_name_the_users_file_and_the_field(client):
    broken = wake_file().replace(b"0.2,10,", b"0.2,10,x")
    problem = refusal(client.post("/api/design", files={"target": ("../a/伴流.csv", broken)}))
    assert problem.error.startswith("伴流.csv, line 3")
    assert problem.field == "target"
    assert refusal(client.post("/api/design", files=WAKE, data={"cb": "2:1"})).field == "cb"
    assert "family?" in refusal(client.post("/api/design", files=WAKE, data={"famly": "a"})).error
    hull = {"hull": ("ship.stl", b"solid")}
    problem = refusal(client.post("/api/predict", files=hull, data={"lpp": 99, "draught": 5}))
    assert problem.error.startswith("ship.stl, line 1")


def test_no_field_names_a_path_on_the_server(service, client, tmp_path):
    (tmp_path / "wake.csv").write_bytes(wake_file())
    path = str(tmp_path / "wake.csv")
    assert "opens no path" in refusal(client.post("/api/design", data={"target": path})).error
    for name in ("out", "home"):
        assert refusal(client.post("/api/design", files=WAKE, data={name: path})).field == name
    refusal(client.post("/api/propeller/design", data={"blades": 4, "pressure": path}))
    refusal(client.post("/api/target", data={"family": "own", "file": "../../wakedb.duckdb"}))
    listing = {"hull": ("manifest.csv", samples.manifest(("a", path, path)))}
    assert refusal(client.post("/api/add", files=listing)).field == "wake"
    refusal(client.get("/static/..%2F_app.py"), 404)


PART = b"--b\r\nContent-Disposition: form-data; %b\r\n\r\n\xff\r\n--b--\r\n"
BODIES = [
    ("application/json", body)
    for body in (
        b"",
        b"{",
        b"[1]",
        b"[" * 100_000,
        b'{"lpp": NaN, "family": NaN, "blades": Infinity, "x": 1}',
        b'{"family": "\\ud800", "\\udfff": 1}',
        b'{"family": "a\\u0000b", "exclude": [[]], "drawing": {}}',
        b'{"lpp": %b, "x": 1}' % (b"9" * 5000),
        b"\xff\xfe\x00",
    )
] + [
    ("multipart/form-data", b"x"),
    ("multipart/form-data; boundary=b", b"--b\r\n\r\nx\r\n--b--\r\n"),
    ("multipart/form-data; boundary=b", b"not a part"),
    ("multipart/form-data; boundary=b; charset=idna", PART % b'name="\xff"'),
    ("multipart/form-data; boundary=b", PART % b'name="family"; filename="a"'),
    ("application/x-www-form-urlencoded", b"family=%ff%00&family=b&=&lpp=nan"),
    ("text/csv", b"r_R,theta_deg"),
]


def test_malformed_requests_are_refused_on_every_route(client):
    routes = client.get("/openapi.json").json()["paths"]
    assert {"/api/retrofit", "/api/train", "/api/propeller/cavitation"} <= routes.keys()
    for path, methods in routes.items():
        for kind, body in BODIES if "post" in methods else []:
            if body or path == "/api/design":  # With no field at all, some are sound requests.
                response = client.post(path, content=body, headers={"Content-Type": kind})
                assert 400 <= response.status_code < 500, (path, body[:80], response.text)
                schemas.Problem(**response.json())
    for query in ("limit=nan", "sort=x", "mean_axial=nan", "ct=1:0", "family=%ff", "offset=-1"):
        refusal(client.get(f"/api/entries?{query}"))
    for path in ("entries/%00", "entries/%ff/", "jobs/..%2f", "jobs/a/files/b"):
        refusal(client.get(f"/api/{path}", follow_redirects=True), 404)


def test_malformed_files_are_refused(client):
    plain = wake_file()
    for content in (
        b"",
        plain[: len(plain) // 2],
        plain.replace(b"0.2,10,", b"0.2,10,1e999"),
        plain.replace(b"0.2,10,", b"0.2,nan,"),
        np.random.default_rng(0).bytes(3000),
        samples.zipped({"xl/workbook.xml": "<"}),
        gzip.compress(b"0" * (LIMITS.upload_bytes + 1), 1),
    ):
        problem = refusal(client.post("/api/design", files={"target": ("x" * 999, content)}))
        assert problem.field == "target"


def first_answer(service, head, chunks=()):
    """Sends by hand, since a client library would not read until it had sent everything."""
    port = int(service.url.rpartition(":")[2])
    with socket.create_connection(("127.0.0.1", port), timeout=120) as connection:
        kind = "Content-Type: multipart/form-data; boundary=b"
        connection.sendall(f"POST /api/design HTTP/1.1\r\nHost: localhost\r\n{kind}\r\n".encode())
        connection.sendall(head + b"\r\n\r\n")
        for chunk in chunks:
            connection.sendall(b"%x\r\n%b\r\n" % (len(chunk), chunk))
        return connection.recv(100)


def test_a_large_upload_is_refused_before_it_ends(service, client):
    assert client.get("/api/health").json()["limits"]["upload_bytes"] == LIMITS.upload_bytes
    assert first_answer(service, b"Content-Length: 26000000").startswith(b"HTTP/1.1 413")
    part = b'--b\r\nContent-Disposition: form-data; name="target"; filename="a"\r\n\r\n'
    endless = [part, *[b"0" * 1_000_000] * 26]
    answer = first_answer(service, b"Transfer-Encoding: chunked", endless)
    assert answer.startswith(b"HTTP/1.1 413")


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:9000", "Origin": "http://localhost:9000"}, 200),
        ({"Host": "[::1]:9000"}, 200),
        ({"Origin": "http://other.example"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "same-site"}, 403),
        ({"Host": "other.example", "Sec-Fetch-Site": "same-origin"}, 403),
        ({"Host": "127.0.0.1.other.example"}, 403),
    ],
)
def test_only_its_own_origin_may_use_it(client, headers, status):
    response = client.post("/api/search", files=WAKE, headers=headers)
    assert response.status_code == status
    assert "access-control-allow-origin" not in response.headers


def test_a_worker_that_is_killed_is_replaced_unnoticed(service, client):
    for worker in service.descendants():
        worker.kill()
    assert client.post("/api/design", files=WAKE).status_code == 200


def test_a_second_service_on_the_workspace_is_refused(service, cli):
    run = cli("serve", "--port", 0, "--home", service.home)
    assert run.code == 2
    assert "already being served" in run.err


def test_a_propeller_job_gives_the_commands_result_and_files(service, client):
    fields = {"blades": 4, "j": "0.5,0.7"}
    blade = {"geometry": ("blade.csv", TABLE)}
    job = service.finished(
        submitted(client.post("/api/propeller/open-water", files=blade, data=fields))
    )
    assert job["state"] == "done", job["error"]
    slow, fast = job["result"]["points"]
    assert slow["kt"] > fast["kt"] > 0
    assert set(job["result"]["files"]) == set(job["files"])
    sheet = client.get(f"/api/jobs/{job['id']}/files/open_water.csv").text
    assert float(next(csv.DictReader(io.StringIO(sheet)))["kt"]) == round(slow["kt"], 6)
    assert client.delete(f"/api/jobs/{job['id']}").status_code == 204
    assert not (service.home / "jobs" / job["id"]).exists()


def start_rans(service):
    """A verification, and its processes once OpenFOAM is among them."""
    job = submitted(service.client.post("/api/verify", files=WAKE, data={"family": "own"}))

    def meshing():
        assert not (now := service.job(job))["ended"], now["error"]
        running = psutil.process_iter(["name", "cwd"])
        tools = [each for each in running if str(service.home) in (each.info["cwd"] or "")]
        return [each for each in tools if each.info["name"] == "snappyHexMesh"]

    (tool,) = wait_for(meshing, every_s=0.3)
    return job, [tool, tool.parent()]


def test_the_queue_is_limited_and_cancelling_ends_openfoam(service, client):
    job, processes = start_rans(service)
    assert service.job(job)["progress"]
    waiting = [submitted(client.post("/api/verify", files=WAKE)) for _ in range(LIMITS.queued_jobs)]
    assert "limit" in refusal(client.post("/api/train"), 429).error
    refusal(client.delete(f"/api/jobs/{job}"), 409)

    client.post(f"/api/jobs/{waiting[0]}/cancel")
    assert client.post(f"/api/jobs/{waiting[0]}/retry").json()["state"] == "queued"

    for each in [*waiting, job]:
        assert client.post(f"/api/jobs/{each}/cancel").json()["state"] == "cancelled"
    wait_for(lambda: all(map(has_ended, processes)))
    assert not list((service.home / "cases").glob("wakedb-case-*"))


def test_a_kill_loses_no_entry_and_no_job_and_leaves_no_process(service):
    solving, processes = start_rans(service)
    stamp = service.home / "wakedb.stamp"
    before, entries = stamp.read_bytes(), set(Store(service.home).ids())
    writing, waiting = (
        submitted(service.client.post("/api/add", files={"archive": ("a.zip", archive)}))
        for archive in (samples.archive_of("first", 60), samples.archive_of("second", 61))
    )
    wait_for(lambda: stamp.read_bytes() != before, every_s=0.005)  # Just before the commit.
    service.stop(kill=True)
    assert all(map(has_ended, processes))

    service.start()
    assert service.job(solving)["state"] == "interrupted"
    assert f"{solving} was interrupted" in service.log.read_text()
    assert service.finished(waiting)["result"]["ids"] == ["second"]
    added, state = set(Store(service.home).ids()) ^ entries, service.job(writing)["state"]
    assert state in ("done", "interrupted")
    assert added == {"first", "second"} or (added == {"second"} and state == "interrupted")
