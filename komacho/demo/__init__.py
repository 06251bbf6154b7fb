"""Example files, and the story that `komacho demo` tells with them."""

ACTOR = "demo"
