"""Payments, set-off and deadlines."""

TEXTS = {
    "bad_amount": (
        "{yen} is no amount to record. Give whole yen above 0.",
        "{yen} は記録できる金額ではありません。1円以上の整数にしてください。",
    ),
    "bad_weeks": ("Give 1 to {most} weeks.", "週数は 1～{most} で指定してください。"),
    "carry_above_open": (
        "{number} has {yen:,} yen open, and no more than that can be carried.",
        "{number} の未決済額は {yen:,} 円で、それを超えて繰り越せません。",
    ),
    "carry_parties": (
        "{number} can be carried only to another document of its contract with the same payer and payee, and {other} is none.",
        "{number} の繰越先は、同じ契約で支払者と受取者が同じ別の書類に限ります。{other} は該当しません。",
    ),
    "set_off_parties": (
        "{number} can be set off only against a document of its contract that runs the other way, and {other} is none.",
        "{number} の相殺先は、同じ契約で支払の向きが逆の書類に限ります。{other} は該当しません。",
    ),
    "due_baselines": ("Baselines for {month} are due", "{month} のベースラインの提出期限"),
    "due_claim": ("{payee} is to claim {number}", "{number} の請求期限（{payee}）"),
    "due_non_renewal": ("Last day for notice not to renew", "不継続の申出期限"),
    "due_notice": ("Notice for {month} is due: {categories}", "{month} の料金通知の期限（{categories}）"),
    "due_objection": ("Last day to object to {number}", "{number} への異議の期限"),
    "due_payment": ("{payer} is to pay {yen:,} yen on {number}", "{number} の支払期日（{payer}、{yen:,} 円）"),
    "due_prices": ("Prices for the week from {week} are due", "{week} からの週の単価登録期限"),
    "due_quantities": ("Quantities for {month} are due", "{month} の電力量の通知期限"),
    "memo": ("{month} {category} {kind}", "{month} {category} {kind}"),
    "no_bank": (
        "{name} has no bank account in contract {contract}. Add [{role}.bank] to its file and import it again.",
        "契約 {contract} に {name} の口座がありません。ファイルに [{role}.bank] を加えて取り込み直してください。",
    ),
    "no_client_code": (
        "The payer's bank in contract {contract} has no client_code (委託者コード). Add it and import the file again.",
        "契約 {contract} の支払者の口座に委託者コード（client_code）がありません。加えて取り込み直してください。",
    ),
    "no_credit": (
        "The credit on {number} is {yen:,} yen on {on}, and no more can be refunded.",
        "{on} 時点の {number} の過払額は {yen:,} 円で、それを超えて返金できません。",
    ),
    "nothing_owed": (
        "Nothing is owed on {number} on {on}. To record an overpayment, give the amount.",
        "{on} 時点で {number} に残高はありません。過払を記録するなら金額を指定してください。",
    ),
    "no_set_off": (
        "The contract allows no set-off of {number} ({category}); see its payment article, {article}. Record a payment instead.",
        "契約上、{number}（{category}）は相殺できません（支払の条項 {article}）。支払として記録してください。",
    ),
    "not_a_bank_day": (
        "Banks are closed on {on}. Choose a bank day.",
        "{on} は銀行休業日です。営業日を指定してください。",
    ),
    "nothing_due": (
        "{payer} has nothing due by {by}. Try a later --due-by.",
        "{by} までに {payer} が支払うものはありません。--due-by を後の日にしてみてください。",
    ),
    "payment_id_taken": (
        "Payment {id} is already recorded on {number}, with other figures. Use another id, or correct it by importing a payment table.",
        "支払 {id} は {number} に別の内容で記録済みです。別の番号にするか、支払の表を取り込んで訂正してください。",
    ),
    "set_off_above_allowed": (
        "At most {yen:,} yen of {number} may be set off. Lower the amount.",
        "{number} のうち相殺できるのは {yen:,} 円までです。金額を減らしてください。",
    ),
    "set_off_above_owed": (
        "Only {yen:,} yen is owed on {number} that day. Lower the amount.",
        "その日の {number} の残高は {yen:,} 円です。金額を減らしてください。",
    ),
    "several_accounts": (
        "The payer has different accounts in {contracts}. Make a file for each, by naming its contracts.",
        "{contracts} で支払者の口座が異なります。契約を指定して、口座ごとに作成してください。",
    ),
    "unknown_party": (
        'No contract has a party "{party}". {hint}',
        "「{party}」という当事者はどの契約にもありません。{hint}",
    ),
    "later_cash": (
        "{number} has a payment or set-off after {on}. Give the amount; to correct a date, import the payment again with its id.",
        "{number} には {on} より後の支払か相殺があります。金額を指定してください。日付の訂正は、同じ支払番号で支払の表を取り込みます。",
    ),
    "before_month": (
        "{on} is before the month that {number} settles. Check the date.",
        "{on} は {number} の対象月より前です。日付を確かめてください。",
    ),
    "carry_to_overdue": (
        "{other} was due on {due}, so nothing more can join its payment. Choose a later document.",
        "{other} の支払期日 {due} は過ぎているため、繰り越せません。後の書類を指定してください。",
    ),
}
