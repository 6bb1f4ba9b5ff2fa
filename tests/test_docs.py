"""The manual is run as a reader would run it: each page's blocks in order, in a folder that holds the examples.

A ``toml`` or ``csv`` block whose first line is ``# NAME`` is saved under that name. In ``sh`` blocks, the lines that
start with ``aeroelastic`` run. ``python`` blocks share one namespace.
"""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)
LINK = re.compile(r"\]\((?!https?:)([^)\s]+)\)")


def name_of(page):
    return str(page.relative_to(ROOT))


def steps_of(page):
    steps = []
    for language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "python":
            steps.append(("python", text))
        elif language == "sh":
            lines = text.replace("\\\n", " ").splitlines()
            steps += [("command", line) for line in lines if line.startswith("aeroelastic ")]
        elif re.match(r"# \S+\.(toml|csv)\n", text):
            steps.append(("file", text))
    return steps


def run_command(line):
    words = shlex.split(line, comments=True)
    target = words[-1] if ">" in words else None
    arguments = words[1 : words.index(">")] if target else words[1:]
    done = subprocess.run([sys.executable, "-m", "aeroelastic", *arguments], capture_output=True, check=False)
    may_have_verdict = arguments[0] in ("flight", "size", "sweep")
    assert done.returncode in ((0, 1) if may_have_verdict else (0,)), f"{line}\n{done.stderr.decode()}"
    assert done.stdout
    assert b"Traceback" not in done.stderr
    if target:
        Path(target).write_bytes(done.stdout)


@pytest.mark.parametrize("page", [page for page in PAGES if steps_of(page)], ids=name_of)
def test_the_page_runs(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    for kind, text in steps_of(page):
        if kind == "python":
            exec(compile(text, name_of(page), "exec"), namespace)
        elif kind == "command":
            run_command(text)
        else:
            Path(text.split()[1]).write_text(text, encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_every_link_leads_somewhere(page):
    for link in LINK.findall(BLOCK.sub("", page.read_text(encoding="utf-8"))):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in {re.sub(r"[^\w\- ]", "", each.lower()).replace(" ", "-") for each in headings}, link


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [name_of(page) for page in PAGES[1:] if f"({name_of(page)})" not in readme] == []
