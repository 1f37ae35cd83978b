"""tools/demo, as a user runs it."""

import json
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

DEMO = Path(__file__).parents[2] / "tools/demo"


def demo(folder, *arguments, typed=""):
    return subprocess.run([DEMO, "--out", "out", *arguments], cwd=folder, input=typed,
                          capture_output=True, encoding="utf-8")


def check_files(folder):
    """Returns kdsp's routes and the words on the map."""
    ours, theirs = (json.loads((folder / "out" / name).read_text())["features"]
                    for name in ("routes.geojson", "pgr_ksp.geojson"))
    svg = (folder / "out/routes.svg").read_text(encoding="utf-8")
    words = list(ElementTree.fromstring(svg).itertext())
    assert "href" not in svg and len(ours) == len(theirs) == 3
    for route in ours + theirs:
        assert f"{route['properties']['cost']:,.0f} m" in words
        assert f"{route['properties']['max_similarity']:.0%}" in words
        for end in (0, -1):
            assert route["geometry"]["coordinates"][end] == pytest.approx(
                ours[0]["geometry"]["coordinates"][end], abs=1e-9, rel=0)
    assert all(route["properties"]["max_similarity"] < 0.5 for route in ours)
    assert all(route["properties"]["max_similarity"] > 0.8 for route in theirs)
    assert theirs[0]["properties"]["cost"] == pytest.approx(
        ours[0]["properties"]["cost"] / ours[0]["properties"]["stretch"])
    return ours, words


def test_the_town_then_psql(tmp_path):
    result = demo(tmp_path, "--psql", typed="SELECT count(*) || ' roads' FROM roads;\n\\echo :HOST")
    assert result.returncode == 0, result.stderr
    check_files(tmp_path)
    socket_folder = result.stdout.split()[-1]
    assert "658 roads" in result.stdout
    assert socket_folder.startswith("/tmp/kdsp.") and not Path(socket_folder).exists()


def test_an_extract_with_an_awkward_name(tmp_path, data_dir):
    name = "Monaco's $map (1).osm.gz"
    shutil.copy(data_dir / "networks/monaco.osm.gz", tmp_path / name)
    result = demo(tmp_path, "--psql", name, "7.4298,43.7426", "7.4189,43.7281", typed="""
        SELECT 'in metres: ' || bool_and(abs(abs(cost) - ST_Length(geom::geography)) < 0.01)
        FROM roads;
        SELECT 'all ways: ' || (count(cost_s) = (SELECT count(*) FROM roads)) FROM ways;""")
    assert result.returncode == 0, result.stderr
    assert "in metres: true" in result.stdout and "all ways: true" in result.stdout
    routes, words = check_files(tmp_path)
    assert routes[0]["geometry"]["coordinates"][0] == pytest.approx([7.4298, 43.7426], abs=5e-4)
    assert any("© OpenStreetMap contributors" in line for line in words)


def test_a_pbf_file_without_points(tmp_path, data_dir):
    result = demo(tmp_path, data_dir / "networks/heidelberg.osm.pbf")
    assert result.returncode == 0, result.stderr
    routes, _ = check_files(tmp_path)
    assert routes[0]["properties"]["cost"] > 3000


def test_a_file_that_is_no_extract(tmp_path):
    (tmp_path / "notes.osm").write_text("not XML")
    result = demo(tmp_path, "notes.osm", "-1,2", "-3,4")
    assert result.returncode == 1 and "notes.osm: " in result.stderr
    assert "Traceback" not in result.stderr


@pytest.mark.parametrize("arguments, words", [
    (["--fast"], "Unknown option"), (["map.osm", "1,2"], "or with none"),
    (["--web", "--psql"], "--web or --psql"), (["--web", "--port", "99999"], "up to 65535"),
    (["map.osm", "1,2", "3,4"], "Cannot read"), ([DEMO, "1;2", "3,4"], "Not a point")])
def test_bad_arguments(tmp_path, arguments, words):
    result = demo(tmp_path, *arguments)
    assert result.returncode == 2 and words in result.stderr and "Usage:" in result.stderr
