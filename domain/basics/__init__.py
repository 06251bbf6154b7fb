"""Time, exact numbers, names, workings and messages: what every rule is written in."""
