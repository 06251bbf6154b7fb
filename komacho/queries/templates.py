"""Files to start from."""

from domain.basics.messages import Lang


def template(name: str, lang: Lang = "en") -> bytes:
    """A commented contract file for a form, or an empty table of a kind."""
    from adapters.files.templates import template_of

    return template_of(name, lang)
