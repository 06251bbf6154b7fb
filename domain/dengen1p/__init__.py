"""電源Ⅰ´: a capacity fee, less rebates for shortfalls and outages."""
