"""The analyst's script: pandas reads the same files, joins them, and computes the banded energy charge in floats."""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd

folder = Path(sys.argv[1])
meter = pd.concat(pd.read_csv(path, parse_dates=["date"]) for path in sorted(folder.glob("meter-*.csv")))
plan = pd.concat(pd.read_csv(path, parse_dates=["date"]) for path in sorted(folder.glob("plan-*.csv")))
prices = pd.read_csv(folder / "prices.csv", parse_dates=["valid_from"])

slots = meter.merge(plan, on=["unit", "date", "slot"])
slots["valid_from"] = slots["date"] - pd.to_timedelta((slots["date"].dt.day_of_week - 5) % 7, unit="D")
slots["price"] = np.where(slots["meter_kwh"] > slots["plan_kwh"], "V1", "V2")
bands = prices.pivot(index=["unit", "price", "valid_from"], columns="band_from", values="yen")
slots = slots.join(bands, on=["unit", "price", "valid_from"])

low, high = np.minimum(slots["meter_kwh"], slots["plan_kwh"]), np.maximum(slots["meter_kwh"], slots["plan_kwh"])
edges = [-np.inf, *(bands.columns[1:] / 2), np.inf]
slots["yen"] = sum(
    (high.clip(start, end) - low.clip(start, end)) * slots[band]
    for band, start, end in zip(bands.columns, edges, edges[1:], strict=False)
)
totals = slots.groupby(["unit", slots["date"].dt.to_period("M"), "price"])["yen"].sum()
october = totals.loc[:"G0009"].xs(pd.Period("2023-10"), level=1).groupby("price").sum()
print(json.dumps(october.to_dict()))
