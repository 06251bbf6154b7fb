"""The web pages and their JSON API. They call `Ledger`, and hold no rule of their own."""
