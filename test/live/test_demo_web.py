"""tools/demo --web, in headless Chromium and over plain HTTP, on a grid of 9 by 9 junctions."""

import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener
from xml.etree import ElementTree

import psycopg
import pytest

from osm_files import node, way, write_osm
from servers import Server

TOOLS = Path(__file__).parents[2] / "tools"
NAME = "<img src=x onerror=alert(1)> & Sons'"
TRIP = "routes?from=0.0015,0.002&to=0.0085,0.008"


class Demo(NamedTuple):
    url: str
    socket_folder: str

    def get(self, path):
        try:
            response = build_opener(ProxyHandler({})).open(self.url + path)
        except HTTPError as refusal:
            response = refusal
        with response:
            return response.status, json.load(response)

    def connect(self):
        return psycopg.connect(host=self.socket_folder)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    lines = range(1, 10)
    file = write_osm(
        tmp_path_factory.mktemp("web") / "grid.osm",
        *(node(10 * x + y) for x in lines for y in lines),
        *(way(x, [10 * x + y for y in lines], {"name": f"{NAME} {x}"}) for x in lines),
        *(way(10 + y, [10 * x + y for x in lines], {"name": f"{NAME} {10 + y}"}) for y in lines),
        node(105), node(115), node(125), way(20, [95, 105], {"name": "Spur"}),
        way(21, [115, 125], {"name": "Island"}))
    with subprocess.Popen([TOOLS / "demo", "--web", file, "0.0015,0.002", "0.0085,0.008"],
                          stdout=subprocess.PIPE, text=True) as process:
        try:
            output = ""
            while "http://" not in output and (line := process.stdout.readline()):
                output += line
            demo = Demo(re.search(r"http://127\.0\.0\.1:\d+/", output)[0],
                        re.search(r"psql -h (\S+)", output)[1])
            yield demo
        finally:
            process.terminate()
    assert process.returncode == 0 and not Path(demo.socket_folder).exists()
    with pytest.raises(OSError):
        demo.get("start")


class Page:
    def __init__(self, browser):
        self.browser = browser

    def find(self, selector):
        return self.browser.find_elements("css selector", selector)

    def text(self, selector):
        return [element.text for element in self.find(selector)]

    def wait(self, condition):
        from selenium.webdriver.support.wait import WebDriverWait
        WebDriverWait(self.browser, 60, 0.05).until(lambda _: condition())

    def do(self, action):
        """Waits for the routes that an action asks for, and returns their SQL."""
        before = self.text("#sql, #message")
        action()
        self.wait(lambda: self.text("#sql, #message") != before
                  and self.find("body[aria-busy=false]"))
        return self.text("#sql")[0]

    def open(self, url):
        self.browser.get(url)
        self.wait(lambda: self.find("body[aria-busy=false]") and self.find(".leaflet-tile-loaded"))

    def choose(self, value):
        self.find(f"label:has([value={value}])")[0].click()

    def mouse(self):
        from selenium.webdriver import ActionChains
        return ActionChains(self.browser, duration=20)

    def click_map(self, x, y):
        """Pixels from the middle."""
        return self.do(self.mouse().move_to_element_with_offset(self.find("#map")[0], x, y)
                       .click().perform)


@pytest.fixture(scope="module")
def browser(set_up):
    set_up("need_packages browser")
    from selenium import webdriver
    options = webdriver.ChromeOptions()
    for option in ("--headless=new", "--no-sandbox", "--disable-dev-shm-usage", "--no-proxy-server",
                   "--window-size=1280,900", "--disable-background-networking",
                   "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"):
        options.add_argument(option)
    options.ignore_local_proxy_environment_variables()
    service = webdriver.chrome.service.Service("/usr/bin/chromedriver")
    with webdriver.Chrome(service=service, options=options) as browser:
        yield browser


@pytest.fixture
def page(demo, browser):
    browser.set_window_size(1280, 900)
    page = Page(browser)
    page.open(demo.url)
    return page


