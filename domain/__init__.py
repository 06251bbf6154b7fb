"""Events, terms, calendar, money and the pure rules of each contract family."""
