"""What kdsp-import-osm makes of tags and restriction relations."""

import pytest

from osm_files import node, relation, way, write_osm
from tools.kdsp_import_osm import (
    Arc, Turns, can_snap, directions, is_open, metres_per_second, read_extract)

#        23    33    43           Way 1 is 12-22, 2 is 22-23, 3 is 21-22, 4 is 22-32, and so on.
#   12 - 22 -- 32 -- 42 - 52      Way 6 is one-way northwards, 10 a footway, and 11 runs on
#        21    31    41           through 42.
WAYS = {1: [12, 22], 2: [22, 23], 3: [21, 22], 4: [22, 32], 5: [32, 33], 6: [31, 32], 7: [42, 32],
        8: [42, 52], 10: [22, 13], 11: [41, 42, 43], 12: [52, 99]}
TAGS = {6: {"oneway": "yes"}, 10: {"highway": "footway"}}
EDGES = [*(Arc(id, id, *WAYS[id]) for id in range(1, 9)), Arc(9, 11, 41, 42), Arc(10, 11, 42, 43)]
LEFT = "from:w1 via:n22 to:w2"


def bans(folder, *relations):
    nodes = {ref for refs in WAYS.values() for ref in refs} - {99}
    file = write_osm(folder / "map.osm", *map(node, nodes), *relations,
                     *(way(id, refs, TAGS.get(id, {})) for id, refs in WAYS.items()))
    paths, skipped = Turns(read_extract(file, folder), EDGES).bans()
    return set(paths) or "".join(skipped)


@pytest.mark.parametrize("kind, members, expected", [
    ("no_left_turn", LEFT, {(1, 2)}),
    ("only_left_turn", LEFT, {(1, 3), (1, 4)}),
    ("only_straight_on", "from:w4 via:n32 to:w7", {(4, 5)}),
    ("no_u_turn", "from:w1 via:n22 to:w1", ""),
    ("only_u_turn", "from:w1 via:n22 to:w1", {(1, 2), (1, 3), (1, 4)}),
    ("no_entry", "from:w1 from:w3 via:n22 to:w2", {(1, 2), (3, 2)}),
    ("no_exit", "from:w1 via:n22 to:w2 to:w3", {(1, 2), (1, 3)}),
    ("no_left_turn", "from:w1 via:n22 to:w2 location_hint:n13", {(1, 2)}),
    ("no_u_turn", "from:w2 via:w4 to:w5", {(2, 4, 5)}),
    ("no_straight_on", "to:w8 via:w7 via:w4 from:w1", {(1, 4, 7, 8)}),
    ("only_left_turn", "from:w1 via:w4 to:w5", {(1, 2), (1, 3), (1, 4, 7)}),
    ("only_left_turn", "from:w1 via:n22 to:w10", "not on roads for cars"),
    ("only_left_turn", "from:w1 via:n22 to:w77", "clipped"),
    ("only_straight_on", "from:w8 via:n52 to:w12", "clipped"),
    ("only_right_turn", "from:w4 via:n32 to:w6", "against a one-way street"),
    ("no_u_turn", "from:w6 via:n32 to:w6", "against a one-way street"),
    ("no_left_turn", "from:w7 via:n42 to:w11", "malformed"),
    ("no_left_turn", "from:w1 via:n32 to:w5", "malformed"),
    ("no_left_turn", "from:w1 via:w7 to:w8", "malformed"),
    ("no_left_turn", "from:w1 to:w2", "malformed"),
    ("no_left_turn", "from:w1 from:w3 via:n22 to:w2", "malformed"),
    ("give_way", LEFT, "malformed")])
def test_members(tmp_path, kind, members, expected):
    assert bans(tmp_path, relation(1, members, {"restriction": kind})) == expected


@pytest.mark.parametrize("tags, expected", [
    ({"restriction": "no_left_turn", "except": "psv;bicycle"}, {(1, 2)}),
    ({"restriction": "no_left_turn", "except": "psv; motorcar"}, "not for cars"),
    ({"restriction:motorcar": "no_left_turn"}, {(1, 2)}),
    ({"restriction:motorcar": "no_left_turn", "restriction": "only_left_turn"}, {(1, 2)}),
    ({"restriction:motorcar": "none", "restriction": "no_left_turn"}, "not for cars"),
    ({"type": "restriction:motorcar", "restriction": "no_left_turn"}, {(1, 2)}),
    ({"type": "restriction:hgv", "restriction": "no_left_turn"}, "not for cars"),
    ({"restriction:hgv": "no_left_turn"}, "not for cars"),
    ({"restriction:conditional": "no_left_turn @ (07:00-09:00)"}, "conditional"),
    ({"restriction": "no_left_turn", "restriction:conditional": "none @ Su"}, {(1, 2)}),
    ({"restriction": "no_left_turn", "hour_on": "7"}, "conditional"),
    ({"restriction": "no_right_turn_on_red"}, "conditional"),
    ({}, "malformed")])
def test_relation_tags(tmp_path, tags, expected):
    assert bans(tmp_path, relation(1, LEFT, tags)) == expected


def test_two_required_turns_leave_both_open(tmp_path):
    assert bans(tmp_path, relation(1, LEFT, {"restriction": "only_left_turn"}),
                relation(2, "from:w1 via:n22 to:w4", {"restriction": "only_straight_on"})
                ) == {(1, 3)}


@pytest.mark.parametrize("tags, flows, kmh, snaps, open", [
    ({}, (True, True), 30, True, True),
    ({"oneway": "1", "maxspeed": "20 mph"}, (True, False), 32.187, True, True),
    ({"oneway": "-1", "maxspeed": "0"}, (False, True), 30, True, True),
    ({"junction": "roundabout", "maxspeed": "50", "maxspeed:forward": "70"},
     (True, False), 70, True, True),
    ({"highway": "motorway", "maxspeed": "none"}, (True, False), 110, False, True),
    ({"highway": "motorway_link", "oneway": "no"}, (True, True), 60, False, True),
    ({"oneway": "reversible"}, (True, True), 30, True, False),
    ({"tunnel": "yes", "access": "private"}, (True, True), 30, False, False),
    ({"access": "no", "motorcar": "destination"}, (True, True), 30, True, True),
    ({"motor_vehicle": "agricultural;forestry"}, (True, True), 30, True, False)])
def test_way_tags(tags, flows, kmh, snaps, open):
    tags = {"highway": "residential", **tags}
    assert (directions(tags), can_snap(tags), is_open(tags)) == (flows, snaps, open)
    assert metres_per_second(tags, "forward") * 3.6 == pytest.approx(kmh, abs=0.001)
