"""電源Ⅱ: energy by output band, start-ups, pumping and black start."""
