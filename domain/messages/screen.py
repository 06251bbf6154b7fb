"""What the commands print."""

TEXTS = {
    "follow_from": ("Go on with --after {position}.", "続きは --after {position} で読めます。"),
    "agrees": ("Their statement agrees with ours.", "相手方の明細と一致しました。"),
    "disagrees": ("Their statement differs from ours.", "相手方の明細と差があります。"),
    "as_of": ("As of position {position}.", "位置 {position} 時点。"),
    "auction": ("notified {notified}, to be confirmed by {by}", "通知 {notified}、承諾期限 {by}"),
    "balance_on": ("At the end of {on}", "{on} 終了時点"),
    "bundle_holds": (
        "The bundle holds: {contract}, {first}..{last}. Files and signature match, none of its {events:,} events up to position {position} is missing, and the statements, {documents:,} document(s) and {slots:,} slot amounts recompute.",
        "証跡は正当です: {contract}、{first}..{last}。ファイルと署名が一致し、位置 {position} までの記録 {events:,} 件に漏れはなく、精算、書類 {documents:,} 件、コマ別金額 {slots:,} 件を再計算できました。",
    ),
    "bundle_authentic": (
        "The bundle of {contract}, {first}..{last}, is as it was signed, but today's rules and holidays may not give its figures.",
        "{contract}、{first}..{last} の証跡は署名時のままですが、現在の規則と祝日では同じ金額にならないことがあります。",
    ),
    "carried": (
        "{yen:,} yen of {number} is settled with {to}.",
        "{number} の {yen:,} 円は {to} とあわせて精算します。",
    ),
    "check_the_key": (
        "Anyone can sign a bundle. Confirm the fingerprint with its sender by another route, and pass it as --key.",
        "署名は誰にでもできます。指紋を別の経路で作成者に確かめ、--key に指定してください。",
    ),
    "contract_or_all": ("Name a contract, or pass --all.", "契約を指定するか、--all を付けてください。"),
    "copied": (
        "{position:,} events are copied to {ledger}, with every hash.",
        "{position:,} 件の記録を、ハッシュごと {ledger} に複製しました。",
    ),
    "credit": ("{yen:,} yen is overpaid, and kept as a credit.", "{yen:,} 円は過払として残ります。"),
    "diff_incomplete": (
        "One side has gaps. Categories that they leave unknown are not counted on that side.",
        "一方に欠測があります。未確定の区分は、その側の金額に含めていません。",
    ),
    "difference": (
        "Net to the provider or seller: {before:,} → {after:,}, a difference of {yen:+,} yen.",
        "甲・売主の受取額: {before:,} → {after:,}、差額 {yen:+,} 円。",
    ),
    "earlier_events": (
        "Earlier events match too. Raise --limit to see them.",
        "これより前にも該当する記録があります。--limit で増やせます。",
    ),
    "exported": (
        "Wrote {path}, with {events:,} events and {documents:,} document(s).",
        "{path} を出力しました（記録 {events:,} 件、書類 {documents:,} 件）。",
    ),
    "found": ("{count:,} found.", "{count:,} 件。"),
    "go_deeper": (
        "… has more below it: narrow with --unit, --day and --slot, or open it with --depth or --all.",
        "… の下には内訳があります。--unit、--day、--slot で絞るか、--depth や --all で開けます。",
    ),
    "indirect": (
        "Indirect: a fact of another month reaches {months} through a cap, a mean or a year's total.",
        "間接の影響: 他の月の事実が、上限、平均、年間合計を通じて {months} に及んでいます。",
    ),
    "issued": ("{count:,} document(s) issued.", "{count:,} 件の書類を発行しました。"),
    "would_issue": (
        "{count:,} document(s) would be issued. Nothing was recorded.",
        "{count:,} 件の書類が発行されます。何も記録していません。",
    ),
    "more_in_json": ("… and {count:,} more, which --json lists.", "… ほか {count:,} 件（--json で全件）。"),
    "net_total": ("Net to the provider or seller: {yen:,} yen", "甲・売主の受取額（差引）: {yen:,} 円"),
    "no_contracts": (
        "No contract is recorded as of position {position}. `komacho template` gives a file to fill in.",
        "位置 {position} 時点で契約はありません。`komacho template` でひな形を出力できます。",
    ),
    "nothing_found": ("Nothing found.", "該当するものはありません。"),
    "nothing_recorded": ("Nothing was recorded.", "何も記録していません。"),
    "nothing_new": (
        "Nothing new. The ledger stays at position {position}.",
        "新しい内容はありません。台帳の位置は {position} のままです。",
    ),
    "recorded": (
        "{count:,} event(s) recorded. The ledger is at position {position}.",
        "{count:,} 件を記録しました。台帳の位置は {position} です。",
    ),
    "would_record": (
        "{count:,} event(s) would be recorded. Nothing was.",
        "{count:,} 件が記録されます。まだ何も記録していません。",
    ),
    "would_go_stale": (
        "{contract} {month} is issued, and would be stale.",
        "{contract} の {month} は発行済みで、再計算が必要になります。",
    ),
    "number_or_months": (
        "Give a document's number, or --months (with --contract and --draft if need be).",
        "書類番号か --months（必要なら --contract、--draft）のどちらかを指定してください。",
    ),
    "readings": ("Readings: {readings}", "解釈: {readings}"),
    "replayed": (
        "{position:,} events replayed, giving {count:,} statements.",
        "{position:,} 件の記録を再生し、{count:,} 件の精算を計算しました。",
    ),
    "transfers": (
        "Wrote {path}: {yen:,} yen on {on}. Record each payment once the bank has made it.",
        "{path} を出力しました（{on}、{yen:,} 円）。振込の完了後に支払を記録してください。",
    ),
    "verified": (
        "The chain of {position:,} events is whole, and gives all {documents:,} issued document(s).",
        "{position:,} 件の記録の連鎖は完全で、発行済みの書類 {documents:,} 件をすべて再現できました。",
    ),
    "withheld": (
        "Not shown until the gaps are filled: {categories}.",
        "欠測が埋まるまで表示しない区分: {categories}。",
    ),
    "worth": (
        "The effect is what the alternative would add to the provider's or seller's net takings.",
        "影響額は、別の解釈を採った場合の甲・売主の受取額の増減です。",
    ),
    "wrote": ("Wrote {path}.", "{path} を出力しました。"),
}