def test_the_page(demo, page):
    def edges(sql):
        """Of each route, from the page's SQL, which must give what the page shows."""
        with demo.connect() as db:
            rows = db.execute(sql).fetchall()
        assert page.text("#routes td:nth-child(2)") == [f"{row[1] / 60:.1f}" for row in rows]
        assert len(page.find("path.route")) == len(rows) > 0
        return [row[4] for row in rows]

    assert len(edges(page.text("#sql")[0])) == 3
    labels = page.text("#routes td:first-child")
    assert len(set(labels)) == 3 and all(NAME in label for label in labels)
    assert not page.find("aside img") and page.text(".leaflet-control-scale")[0].endswith("m")
    assert re.fullmatch(r"The query took [\d.]+ ms", page.text("#time")[0])
    assert "© OpenStreetMap contributors" in page.text(".leaflet-control-attribution")[0]

    assert len(edges(page.do(lambda: page.find("[name=k]")[0].send_keys("\ue012")))) == 2  # left
    assert "theta => 0.65" in page.do(lambda: page.find("[name=theta]")[0].send_keys("\ue012"))
    for mode, words in (("pgr_ksp", "pgr_KSP("), ("cheapest_set", "'ssvp_dml'"),
                        ("alternatives", "'ssvp_greedy'")):
        sql = page.do(lambda: page.choose(mode))
        assert words in sql and len(edges(sql)) == 2

    # The map's middle is the junction 55. Put A west of it and B east: the best route is straight.
    page.click_map(-150, 0)
    straight = edges(page.click_map(150, 0))[0]
    page.choose("close")
    sql = page.click_map(20, 0)
    closed = int(re.search(r"avoid => '{(\d+)}'", sql)[1])
    assert closed in straight and not any(closed in route for route in edges(sql))
    assert page.text("#changes li") == [f"Closed: {NAME} 15 ✕"] and not page.find("aside img")
    assert edges(page.do(page.find("#changes button")[0].click))[0] == straight

    page.choose("stop")
    assert len(edges(page.click_map(0, -150))[0]) > len(straight)
    page.do(page.find(".pin")[2].click)
    drag = page.mouse().click_and_hold(page.find(".pin")[1])
    for _ in range(5):
        drag.move_by_offset(0, 30)
    assert len(edges(page.do(drag.release().perform))[0]) > len(straight)
    assert page.browser.get_log("browser") == []

    page.click_map(0, -150)
    page.do(lambda: page.choose("pgr_ksp"))
    assert page.text("#message")[0].startswith("This kind of route takes no stops")
    assert not page.find("#routes tr")


def test_a_quick_drag_of_one_pin_leaves_the_other(page):
    def start():
        return re.search(r"POINT\(.*?\)", page.text("#sql")[0])[0]

    before = start()
    from selenium.webdriver import ActionChains
    drag = ActionChains(page.browser, duration=0).click_and_hold(page.find(".pin")[1])
    page.do(drag.move_by_offset(-90, 70).move_by_offset(-60, 60).release().perform)
    # Only some browsers at some speeds send that click, so here it is made sure.
    page.browser.execute_script(
        "document.getElementById('map').dispatchEvent(new MouseEvent('click', {bubbles: true}))")
    assert start() == before and page.text("#next-end") == ["A"]


def test_the_url_holds_the_trip(page):
    def state():
        return page.text("#sql, #changes li, tr[aria-current=true]")

    first = state()
    page.do(lambda: page.find("[name=theta]")[0].send_keys("\ue012"))
    page.choose("close")
    page.click_map(20, 0)
    page.choose("stop")
    page.click_map(0, -150)
    page.find("#routes tr")[1].click()
    last = state()
    page.open(page.browser.current_url)
    assert state() == last and len(last) == 4
    # The closed road of a later trip arrives only when the browser is back at the first.
    page.browser.execute_script("""
        const ask = fetch, gate = new Promise((open) => { window.openGate = open; });
        window.fetch = (url) => url.startsWith('road?') ? gate.then(() => ask(url)) : ask(url)""")
    for _ in range(4):
        page.browser.back()
    page.browser.execute_async_script("openGate(); setTimeout(arguments[0], 500)")
    page.wait(lambda: page.find("body[aria-busy=false]") and state() == first)


