"""Writes a plain table again as someone else might have saved it."""

import csv
import io
import re
from datetime import datetime, timedelta
from decimal import Decimal

from adapters.files.kinds import KINDS
from tests.adapters.test_files import old_workbook, workbook, zipped

WIDE = str.maketrans({chr(code): chr(code + 0xFEE0) for code in range(0x21, 0x7F)})
SAMPLES = {
    "meter": "unit,site,date,slot,meter_kwh\nGT1,0100000000000000000017,2024-07-31,48,-1234.5\nGT1,0100000000000000000017,2024-08-01,1,98765",
    "plan": "unit,date,slot,plan_kwh,submitted_at\nGT1,2024-07-23,29,1000.25,2024-07-23 00:00\nGT1,2024-07-23,29,-7,",
    "baseline": "unit,date,slot,baseline_kwh\nGT1,2024-07-23,2,45678",
    "price": "unit,price,registered_at,valid_from,valid_to,band_from,yen\nGT1,V2,2024-06-25 10:00,2024-06-29 00:00,2024-07-06 00:00,0,-1.05\nGT1,V2,2024-06-25 10:00,2024-06-29 00:00,2024-07-06 00:00,52000,9.1\nGT1,V3,2024-03-01 09:30,,,8,1250000",
    "dispatch": "dispatch_id,unit,ordered_at,start,end,mode,excused\nD7,GT1,2024-07-23 10:07,2024-07-23 21:00,2024-07-24 00:00,op,force_majeure",
    "outage": "outage_id,unit,start,end,available_kw,available_hours,declared_at,excused\nO1,GT1,2024-07-23 09:00,2024-07-25 00:00,4500,12.5,2024-07-22 11:00,substitute",
    "stop_plan": "stop_plan_id,unit,start,end,declared_at,status\nS1,GT1,2024-07-23 09:00,2024-07-25 00:00,2024-06-01 11:00,agreed",
    "start": "start_id,unit,basis,stopped_at,started_at\nA1,GT1,actual,2024-07-22 22:00,2024-07-23 05:30",
    "pumping": "unit,month,pumped_kwh,planned_kwh,pumped_kw\nGT1,2024-10,1234567,1000000.5,30000",
    "cost": "cost_id,contract,month,charge,payer,yen\nC1,W,2025-10,management_fee,buyer,1234567",
    "ending": "contract,unit,ended_on,cause\nK1,GT1,2024-12-31,provider",
    "imbalance": "area,date,slot,imbalance_yen\nkansai,2024-07-23,29,12.34",
    "spot": "area,date,slot,spot_yen\nchugoku,2025-04-01,48,0.01",
    "fuel": "period_start,crude_yen,lng_yen,coal_yen\n2025-01,76168,95616.5,21690",
    "schedule": "contract,date,slot,scheduled_kwh,submitted_at\nW,2025-04-03,1,2500,2025-04-01 14:00",
    "undelivered": "contract,date,slot,undelivered_kwh,cause\nW,2025-04-03,7,1200,emergency",
    "fixing": "fixing_id,contract,agreed_on,kw,energy_yen,basic_yen\nF1,W,2025-05-20,5000,13.01,1200",
    "bid": "auction,bid_id,bidder,product,kw,offered_yen,bid_yen,submitted_at\nround-1,B1,㈱髙島電源Ⅱ,notice_alpha,2900,11.5,11.41,2025-02-04 02:00",
    "demand": "demand_id,contract,demanded_by,demanded_on\nN1,K1,operator,2024-08-01",
    "certificate_award": "contract,certificate,awarded_kwh,price_yen\nW,renewable,3000000,0.7",
    "certificate_delivery": "contract,certificate,month,delivered_kwh,not_taken_kwh\nW,renewable,2026-03,2000000,1500",
    "certificate_price": "fiscal_year,round,clearing_yen\n2025,2,0.91",
    "delta_kw_award": "award_id,unit,product,start,end,awarded_kw,delta_kw_yen,unreplaced_kw\nA1,GT1,tertiary_2,2024-07-23 21:00,2024-07-24 00:00,12000,3.25,1500",
    "assessment": "unit,date,slot,suppliable_kw,ordered_kw,followed\nGT1,2024-07-23,43,-1250,4000,fail",
    "shimane": "year,shimane_days\n2025,356",
    "alias": "alias,unit\n例示発電所 1号機,GT1",
    "payment": "payment_id,number,paid_on,yen\nP1,INV-000001,2024-05-31,1234567",
    "step": "number,step,on\nINV-000001,claim,2024-05-14",
}  # fmt: skip


def _day(day, rng):
    weekday = "月火水木金土日"[day.weekday()]
    y, m, d = day.year, day.month, day.day
    return rng.choice(
        [
            f"{y}/{m}/{d}",
            f"{day:%Y%m%d}",
            f"{y}年{m}月{d}日({weekday})",
            f"令和{y - 2018}年{m}月{d}日",
            f"R{y - 2018}.{m}.{d}",
        ]
    )


def _number(value, field, factor, rng, typed):
    value = Decimal(value) / factor
    if typed and rng.random() < 0.7:
        return float(value)
    text = f"{abs(value):,f}" if rng.random() < 0.5 else f"{abs(value):f}"
    text = rng.choice([text, f"¥{text}", f"{text}円"]) if field.measure == "yen" else text
    return rng.choice(["-{}", "−{}", "▲{}", "△{}", "({})"]).format(text) if value < 0 else text


