"""The app in a real browser, and its guard. All tests share one server."""

import http.client
import io
import re
import signal
from pathlib import Path
from urllib.parse import urlsplit

import pandas as pd
import pytest
from playwright.sync_api import expect

from benchmarks.app import running_server
from orderupto import chain, two_echelon, what_if

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("app")]

EXAMPLES = Path(__file__).parents[2] / "examples"
PATIENCE = 120_000  # a fresh installation compiles first
SCRIPT = "<script>window.hurt=1</script>"
HANDSHAKE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "dGhlIHNhbXBsZSBub25jZQ==",
}
expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="module")
def address():
    with running_server() as (_, address):
        yield address


@pytest.fixture
def open_tab(browser, address):
    """Tabs of one browser window. None may log an error, call another host or overflow."""
    # Without a graphics card, painting is most of the cost, so the window is a phone's.
    context = browser.new_context(viewport={"width": 360, "height": 480}, reduced_motion="reduce")
    trouble = []
    context.set_default_timeout(PATIENCE)
    own = (address, address.replace("http", "ws"), "data:", "blob:")

    def open_page(name):
        page = context.new_page()
        page.on("console", lambda line: line.type == "error" and trouble.append(line.text))
        page.on("pageerror", lambda error: trouble.append(str(error)))
        for kind in ("request", "websocket"):
            page.on(kind, lambda call: call.url.startswith(own) or trouble.append(call.url))
        page.goto(f"{address}#/{name}")
        page.wait_for_selector("[data-page]:visible [aria-busy=false] img")
        return page

    yield open_page
    for page in context.pages:
        assert not page.evaluate("window.hurt")
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
    context.close()
    assert trouble == []


def downloaded(page, label):
    with page.expect_download() as download:
        page.get_by_role("link", name=label).press("Enter")
    return download.value.path().read_bytes()


def type_across(page, *texts):
    for text in texts:
        page.keyboard.insert_text(str(text))
        page.keyboard.press("Tab")


def status_of(address, path="/", method="GET", **headers):
    connection = http.client.HTTPConnection(urlsplit(address).netloc)
    connection.request(method, path, headers=headers)
    status = connection.getresponse().status
    connection.close()
    return status


def test_the_papers_chain_is_typed_into_empty_forms_by_keyboard(open_tab, tmp_path):
    page = open_tab("plan")
    result = page.locator("#plan_result")
    page.get_by_role("button", name="Clear").press("Enter")
    expect(result).to_contain_text("Next: the production rate")
    page.get_by_label("Production rate", exact=True).focus()
    type_across(page, "28,000", 200, 3, "99%")
    retailers = [(SCRIPT, 6000, 600, 100, 5), ("", 5000, 800, 150, 4), ("", 10000, 900, 80, 4.5)]
    for row in retailers:
        type_across(page, *row, 0.99, "")  # past the row's Remove, to Add
        page.keyboard.press("Tab" if row is retailers[-1] else "Enter")
    type_across(page, 100)
    for row in [("7.3 days", 0), (0.01, 5), (0.005, 11), (0.002, 18)]:
        type_across(page, *row, "")
        page.keyboard.press("Enter")  # the last row stays empty
    expect(result).to_contain_text("to 0.005 years")
    expect(result.locator("dd").first).to_have_text("19,455.5")
    expect(result).to_contain_text("27,806.2")  # Table 1, with twice the deviation
    expect(result).to_contain_text(SCRIPT)

    (tmp_path / "chain.yaml").write_bytes(downloaded(page, "Save the chain"))
    assert round(what_if(tmp_path / "chain.yaml", changes=[]).plan.cost, 1) == 19455.5

    cell = page.get_by_label("Standard deviation of retailer 2")
    cell.fill("8,5")
    expect(cell).to_have_accessible_description(
        "Standard deviation of retailer 2: '8,5' has a decimal comma; write 8.5"
    )
    expect(result).not_to_contain_text("19,455.5")
    page.reload()
    expect(cell).to_have_value("8,5")
    cell.fill("800")
    expect(result).to_contain_text(SCRIPT)


def test_a_chain_file_cannot_name_a_file_to_open(open_tab, tmp_path):
    page, file = open_tab("plan"), tmp_path / "mine.yaml"
    table = EXAMPLES / "retailers.csv"
    text = (EXAMPLES / "chain.yaml").read_text().replace("setup_cost: 200", "setup_cost: 400")
    file.write_text(text.replace("retailers.csv", str(table)))
    page.get_by_label("Load a file").set_input_files(file)
    expect(page.locator("#plan_loaded")).to_contain_text("load that one too")
    expect(page.locator("#plan_result")).to_contain_text("Next: the demand of retailer 1")
    page.get_by_label("Load a file").set_input_files(table)
    expect(page.locator("#plan_result dd").first).to_have_text("20,696.8")  # Table 1


