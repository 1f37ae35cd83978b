"""Runs the SQL in the README and the manual.

The sql blocks of a page run in order, in one psql session, on a database of its own with every
extension and the demo's table roads. A page whose SQL reads osm.roads gets an import of Monaco
too. A text block that directly follows an sql block and ends in psql's row count must be what that
block prints last. Fragments that cannot run take another fence, such as pgsql.
"""

import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
EXAMPLE = re.compile(r"^ *```sql\n(.*?)^ *```\n(?:\s*```text\n([^`]*\(\d+ rows?\))\n```)?",
                     re.DOTALL | re.MULTILINE)
PAGES = [page for page in sorted([*ROOT.glob("*.md"), *ROOT.glob("doc/*.md")])
         if EXAMPLE.search(page.read_text())]
DIVIDER = "-- next example --"


def trimmed(output):
    return "\n".join(line.rstrip() for line in output.strip().splitlines())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run_and_print_what_the_page_shows(page, town, import_osm, request, tmp_path):
    examples = EXAMPLE.findall(page.read_text())
    script = f"\\echo {DIVIDER}\n".join(sql for sql, _ in examples)
    if "osm.roads" in script:
        monaco = request.getfixturevalue("data_dir") / "networks/monaco.osm.gz"
        import_osm(town, "--schema", "osm", monaco)

    script = re.sub(r"CREATE EXTENSION (?!IF)", "CREATE EXTENSION IF NOT EXISTS ", script)
    result = subprocess.run(["psql", "-Xq", "-v", "ON_ERROR_STOP=1", "-f", "-", town.info.dbname],
                            input=script, capture_output=True, encoding="utf-8", cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    for (sql, shown), printed in zip(examples, result.stdout.split(DIVIDER), strict=True):
        assert trimmed(printed).endswith(trimmed(shown)), f"{sql}\nprints\n{printed}"
