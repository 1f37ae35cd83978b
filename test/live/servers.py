"""Servers of a test's own, made from the programs of the cluster that the tests run on."""

import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import psycopg
from faults import wait_until


class Server:
    """A with block removes it at its end."""

    def __init__(self, model):
        bindir, data = model.execute("""SELECT setting, current_setting('data_directory')
                                        FROM pg_config WHERE name = 'BINDIR'""").fetchone()
        self.bindir = Path(bindir)
        self.owner = os.stat(data).st_uid
        self.home = Path(tempfile.mkdtemp(prefix="kdsp-server-"))
        self.data = self.home / "data"
        self.database = "postgres"
        os.chown(self.home, self.owner, -1)
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.remove()

    def remove(self):
        self.stop()
        shutil.rmtree(self.home)

    def run(self, program, *arguments):
        subprocess.run([self.bindir / program, "-D", self.data, *arguments], check=True,
                       user=self.owner, cwd="/", stdout=subprocess.DEVNULL)

    def create(self):
        self.run("initdb", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--locale=C",
                 "--no-sync")

    def start(self, host=""):
        self.run("pg_ctl", "start", "-l", self.home / "log", "-o",
                 f"-h '{host}' -p {self.port} -k {self.home} -c shared_buffers=32MB -c fsync=off")

    def connect(self, database=None):
        return psycopg.connect(host=str(self.home), port=self.port, autocommit=True,
                               dbname=database or self.database)

    def stop(self):
        if (self.data / "postmaster.pid").exists():
            self.run("pg_ctl", "stop", "-m", "immediate")


class Standby(Server):
    def __init__(self, primary):
        super().__init__(primary)
        self.primary = primary
        self.database = primary.info.dbname

    def create(self):
        self.run("pg_basebackup", "-h", self.primary.info.host, "-p", str(self.primary.info.port),
                 "--write-recovery-conf", "--checkpoint=fast", "--no-sync")
        (self.data / "pg_hba.conf").write_text(
            "local all all trust\nhost all router 127.0.0.1/32 scram-sha-256\n")

    def catch_up(self):
        position = self.primary.execute("SELECT pg_current_wal_flush_lsn()").fetchone()[0]
        with self.connect() as standby:
            wait_until(standby, "SELECT pg_last_wal_replay_lsn() >= %s::pg_lsn", position)
