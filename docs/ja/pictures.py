"""Takes the manual's pictures from a new demo ledger: `make pictures`.

Needs a Japanese font, and Chromium with its Japanese locale (chromium-l10n on Debian).
"""

import io
import os
import re
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import Browser, Locator, Page, sync_playwright

from tests.browsing import CHROMIUM, PASSWORD, QUIET

PICTURES = Path(__file__).resolve().with_suffix("")
WIDTH, HEIGHT, MARGIN, COLOURS = 1366, 768, 16, 64
KOMACHO = (sys.executable, "-m", "komacho")


def komacho(*words: str) -> None:
    subprocess.run([*KOMACHO, *words], input=PASSWORD.encode(), stdout=subprocess.DEVNULL, check=True)


@contextmanager
def serving() -> Iterator[str]:
    with subprocess.Popen([*KOMACHO, "serve", "--port", "0"], stderr=subprocess.PIPE, encoding="utf-8") as server:
        try:
            yield re.findall(r"http://[\w.:]+/", server.stderr.readline())[0]
        finally:
            server.terminate()


def signed_in(browser: Browser, address: str, name: str) -> Page:
    page = browser.new_page(base_url=address, locale="ja-JP", viewport={"width": WIDTH, "height": HEIGHT})
    page.goto("/login")
    page.locator("[name=name]").fill(name)
    page.locator("[name=password]").fill(PASSWORD)
    page.get_by_role("button", name="サインイン").click()
    page.get_by_role("button", name="サインアウト").wait_for()
    return page


def edges(part: Locator) -> tuple[float, float]:
    return part.evaluate("it => ['top', 'bottom'].map(edge => it.getBoundingClientRect()[edge] + scrollY)")


def take(page: Page, name: str, first: Locator | None = None, last: Locator | None = None) -> None:
    """From the top of `first` to the bottom of `last`, and no more than a screen."""
    top = edges(first)[0] - MARGIN if first else 0
    bottom = edges(last or page.locator("main > :visible").last)[1] + MARGIN
    clip = {"x": 0, "y": top, "width": WIDTH, "height": min(bottom - top, HEIGHT)}
    shot = Image.open(io.BytesIO(page.screenshot(clip=clip, full_page=True))).convert("RGB")
    reduced = shot.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE)
    reduced.save(PICTURES / f"{name}.png", optimize=True)


def of_the_clerk(page: Page) -> None:
    page.goto("/")
    take(page, "board")

    page.goto("/contract/new?form=kansai-dengen1p-2021")
    typed = {"id": "K2", "fiscal_year": "2025", "provider.name": "例示発電株式会社"}
    for key, text in (typed | {"operator.name": "見本送配電株式会社"}).items():
        page.locator(f"[name='t.{key}']").fill(text)
    take(page, "contract", page.locator("h1"), page.get_by_role("group", name="乙（送配電事業者）"))

    page.goto("/month?contract=B1&month=2024-08")
    take(page, "gaps", page.locator("h1"), page.locator("#gaps"))

    page.get_by_role("region", name="実績電力量").get_by_role("link").first.click()
    page.context.grant_permissions(["clipboard-write"])
    cells = "\n".join(f"{50_000 + 40 * slot:,}" for slot in range(48))
    page.evaluate("cells => navigator.clipboard.writeText(cells)", cells)
    page.get_by_role("textbox", name="00:00-00:30").press("ControlOrMeta+V")
    take(page, "day", page.locator("h1"))

    page.goto("/issue?contract=K1&month=2025-03&on=2025-04-10")
    take(page, "issue", page.locator("h1"))


def of_an_approval(clerk: Page, approver: Page) -> None:
    komacho("approval", "on", "--actor", "keiri")
    clerk.goto("/issue?contract=K1&month=2025-03&on=2025-04-10")
    clerk.get_by_role("button", name="この通知日で発行する").click()
    clerk.wait_for_url("**/approval?*")
    approver.goto(clerk.url)
    take(approver, "approval")


def of_the_auditor(page: Page) -> None:
    page.goto("/month?contract=K1&month=2025-02&as_of=2025-03-31")
    page.get_by_text("時点:").click()
    take(page, "as-of")

    page.goto("/dispute?contract=K1&month=2025-02")
    take(page, "causes", page.locator("h1"), page.locator(".sides"))

    page.goto("/explain?contract=K1&month=2025-02&unit=GT1&day=2025-02-05&slot=29")
    take(page, "workings", page.locator("h1"), page.get_by_text("その他の部分").nth(1))


def of_a_bundle(page: Page) -> None:
    with zipfile.ZipFile("evidence.zip") as bundle:
        bundle.extractall("unpacked")
    page.goto(Path("unpacked/index.html").absolute().as_uri())
    take(page, "bundle", last=page.locator(".sides").first)

    page.goto(Path("unpacked/check.html").absolute().as_uri())
    page.locator("input[type=file]").first.set_input_files("evidence.zip")
    result = page.get_by_role("status")
    page.get_by_role("textbox").fill(result.locator("code").inner_text())
    take(page, "checker", last=result)


def main() -> None:
    # Chromium writes a date field in the language of its environment, whatever the page's is.
    os.environ.update(KOMACHO_LANG="ja", LANGUAGE="ja", KOMACHO_LEDGER="komacho.db", KOMACHO_KEY="demo-key.pem")
    PICTURES.mkdir(exist_ok=True)
    with TemporaryDirectory() as folder, chdir(folder), sync_playwright() as playwright:
        komacho("demo", ".")
        for name, role in ("keiri", "clerk"), ("shonin", "approver"), ("kansa", "auditor"):
            komacho("account", "add", name, "--role", role)
        with serving() as address, playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET) as browser:
            clerk, approver, auditor = (signed_in(browser, address, name) for name in ("keiri", "shonin", "kansa"))
            of_the_clerk(clerk)
            of_an_approval(clerk, approver)
            of_the_auditor(auditor)
            of_a_bundle(auditor)


if __name__ == "__main__":
    main()
