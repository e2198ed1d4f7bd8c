import pytest
import requests
from selenium.webdriver import Keys

from tests.samples import has, on_a_phone, parse

pytestmark = pytest.mark.slow


def heading(browser):
    return browser.find_element("tag name", "h1").text


def follow(browser, text):
    browser.get(browser.find_element("partial link text", text).get_attribute("href"))
    assert on_a_phone(browser)
    return browser.find_element("tag name", "main").text


def test_from_a_search_by_keyboard_to_a_record_and_its_agent(url, browser):
    browser.get(url)
    assert heading(browser) == "10 records"
    browser.switch_to.active_element.send_keys(Keys.TAB * 3)
    field = browser.switch_to.active_element
    assert field.get_attribute("name") == "q"
    field.send_keys("ORBAEK fyret" + Keys.ENTER)
    browser.implicitly_wait(5)
    browser.find_element("xpath", "//h1[contains(., 'ORBAEK')]")
    browser.implicitly_wait(0)
    assert heading(browser).startswith("2 records")
    assert all(
        facet in browser.find_element("tag name", "aside").text
        for facet in ("Source", "Type", "Agent", "Subject", "Date")
    )
    assert follow(browser, "1930s").startswith("1 record")
    assert follow(browser, "Fyret i storm").startswith("Part of Orbæk Fyr")
    assert (
        browser.find_element("link text", "See the original record").get_attribute("href")
        == "https://museum.example.org/foto/1"
    )
    agent = follow(browser, "Ingrid Sandvig")
    assert all(
        each in agent
        for each in ("4 records", "Fyrpasserens journaler", "Et liv ved fyret", "Photographer")
    )
    assert "2 parts" in follow(browser, "Et liv ved fyret")
    assert "2 records" in follow(browser, "fyrtårne")


def test_the_query_page_and_the_report(url, browser):
    browser.get(url + "query")
    assert "Ingrid Sandvig 4" in follow(browser, "The creators with")
    assert "Birth of Ingrid Sandvig" in follow(browser, "All about one person")
    browser.get(url + "report")
    assert heading(browser) == "Quality report"


def test_markup_stays_text(url, browser):
    browser.get(url + "?q=skumring")
    for step in ("Skumring", "bold"):
        assert "<script>alert(1)</script>" in follow(browser, step)
        assert browser.find_elements("css selector", "script, img, b, a[href^=javascript]") == []


@pytest.mark.parametrize(
    "page", ["?q=storm", "record?id=javascript:alert(1)", "subject?id=fyrt%C3%A5rne"]
)
def test_each_page_is_also_rdf(url, page):
    negotiated = parse(
        requests.get(url + page, headers={"Accept": "application/rdf+xml"}).content, "xml"
    )
    assert has(negotiated, "[] dc:title []")
    assert len(parse(requests.get(f"{url}{page}&format=ttl").content, "turtle")) == len(negotiated)


@pytest.mark.parametrize(
    ("page", "status"),
    [
        ('?q=" OR NEAR(*', 200),
        ("?q=%00&page=-1&date=x", 200),
        ("?page=99999999", 200),
        ("record?id=no", 404),
        ("?format=doc", 400),
    ],
)
def test_odd_addresses(url, page, status):
    assert requests.get(url + page).status_code == status
