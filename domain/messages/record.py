"""Faults and oddities of a single fact."""

TEXTS = {
    "above_rated": (
        "{unit} comes to {kw} kW at {at}, above its rated {rated:,} kW.",
        "{unit} は {at} に {kw} kW となり、定格出力 {rated:,} kW を超えます。",
    ),
    "far_above_rated": (
        "{unit} comes to {kw} kW at {at}, far above its {rated:,} kW. Is the file in Wh? If so, write (Wh) in the heading and import it again.",
        "{unit} は {at} に {kw} kW となり、{rated:,} kW を大きく超えます。単位が Wh なら、見出しに (Wh) と書いて取り込み直してください。",
    ),
    "after_ending": (
        "This is about a time after {subject} ended on {ended}, so it is not settled.",
        "{subject} の終了日 {ended} より後の事実のため、精算には使いません。",
    ),
    "alias_taken": (
        "The alias {alias} of {unit} already means {other}. Give each name to one unit.",
        "{unit} の別名 {alias} は、すでに {other} を指しています。名前は1つの電源にだけ付けてください。",
    ),
    "charge_not_in_form": (
        "Cost {id}: {form} has no such agreed cost. Use one of: {known}.",
        "費用 {id}: {form} にこの費目はありません。{known} のいずれかにしてください。",
    ),
    "payer_not_in_form": (
        "Cost {id} cannot be paid by {payer}. Use one of: {known}.",
        "費用 {id} の支払者を {payer} にはできません。{known} のいずれかにしてください。",
    ),
    "declared_late": ("Outage {id} was declared after it began.", "停止 {id} は、開始後に申し出られています。"),
    "ending_after_term": (
        "{ended} is after the term, which ends on {expires}. Check the date.",
        "{ended} は契約期間の末日 {expires} より後です。日付を確かめてください。",
    ),
    "half_a_validity": (
        "Only one of valid_from and valid_to is given. Give both, or neither for an initial price.",
        "適用開始と適用終了の一方しかありません。両方を書くか、初期登録単価なら両方を空にしてください。",
    ),
    "kind_not_in_form": (
        "Contract {contract} ({form}) takes no {kind}. Check the contract's id.",
        "契約 {contract}（{form}）に{kind}は記録できません。契約番号を確かめてください。",
    ),
    "not_after": (
        "{second} ({later}) is not after {first} ({earlier}). Correct one of them.",
        "{second}（{later}）が {first}（{earlier}）より後になっていません。どちらかを直してください。",
    ),
    "price_after_validity": (
        "{unit}: this price was registered at {at}, after its validity ended.",
        "{unit}: この単価は、適用期間が終わった後の {at} に登録されています。",
    ),
    "unit_not_in_contract": (
        "Contract {contract} does not list the unit {unit}. {hint}",
        "契約 {contract} に契約電源等 {unit} はありません。{hint}",
    ),
    "unknown_unit": (
        "No contract lists the unit {unit} yet. Its facts are kept. {hint}",
        "{unit} を含む契約はまだありません。事実は記録します。{hint}",
    ),
    "v3_whole_yen": ("V3 is in whole yen. Take out the decimals.", "V3 は円単位です。小数を除いてください。"),
    "v4_one_row": (
        "V4 has one threshold and one price. Give it one row.",
        "V4 の基準出力と単価は1つです。1行にしてください。",
    ),
    "zero_run": (
        "{unit} reads 0 for {count:,} slots in a row from {start}. If the meter was out, leave those rows out: a gap is not a zero.",
        "{unit} は {start} から {count:,} コマ続けて 0 です。欠測なら 0 を書かず、行を除いてください。",
    ),
}
