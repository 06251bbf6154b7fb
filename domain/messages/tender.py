"""The wholesale tender. § numbers are its sections."""

TEXTS = {
    "above_kw": (
        "{count:,} slot(s) are scheduled above {kw} kW, first at {first} (§2).",
        "{kw} kW を超える通告が {count:,} コマあります（最初は {first}、§2）。",
    ),
    "above_volume": (
        "The bids of {bidder} exceed the round's {kwh:,} kWh (§9(2)). Lower them.",
        "{bidder} の申込の合計が販売量 {kwh:,} kWh を超えます（§9(2)）。減らしてください。",
    ),
    "before_notice": (
        "{on} is before the result was notified on {notified}. Check the date, or clear the round with --on.",
        "{on} は結果の通知日 {notified} より前です。日付を確かめてください（通知日は auction の --on）。",
    ),
    "beta_above_kw": (
        "A month has {highest:,} kW, above the contract's {kw:,} (§2, note 11). Correct one of them.",
        "受給電力 {highest:,} kW の月があり、契約の {kw:,} kW を超えます（§2 ※11）。どちらかを直してください。",
    ),
    "beta_kw": (
        "{month} has {kw:,} kW, under {percent}% of the highest month (§2, note 11). Raise it.",
        "{month} の {kw:,} kW は、最大の月の {percent}% 未満です（§2 ※11）。引き上げてください。",
    ),
    "beta_utilisation": (
        "Utilisation in {period} must be from {percent}% to 100% (§2, note 11). Correct the kWh or the kW.",
        "{period} の利用率は {percent}% 以上 100% 以下が必要です（§2 ※11）。電力量か電力を直してください。",
    ),
    "beyond_quantity_due": ("beyond the quantity still due", "引渡し予定量を超える部分"),
    "bid_withdrawn": (
        "A bid cannot be withdrawn (§9(2)). Take the void row out.",
        "申込は撤回できません（§9(2)）。取消の行を除いてください。",
    ),
    "billed_at_spot": (
        "above the month's set quantity, billed as excess",
        "月間の設定量を超え、超過分として請求する部分",
    ),
    "certificates_differ": (
        "{certificate}: {used:,} kWh are accounted for, against {due} due.",
        "{certificate}: 引渡し予定量 {due} kWh に対し、記録は {used:,} kWh です。",
    ),
    "certificates_due": ("{certificate} due, kWh", "{certificate}の引渡し予定量"),
    "certificates_exist": (
        "{contract} already carries certificates of this kind. Name another with --contract.",
        "{contract} には同じ種類の証書がすでにあります。--contract で別の契約を指定してください。",
    ),
    "contract_exists": (
        "There is a contract {contract} already. Give another id with --contract.",
        "契約 {contract} はすでにあります。--contract で別の番号を指定してください。",
    ),
    "emergency_free": (
        "{kwh} kWh of emergency cuts are within {percent}% of the schedule, and cost nothing.",
        "緊急時の抑制 {kwh} kWh は通告の {percent}% 以内のため、違約金はかかりません。",
    ),
    "fixing_kw": (
        "A fixing is {low:,} to {high:,} kW in steps of {step:,} (§2), not {kw:,}. Correct it.",
        "固定化は {low:,}～{high:,} kW、{step:,} kW 単位です（§2）。{kw:,} kW を直してください。",
    ),
    "in_bid": ("Bid {bid}: {fault}", "申込 {bid}: {fault}"),
    "late_nomination": (
        "{slot}: {kwh} kWh was nominated at {at}, after the deadline, and is not used.",
        "{slot}: {kwh} kWh は期限後の {at} の通告のため、使いません。",
    ),
    "late_nominations": (
        "{count:,} nomination(s) came after the deadline and are not used, the first for {first}.",
        "期限後の通告 {count:,} 件は使いません（最初は {first} の分）。",
    ),
    "limit_market_linked_kwh": ("the market-linked volume", "市場連動型の販売量"),
    "limit_low_utilisation_kw": ("the kW limit on low-utilisation products", "低利用率商品の上限電力"),
    "limit_buyer_shaped_kwh": ("the buyer-shaped volume", "定形型（プラン1・2）の販売量"),
    "limit_total_kwh": ("the round's volume", "販売量"),
    "limit_certificate_renewable_kwh": ("the renewable certificates on offer", "再エネ指定証書の販売量"),
    "limit_certificate_unspecified_kwh": ("the unspecified certificates on offer", "再エネ指定なし証書の販売量"),
    "limit_power_won": ("the power that the bidder won", "約定した電力量"),
    "months_differ_from_year": (
        "monthly_kwh does not add up to annual_kwh. Correct one of them.",
        "各月の電力量の合計が年間の電力量と合いません。どちらかを直してください。",
    ),
    "needs": ("{product} needs {key} (§2). Add it.", "{product} には {key} が必要です（§2）。追加してください。"),
    "no_business_tax": (
        "The tender has no business tax. Take {role}.business_tax_rate out.",
        "卸販売に事業税相当額はありません。{role}.business_tax_rate を除いてください。",
    ),
    "no_carrier": (
        "Certificates of bid {bid} need a confirmed power contract of the same bidder (§2(2)). Confirm that first.",
        "申込 {bid} の証書には、同じ事業者の電力の契約が必要です（§2(2)）。先にそちらを承諾してください。",
    ),
    "no_formula": (
        "Bid {bid} names no fuel formula. Give one with --formula.",
        "申込 {bid} にフォーミュラがありません。--formula で指定してください。",
    ),
    "no_open_award": (
        "Bid {bid} has no open award. `komacho auction` shows the result.",
        "申込 {bid} に未処理の約定はありません。`komacho auction` で結果を確かめてください。",
    ),
    "no_seller": (
        "Auction {auction} names no seller for its contracts. Add [seller] to its file and import it again.",
        "募集 {auction} に売主がありません。ファイルに [seller] を加えて取り込み直してください。",
    ),
    "not_cleared": (
        "Auction {auction} has not been cleared. Run `komacho auction` first.",
        "募集 {auction} は約定処理がまだです。先に `komacho auction` を実行してください。",
    ),
    "not_for_product": (
        "{product} takes no {key} (§2). Take it out.",
        "{product} に {key} は指定できません（§2）。除いてください。",
    ),
    "not_lapsed_yet": (
        "Winners have until {by} to confirm. Name the bids that gave up, or use a later date.",
        "承諾の期限は {by} です。辞退した申込を指定するか、期限後の日付にしてください。",
    ),
    "not_wholesale": (
        "{contract} is no wholesale contract. `komacho explain` shows the prices of its slots.",
        "{contract} は卸販売の契約ではありません。コマごとの単価は `komacho explain` で確認できます。",
    ),
    "notified_kwh": (
        "notified_kwh is only for unspecified certificates, and at most the award (§10). Correct it.",
        "確定量は再エネ指定なし証書だけに、約定量以下で指定します（§10）。直してください。",
    ),
    "one_contract_one_bid": (
        "--contract names one contract. Give exactly one bid with it.",
        "--contract を使うときは、申込を1つだけ指定してください。",
    ),
    "past_annual_ceiling": (
        "The year's {kwh} kWh have passed the ceiling of {ceiling}. The seller may suspend supply (§10).",
        "年間の受給量 {kwh} kWh が上限 {ceiling} kWh を超えました。売主は受給を停止できます（§10）。",
    ),
    "pattern_floor": (
        "{count:,} slot(s) are below the pattern's floor of {kw} kW, first at {first} (§2).",
        "受給パターンの下限 {kw} kW を下回るコマが {count:,} あります（最初は {first}、§2）。",
    ),
    "pattern_needed": (
        "Bid {bid} is cut, so its pattern is needed (§9(3)). {gap} Import it as a schedule under the bid's id.",
        "申込 {bid} は按分されるため、受給パターンが必要です（§9(3)）。{gap} 申込番号の通告として取り込んでください。",
    ),
    "pattern_step": (
        "{count:,} slot(s) are no multiple of {kwh} kWh, first at {first} (§2).",
        "{kwh} kWh の倍数でないコマが {count:,} あります（最初は {first}、§2）。",
    ),
    "pattern_utilisation": (
        "The month's utilisation is {percent}%, outside {low}% to {high}% (§2).",
        "月間利用率 {percent}% は、{low}～{high}% の範囲外です（§2）。",
    ),
    "result_is_final": (
        "Awards of {auction} have been settled, so its bids and result can no longer change.",
        "募集 {auction} は約定の処理が始まっているため、申込と結果は変更できません。",
    ),
    "second_bid": (
        "{bidder} already bid for {product} as {other}, and has one bid a product (§9(2)). Keep one.",
        "{bidder} は {product} に申込 {other} があります。申込は商品ごとに1件です（§9(2)）。1つにしてください。",
    ),
    "still_open": (
        "Auction {auction} is open until {closes_at}. Clear it after that.",
        "募集 {auction} は {closes_at} まで受付中です。締切後に実行してください。",
    ),
    "too_late_to_confirm": (
        "Bid {bid} had to be confirmed by {by}. Record it with `award lapse` or `award release`.",
        "申込 {bid} の承諾期限は {by} でした。`award lapse` か `award release` で記録してください。",
    ),
    "too_many_fixings": (
        "A contract has at most {most} fixings, within its {kw:,} kW (§2). Take this one out.",
        "固定化は {most} 回まで、契約の {kw:,} kW 以内です（§2）。この行を除いてください。",
    ),
    "trade_unit": (
        "{product} trades in units of {unit:,} kW (§2), and {kw:,} is no multiple of that. Correct it.",
        "{product} の取引単位は {unit:,} kW です（§2）。{kw:,} kW を直してください。",
    ),
    "twelve_months": (
        "notice_beta needs twelve monthly_kw and twelve monthly_kwh, from April (§2, note 11). Add them.",
        "通告型βには、4月から12か月分の monthly_kw と monthly_kwh が必要です（§2 ※11）。追加してください。",
    ),
    "undelivered_above_schedule": (
        "More is undelivered than was scheduled in {count:,} slot(s), first at {first}.",
        "未受給電力量が通告を超えるコマが {count:,} あります（最初は {first}）。",
    ),
    "unknown_auction": (
        "There is no auction {auction}. Import its file, or correct the id. {hint}",
        "募集 {auction} はありません。ファイルを取り込むか、名前を直してください。{hint}",
    ),
    "utilisation_unknown": (
        "The year's utilisation so far is not known. {gap}",
        "これまでの年間利用率は未確定です。{gap}",
    ),
    "why_in_full": ("won in full", "全量約定"),
    "why_late": ("submitted after the close", "締切後の提出"),
    "why_below_floor": ("below the floor price", "最低価格未満"),
    "why_pattern_not_divisible": (
        "its cut pattern is not in steps of 50 kWh",
        "按分後のパターンが 50 kWh 単位にならない",
    ),
    "why_floored_to_trade_unit": ("floored to the trade unit", "取引単位に切り捨て"),
    "why_cut": ("cut to fit {limit}", "{limit}に合わせて按分"),
    "why_reached": ("higher premiums used up {limit}", "上位の申込で{limit}に到達"),
    "window": (
        "The window {start}-{end} must be on the half hour and at least {hours} hours long, and may pass midnight only on all days (§2). Correct it.",
        "受給時間帯 {start}～{end} は、30分単位で {hours} 時間以上が必要です。日をまたげるのは全日の場合だけです（§2）。直してください。",
    ),
    "no_supply": (
        "Cost {id} is not billed: a contract that was not concluded has no supply.",
        "契約不締結のため受給料金はなく、費用 {id} は請求しません。",
    ),
}
