"""check.html: one file that checks a bundle in a browser, offline. Its sources lie beside this, to be read."""

import json
from base64 import b64encode
from functools import cache
from hashlib import sha256
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from domain.basics.messages import Message
from domain.basics.words import texts_of

_SCRIPTS = ("basics.js", "zip.js", "bag.js", "chain.js", "bundle.js", "page.js")


def _source(name: str) -> str:
    return files(__name__).joinpath(name).read_text("utf-8")


def _allowed(source: str) -> str:
    return f"'sha256-{b64encode(sha256(source.encode()).digest()).decode()}'"


@cache
def checker_page() -> bytes:
    """Its policy lets it run its own script and style, and load or send nothing."""
    words = {f"checker.{name}": texts for name, texts in texts_of("checker").items()}
    words["store.is_demo"] = texts_of("store")["is_demo"]
    listed = json.dumps(words, ensure_ascii=False, indent=1).replace("<", "\\u003c")
    script = "\n".join(['\n"use strict";', f"const WORDS = {listed};\n", *map(_source, _SCRIPTS)])
    style = "\n" + _source("check.css")
    policy = (
        f"default-src 'none'; script-src {_allowed(script)}; style-src {_allowed(style)}; "
        "base-uri 'none'; form-action 'none'"
    )
    pages = Environment(autoescape=True, undefined=StrictUndefined, keep_trailing_newline=True)
    pages.globals["_"] = lambda code, lang="ja": Message(code).text(lang)
    return pages.from_string(_source("check.html")).render(policy=policy, script=script, style=style).encode()