def test_a_route_is_chosen_and_shows_its_direction(page, demo):
    def chosen():
        return [row.get_attribute("aria-current") == "true" for row in page.find("#routes tr")]

    assert chosen() == [True, False, False]
    page.find("#routes tr")[2].click()
    assert chosen() == [False, False, True]
    # Every route leaves A by the same road, where the thinnest lies on top.
    page.find("#routes tr")[0].click()
    page.mouse().move_to_element_with_offset(page.find(".pin")[0], 22, 0).click().perform()
    assert chosen() == [False, False, True] and page.text("#next-end") == ["A"]

    for trip, angle in [("from=0.002,0.005&to=0.008,0.005", 0),
                        ("from=0.005,0.008&to=0.005,0.002", 90)]:
        page.open(f"{demo.url}?{trip}")
        assert {round(float(arrow.value_of_css_property("rotate").removesuffix("deg")))
                for arrow in page.find(".arrow div")} == {angle}


def test_too_few_routes_are_explained(page, demo):
    page.open(f"{demo.url}?from=0.004,0.005&to=0.0045,0.005&k=2")
    assert page.text("#message, #remedy") == [
        "Only 1 of 2 routes. Others take over three times as long.", ""]
    page.open(f"{demo.url}?from=0.004,0.005&to=0.007,0.005&k=2")
    assert page.text("#message, #remedy") == [
        "Only 1 of 2 routes. Others take too long.", "Allow longer routes"]
    page.do(page.find("#remedy")[0].click)
    assert len(page.find("#routes tr")) == 2 and not page.find("#notice")[0].is_displayed()
    page.open(f"{demo.url}?from=0.009,0.005&to=0.01,0.005")
    assert page.text("#message, #remedy") == ["Only 1 of 3 routes. No other way leads there.", ""]


def test_snapping_errors_and_copying(page, demo):
    page.open(f"{demo.url}?from=0.0005,0.0055&to=0.0115,0.005")
    assert page.text("#message")[0].startswith("No route uses the road nearest to B, so it joins")
    assert [line.size["width"] > 10 for line in page.find("path.snap")] == [True, True]
    page.find("#copy")[0].click()
    page.wait(lambda: page.text("#copy") == ["Copied"])
    page.open(f"{demo.url}?from=0.002,0.005&to=0.028,0.005")
    assert page.text("#message") == ["B is 1.8 km from the nearest road. Move it closer."]


@pytest.mark.parametrize("query, message", [
    ("from=0.005,0.005&to=0.005,0.005", "A and B are at the same place. Move one."),
    ("from=0.0042,0.005&to=0.0047,0.005&mode=pgr_ksp", "pgr_KSP goes between junctions"),
    ("from=,&to=0.008,&k=x&mode=x", "")])
def test_odd_links(page, demo, query, message):
    page.open(f"{demo.url}?{query}")
    assert page.text("#message")[0].startswith(message)
    assert len(page.find("#routes tr")) == (0 if message else 3)


def test_a_phone_shows_routes_and_errors(page, demo):
    page.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
        "width": 375, "height": 667, "deviceScaleFactor": 1, "mobile": True})
    try:
        for query, selector in [("k=6", "#routes tr, .pin"), ("to=0.028,0.005", "#message")]:
            page.open(f"{demo.url}?{query}")
            assert page.find("html")[0].get_property("scrollHeight") == 667
            boxes = [found.rect for found in page.find(selector)]
            assert boxes and all(0 <= box["y"] <= 667 - box["height"]
                                 and 0 <= box["x"] <= 375 - box["width"] for box in boxes)
    finally:
        page.browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_disjoint_routes_mark_where_they_can_fail_together(page, demo):
    page.open(f"{demo.url}?from=0.002,0.005&to=0.008,0.005")
    assert "kdsp_disjoint_lines" in page.do(lambda: page.choose("disjoint"))
    assert page.text("#routes td:last-child") == ["0 m"] * 2 and not page.find("path.shared")
    assert "apart => 40" in page.do(lambda: page.find("[name=apart]")[0].send_keys("\ue012"))
    page.open(f"{demo.url}?from=0.002,0.005&to=0.01,0.005&mode=disjoint&apart=0")
    assert page.text("#routes td:last-child") == ["2"] * 2 and len(page.find("path.shared")) == 4
    assert "red places" in page.text("#message")[0]


