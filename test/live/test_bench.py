"""The benchmark runs on a user's own edges, and its checks can tell good routes from bad."""

import itertools
import os
import random
import subprocess
from pathlib import Path
from unittest.mock import Mock

import pytest

from bench import __main__ as runner
from bench.backends import capped
from bench.checks import Bans, Roads, overlaps
from bench.peer import decode
from bench.report import at_least, at_most
from faults import create_grid


def test_own_edges(db):
    create_grid(db, 40)
    command = [
        Path(__file__).parents[2] / "bench/run",
        "--edges-sql",
        "SELECT * FROM grid",
        "--scale",
        "0.2",
    ]
    output = subprocess.run(
        command,
        env={**os.environ, "PGDATABASE": db.info.dbname},
        capture_output=True,
        text=True,
        check=True,
    ).stdout
    alike = {
        cells[2].strip(): cells[-2].strip(" %")
        for cells in (line.split("|") for line in output.splitlines() if line.startswith("| own"))
    }
    assert set(alike) == {"kdsp_ssvp_greedy", "kdsp_ssvp_dml", "pgr_dijkstra", "pgr_KSP"}
    assert 0 < int(alike["kdsp_ssvp_dml"]) <= 50 < int(alike["pgr_KSP"])


def test_detours_are_those_that_trying_every_stretch_finds():
    chance = random.Random(1)
    verdicts = []
    for _ in range(300):
        line = [(i, i, i + 1, chance.randint(0, 4), -1) for i in range(15)]
        others = [
            (i, chance.randrange(16), chance.randrange(16), chance.randint(0, 12), -1)
            for i in range(15, 21)
        ]
        roads, span = Roads(line + others), chance.randint(1, 15) + 0.5
        walk = roads.walk(0, 15, range(15))
        expected = any(
            roads.shortest(i, j) < sum(walk.costs[i:j]) <= span
            for i, j in itertools.combinations(range(16), 2)
        )
        assert roads.has_detour(walk, span) == expected
        verdicts.append(expected)
    assert 50 < sum(verdicts) < 250


def test_legal_routes():
    # From 1 by 2 to 3, with a one-way block at 2, and a dead end.
    ends = {1: (1, 2), 2: (2, 3), 3: (2, 4), 4: (4, 5), 5: (5, 2), 6: (2, 6)}
    roads = Roads((edge, *pair, 1, 1 if edge == 6 else -1) for edge, pair in ends.items())
    direct, round_the_block, turning_back = (
        roads.walk(1, 3, edges) for edges in ([1, 2], [1, 3, 4, 5, 2], [1, 6, 6, 2])
    )
    assert Bans([]).is_legal(direct)
    assert not Bans([]).is_legal(round_the_block)
    assert not Bans([[1, 2]]).is_legal(direct)
    assert not Bans([[1, 2]]).is_legal(turning_back)
    assert Bans([[1, 2]]).is_legal(round_the_block)
    assert not Bans([[1, 2], [4, 5, 2]]).is_legal(round_the_block)
    for edges in ([1], [2], [1, 5, 4, 3, 2]):
        with pytest.raises(ValueError):
            roads.walk(1, 3, edges)


def test_overlap_is_with_the_most_alike_earlier_route():
    assert overlaps([{"a": 1, "b": 3}, {"a": 1, "c": 4}, {"c": 4, "d": 6}]) == [25, 80]


def test_polylines():
    assert decode("_p~iF~ps|U_ulLnnqC") == [(-12.02, 3.85), (-12.095, 4.07)]


def test_a_stopped_call_counts_with_its_limit(db):
    assert capped(db, "SELECT pg_sleep(60)", 20) == (20, [])
    assert capped(db, "SELECT 1", 60_000).rows == [(1,)]


def test_publishing_drops_targets_and_outlives_a_failure(db, tmp_path, monkeypatch, capsys):
    page = tmp_path / "doc/performance.md"
    page.parent.mkdir()
    page.write_text("<!-- bad -->\nold\n<!-- /bad -->\n<!-- good -->\nold\n<!-- /good -->\n")
    figures = f"{at_most(2.0, 1)} | {at_least(2.0, 1)} | 8 (1 stopped)"
    monkeypatch.setenv("PGDATABASE", db.info.dbname)
    monkeypatch.setattr(runner, "ROOT", tmp_path)
    monkeypatch.setattr(runner, "SUITES", {"bad": lambda _: 1 / 0, "good": lambda _: figures})
    with pytest.raises(SystemExit, match="Failed: bad"):
        runner.run_suites(Mock(), ["bad", "good"], True)
    assert "2 (≤ 1, **missed**)" in capsys.readouterr().out
    assert page.read_text() == (
        "<!-- bad -->\nold\n<!-- /bad -->\n<!-- good -->\n2 | 2 | 8 (1 stopped)\n<!-- /good -->\n"
    )
