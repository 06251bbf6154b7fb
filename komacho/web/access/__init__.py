"""Who may come in."""

from komacho.web.access import sign_in

PAGES = [sign_in.router]
