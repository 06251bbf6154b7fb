"""Refusals and notices of the use cases."""

TEXTS = {
    "already_issued": (
        "{month} was issued before, and is not issued again.",
        "{month} は発行済みのため、再び発行しません。",
    ),
    "and_more": ("and {count:,} more", "ほか {count:,} 件"),
    "bad_months": (
        '"{text}" names no months. Write 2023-10, or 2023-04..2024-03.',
        "「{text}」は対象月として読めません。2023-10 や 2023-04..2024-03 と書いてください。",
    ),
    "before_issue": (
        "{on} is before {number} was issued on {issued}. Check the date.",
        "{on} は {number} の発行日 {issued} より前です。日付を確かめてください。",
    ),
    "cannot_read": (
        "{path} cannot be read: {detail}. Check the path.",
        "{path} を読めません（{detail}）。場所を確かめてください。",
    ),
    "cannot_write": (
        "{path} cannot be written: {detail}. Choose another place, or close the program that holds it.",
        "{path} に書き込めません（{detail}）。別の場所にするか、開いているアプリを閉じてください。",
    ),
    "cause_holidays": ("the built-in holiday list changed", "内蔵の祝日一覧の変更"),
    "cause_rules": ("the rules changed from version {old} to {new}", "計算規則の改訂（第{old}版から第{new}版）"),
    "changed_since": (
        "The facts changed at position {changed}, after the preview at {position}. Nothing was recorded. Preview it again.",
        "プレビュー（位置 {position}）の後、位置 {changed} で事実が変わりました。何も記録していません。もう一度確認してください。",
    ),
    "contract_not_yet": (
        "Contract {contract} was not yet recorded at position {position}. Choose a later one, or correct the id.",
        "位置 {position} の時点では、契約 {contract} は未登録です。後の時点を指定するか、番号を直してください。",
    ),
    "did_you_mean": ("Did you mean {word}?", "{word} の誤りではありませんか。"),
    "known_are": ("Known are: {words}.", "使えるのは {words} です。"),
    "doing_checking": ("Checking the chain", "連鎖を検査中"),
    "doing_computing": ("Computing", "計算中"),
    "doing_copying": ("Copying", "複製中"),
    "doing_exporting": ("Exporting", "出力中"),
    "doing_reading": ("Reading files", "読込中"),
    "doing_recording": ("Recording", "記録中"),
    "doing_rendering": ("Rendering", "書類を作成中"),
    "event": ("{kind} {subject}", "{kind} {subject}"),
    "event_with": ("{kind} {subject}: {detail}", "{kind} {subject}: {detail}"),
    "series_event": (
        "{kind} {subject}: {count:,} value(s), {start} to {end}",
        "{kind} {subject}: {count:,} 件、{start} ～ {end}",
    ),
    "withdrawal_event": ("{kind} {subject}: #{position} withdrawn", "{kind} {subject}: #{position} の取消"),
    "from_after_to": (
        "Position {start} is after {end}. Give the earlier one first.",
        "位置 {start} は {end} より後です。早いほうを先に指定してください。",
    ),
    "incomplete": (
        "{contract} {month} has {count:,} gap(s), so nothing was issued. Import what is missing:",
        "{contract} の {month} に欠測が {count:,} 件あるため、何も発行していません。次の値を取り込んでください。",
    ),
    "item": ("  {text}", "  {text}"),
    "is_a_folder": ("{path} is a folder. Name a file.", "{path} はフォルダです。ファイル名を指定してください。"),
    "is_a_ledger": (
        "{path} is a database, and is not overwritten. Choose another name.",
        "{path} はデータベースのため、上書きしません。別の名前にしてください。",
    ),
    "late_notice": (
        "{month} {category}: the notice was due by {due}.",
        "{month} の{category}: 通知の期限は {due} でした。",
    ),
    "month_not_over": (
        "{month} is not over on {on}. Facts that come later will need a recalculation.",
        "{on} には {month} が終わっていません。後から事実が加われば再計算が必要です。",
    ),
    "needs_extra": (
        'This needs the `{extra}` extra. From the project\'s folder: pip install ".[{extra}]"',
        '追加機能 `{extra}` が必要です。プロジェクトのフォルダで pip install ".[{extra}]" を実行してください。',
    ),
    "needs_text": ("The {name} is empty. Give one.", "{name} が空です。入力してください。"),
    "no_position": (
        "There is no position {position}: the ledger ends at {last}. For a date, write 2024-01-31.",
        "位置 {position} はありません（最後は {last}）。日付なら 2024-01-31 と書いてください。",
    ),
    "not_in_statement": (
        'This statement has no {name} "{value}". {hint}',
        "この精算に {name}「{value}」はありません。{hint}",
    ),
    "one_month": ("Name one month, such as 2023-10.", "2023-10 のように、対象月を1つ指定してください。"),
    "outside_term": (
        "{month} is outside the term of {contract}, which settles {first}..{last}. Choose a month in it.",
        "{month} は契約 {contract} の期間（{first}..{last}）外です。期間内の月を指定してください。",
    ),
    "stale": (
        "{contract} {month}: facts have changed since it was issued. Recalculate it with `komacho recalc`.",
        "{contract} の {month}: 発行後に事実が変わりました。`komacho recalc` で再計算してください。",
    ),
    "system_error": (
        "The system refused: {detail} ({path}). Nothing was half recorded. Mend that and try again.",
        "システムエラーです: {detail}（{path}）。記録が途中で残ることはありません。原因を除いてやり直してください。",
    ),
    "unknown_category": (
        'The contract has no category "{category}". {hint}',
        "この契約に区分「{category}」はありません。{hint}",
    ),
    "unknown_contract": (
        "There is no contract {contract}. Import its file first, or correct the id. {hint}",
        "契約 {contract} はありません。契約ファイルを取り込むか、番号を直してください。{hint}",
    ),
    "unknown_document": (
        "No document has the number {number}. `komacho search` lists them.",
        "番号 {number} の書類はありません。`komacho search` で確かめてください。",
    ),
    "unknown_kind": ('There is no kind of event "{kind}". {hint}', "「{kind}」という種類の記録はありません。{hint}"),
    "unknown_template": ('There is no template "{name}". {hint}', "「{name}」というひな形はありません。{hint}"),
    "late_notices": (
        "{count:,} documents are notified late, the first ({month} {category}) having been due by {due}.",
        "{count:,} 件の通知が期限後です（最初は {month} の{category}、期限 {due}）。",
    ),
    "no_months": (
        "{contract} ended on {ended}, before its term began, so it settles no month.",
        "契約 {contract} は期間の開始前の {ended} に終了しているため、精算する月はありません。",
    ),
    "reversed_range": (
        "The range from {low} to {high} is the wrong way round.",
        "{low} から {high} では、範囲の前後が逆です。",
    ),
    "is_a_key": (
        "{path} is a private key, and is not overwritten. Choose another name.",
        "{path} は秘密鍵のため、上書きしません。別の名前にしてください。",
    ),
    "withdrawn_event": ("withdrawn: {what}", "取消: {what}"),
    "nothing_issued": (
        "Nothing is issued for {months}. To compare two states, give an earlier position with --from.",
        "{months} に発行済みの書類はありません。2つの時点を比べるには --from で位置を指定してください。",
    ),
}
