"""The page in real Chromium, on one service that has a token."""

import csv
import io
import re
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
import trimesh
from playwright.sync_api import expect, sync_playwright

from benchmarks.serving import Service
from tests.service import samples
from tests.service.samples import FORMULA, HULLS, SCRIPT, TARGET, wake_file
from wakedb.formats.wakes import read_wake
from wakedb.store import Store
from wakedb.wake import ANGLES_DEG, RADII, SHAPE, Wake

TOKEN = "a-token-for-the-tests"
PATIENCE_MS = 120_000
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-gpu"]


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    folder = tmp_path_factory.mktemp("page")
    samples.fill_workspace(folder / "home")
    with Service(folder, "--workers=1", token=TOKEN) as running:
        yield running
    assert "Traceback" not in running.log.read_text()


@pytest.fixture(scope="module")
def signed_in(service):
    """The one page, and whatever it has done that it never should."""
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        context = browser.new_context(
            viewport={"width": 1400, "height": 900}, reduced_motion="reduce"
        )
        context.set_default_timeout(PATIENCE_MS)
        page, faults = context.new_page(), []
        own = (service.url, f"blob:{service.url}")
        page.on("pageerror", faults.append)
        page.on("dialog", faults.append)
        page.on("request", lambda sent: sent.url.startswith(own) or faults.append(sent.url))
        page.on("console", lambda said: "Security" in said.text and faults.append(said.text))
        page.goto(service.url)
        for token, note in (("a-wrong-token", "WAKEDB_TOKEN"), (TOKEN, "refused")):
            expect(page.get_by_role("dialog")).to_contain_text(note)
            page.get_by_label("Token", exact=True).fill(token)
            page.keyboard.press("Enter")
        expect(page.locator(".verdict")).to_contain_text("reached")
        yield page, faults
        browser.close()


@pytest.fixture
def page(signed_in):
    page, faults = signed_in
    faults.clear()
    yield page
    assert not faults


def view(page, name):
    page.get_by_role("navigation").get_by_role("link", name=name).click()
    return page.locator(f"#{name.split()[0].lower()}-view")


def settled(page):
    expect(page.locator("#design-view section[aria-busy]")).to_have_attribute("aria-busy", "false")


def upload(chooser, name, content):
    chooser.set_input_files({"name": name, "mimeType": "text/csv", "buffer": content})


def load_target(page, name, wake):
    design = view(page, "Design")
    upload(design.locator("[name=target]"), name, wake_file(wake))
    expect(design.locator("figcaption").first).to_contain_text(name)
    settled(page)
    return design


def downloaded(page, button):
    with page.expect_download() as download:
        page.get_by_role("button", name=button, exact=True).click()
    return download.value.path()


def error_beside(field):
    return field.page.locator(f"#{field.get_attribute('aria-describedby')}")


def test_the_api_needs_the_token_but_the_page_does_not(service):
    for header in ("", "Bearer wrong", TOKEN):
        assert service.client.get("/api/info", headers={"Authorization": header}).status_code == 401
    served = service.client.get("/", headers={"Authorization": ""})
    assert "default-src 'none'" in served.headers["content-security-policy"]
    assert service.client.get("/api/info", headers={"Host": "office:8000"}).status_code == 200


def test_isolines_lie_where_the_wake_has_their_value_seen_from_aft(page):
    velocity = np.zeros(SHAPE)
    to_starboard = RADII[:, None] * np.sin(np.radians(ANGLES_DEG))
    velocity[..., 0] = 0.5 + 0.4 * to_starboard
    velocity[..., 1] = -0.2 * np.sin(np.radians(ANGLES_DEG))  # With vr, a flow straight up.
    velocity[..., 2] = 0.2 * np.cos(np.radians(ANGLES_DEG))
    disc = load_target(page, "slope.csv", Wake(velocity)).locator(".editable")

    def lines(path):
        parts = path.get_attribute("d").split("M")[1:]
        return [np.array([pair.split(",") for pair in part.split()], dtype=float) for part in parts]

    centre, radius = (float(disc.locator(".tip").get_attribute(name)) for name in ("cx", "r"))
    for level in (0.3, 0.7):
        points = np.concatenate(lines(disc.locator(f"[data-level='{level}']")))
        assert (points[:, 0] - centre) / radius == pytest.approx((level - 0.5) / 0.4, abs=0.01)
        assert f"{level}" in disc.locator(".label").all_text_contents()
    shafts = np.array([tip - tail for tail, tip in lines(disc.locator(".arrows").first)[::2]])
    assert shafts == pytest.approx(np.broadcast_to([0, -16], shafts.shape), abs=0.2)


