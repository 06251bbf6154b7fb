"""What the balancing rules say about a month."""

TEXTS = {
    "above_rated": (
        "{unit}: output is above the rated {kw:,} kW in {count:,} slot(s), first at {first}.",
        "{unit}: 定格出力 {kw:,} kW を超えるコマが {count:,} あります（最初は {first}）。",
    ),
    "accrual_unknown": (
        "{unit}: the rebates so far are not known. {gap}",
        "{unit}: これまでの割戻料金は未確定です。{gap}",
    ),
    "accrued": (
        "{unit}: {yen:,} yen of rebates so far, to be taken from the last month's fee.",
        "{unit}: これまでの割戻料金は {yen:,} 円です。最終月の料金から差し引きます。",
    ),
    "annual_cap": ("annual cap", "年間上限による減額"),
    "baseline_few_days": (
        "Dispatch {id} has only {count} usable day(s) in the 30 before it, and needs {needed}. Agree on a baseline and import it.",
        "指令 {id} の前30日に使える日が {count} 日しかありません（必要 {needed} 日）。ベースラインを協議して取り込んでください。",
    ),
    "baseline_gap": (
        "The baseline for {day} needs more meter history. {gap} Import it and try again.",
        "{day} のベースラインに必要な実績がありません。{gap} 取り込んでからやり直してください。",
    ),
    "baseline_method": ("{unit}: baseline computed by {method}.", "{unit}: ベースラインは {method} で算定しました。"),
    "beyond_limit": ("it comes after the limit of {limit} dispatches", "発動回数の上限 {limit} 回を超えています"),
    "business_tax_on": ("business tax on {charge}", "事業税相当額（{charge}）"),
    "cap_reached": (
        "{unit}: the annual cap is reached. Of {due:,} yen of rebates, {charged:,} are charged.",
        "{unit}: 年間上限に達しました。割戻料金 {due:,} 円のうち {charged:,} 円を請求します。",
    ),
    "declined": (
        "{unit}: dispatch {id} was declined, and is ignored.",
        "{unit}: 指令 {id} は辞退されたため、算定に含めません。",
    ),
    "demand": (
        "The {by} demanded performance on {on}. With none in {days} days, it may terminate from {ripens}.",
        "{by}が {on} に催告しました。{days} 日以内に履行がなければ、{ripens} から解除できます。",
    ),
    "dengen1_start": (
        "{unit}: planned start {id} does not count, as the unit is 電源Ⅰ only.",
        "{unit}: 電源Ⅰ専用のため、計画上の起動 {id} は数えません。",
    ),
    "dispatch_excused": (
        "{unit}: dispatch {id} is excused by {excuse}, and is not judged.",
        "{unit}: 指令 {id} は{excuse}により免責され、未達を判定しません。",
    ),
    "document": ("{category}: {payer} → {payee}", "{category}（{payer} → {payee}）"),
    "gap": (
        "No {kind} for {subject} from {start} to {end} ({slots:,} slots).",
        "{subject} の{kind}がありません（{start} ～ {end}、{slots:,} コマ）。",
    ),
    "late_plan": (
        "{unit} {slot}: {kwh} kWh was submitted at {at}, after gate closure, and is not used.",
        "{unit} {slot}: {kwh} kWh はゲートクローズ後の {at} の提出のため、使いません。",
    ),
    "late_plans": (
        "{unit}: {count:,} plan(s) came after gate closure and are not used, the first for {first}.",
        "{unit}: ゲートクローズ後に提出された計画値 {count:,} 件は使いません（最初は {first} の分）。",
    ),
    "marked": (
        "{unit}: the reading from {start} to {end} is {how}, not measured.",
        "{unit}: {start} ～ {end} の実績は{how}です。",
    ),
    "no_dr_unit": (
        "Contract {contract} has no such DR unit. Its DR units: {known}.",
        "契約 {contract} に該当するDRの契約電源等がありません（DR: {known}）。",
    ),
    "not_binding": (
        "{unit}: dispatch {id} is not binding: {why}.",
        "{unit}: 指令 {id} はペナルティの対象外です。{why}。",
    ),
    "outage_excused": (
        "{unit} {day}: outage {id} is excused by {excuse}.",
        "{unit} {day}: 停止 {id} は{excuse}により免責されます。",
    ),
    "outage_on_short_day": (
        "{unit} {day}: outage {id} is no outage day, since that day has a shortfall rebate.",
        "{unit} {day}: 未達時割戻の対象日のため、停止 {id} は停止日数に数えません。",
    ),
    "outside_service": ("it starts outside the service hours", "提供時間外に始まっています"),
    "part": ("{label} {yen:,}", "{label} {yen:,}"),
    "price_after_deadline": (
        "{unit}: {price} registered at {at} for {valid_from} missed the weekly deadline. The initial price applies where no registration was in time.",
        "{unit}: {at} 登録の {price}（{valid_from} から）は週の期限後です。期限内の登録がないコマには初期登録単価を適用します。",
    ),
    "price_after_gate_closure": (
        "{unit}: {price} registered at {at} for {valid_from} does not apply to slots that had closed by then.",
        "{unit}: {at} 登録の {price}（{valid_from} から）は、変更期限を過ぎていたコマには適用しません。",
    ),
    "price_replaced": (
        "{unit}: {price} registered at {at} for {valid_from} was replaced by a later one.",
        "{unit}: {at} 登録の {price}（{valid_from} から）は、後の登録に置き換えられました。",
    ),
    "price_not_retroactive": (
        "{unit}: V1 registered at {at} does not apply to slots that had begun.",
        "{unit}: {at} 登録の V1 は、開始済みのコマには適用しません。",
    ),
    "price_late_but_applied": (
        "{unit}: V1 registered at {at} was late, and still applies.",
        "{unit}: {at} 登録の V1 は期限後ですが、適用します。",
    ),
    "price_after_order": (
        "{unit}: V1 was registered at {at}, after a dispatch that it prices was ordered.",
        "{unit}: {at} 登録の V1 は、適用先の指令より後の登録です。",
    ),
    "price_not_flat": (
        "{unit}: V1 registered at {at} has several bands. This form has one price, so the lowest band's applies.",
        "{unit}: {at} 登録の V1 に出力帯が複数あります。この契約は単一単価のため、最下位の帯を適用します。",
    ),
    "price_capped": (
        "{unit}: V1 registered at {at} is above the unit's maximum price, which applies instead.",
        "{unit}: {at} 登録の V1 は上限電力量単価を超えるため、上限を適用します。",
    ),
    "short_notice": ("it was ordered less than {hours} hours ahead", "指令が {hours} 時間前より遅れています"),
    "slot_excused": (
        "{unit} {slot}: not judged, because of an outage excused by {excuse}.",
        "{unit} {slot}: {excuse}による停止のため、未達を判定しません。",
    ),
    "start": ("start {id} ({basis}) at {at}", "起動 {id}（{basis}、{at}）"),
    "summary": (
        "The {payer} pays the {payee} {yen:,} yen for {charge}. Largest parts: {parts}.",
        "{payer}は{payee}に{charge} {yen:,} 円を支払います（主な内訳: {parts}）。",
    ),
    "the_rest": ("the other parts", "その他の部分"),
    "truncated": ("truncated to the yen", "1円未満の切り捨て"),
    "unlisted_sites": (
        "{unit}: readings of {sites} are not counted, as the contract does not list them as its sites.",
        "{unit}: {sites} の実績は、契約の供給地点にないため算入しません。",
    ),
}