def _cell(value, field, factor, rng, typed):
    if not value or field.name == "bidder":
        return value
    if field.name == "slot":
        start = datetime(2000, 1, 1) + timedelta(minutes=30 * int(value) - 30)
        return rng.choice([value, f"{start:%H:%M}～{start + timedelta(minutes=30):%H:%M}"])
    if field.is_number:
        return _number(value, field, factor, rng, typed)
    if re.fullmatch(r"\d{4}-\d\d", value):
        return rng.choice([value, value.replace("-", "/"), f"{value[:4]}年{int(value[5:])}月"])
    if not re.match(r"\d{4}-\d\d-", value):
        return rng.choice([value, field.column.codes.get(value, value)])
    moment = datetime.fromisoformat(value)
    if typed == "xlsx" and rng.random() < 0.5:
        return moment.date() if len(value) == 10 else moment + timedelta(milliseconds=rng.choice([-3, 0, 4]))
    if len(value) == 10:
        return _day(moment, rng)
    midnight = [f"{_day(moment - timedelta(days=1), rng)} 24:00"] * value.endswith("00:00")
    return rng.choice(
        [
            f"{_day(moment, rng)} {moment.hour}:{moment:%M}",
            f"{moment - timedelta(hours=9):%Y-%m-%dT%H:%M:%S}Z",
            *midnight,
        ]
    )


def random_form(kind, rng):
    header, *rows = (line.split(",") for line in SAMPLES[kind].split("\n"))
    container, columns = rng.choice(["csv", "csv", "csv", "xlsx", "xls", "zip"]), []
    typed = container if container in ("xlsx", "xls") else None
    for index, name in enumerate(header):
        field = next(each for each in KINDS[kind].fields if each.name == name)
        heading, factor = rng.choice([name, name.upper(), *field.column.headings]), 1
        if field.measure in ("kWh", "kW") and rng.random() < 0.5:
            heading, factor = (
                f"{heading}{rng.choice(['({})', ' [{}]', '（{}）']).format(field.measure.replace('k', 'M'))}",
                1000,
            )
        cells = [heading, *(_cell(row[index], field, factor, rng, typed) for row in rows)]
        is_wide = name != "bidder" and rng.random() < 0.3
        columns.append([cell.translate(WIDE) if is_wide and isinstance(cell, str) else cell for cell in cells])
    columns += [["担当部署"] + ["経理, 2課"] * len(rows), [""] * (len(rows) + 1)][: rng.randrange(3)]
    grid = [list(row) for row in zip(*rng.sample(columns, len(columns)), strict=True)]
    grid = (
        [["電源Ⅱ 月次一覧"], ["作成日", "2024/08/05"], []][: rng.randrange(4)]
        + grid
        + [[], ["合計"]][: rng.randrange(3)]
    )
    if typed:
        return workbook(grid) if typed == "xlsx" else old_workbook(grid)
    text = io.StringIO()
    csv.writer(text, delimiter=rng.choice(",\t;"), lineterminator=rng.choice(["\n", "\r\n", "\r"])).writerows(grid)
    encoding = rng.choice(["utf-8", "utf-8-sig", "cp932", "utf-16"])
    content = (text.getvalue().replace("¥", "\\") if encoding == "cp932" else text.getvalue()).encode(encoding)
    return zipped({"表.csv": content}) if container == "zip" else content


def _clock(minute):
    return f"{minute // 60}:{minute % 60:02}"


def random_days(rng):
    """Two days of a meter in any layout: the files, the options that they need, and the kWh of each date and slot."""
    minutes, days = rng.choice([30, 30, 60, 60, 15, 15, 10, 5]), [datetime(2024, 7, 31), datetime(2024, 8, 1)]
    starts = range(0, 1440, minutes)
    kwh = {(day, start): rng.randrange(-99, 9999) for day in days for start in starts}
    truth = {}
    for (day, start), value in kwh.items():
        for slot in range(start // 30 + 1, (start + minutes - 1) // 30 + 2):
            key = f"{day:%Y-%m-%d}", slot
            truth[key] = truth.get(key, 0) + Decimal(value) / (2 if minutes == 60 else 1)
    heading, name = rng.choice(
        [
            ("コマ", lambda start: str(start // minutes + 1)),
            ("時間帯", lambda start: f"{_clock(start)}～{_clock(start + minutes)}"),
            (rng.choice(["開始時刻", "時刻"]), _clock),
            (rng.choice(["終了時刻", "時刻"]), lambda start: _clock(start + minutes)),
        ]
    )
    unit, factor = rng.choice([("", 1), ("(kWh)", 1), ("(MWh)", 1000)])
    series, dates = f"実績電力量{unit}", {day: _day(day, rng) for day in days}
    cells = {key: f"{Decimal(value) / factor:f}" for key, value in kwh.items()}
    shape = rng.choice(["long", "long", "timed dates", "slots across", "dates across"])
    if shape == "slots across":
        header = ["電源", "日付", "項目", *map(name, starts)]
        rows = [["G1", dates[day], series, *(cells[day, start] for start in starts)] for day in days]
    elif shape == "dates across":
        header = ["電源", "項目", heading, *dates.values()]
        rows = [["G1", series, name(start), *(cells[day, start] for day in days)] for start in starts]
    else:
        header, rows, shift = ["電源", "日付", heading, series], [], rng.choice([0, minutes])
        for day, start in kwh:
            stamp = f"{day + timedelta(minutes=start + shift):%Y/%m/%d %H:%M}"
            rows.append(["G1", dates[day] if shape == "long" else stamp, name(start), cells[day, start]])
    if rng.random() < 0.3:
        rows.reverse()
    titles, notes = [["月次一覧"], [f"{minutes}分値"]][: rng.randrange(3)], [["※ 速報値"]][: rng.randrange(2)]
    grid = [*titles, header, *rows, *notes]
    content = workbook(grid) if minutes >= 30 and rng.random() < 0.2 else "".join(",".join(r) + "\n" for r in grid)
    return {"x.dat": content}, {"interval": minutes} if minutes != 30 else {}, truth