def test_the_hull_follows_a_symmetric_brush_and_undo_brings_it_back(page):
    design = load_target(page, "mine.csv", TARGET)
    sections = design.get_by_role("img", name="Body plan of the stern").locator(".hull")
    achieved = design.get_by_role("img", name="Achieved wake").locator("[data-level='0.4']")
    before = sections.get_attribute("d"), achieved.get_attribute("d")

    disc = design.locator(".editable")
    disc.scroll_into_view_if_needed()
    box = disc.bounding_box()
    page.mouse.move(box["x"] + 0.65 * box["width"], box["y"] + 0.25 * box["height"])
    page.mouse.down()
    expect(sections).not_to_have_attribute("d", before[0])  # Before the button is let go.
    page.mouse.up()
    settled(page)
    assert achieved.get_attribute("d") != before[1]
    change = read_wake(downloaded(page, "Save target")).wake.velocity - TARGET.velocity
    assert change[:, 1:, 0] == pytest.approx(change[:, :0:-1, 0], abs=1e-6)
    assert change[:, :9, 0].max() > 0.003
    assert np.abs(change[:, 12:25]).max() < 1e-6
    assert np.abs(change[..., 1:]).max() < 1e-6

    page.keyboard.press("Control+z")
    expect(sections).to_have_attribute("d", before[0])
    hull = trimesh.load(downloaded(page, "Hull, STL"), file_type="stl")
    assert hull.is_watertight


def test_the_keyboard_paints_too_and_cross_flow_stays_mirrored(page):
    design = load_target(page, "keys.csv", TARGET)
    design.get_by_label("Cross-flow").check()
    design.locator(".editable").focus()
    page.keyboard.press("Shift+ArrowRight")
    change = read_wake(downloaded(page, "Save target")).wake.velocity - TARGET.velocity
    assert np.abs(change[..., 1:]).max() > 0.005
    assert change[:, 1:] == pytest.approx(change[:, :0:-1] * [1, -1, 1], abs=1e-6)
    design.get_by_role("button", name="Reset").click()
    expect(design.get_by_text("Reshaped")).to_be_hidden()


def test_a_rans_result_takes_the_predictions_place(service, page):
    """The job is made up here, since a real one takes minutes."""
    design = load_target(page, "solve.csv", TARGET)
    files = {"target": ("solve.csv", wake_file())}
    result = service.client.post("/api/design?drawing=1", files=files).json()
    result |= {
        "verified_wake_error": 0.0321,
        "verified_mean_axial": 0.456,
        "verified_factors": result["predicted_factors"],
        "drawing": {"wakes": {"wake_rans": (0.9 * TARGET.vector).tolist()}},
    }
    job = {"id": "made", "kind": "verify", "inputs": {}, "submitted": "2026-01-01T00:00:00Z"}
    job |= {"state": "done", "warnings": [], "files": [], "result": result}
    page.route("**/api/verify", lambda route: route.fulfill(json=job | {"state": "running"}))
    page.route(re.compile(r"/api/jobs\??$"), lambda route: route.fulfill(json={"jobs": [job]}))
    page.route(re.compile("/api/jobs/made"), lambda route: route.fulfill(json=job))
    design.get_by_role("button", name="Verify by RANS").click()
    expect(design.locator(".verdict")).to_contain_text("0.0321By RANS")
    expect(design.locator("figcaption").nth(1)).to_contain_text("AchievedRANS")
    page.unroute_all()


def test_errors_stand_beside_their_input(page):
    design = load_target(page, "good.csv", TARGET)
    chooser = design.locator("[name=target]")
    upload(chooser, "<b>.csv", b"nothing here")
    expect(error_beside(chooser)).to_contain_text("<b>.csv")
    design.get_by_text("Limits on the particulars").click()
    beam = design.get_by_label("Beam, m")
    for text, error in (("60:50", re.compile("^60 to 50 is not a range")), ("", "")):
        beam.fill(text)
        beam.blur()
        expect(error_beside(beam)).to_have_text(error)


def test_the_catalogue_links_its_plots_and_names_stay_text(service, page):
    catalogue = view(page, "Catalogue")
    catalogue.get_by_label("Family").select_option("own")
    expect(catalogue.get_by_role("status")).to_contain_text(f"{HULLS} of")
    catalogue.get_by_label("First plot: x axis, to").fill("0.5")
    kept = int(np.sum(Store(service.home).table("own").mean_axial <= 0.5))
    expect(catalogue.locator(".scatter").last.locator(".dot:not(.out)")).to_have_count(kept)
    sheet = downloaded(page, "Export sheet").read_text()
    assert len(list(csv.DictReader(io.StringIO(sheet)))) == kept

    catalogue.get_by_role("button", name="Clear filters").click()
    catalogue.get_by_label("Id or name").fill(FORMULA)
    catalogue.locator(".scatter").first.locator(".dot").click()
    expect(catalogue.locator("tr.chosen")).to_contain_text(SCRIPT + FORMULA)
    expect(catalogue.get_by_role("heading", name=SCRIPT)).to_be_visible()
    catalogue.get_by_role("button", name="Design from it").click()
    expect(page.locator(".verdict")).to_contain_text(f"the stored hull {SCRIPT}")
    assert page.locator("main script, main img").count() == 0


