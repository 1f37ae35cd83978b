"""What kdsp-import-osm makes of tags and restriction relations."""

import json

import pytest

from osm_files import node, place, relation, way, write_osm

#        23    33    43           Way 1 is 12-22, 2 is 22-23, 3 is 21-22, 4 is 22-32, and so on.
#   12 - 22 -- 32 -- 42 - 52      Way 6 is one-way northwards, 10 a footway, and 11 runs on
#        21    31    41           through 42.
WAYS = {1: [12, 22], 2: [22, 23], 3: [21, 22], 4: [22, 32], 5: [32, 33], 6: [31, 32], 7: [42, 32],
        8: [42, 52], 10: [22, 13], 11: [41, 42, 43], 12: [52, 99]}
TAGS = {6: {"oneway": "yes"}, 10: {"highway": "footway"}}
LEFT = "from:w1 via:n22 to:w2"


@pytest.fixture
def load(module_town, import_osm, tmp_path):
    """Imports objects, with any nodes from 10 to 98 that they leave out. Returns the report."""
    def run(*objects):
        file = write_osm(tmp_path / "map.osm", *map(node, range(10, 99)), *objects)
        return import_osm(module_town, "--replace", file).stdout

    return run


@pytest.fixture
def bans(load, module_town):
    """The banned paths as ways, or else why the relation was skipped."""
    def run(*relations):
        report = load(*relations, *(way(id, refs, TAGS.get(id, {})) for id, refs in WAYS.items()))
        paths = module_town.execute("""
            SELECT ARRAY(SELECT osm_id FROM unnest(path) WITH ORDINALITY AS step (id, number)
                         JOIN roads USING (id) ORDER BY number) FROM restrictions""")
        return {tuple(path) for path, in paths} or report.partition("skipped 1 ")[2].split(":")[0]

    return run


def best_route(db, start, end, method="ssvp_greedy"):
    """Its ways, or None."""
    ways = db.execute("""
        SELECT osm_id FROM kdsp_alternative_lines(
            (SELECT graph FROM road_graph), ST_Point(%s, %s), ST_Point(%s, %s), 1, max_snap => 5,
            method => %s), unnest(edges) WITH ORDINALITY AS step (id, number)
        JOIN roads USING (id) ORDER BY number""", [*start, *end, method]).fetchall()
    return [id for at, (id,) in enumerate(ways) if at == 0 or ways[at - 1] != (id,)] or None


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
def test_members(bans, kind, members, expected):
    assert bans(relation(1, members, {"restriction": kind})) == expected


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
def test_relation_tags(bans, tags, expected):
    assert bans(relation(1, LEFT, tags)) == expected


def test_two_required_turns_leave_both_open(bans):
    assert bans(relation(1, LEFT, {"restriction": "only_left_turn"}),
                relation(2, "from:w1 via:n22 to:w4", {"restriction": "only_straight_on"})
                ) == {(1, 3)}


def test_via_ways_that_return_to_their_start(load, module_town):
    load(way(1, [12, 22]), way(2, [22, 23, 33]), way(3, [33, 32, 22]), way(4, [22, 21]),
         relation(1, "from:w1 via:w2 via:w3 to:w4", {"restriction": "no_right_turn"}))
    assert module_town.execute("SELECT path FROM restrictions").fetchall() == [([1, 2, 3, 4],)]


