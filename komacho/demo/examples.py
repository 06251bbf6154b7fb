"""The demo's files. Every party and figure in them is made up."""

from collections.abc import Iterable
from datetime import date
from pathlib import Path

from adapters.output import write_file
from domain.basics.time import Month

_PROVIDER = """name = "例示発電株式会社"
registration_number = "T9234567890123"
address = "〒000-0001 例示県例示市本町1-2-3"
"""
_OPERATOR = """name = "見本送配電株式会社"
registration_number = "T2210987654321"
address = "〒000-0002 見本府見本市中央4-5-6"
"""
_PARTIES = f"""
[provider]
{_PROVIDER}business_tax_rate = 0.0105

[provider.bank]
bank_code = "9998"
bank_name = "例示銀行"
branch_code = "001"
branch_name = "本店営業部"
account_number = "1234567"
holder_kana = "レイジハツデン（カ"
client_code = "0000000001"

[operator]
{_OPERATOR}business_tax_rate = 0.013

[operator.bank]
bank_code = "9997"
bank_name = "見本銀行"
branch_code = "102"
branch_name = "中央支店"
account_type = "current"
account_number = "7654321"
holder_kana = "ミホンソウハイデン（カ"
client_code = "0000000002"
"""
_KANSAI = f"""id = "K1"
form = "kansai-dengen1p-2021"
fiscal_year = 2024
{_PARTIES}
[[units]]
id = "GT1"
contract_kw = 12000
annual_fee = 48000007
"""
_CHUGOKU = f"""id = "B1"
form = "chugoku-dengen2-2023"
fiscal_year = 2024
{_PARTIES}
[[units]]
id = "G1"
rated_kw = 156000
"""
_MARKET = f"""id = "M1"
form = "eprx-market-2026"
{_PARTIES}
[exchange]
name = "見本調整力取引所"
registration_number = "T1345678901234"

[[units]]
id = "BT1"
kind = "generator"
"""
_AUCTION = f"""auction = "R1"
form = "chugoku-wholesale-2025"
closes_at = "2025-02-04 17:00"
total_kwh = 250000000
market_linked_kwh = 0
buyer_shaped_kwh = 0
low_utilisation_kw = 50000
certificate_renewable_kwh = 0
certificate_unspecified_kwh = 0

[floors]
base = 11.30

[seller]
{_PROVIDER}"""
_BIDS = """auction,bid_id,bidder,product,kw,offered_yen,bid_yen,submitted_at,formula,registration_number
R1,A,見本電力販売株式会社,base,15000,11.50,12.37,2025-02-04 10:00,2,T2210987654321
R1,B,例示エナジー株式会社,middle,10000,13.20,13.81,2025-02-04 11:30,2,
R1,C,試験でんき株式会社,base,20000,11.50,11.83,2025-02-04 16:10,2,
R1,D,仮称パワー株式会社,base,8000,11.50,11.52,2025-02-03 09:00,2,
R1,E,模擬電気株式会社,base,5000,11.50,11.10,2025-02-04 09:45,2,
"""
# Each dispatch is for 14:00 to 17:00, and the unit falls short in all but one.
_MET = date(2024, 8, 27)
_DISPATCH_DAYS = sorted(
    [_MET]
    + [date(2024, month, day) for month, day in ((7, 23), (7, 24), (8, 5), (8, 20), (9, 10), (12, 17))]
    + [date(2025, month, day) for month, day in ((1, 15), (1, 28), (2, 5))]
)
FACT_MONTHS = {Month.of(day) for day in _DISPATCH_DAYS}
_SLOTS = range(29, 35)
_PRICES = "unit,price,registered_at,valid_from,valid_to,band_from,yen"


def _table(header: str, rows: Iterable[str], encoding: str = "utf-8") -> bytes:
    return "".join(f"{line}\r\n" for line in (header, *rows)).encode(encoding)


def _meter(days: Iterable[date], corrected: bool = False) -> bytes:
    """As a back office saves it: CP932, Japanese headings, a title row and thousands separators."""
    rows = (
        f'GT1,{day.year}/{day.month}/{day.day},{slot},"{(7010 if corrected or day == _MET else 5830) + 13 * slot:,}"'
        for day in days
        for slot in _SLOTS
    )
    return _table("電源Ⅰ´ 実績電力量一覧\r\n\r\n契約電源等,年月日,コマ,実績電力量(kWh)", rows, "cp932")


