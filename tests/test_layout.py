"""What docs/development.md says of the code, beyond what import-linter holds."""

import graphlib
import re
from pathlib import Path

import grimp
import pytest

ROOT = Path(__file__).parents[1]
SUBJECTS = sorted(one.parent.name for one in ROOT.glob("pps/tasks/*/__init__.py"))
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def test_no_source_file_is_over_450_lines():
    lines = {file: file.read_text(encoding="utf-8").count("\n") for file in ROOT.glob("pps/**/*.py")}
    assert not [file for file, count in lines.items() if count > 450]


def test_no_module_imports_itself_by_way_of_others():
    graph = grimp.build_graph("pps", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) == len(imports)


@pytest.mark.parametrize("folder", ["pps/cli/commands", "pps/ui/screens", "tests/tasks", "docs"])
def test_one_word_leads_to_all_of_a_subject(folder):
    assert set(SUBJECTS) - {one.stem for one in (ROOT / folder).iterdir()} <= {"common"}


def test_every_link_in_the_manual_leads_somewhere():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
        return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}

    for page in PAGES:
        for file, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / file if file else page
            assert target.exists() and (not anchor or anchor in anchors(target)), (page.name, file, anchor)
