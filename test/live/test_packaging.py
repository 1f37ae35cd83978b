"""A clone and its tarball build, install, work and uninstall."""

import json
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
VERSION = re.search(r"default_version = '(.*)'", (ROOT / "kdsp.control").read_text())[1]


def run(*command, cwd):
    return subprocess.run(command, cwd=cwd, check=True, text=True, stdout=subprocess.PIPE).stdout


def files_in(folder):
    return {path.relative_to(folder) for path in folder.rglob("*") if path.is_file()}


def test_versions_agree():
    meta = json.loads((ROOT / "META.json").read_text())
    assert {"name", "version", "abstract", "maintainer", "license", "meta-spec"} <= set(meta)
    assert meta["version"] == VERSION
    assert (ROOT / "debian/changelog").read_text().startswith(f"kdsp ({VERSION})")
    assert set(meta["provides"]) == {control.stem for control in ROOT.glob("*.control")}
    for name, provided in meta["provides"].items():
        assert (
            f"default_version = '{provided['version']}'" in (ROOT / f"{name}.control").read_text()
        )
        assert (ROOT / provided["file"]).is_file() and (ROOT / provided["docfile"]).is_file()


def test_clone_and_tarball(tmp_path):
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    clone, source, stage = tmp_path / "clone", tmp_path / f"kdsp-{VERSION}", tmp_path / "stage"
    run("git", "clone", "-q", ROOT.as_uri(), clone, cwd=tmp_path)
    run("make", "dist", cwd=clone)
    run("tar", "-xf", clone / f"kdsp-{VERSION}.tar.gz", cwd=tmp_path)
    # They hold the same files, so one build stands for both.
    assert files_in(source) == set(map(Path, run("git", "ls-files", cwd=clone).splitlines()))

    run("make", "-j2", cwd=source)
    run("make", "install", f"DESTDIR={stage}", cwd=source)
    scripts = {path.name for path in [*ROOT.glob("*.control"), *ROOT.glob("sql/*.sql")]}
    assert {path.name for path in files_in(stage)} == scripts | {"kdsp.so", "kdsp-import-osm"}
    command = stage / "usr/local/bin/kdsp-import-osm"
    assert "--replace" in run(f"{stage}{command.readlink()}", "--help", cwd=tmp_path)

    (library,) = stage.rglob("kdsp.so")
    exported = set(run("nm", "-D", "--defined-only", "-j", library, cwd=source).split())
    functions = {name.removeprefix("pg_finfo_") for name in exported if "pg_finfo_" in name}
    assert "kdsp_exact" in functions
    assert {name for name in exported - functions if "pg_finfo_" not in name} == {
        "Pg_magic_func",
        "_PG_init",
    }
    needed = re.findall(r"NEEDED +(\S+?)\.so", run("objdump", "-p", library, cwd=source))
    assert {name for name in needed if not name.startswith("ld-")} <= {
        "libstdc++",
        "libm",
        "libgcc_s",
        "libc",
    }

    query = "SELECT edge FROM kdsp_exact('SELECT 7 id, 1 source, 2 target, 3 AS cost', 1, 2)"
    answer = run(
        "tools/with-cluster", "psql", "-XAtq", "-cCREATE EXTENSION kdsp", "-c", query, cwd=source
    )
    assert answer == "7\n"

    run("make", "uninstall", f"DESTDIR={stage}", cwd=source)
    assert files_in(stage) == set() and not command.is_symlink()