def _generator() -> bytes:
    """A day to a row, for July."""
    rows = []
    for day in Month("2024-07").days():
        plan = [30_000 + 1_200 * min(slot, 48 - slot) - 6_000 * (day.weekday() > 4) for slot in range(48)]
        moved = [
            (7_000 + 90 * day.day) * (32 <= slot < 39) - (5_000 + 170 * (day.day % 9)) * (21 <= slot < 28)
            for slot in range(48)
        ]
        meter = [
            kwh + change + (slot * day.day * 37) % 601 - 300
            for slot, (kwh, change) in enumerate(zip(plan, moved, strict=True))
        ]
        rows += [
            f"G1,{day},{name},{','.join(map(str, values))}"
            for name, values in (("計画値", plan), ("実績電力量", meter))
        ]
    return _table(
        "電源,日付,項目," + ",".join(f"{slot // 2}:{slot % 2 * 30:02}" for slot in range(1, 49)), rows, "utf-8-sig"
    )


def _market() -> dict[str, bytes]:
    """A battery, awarded each evening of August 2026. It was short on the 12th, and did not follow on the 19th."""
    days, slots = list(Month("2026-08").days()), range(31, 37)
    awards = (f"A{day.day:02},BT1,三次調整力②,{day} 15:00,{day} 18:00,2000,{3 + day.day % 5}.40" for day in days)
    assessments = (f"BT1,{day},{slot},{1500 if day.day == 12 else 2000},{40 * slot}" for day in days for slot in slots)
    meter = (f"BT1,{day},{slot},{(9 if day.day == 19 else 20) * slot}" for day in days for slot in slots)
    return {
        "M1.toml": _MARKET.encode(),
        "awards.csv": _table("約定番号,電源,商品区分,開始日時,終了日時,ΔkW約定量,ΔkW約定単価", awards, "cp932"),
        "assessments.csv": _table("電源,年月日,コマ,供出可能量,指令量", assessments, "cp932"),
        "meter.csv": _table("unit,date,slot,meter_kwh", meter),
        "plan.csv": _table("unit,date,slot,plan_kwh", (f"BT1,{day},{slot},0" for day in days for slot in slots)),
        "prices.csv": _table("unit,price,registered_at,band_from_kwh,yen", ["BT1,V1,2026-03-17 10:00,0,14.20"]),
    }


def _facts_of(month: Month) -> dict[str, bytes]:
    numbered = {day: number for number, day in enumerate(_DISPATCH_DAYS, 1) if Month.of(day) == month}
    dispatches = (f"D{number:02},GT1,{day} 10:00,{day} 14:00,{day} 17:00,normal" for day, number in numbered.items())
    plan = (f"GT1,{day},{slot},1000" for day in numbered for slot in _SLOTS)
    return {
        f"1-facts/{month}/dispatches.csv": _table("dispatch_id,unit,ordered_at,start,end,mode", dispatches),
        f"1-facts/{month}/plan.csv": _table("unit,date,slot,plan_kwh", plan),
        f"1-facts/{month}/meter.csv": _meter(numbered),
    }


def write_examples(folder: Path) -> None:
    yearly_prices = (
        f"G1,{kind},2024-03-19 10:00,,,{kw},{yen}"
        for kind, kw, yen in (("V1", 0, "11.27"), ("V1", 100000, "12.83"), ("V2", 0, "9.41"))
    )
    summer_price = "GT1,V1,2024-06-25 10:00,2024-06-29 00:00,2025-03-01 00:00,0,21.35"
    files = {
        "1-facts/K1.toml": _KANSAI.encode(),
        "1-facts/B1.toml": _CHUGOKU.encode(),
        "1-facts/prices.csv": _table(_PRICES, yearly_prices),
        "1-facts/2024-07/prices.csv": _table(_PRICES, [summer_price]),
        "1-facts/2024-07/G1-july.csv": _generator(),
        "2-correction/meter.csv": _meter(_DISPATCH_DAYS[:1], corrected=True),
        "3-tender/R1.toml": _AUCTION.encode(),
        "3-tender/bids.csv": _BIDS.encode(),
        "3-tender/fuel.csv": _table("period_start,crude_yen,lng_yen,coal_yen", ["2024-11,74681,96113,23257"]),
    }
    for month in FACT_MONTHS:
        files |= _facts_of(month)
    files |= {f"5-market/{name}": content for name, content in _market().items()}
    for name, content in files.items():
        write_file(folder / name, content)


def payments_file(month: Month) -> str:
    return f"4-payments/{month}.csv"


def write_payments(month: Month, day: date, owed: Iterable[tuple[str, int]]) -> None:
    """In the current folder."""
    rows = (f"BANK-{day:%Y%m%d}-{count},{number},{day},{yen}" for count, (number, yen) in enumerate(owed, 1))
    write_file(Path(payments_file(month)), _table("payment_id,number,paid_on,yen", rows))
