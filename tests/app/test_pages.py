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
        ready = "[aria-busy=false] img" if name != "advise" else "[data-state=sales]:not(:empty)"
        page.wait_for_selector(f"[data-page]:visible {ready}")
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
    expect(result).to_contain_text("to 1.825 days")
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


@pytest.fixture
def exports(tmp_path):
    """Sales whose numbers need a question, and stock in two bins beside a second quantity."""
    names = (SCRIPT, "007", "tea")
    days = pd.date_range("2025-01-06", periods=40, freq="7D").strftime("%Y-%m-%d")
    rows = [f"{day};{name};1.{100 + n * 37 % 800}" for name in names for n, day in enumerate(days)]
    (tmp_path / "sales.csv").write_text("\n".join(["Posted;Material;Qty", *rows]))
    bins = [
        f"{name},{vendor},{40 * n},{7 - n}"
        for name, vendor in zip(names, "AAB", strict=True)
        for n in (1, 4)
    ]
    (tmp_path / "bins.csv").write_text("\n".join(["Material,Vendor,Frei,Gesperrt", *bins]))
    return tmp_path


def load(page, label, path):
    page.get_by_label(label).set_input_files(path)
    expect(page.locator("main")).to_contain_text(path.name)


def go(page, step):
    page.get_by_role("button", name=re.compile(rf"\d\. {step}")).press("Enter")


def test_two_exports_give_the_commands_list_and_so_do_the_saved_settings(
    open_tab, command, exports
):
    page = open_tab("advise")
    load(page, "Load your sales", exports / "sales.csv")
    question = page.locator(".question")
    expect(question).to_contain_text("Which mark comes before the decimals?")
    assert "--" not in page.locator("[data-page=advise]").inner_text()
    question.get_by_role("button", name="comma").press("Enter")
    expect(page.get_by_label("Role of Qty")).to_have_value("quantity")
    go(page, "Stock")
    load(page, "Load your stock", exports / "bins.csv")
    expect(question).to_contain_text("Which column holds the stock on hand?")
    page.get_by_label("Role of Frei").select_option(label="Stock on hand")
    expect(question).to_have_count(0)
    go(page, "Orders")
    expect(page.locator("#advise_result")).to_contain_text("Type the lead time in weeks")
    page.get_by_label("Lead time, in weeks").fill("2")
    expect(page.locator("#advise_item h2")).to_be_visible()
    orders = downloaded(page, "Download the purchase list")
    (exports / "advice.yaml").write_bytes(downloaded(page, "Save settings"))

    flags = "--decimal comma --lead-time 2 --service-level 0.95 --regular-cost 0 --overtime-cost 0"
    columns = ["--items-column", "item=Material", "--items-column", "on_hand=Frei"]
    by_flags = [exports / "sales.csv", "--items", exports / "bins.csv", *columns, *flags.split()]
    for arguments in (by_flags, [exports / "advice.yaml"]):
        assert command("advise", *arguments, "--out", exports / "out")[0] == 0
        assert orders == (exports / "out/orders.csv").read_bytes()
    assert (pd.read_csv(io.BytesIO(orders))["order"] > 1000).all()

    again = open_tab("advise")
    load(again, "Load settings", exports / "advice.yaml")
    go(again, "Orders")
    expect(again.locator("#advise_result")).to_contain_text("Load your sales")
    for step, file in (("Sales", "sales.csv"), ("Stock", "bins.csv")):
        go(again, step)
        again.get_by_label(f"Load your {step}").set_input_files(exports / file)
        expect(again.get_by_role("button", name=f"Remove {file}")).to_be_visible()
    go(again, "Orders")
    expect(again.locator("#advise_item h2")).to_be_visible()
    assert downloaded(again, "Download the purchase list") == orders
    go(again, "Sales")
    again.get_by_text("Sum by week or month").press("Enter")
    again.get_by_label("Sum the sales by").select_option("month")
    expect(again.get_by_label("Lead time, in months")).to_have_value("")  # not 2 months

    page.get_by_role("button", name=SCRIPT).press("Enter")
    expect(page.locator("#advise_item h2")).to_have_text(SCRIPT)
    page.get_by_label("Order of 007", exact=True).fill("1,500")
    page.get_by_label("Filter by Vendor").select_option(label="A")
    filtered = pd.read_csv(io.BytesIO(downloaded(page, "only 2 filtered")), index_col="item")
    assert set(filtered.index) == {SCRIPT, "007"} and filtered["order"]["007"] == 1500
    assert "by hand" in filtered["flag"]["007"]

    # The answer was about that file alone, and the orders go with it.
    go(page, "Sales")
    page.get_by_label("Load another file of sales").set_input_files(exports / "sales.csv")
    expect(question).to_contain_text("Which mark comes before the decimals?")
    page.get_by_role("link", name="Save settings").press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("once step 3 shows the orders")


def test_typed_stock_gives_orders_and_a_reload_asks_first(open_tab, tmp_path):
    page = open_tab("advise")
    page.get_by_role("button", name="made-up shop").press("Enter")
    go(page, "Stock")
    page.get_by_role("button", name="Remove example-stock.csv").press("Enter")
    page.get_by_text("Or type your stock").click()
    page.get_by_label("On hand of Coffee").fill("12")
    go(page, "Orders")
    expect(page.locator("#advise_result")).to_contain_text("Order 1 of 6 items")
    expect(page.locator("#advise_item")).to_contain_text(re.compile(r"Stock on hand\s*12\b"))

    with page.expect_event("dialog") as asked:
        page.evaluate("setTimeout(() => location.reload())")
    asked.value.dismiss()
    assert asked.value.type == "beforeunload"

    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(100_000_001)
    page.get_by_label("Load settings").set_input_files(huge.name)
    expect(page.get_by_role("alert")).to_contain_text("huge.csv: is over the app's limit of 100 MB")
    session = page.evaluate("Shiny.shinyapp.config.sessionId")
    too_long = {"Content-Length": "100000001"}
    assert status_of(page.url, f"/upload/{session}/sales", "POST", **too_long) == 413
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

    page.get_by_role("link", name="Advise").press("Enter")
    page.reload()
    page.get_by_role("link", name="Explore").press("Enter")
    expect(page.locator("[data-field=lead_times]:enabled")).to_have_value("[3, 3, 3, 3]")

    code = tmp_path / "mine.py"
    code.write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    for settings, message in [
        (f"model=simulate&policy={code}:rule", "unknown input 'policy'"),
        (f"model={code}:model", "unknown model"),
        (f"model=min-max&horizon={SCRIPT}", f"horizon: unknown value '{SCRIPT}'"),
    ]:
        other.goto(f"{address}#/explore?{settings}")
        expect(other.locator("#explore_result")).to_contain_text(message)
    assert not (tmp_path / "ran").exists()


def test_closing_the_terminal_leaves_no_upload_behind(browser, tmp_path):
    with running_server(TMPDIR=str(tmp_path)) as (server, address), browser.new_page() as page:
        page.goto(f"{address}#/advise")
        page.wait_for_selector("[data-state=sales]:not(:empty)", timeout=PATIENCE)
        with page.expect_response(re.compile("/upload/"), timeout=PATIENCE):
            page.get_by_label("Load your sales").set_input_files(EXAMPLES / "retailers.csv")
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
