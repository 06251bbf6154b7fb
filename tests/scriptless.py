"""A browser without script: it reads a page's forms and sends them as a real one would."""

from contextlib import contextmanager
from functools import cache
from urllib.parse import urljoin

import lxml.html
from fastapi.testclient import TestClient

from adapters.accounts import Accounts
from komacho.web.server import create_app
from komacho.web.site import Site


class Page:
    def __init__(self, client, answer):
        self.client, self.status, self.url = client, answer.status_code, str(answer.url)
        self.main = lxml.html.fromstring(answer.text).find(".//main")

    @property
    def text(self):
        return " ".join(self.main.text_content().split())

    def controls(self, name):
        return self.main.xpath(".//*[@name=$name]", name=name)

    def __getitem__(self, name):
        return self.controls(name)[0].value

    def fill(self, values):
        for name, value in values.items():
            (control,) = self.controls(name)
            control.value = value
        return self

    def tick(self, name, *values):
        for box in self.controls(name):
            box.attrib.pop("checked", None)
            box.attrib.update({"checked": ""} if box.get("value") in values else {})
        return self

    def fault_at(self, name):
        (control,) = self.main.xpath(".//*[@name=$name][@aria-invalid]", name=name)
        return self.main.get_element_by_id(control.get("aria-describedby")).text_content().strip()

    def follow(self, text, nth=0):
        links = self.main.xpath(".//a[normalize-space()=$text]", text=text)
        return Page(self.client, self.client.get(urljoin(self.url, links[nth].get("href"))))

    def press(self, text, nth=0):
        return self._submit(self.main.xpath(".//button[normalize-space()=$text]", text=text)[nth])

    def confirm(self):
        """Presses the page's one main button."""
        (button,) = self.main.xpath(".//button[not(@class)]")
        return self._submit(button)

    def _submit(self, button):
        form, sent = next(button.iterancestors("form")), {}
        pressed = [(button.get("name"), button.get("value"))] if button.get("name") else []
        for name, value in [*form.form_values(), *pressed]:
            sent.setdefault(name, []).append((value or "").replace("\n", "\r\n"))
        return Page(self.client, self.client.post(urljoin(self.url, form.get("action")), data=sent))


class CurrentSite:
    """Stands for the site of the current request, so that all tests share one app: building its routes takes a second."""

    site = None

    def __getattr__(self, name):
        return getattr(CurrentSite.site, name)

    def __setattr__(self, name, value):
        setattr(CurrentSite.site, name, value)


@cache
def shared_app():
    return create_app(CurrentSite())


@contextmanager
def browser_on(ledger, folder):
    """Gives a function that opens a path, in Japanese."""
    with Site(ledger, Accounts(folder / "accounts.json")) as site:
        client = TestClient(shared_app(), base_url="http://localhost", headers={"accept-language": "ja"})
        client.event_hooks["request"].append(lambda request: setattr(CurrentSite, "site", site))

        def opened(path):
            return Page(client, client.get(path))

        opened.client, opened.site = client, site
        yield opened
