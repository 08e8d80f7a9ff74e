"""The report in a real browser: on a desktop, on a phone and on paper."""

import pytest

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("full run")]

# Width and medium. 680 pixels are an A4 page inside its margins.
VIEWS = {"desktop": (1280, "screen"), "phone": (360, "screen"), "paper": (680, "print")}
OVERFLOWING = """() => [...document.querySelectorAll('table, img, math, p')]
    .filter(each => each.getBoundingClientRect().right > document.documentElement.clientWidth + 1)
    .map(each => each.textContent.slice(0, 60))"""


@pytest.fixture
def page(browser, reproduced):
    page, trouble = browser.new_page(viewport={"width": 1280, "height": 800}, offline=True), []
    address = (reproduced.results / "report.html").as_uri()
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(str(error)))
    page.on("request", lambda r: r.url == address or r.url[:5] == "data:" or trouble.append(r.url))
    page.goto(address)
    yield page
    page.close()
    assert trouble == []


@pytest.mark.parametrize("view", VIEWS)
def test_nothing_is_clipped(page, view):
    width, medium = VIEWS[view]
    page.set_viewport_size({"width": width, "height": 800})
    page.emulate_media(media=medium)
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    assert page.evaluate(OVERFLOWING) == []


def test_the_first_screen_has_each_verdict(page):
    verdicts = page.locator("#summary table").bounding_box()
    assert verdicts["y"] + verdicts["height"] < 800
    assert page.locator("#summary .standing").all_inner_texts() == [
        *("Stands.", "Stands, with a caveat.", "Stands.", "Stands."),
        "Does not stand.",
    ]
    assert page.locator("#summary li").count() == 5


def test_what_matches_is_folded_on_screen_and_not_on_paper(page):
    tables = page.locator("#hosoda-disney-2006 table.printed:visible")
    assert tables.count() == 0 and page.locator("table.statements:visible").count() == 0
    assert page.locator("#hsu-lee-2011 table.printed:visible").count() == 3
    assert page.locator("img:visible").count() == 27
    page.emulate_media(media="print")
    assert page.locator(".folded table").first.evaluate("table => table.checkVisibility()")


def test_links_images_and_mathematics_are_whole(page):
    assert (
        page.evaluate(
            "[...document.links].filter(a => !document.getElementById(a.hash.slice(1))).length"
        )
        == 0
    )
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 1000)")
    assert page.locator("nav a").count() >= 8 and page.locator("math").count() > 100
    text = page.inner_text("main")
    assert "\\" not in text and "$" not in text


def test_the_switch_shows_only_the_differences(page):
    table = page.locator("#hosoda-disney-2006 table.printed").nth(1)
    page.get_by_text("71 of 76 cells match").click()
    assert table.locator("tbody tr:visible").count() == 19
    page.get_by_label("Show only the differences").check()
    assert table.locator("tbody tr:visible th").all_inner_texts() == ["−0.1", "0.6", "0.8"]
    assert table.locator("td.erratum .mark").all_inner_texts() == ["E2"] * 3
    assert page.locator("img:visible").count() == 0