# With the speeds along and against the way, 0 where it is closed. None is not imported.
WAY_CASES = [
    ("", (30, 30)), ("oneway=1|maxspeed=20 mph", (32, 0)), ("oneway=-1|maxspeed=0", (0, 30)),
    ("junction=roundabout|maxspeed=50|maxspeed:forward=70", (70, 0)),
    ("highway=motorway|maxspeed=none", (130, 0)), ("highway=motorway_link|oneway=no", (60, 60)),
    ("oneway=reversible", (0, 0)), ("oneway=alternating", (30, 30)),
    ("oneway:motor_vehicle=yes", (30, 0)), ("oneway=yes|oneway:motorcar=no", (30, 30)),
    ("oneway=yes|oneway:bicycle=no", (30, 0)), ("oneway=no|oneway:vehicle=-1", (0, 30)),
    ("access=private", (0, 0)), ("access=no|motorcar=destination", (30, 30)),
    ("vehicle=no|motor_vehicle=yes", (30, 30)), ("access=yes|motorcar=no", (0, 0)),
    ("motor_vehicle=agricultural;forestry", (0, 0)), ("access=delivery; customers", (30, 30)),
    ("access=delivery", (0, 0)), ("access=permit", (0, 0)), ("access=military", (0, 0)),
    ("motor_vehicle:backward=no", (30, 0)), ("access=no|motorcar:forward=yes", (30, 0)),
    ("access:forward=no", (0, 30)), ("hgv=no|bicycle=no", (30, 30)),
    ("highway=service|service=emergency_access", (0, 0)), ("smoothness=impassable", (0, 0)),
    ("maxwidth=1.2", (0, 0)), ("maxwidth:physical=150 cm", (0, 0)), ("maxwidth=2,2", (30, 30)),
    ("maxheight=4'6\"", (0, 0)), ("maxheight=7'", (30, 30)), ("maxheight=default", (30, 30)),
    ("maxweight=500 kg", (0, 0)), ("maxweight=3.5", (30, 30)), ("maxweight:backward=1", (30, 0)),
    ("highway=track", None), ("highway=track|motor_vehicle=yes", (15, 15)),
    ("highway=pedestrian|access=yes", None), ("highway=pedestrian|motorcar=destination", (7, 7)),
    ("highway=pedestrian|motorcar=yes|area=yes", None), ("highway=footway", None),
    ("maxspeed=walk", (7, 7)), ("maxspeed=DE:rural", (100, 100)), ("maxspeed=IT:urban", (50, 50)),
    ("maxspeed=DE:zone:20", (20, 20)), ("zone:maxspeed=DE:20", (20, 20)),
    ("maxspeed:type=GB:nsl_single", (97, 97)), ("maxspeed=60;40", (40, 40)),
    ("highway=living_street|maxspeed=DE:urban", (10, 10)), ("maxspeed=AT:urban40", (40, 40)),
    ("maxspeed:motor_vehicle=20", (20, 20)), ("access=Agricultural,forestry", (0, 0)),
    ("maxheight=1.5;4", (0, 0)), ("route=ferry|highway=service|duration=00:00:40", (10, 10)),
    ("route=ferry|motorcar=yes|duration=1 minutes;2", (7, 7)),
    ("maxspeed=signals", (30, 30)), ("route=ferry", None), ("route=ferry|motorcar=yes", (20, 20)),
    ("route=ferry|motor_vehicle=yes|duration=00:00:40", (10, 10)),
    ("route=ferry|ferry=primary|duration=PT20S|oneway=yes", (20, 0)),
    ("route=shuttle_train|duration=1", (7, 7)), ("route=ferry|foot=yes|motorcar=no", None)]


def tags_of(text):
    return dict(tag.split("=") for tag in text.split("|") if tag)


def test_way_tags(load, module_town):
    load(*(node(100 + 10 * id + y) for id in range(len(WAY_CASES)) for y in (0, 1)),
         *(way(id, [100 + 10 * id, 101 + 10 * id], tags_of(tags))
           for id, (tags, _) in enumerate(WAY_CASES)))
    found = {id: tuple(speeds) for id, *speeds in module_town.execute("""
        SELECT osm_id, greatest(0, round(3.6 * length_m / cost)),
               greatest(0, round(3.6 * length_m / reverse_cost)) FROM roads""")}
    assert [(tags, found.get(id)) for id, (tags, _) in enumerate(WAY_CASES)] == WAY_CASES


def load_block(load, tags={}, *more):
    """From way 1 to way 3 it is 222 m by way 2, and 1,550 m round by way 4."""
    return load(way(1, [12, 22]), way(2, [22, 32, 42], tags), way(3, [42, 52]),
                way(4, [22, 28, 48, 42]), *more)


WEST, MIDDLE, EAST = (0.0015, 0.002), (0.0025, 0.002), (0.0045, 0.002)