def test_a_retrofit_shows_its_bands(page):
    retrofit = view(page, "Retrofit")
    ship = {
        "Lpp": 320,
        "Beam": 6,
        "Design draught": 20,
        "Block": 0.82,
        "Propeller, m": 9.8,
        "Service speed": 15,
    }
    for label, value in ship.items():
        retrofit.get_by_label(label).fill(str(value))
    page.keyboard.press("Enter")
    beam = retrofit.get_by_label("Beam")
    expect(error_beside(beam)).to_contain_text("The beam")
    expect(beam).to_be_focused()

    beam.fill("60")
    with page.expect_response("**/api/retrofit") as answered:
        page.keyboard.press("Enter")
    band = answered.value.json()["mean_axial"]
    expect(retrofit).to_contain_text(f"90% band {band['p05']:.3f} to {band['p95']:.3f}")
    expect(retrofit.locator("path.band")).to_have_count(2)
    expect(retrofit.locator(".disc")).to_have_count(3)


@contextmanager
def designing(service):
    """Asks for designs meanwhile, and yields their answers."""
    answers, done = [], threading.Event()

    def ask():
        with service.new_client() as client:
            while not done.wait(0.5):
                files = {"target": ("w.csv", wake_file())}
                answers.append(client.post("/api/design?family=own", files=files))

    with ThreadPoolExecutor(1) as pool:
        asking = pool.submit(ask)
        try:
            yield answers
        finally:
            done.set()
        asking.result()


def test_no_design_fails_while_data_is_added_and_retrained(service, page, cli, tmp_path):
    data = view(page, "Data and models")
    for name, content in zip(("hull", "wake"), samples.hull_and_wake(70), strict=True):
        upload(data.locator(f"[name={name}]"), f"{name}.csv", content)
    for name, value in (samples.PARTICULARS | {"name": SCRIPT}).items():
        data.locator(f"[name={name}]").fill(value)
    for name, content in zip(("h.csv", "w.csv"), samples.hull_and_wake(71), strict=True):
        (tmp_path / name).write_bytes(content)
    (tmp_path / "manifest.csv").write_text(samples.manifest(("by-command", "h.csv", "w.csv")))

    with designing(service) as answers:
        data.get_by_label("Family", exact=True).select_option("own")
        data.get_by_role("button", name="Retrain").click()
        data.get_by_role("button", name="Add", exact=True).click()
        assert cli("add", tmp_path, "--home", service.home, "--json").json["added"] == 1
        expect(data).to_contain_text("Added 1 entry.")
        expect(data).to_contain_text("Version 1 of own became champion.")
    assert {answer.status_code for answer in answers} == {200}
    now = service.client.post("/api/design?family=own", files={"target": ("w.csv", wake_file())})
    assert now.json()["surrogate_version"] == 1
    assert service.client.get("/api/entries/by-command").status_code == 200
    expect(data.get_by_role("row", name="Version 1")).to_contain_text("Champion")
    expect(data.get_by_role("img", name="Held-out axial errors")).to_be_visible()
    expect(view(page, "Jobs")).to_contain_text(f"name {SCRIPT}")


def test_every_view_fits_a_phone(service, page):
    page.set_viewport_size({"width": 380, "height": 800})
    expect(view(page, "API")).to_contain_text("POST /api/design")
    assert service.client.get("/docs").headers["location"] == "/#api"
    for name in ("API", "Catalogue", "Retrofit", "Data and models", "Jobs", "Design"):
        expect(view(page, name).get_by_role("heading", level=1)).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= 380, name
    page.set_viewport_size({"width": 1400, "height": 900})


def test_another_origins_form_is_refused(service, page):
    class OtherSite(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()
            form = (
                f'<form method="post" action="{service.url}/api/train"><button>Go</button></form>'
            )
            self.wfile.write(form.encode())

    with ThreadingHTTPServer(("127.0.0.1", 0), OtherSite) as site, page.context.new_page() as other:
        threading.Thread(target=site.serve_forever, daemon=True).start()
        other.goto(f"http://127.0.0.1:{site.server_port}")
        with other.expect_response("**/api/train") as answered:
            other.get_by_role("button").click()
        site.shutdown()
    assert answered.value.status == 403
