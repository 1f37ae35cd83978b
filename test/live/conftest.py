"""Fixtures for tests that need a server. Run them under tools/with-cluster."""

import os
import subprocess
import uuid
from contextlib import contextmanager
from pathlib import Path

import psycopg
import pytest

from bench.networks import load_csv

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="session")
def admin():
    if not os.environ.get("PGHOST", "").startswith("/tmp/kdsp."):
        pytest.exit("Run these tests under tools/with-cluster, never on a cluster that you keep.")
    with psycopg.connect(autocommit=True) as connection:
        yield connection


@contextmanager
def own_database(admin, template):
    """Gives a function that opens connections to a new database, which goes at the end."""
    name = f"test_{uuid.uuid4().hex}"
    admin.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
    opened = []

    def open_one(**options):
        opened.append(psycopg.connect(**{"dbname": name, "autocommit": True, **options}))
        return opened[-1]

    yield open_one
    for connection in opened:
        connection.close()
    admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def connect(admin):
    """Opens connections to a database that only this test uses."""
    with own_database(admin, "template1") as open_one:
        yield open_one


@pytest.fixture
def db(connect):
    connection = connect()
    connection.execute("CREATE EXTENSION kdsp")
    return connection


@pytest.fixture(scope="session")
def data_dir():
    path = ROOT / os.environ.get("KDSP_DATA", "../shared")
    if not (path / "networks").is_dir():
        pytest.skip("KDSP_DATA does not name a folder with networks/ and answers/")
    return path


@pytest.fixture
def load_network(db, data_dir):
    def load(name):
        load_csv(db, name, data_dir / f"networks/{name}.csv.gz")
        return name

    return load


@pytest.fixture(scope="session")
def town_template(admin):
    """A database to copy, with every extension and the demo's town as the table roads."""
    admin.execute("CREATE DATABASE town")
    with psycopg.connect(dbname="town", autocommit=True) as connection:
        connection.execute("CREATE EXTENSION kdsp_postgis CASCADE; CREATE EXTENSION pgrouting")
        connection.execute((ROOT / "tools/demo_app/town.sql").read_text())
    return "town"


@pytest.fixture
def town(admin, town_template):
    """A connection to a copy of that database."""
    with own_database(admin, town_template) as open_one:
        yield open_one()


@pytest.fixture(scope="module")
def module_town(admin, town_template):
    """The same for all tests of a module."""
    with own_database(admin, town_template) as open_one:
        yield open_one()


@pytest.fixture(scope="session")
def import_osm():
    """Runs the installed kdsp-import-osm into a connection's database."""
    def run(db, *arguments, check=True, stdin=None, **variables):
        result = subprocess.run(["kdsp-import-osm", *arguments], capture_output=True, text=True,
                                env={**os.environ, "PGDATABASE": db.info.dbname, **variables},
                                stdin=stdin)
        assert result.returncode == 0 or not check, result.stderr
        assert result.returncode >= 0, "a signal ended it"
        return result

    return run


@pytest.fixture(scope="session")
def set_up():
    """Runs a command of tools/lib/packages.sh, for large packages that few tests need."""
    def run(command):
        subprocess.run(["bash", "-ec", f"source tools/lib/packages.sh; {command}"],
                       cwd=ROOT, check=True)

    return run