@pytest.mark.parametrize("tags, passes", [
    ("barrier=bollard", False), ("barrier=block", False), ("barrier=cycle_barrier", False),
    ("barrier=bollard|motorcar=yes", True), ("barrier=bollard|bicycle=yes", False),
    ("barrier=gate", True), ("barrier=gate|access=private", False), ("barrier=toll_booth", True),
    ("barrier=gate|locked=yes", False), ("barrier=gate|access=no|motor_vehicle=yes", True),
    ("barrier=gate|access=customers", False), ("barrier=kerb|kerb=lowered", True),
    ("barrier=height_restrictor|maxheight=2.1", True), ("highway=traffic_signals", True),
    ("barrier=stile|access=yes", False), ("barrier=kerb|kerb=raised|highway=crossing", False),
    ("maxheight=1.4", False), ("barrier=height_restrictor|maxheight=1.4", False)])
def test_barriers(load, module_town, tags, passes):
    load_block(load, {}, node(32, tags_of(tags)))
    assert best_route(module_town, WEST, EAST) == [1, 2 if passes else 4, 3]
    assert best_route(module_town, WEST, MIDDLE) == [1, 2]
    assert best_route(module_town, (0.0035, 0.002), EAST) == [2, 3]


@pytest.mark.parametrize("tags", [
    "access=destination", "motor_vehicle=customers", "highway=service|service=parking_aisle",
    "highway=service|service=driveway"])
def test_local_ways_are_reached_but_are_no_short_cut(load, module_town, tags):
    load_block(load, tags_of(tags), way(5, [32, 31]))
    for method in ("ssvp_greedy", "exact", "findkspd"):
        assert best_route(module_town, WEST, EAST, method) == [1, 4, 3]
        assert best_route(module_town, EAST, WEST, method) == [3, 4, 1]
        assert best_route(module_town, WEST, place(31), method) == [1, 2, 5]
        assert best_route(module_town, MIDDLE, EAST, method) == [2, 3]


def test_a_local_part_of_a_one_way_street(load, module_town):
    one_way = {"oneway": "yes"}
    load(way(1, [12, 22]), way(2, [22, 32], one_way), way(3, [32, 42], {"access": "destination"}),
         way(4, [42, 52], one_way), way(5, [52, 62]), way(6, [22, 28, 58, 52]))
    assert best_route(module_town, WEST, (0.0055, 0.002)) == [1, 6, 5]
    assert best_route(module_town, WEST, EAST) == [1, 2, 3, 4]


def test_a_village_behind_a_local_way_has_local_ways_too(load, module_town):
    town = [way(10 + y, [70 + y, 71 + y]) for y in range(9)]
    load_block(load, {"access": "destination"}, way(5, [52, 70], {"access": "customers"}), *town)
    assert best_route(module_town, WEST, EAST) == [1, 4, 3]


def test_a_gate_for_customers_beside_a_private_road(load, module_town):
    load_block(load, {}, node(32, {"barrier": "gate", "access": "customers"}),
               way(5, [32, 31], {"access": "private"}))
    assert best_route(module_town, WEST, EAST) == [1, 4, 3]


def test_a_ferry_whose_relation_takes_cars(load, module_town):
    ferries = [way(id, [10 * id + 12, 10 * id + 22], {"route": "ferry"}) for id in (1, 2, 3)]
    tags = tags_of("type=route|route=ferry|motorcar=yes|duration=10")
    load(*ferries, relation(1, ":w1 :w2", tags))
    assert module_town.execute("SELECT osm_id, round(cost) FROM roads").fetchall() == [
        (1, 300), (2, 300)]


def test_a_local_dead_end_keeps_its_time(load, module_town):
    load(way(1, [12, 22]), way(2, [22, 23], {"access": "destination"}))
    assert module_town.execute("SELECT round(cost) FROM roads").fetchall() == [(13,), (13,)]


def test_known_cases(module_town, import_osm, data_dir, tmp_path):
    for case in json.loads((data_dir / "answers/import_cases.json").read_text()):
        far = [10**6 + 10 * number for number in range(case.get("filler_ways", 0))]
        filler = "".join(f'<node id="{id + y}" lon="{id / 1e5}" lat="{y / 1000}"/>'
                         for id in far for y in (0, 1))
        filler += "".join(way(id, [id, id + 1]) for id in far)
        (tmp_path / "map.osm").write_text(case["osm"].replace("</osm>", f"{filler}</osm>"))
        import_osm(module_town, "--replace", tmp_path / "map.osm")
        for trip in case["trips"]:
            assert best_route(module_town, trip["from"], trip["to"]) == trip["ways"], case["name"]
