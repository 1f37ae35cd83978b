"""Sixteen pgbench clients mix every kind of call while they are cancelled at random."""

import subprocess

from faults import create_grid, wait_until

SETUP = """
CREATE FUNCTION total(form int, method text, s int, t int) RETURNS float8 LANGUAGE sql AS $$
    SELECT sum(cost) FROM (
        SELECT cost FROM kdsp_routes('TABLE grid', s, t, method => method) WHERE form = 0
        UNION ALL
        SELECT cost FROM kdsp_routes((SELECT graph FROM stored), s, t, method => method)
        WHERE form = 1
        UNION ALL
        SELECT cost FROM kdsp_routes(kdsp_build_graph('TABLE grid'), s, t, method => method)
        WHERE form = 2
        UNION ALL
        SELECT cost FROM kdsp_batch('TABLE grid', format('SELECT %s source, %s target', s, t),
                                    method => method) WHERE form = 3) routes
$$;
CREATE TABLE expected AS
SELECT row_number() OVER () AS n, method, s, s + 83 AS t, total(0, method, s, s + 83)
FROM unnest('{exact,ssvp_dml,ssvp_greedy,findkspd}'::text[]) method, generate_series(0, 960, 40) s;
CREATE TABLE outcomes (outcome text);

-- An error would end a pgbench client, so a cancel must come while this function can catch it.
-- A call holds lock (1, its number) for that time, and needs lock (2, its number) to leave.
CREATE SEQUENCE calls;
CREATE FUNCTION check_one(pick int, form int) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    call int := nextval('calls');
    is_right boolean;
BEGIN
    PERFORM pg_advisory_lock(1, call);
    SELECT total(form, method, s, t) = total INTO is_right FROM expected WHERE n = pick;
    PERFORM pg_advisory_xact_lock(2, call), pg_advisory_unlock(1, call);
    RETURN CASE WHEN is_right THEN 'right' ELSE 'wrong' END;
EXCEPTION WHEN query_canceled THEN
    PERFORM pg_advisory_unlock_all();
    RETURN 'cancelled';
END $$;
"""
CLIENT = r"""
\set pick random(1, 100)
\set form random(0, 3)
INSERT INTO outcomes SELECT check_one(:pick, :form);
"""
HOLD_ONE = """
WITH running AS MATERIALIZED (
    SELECT objid::int AS call FROM pg_locks WHERE locktype = 'advisory' AND classid = 1
    ORDER BY random() LIMIT 1)
SELECT call FROM running WHERE pg_try_advisory_xact_lock(2, call)
"""
ITS_LOCK = "FROM pg_locks WHERE locktype = 'advisory' AND classid = 1 AND objid::int = %s"


def test_mixed_calls_with_random_cancels(db, tmp_path):
    create_grid(db, 40)
    db.execute(SETUP)
    script = tmp_path / "client.sql"
    script.write_text(CLIENT)
    command = [
        "pgbench",
        "-n",
        "-c16",
        "-j2",
        "-t40",
        "--random-seed=1",
        "-f",
        script,
        db.info.dbname,
    ]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as pgbench:
        while pgbench.poll() is None:
            with db.transaction():
                if call := db.execute(HOLD_ONE).fetchone():
                    db.execute(f"SELECT pg_cancel_backend(pid) {ITS_LOCK}", call)
                    wait_until(db, f"SELECT NOT EXISTS (SELECT {ITS_LOCK})", *call)
    assert pgbench.returncode == 0
    outcomes = dict(db.execute("SELECT outcome, count(*) FROM outcomes GROUP BY 1").fetchall())
    assert set(outcomes) == {"right", "cancelled"}
    assert sum(outcomes.values()) == 16 * 40