def test_a_question_is_answered_and_the_advice_is_the_commands(open_tab, command, tmp_path):
    other, page = open_tab("advise"), open_tab("advise")
    sales = tmp_path / "sales.csv"
    rows = [
        f"{week};{name};1.{100 + week * 37 % 800}" for name in (SCRIPT, "b") for week in range(40)
    ]
    sales.write_text("\n".join(["Week;Item;Qty", *rows]))
    page.get_by_label("Drop a demand file").set_input_files(sales)
    menu = page.get_by_label("How to read the file")
    menu.select_option(label=menu.get_by_text("--decimal comma").text_content())
    expect(page.locator("#advise_result")).not_to_contain_text("Coffee")
    page.get_by_role("button", name="Read it this way").press("Enter")
    expect(page.locator(".preview")).to_contain_text(SCRIPT)
    page.locator("#costs").get_by_label("Lead time").fill("2")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="b", exact=True).press("Enter")
    expect(page.locator("#advise_item h3")).to_have_text("b")
    page.get_by_role("button", name=SCRIPT).press("Enter")
    expect(page.locator("#advise_item h3")).to_have_text(SCRIPT)

    shown = page.locator("#advise_result [data-language=command]").inner_text()
    assert shown == "orderupto advise sales.csv --decimal comma --lead-time 2"
    assert command("advise", sales, *shown.split()[3:], "--out", tmp_path)[0] == 0
    assert downloaded(page, "Download the orders") == (tmp_path / "advice.csv").read_bytes()

    # The other tab still has its own data, and its own downloads.
    expect(other.locator("main")).not_to_contain_text("sales.csv")
    orders = pd.read_csv(io.BytesIO(downloaded(other, "Download the orders")))
    assert "Coffee" in set(orders["item"]) and orders["order_now"].notna().all()

    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(100_000_001)
    page.get_by_label("Drop a demand file").set_input_files(huge.name)
    expect(page.get_by_role("alert")).to_contain_text("huge.csv: is over the app's limit of 100 MB")
    expect(page.locator("#advise_item h3")).to_have_text(SCRIPT)

    session = page.evaluate("Shiny.shinyapp.config.sessionId")
    too_long = {"Content-Length": "100000001"}
    assert status_of(page.url, f"/upload/{session}/demand", "POST", **too_long) == 413
    assert status_of(page.url, f"/download/{session}/advice.pickle", "POST") == 404


def test_a_view_is_bookmarked_and_a_bad_address_runs_nothing(open_tab, address, tmp_path):
    page = open_tab("explore")
    expect(page.locator(".lesson:visible")).to_contain_text("The bullwhip effect.")
    page.get_by_role("slider", name="lead times").press("ArrowRight")
    exact = chain(lead_times=[3] * 4, forecast={"exponential": 0.2}).bullwhip
    numbers = ", ".join(f"{each:.3g}" for each in exact)
    expect(page.locator("[data-output=bullwhip]")).to_have_text(numbers)
    expect(page).to_have_url(re.compile("lead_times=%5B3"))
    other = open_tab(page.url.partition("#/")[2])
    expect(other.locator("[data-output=bullwhip]")).to_have_text(numbers)
    expect(other.locator(".lesson:visible")).to_contain_text("The bullwhip effect.")

    code = tmp_path / "mine.py"
    code.write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    for settings, message in [
        (f"model=simulate&policy={code}:rule", "unknown input 'policy'"),
        (f"model={code}:model", "unknown model"),
        (f"model=min-max&horizon={SCRIPT}", f"horizon: '{SCRIPT}'"),
    ]:
        other.goto(f"{address}#/explore?{settings}")
        expect(other.locator("#explore_result")).to_contain_text(message)
    assert not (tmp_path / "ran").exists()


def test_closing_the_terminal_leaves_no_upload_behind(browser, tmp_path):
    with running_server(TMPDIR=str(tmp_path)) as (server, address), browser.new_page() as page:
        page.goto(address)
        page.wait_for_selector("#plan_result .headlines", timeout=PATIENCE)
        page.get_by_label("Load a file").set_input_files(EXAMPLES / "retailers.csv")
        expect(page.locator("#plan_loaded")).to_contain_text("Loaded")
        assert list(tmp_path.rglob("retailers.csv"))
        server.send_signal(signal.SIGHUP)
        server.wait(60)
    assert not list(tmp_path.glob("orderupto-*"))


def test_a_slider_answers_while_another_tab_runs_for_long(open_tab):
    busy, page = open_tab("explore"), open_tab("explore?model=two-echelon")
    cost = page.locator("[data-output=cost]")
    expect(cost).to_have_text("4.554")  # Table 2
    busy.get_by_label("Model").select_option("best-policy")
    busy.locator("fieldset:enabled").get_by_text("Other inputs", exact=True).press("Enter")
    busy.locator("[data-field=rho]:enabled").fill(str([0.5] * 1000))
    busy.locator("[data-field=rho]:enabled").blur()
    busy.wait_for_timeout(100)

    page.get_by_role("slider", name="gain").press("Home")
    gain = float(page.locator("[data-field=gain]:enabled").input_value())
    expect(cost).to_have_text(f"{two_echelon(gain=gain).cost:.4g}")
    expect(page.locator("#explore_result")).to_contain_text(f"solve two-echelon gain={gain}")
    expect(busy.locator("#explore_result")).to_have_attribute("aria-busy", "true")
    busy.close()


@pytest.mark.parametrize(
    ("path", "headers", "served"), [("/", {}, 200), ("/websocket/", HANDSHAKE, 101)]
)
def test_a_foreign_host_or_origin_is_refused(address, path, headers, served):
    own, port = address.rstrip("/"), urlsplit(address).port
    assert urlsplit(address).hostname == "127.0.0.1"
    assert status_of(address, path, **headers, Origin=own) == served
    for origin in ("http://example.test", "null", "http://127.0.0.1:1", f"{own}.example.test"):
        assert status_of(address, path, **headers, Origin=origin) == 403
    renamed = f"example.test:{port}"
    assert status_of(address, path, **headers, Host=renamed) == 403
    assert status_of(address, path, **headers, Host=renamed, Origin=f"http://{renamed}") == 403