def test_pgr_ksp_gets_connected_vertices(demo):
    assert len(demo.get("routes?from=0.002,0.005&to=0.0115,0.005&mode=pgr_ksp")[1]["features"]) == 3


def test_the_server_outlives_a_restart_and_a_slow_graph(admin, browser):
    with Server(admin) as server:
        server.create()
        server.start()
        with server.connect() as db:
            db.execute("CREATE EXTENSION kdsp_postgis CASCADE")
            for script in ("town.sql", "town_import.sql"):
                db.execute((TOOLS / "demo_app" / script).read_text())
        command = [sys.executable, TOOLS / "demo_app/web/server.py", "--schema=town",
                   "--trip=[[0.002, 0.0119], [0.0207, 0.0021]]"]
        where = {**os.environ, "PGHOST": str(server.home), "PGPORT": str(server.port)}
        with subprocess.Popen(command, env=where, stdout=subprocess.PIPE, text=True) as process:
            try:
                page = Page(browser)
                page.open(re.search(r"http://\S+", process.stdout.readline())[0])
                assert len(page.find("#routes tr")) == 3
                server.stop()
                server.start()
                with server.connect() as db, db.transaction():
                    db.execute("LOCK town.road_graph")
                    page.find("[name=k]")[0].send_keys("\ue012")
                    page.wait(lambda: "loading the map" in page.text("#message")[0])
                    time.sleep(3)  # which is past the server's statement_timeout
                page.wait(lambda: len(page.find("#routes tr")) == 2)
            finally:
                process.terminate()


def test_a_tile_has_the_roads(demo):
    svg = build_opener(ProxyHandler({})).open(demo.url + "tile?z=14&x=8192&y=8191").read().decode()
    assert svg.count("M ") == 2 * 9 * 8 + 2 and "Spur" not in svg


def test_a_tile_has_the_names_that_fit(demo):
    svg = build_opener(ProxyHandler({})).open(demo.url + "tile?z=17&x=65539&y=65534").read()
    assert [text.text for text in ElementTree.fromstring(svg).findall(".//{*}text")] == [
        f"{NAME} 9"]


@pytest.mark.parametrize("path, words", [
    ("routes", "from: the longitude"), (TRIP + "&to=0,91", "to: the latitude"),
    (TRIP + "&via=nan,0", "via: the longitude"), (TRIP + "&k=2.5", "k must be a whole number"),
    (TRIP + "&theta=", "theta must be"), (TRIP + "&avoid=1);--", "avoid must be"),
    (TRIP + "&mode=x", "mode must be"), (TRIP + "&to=10,10", "km from the nearest road"),
    (TRIP + "&via=0.005,0.005" * 101, "100"), ("tile?z=1&x=2&y=0", "x must be"),
    ("road?at=%00", "at: the longitude")], ids=lambda text: text[-16:])
def test_bad_requests(demo, path, words):
    status, answer = demo.get(path)
    assert status == 400 and words in answer["error"]


def test_no_other_file_is_served(demo):
    assert demo.get("server.py")[0] == demo.get("../show.py")[0] == 404


def test_a_query_that_waits_is_stopped(demo):
    with demo.connect() as db:
        db.execute("LOCK osm.road_graph")
        assert demo.get(TRIP) == (504, {
            "error": "That took too long. Try a shorter trip, or fewer routes."})
    assert len(demo.get(TRIP)[1]["features"]) == 3
