"""tools/demo --web, in headless Chromium and over plain HTTP, on a grid of 9 by 9 junctions."""

import json
import re
import subprocess
from pathlib import Path
from typing import NamedTuple
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

import psycopg
import pytest

from osm_files import node, way, write_osm

DEMO = Path(__file__).parents[2] / "tools/demo"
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
        *(way(x, [10 * x + y for y in lines], {"name": NAME}) for x in lines),
        *(way(10 + y, [10 * x + y for x in lines], {"name": NAME}) for y in lines))
    with subprocess.Popen([DEMO, "--web", file, "0.0015,0.002", "0.0085,0.008"],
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

    def choose(self, value):
        self.find(f"label:has([value={value}])")[0].click()

    def mouse(self):
        from selenium.webdriver import ActionChains
        return ActionChains(self.browser, duration=20)

    def click_map(self, x, y):
        """Pixels from the middle."""
        return self.do(self.mouse().move_to_element_with_offset(self.find("#map")[0], x, y)
                       .click().perform)


@pytest.fixture
def page(demo, set_up):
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
        browser.get(demo.url)
        page = Page(browser)
        page.wait(lambda: page.find("body[aria-busy=false]") and page.find(".leaflet-tile-loaded"))
        yield page


def test_the_page(demo, page):
    def edges(sql):
        """Of each route, from the page's SQL, which must give what the page shows."""
        with demo.connect() as db:
            rows = db.execute(sql).fetchall()
        assert page.text("#routes td:nth-child(2)") == [f"{row[1] / 60:.1f}" for row in rows]
        assert len(page.find(".leaflet-overlay-pane path")) == len(rows) > 0
        return [row[4] for row in rows]

    assert len(edges(page.text("#sql")[0])) == 3
    assert page.text("#routes td:first-child") == [NAME] * 3 and not page.find("aside img")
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
    assert page.text("#changes li") == [f"Closed: {NAME} ✕"] and not page.find("aside img")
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
    assert page.text("#message") == ["pgr_KSP takes no stops"] and not page.find("#routes tr")


def test_a_tile_has_the_roads(demo):
    svg = build_opener(ProxyHandler({})).open(demo.url + "tile?z=14&x=8192&y=8191").read().decode()
    assert svg.count("M ") == 2 * 9 * 8


@pytest.mark.parametrize("path, words", [
    ("routes", "from: the longitude"), (TRIP + "&to=0,91", "to: the latitude"),
    (TRIP + "&via=nan,0", "via: the longitude"), (TRIP + "&k=2.5", "k must be a whole number"),
    (TRIP + "&theta=", "theta must be"), (TRIP + "&avoid=1);--", "avoid must be"),
    (TRIP + "&mode=x", "mode must be"), (TRIP + "&to=10,10", "end"),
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
        assert demo.get(TRIP) == (504, {"error": "The query took too long"})
    assert len(demo.get(TRIP)[1]["features"]) == 3
