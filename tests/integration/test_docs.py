"""The README and docs/ hang together, and the ward serves the nurse's guide."""

import html
import re
from contextlib import closing
from pathlib import Path

from rigs.programs import ROOT
from rigs.ward import Ward

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
GUIDE = ROOT / "docs/nurse/README.md"
LINK = r"\]\(([^)\s]*)\)"


def prose(page: Path) -> str:
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)


def anchors(page: Path) -> set[str]:
    titles = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def links(page: Path) -> list[tuple[Path, str]]:
    """Each file that the page names, with the anchor in it."""
    parts = [link.partition("#") for link in re.findall(LINK, prose(page)) if "://" not in link]
    return [((page.parent / file).resolve() if file else page, anchor) for file, _, anchor in parts]


def test_every_link_and_anchor_resolves() -> None:
    assert sum(len(links(page)) for page in PAGES) > 100
    broken = [
        f"{page}: {file}#{anchor}"
        for page in PAGES
        for file, anchor in links(page)
        if not file.is_file() or (anchor and anchor not in anchors(file))
    ]
    assert broken == []


def test_the_readme_lists_every_page_and_no_picture_is_left_over() -> None:
    assert set(PAGES[1:]) - {file for file, _ in links(PAGES[0])} == set()
    pictures = {*(ROOT / "docs").rglob("*.png"), *(ROOT / "docs").rglob("*.svg")}
    assert pictures - {file for page in PAGES for file, _ in links(page)} == set()


def test_every_page_that_the_sources_name_exists() -> None:
    folders = [build.parent for build in ROOT.glob("*/meson.build")] + [ROOT / "scripts"]
    texts = (file.read_bytes() for at in folders for file in at.rglob("*.*") if file.is_file())
    pattern = rb"(?:\bdocs|/usr/share/doc/breathd)/([\w/-]+\.(?:md|svg))"
    named = {name.decode() for text in texts for name in re.findall(pattern, text)}
    assert len(named) > 5
    assert [name for name in named if not (ROOT / "docs" / name).is_file()] == []


def test_the_ward_serves_the_nurses_guide_whole(tmp_path: Path) -> None:
    with Ward(tmp_path) as ward:
        for page in ward.request("GET", "/login"), ward.sign_in().get("/patients"):
            assert "<a href='/help'>Help</a>" in page.html
        guide = ward.request("GET", "/help").html
        shown = html.unescape(re.sub(r"<[^>]*>", "", guide))
        for title in re.findall(r"^#+ (.*)", GUIDE.read_text(), re.M):
            assert title in shown
        assert links(GUIDE)
        for file, _ in links(GUIDE):  # so it can link to no other page of the manual
            address = file.relative_to(GUIDE.parent)
            assert f'src="{address}"' in guide
            with closing(ward.connect()) as connection:
                connection.request("GET", f"/{address}")
                assert connection.getresponse().read() == file.read_bytes()
