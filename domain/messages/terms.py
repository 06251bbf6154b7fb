"""Faults in a contract, auction or mapping file."""

TEXTS = {
    "bad_value": ("{key}: {why}", "{key}: {why}"),
    "digits": (
        '{key} is "{value}". Give {digits} digits, in quotes so that leading zeros stay.',
        "{key} が「{value}」です。先頭の 0 が消えないよう引用符で囲み、{digits} 桁で書いてください。",
    ),
    "empty": ("{key} is empty. Fill it in, or take the line out.", "{key} が空です。記入するか、行を除いてください。"),
    "key_twice": (
        "{key} is given twice, under two spellings. Keep one.",
        "{key} が別の表記で2回書かれています。1つにしてください。",
    ),
    "missing_key": (
        "{key} is missing. Add it; `komacho template` shows how.",
        "{key} がありません。`komacho template` を参考に追加してください。",
    ),
    "monthly_fee_too_high": (
        "{unit}: eleven monthly fees exceed the annual fee. Correct one of them.",
        "{unit}: 月間料金の11か月分が年間料金を超えます。どちらかを直してください。",
    ),
    "needs_list": (
        "{key} must be a list: [a, b], or [[{key}]] for tables.",
        "{key} は [a, b] の形（表なら [[{key}]]）で書いてください。",
    ),
    "needs_table": ("{key} must be a table: [{key}].", "{key} は [{key}] の形の表で書いてください。"),
    "needs_value": (
        "{key} must be a single value, not a list or a table.",
        "{key} は一覧や表でなく、1つの値で書いてください。",
    ),
    "no_auctions": (
        "{form} has no auctions. Use the wholesale form.",
        "{form} に募集はありません。卸販売の様式にしてください。",
    ),
    "no_energy_left": (
        "{unit}: a loss rate of 1 or a sending-end factor of 0 leaves no energy. Correct it.",
        "{unit}: 損失率 1 や送電端補正係数 0 では電力量が残りません。直してください。",
    ),
    "no_form": (
        "The file has no `form`, and no `layout` as a mapping has. Add one of: {known}.",
        "`form` がありません（列の対応なら `layout`）。{known} のいずれかを書いてください。",
    ),
    "no_unit_table": (
        "units_from names {name}, which is not part of this import. Import the two files together.",
        "units_from の {name} が今回の取込にありません。2つのファイルを一緒に取り込んでください。",
    ),
    "no_units": (
        "The contract lists no units. Add [[units]], or units_from.",
        "契約電源等がありません。[[units]] か units_from を追加してください。",
    ),
    "not_in_form": (
        "{unit}: {form} has no {key}. Take it out.",
        "{unit}: {form} に {key} はありません。除いてください。",
    ),
    "only_for": (
        "{unit}: {key} goes only with {what}. Add that, or take it out.",
        "{unit}: {key} は {what} の場合にだけ書けます。どちらかを直してください。",
    ),
    "peppol_id": (
        '{role}.peppol_id is "{value}". Write a scheme and an id, as in 0188:9234567890123.',
        "{role}.peppol_id が「{value}」です。0188:9234567890123 の形で書いてください。",
    ),
    "registration_digit": (
        "{role}: the check digit of {number} is wrong. Check the number; for a sole trader, add individual = true.",
        "{role}: 登録番号 {number} の検査用数字が合いません。番号を確かめてください。個人事業者なら individual = true を加えます。",
    ),
    "registration_digit_individual": (
        "{role}: {number} does not pass a corporation's check digit. Check it against the public register.",
        "{role}: 登録番号 {number} は法人の検査用数字に合いません。公表情報で確かめてください。",
    ),
    "registration_form": (
        '{role}: "{number}" is no registration number. Write T and 13 digits.',
        "{role}: 「{number}」は登録番号の形ではありません。T と13桁の数字で書いてください。",
    ),
    "repeated": ("{key}: {id} stands twice. Keep one.", "{key}: {id} が2回あります。1つにしてください。"),
    "tax_rate": (
        '{role}.business_tax_rate is {rate}. Write a share: 0.013, or "1.3%".',
        '{role}.business_tax_rate が {rate} です。0.013 や "1.3%" のように書いてください。',
    ),
    "unit_rows_differ": (
        "The unit table gives {unit} two values of {key}. Keep one.",
        "電源の表で、{unit} の {key} が行によって異なります。1つにしてください。",
    ),
    "unknown_key": ("The key {key} is unknown. {hint}", "{key} という項目はありません。{hint}"),
    "unknown_value": (
        '{key} cannot be "{value}". Use one of: {known}.',
        "{key} を「{value}」にはできません。{known} のいずれかにしてください。",
    ),
}
