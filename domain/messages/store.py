"""What can go wrong with the database, and what verify can find."""

TEXTS = {
    "backup_is_a_file": (
        "A backup is a file. To fill another database, use `komacho copy`.",
        "バックアップ先はファイルです。別のデータベースへは `komacho copy` を使ってください。",
    ),
    "bad_url": (
        "{ledger} is no ledger address. Give a file, or postgresql://user:password@host/database with any @ in the password as %40.",
        "{ledger} は台帳の場所として読めません。ファイルか postgresql://user:password@host/database を指定してください（パスワード中の @ は %40）。",
    ),
    "cannot_connect": (
        "Cannot connect to {ledger}: {detail}. Check the address and that the server runs.",
        "{ledger} に接続できません（{detail}）。接続先とサーバーの稼働を確かめてください。",
    ),
    "cannot_open": (
        "{ledger} cannot be opened. Check that its folder exists and that you may write in it.",
        "{ledger} を開けません。フォルダがあり、書込権限があるか確かめてください。",
    ),
    "cluster_failed": (
        "The Dask cluster at {scheduler} did not finish: {detail}. Check that it runs, with komacho on each worker.",
        "Dask クラスター {scheduler} で完了できませんでした（{detail}）。稼働状況と、各ワーカーの komacho を確かめてください。",
    ),
    "connection_lost": (
        "The connection to {ledger} was lost. The command is recorded whole or not at all: see `komacho log`, and run it again if need be.",
        "{ledger} との接続が切れました。処理は全部記録されたか、何も記録されていないかのどちらかです。`komacho log` で確かめ、必要ならやり直してください。",
    ),
    "damaged": (
        "{ledger} is damaged: {detail}. Keep it as it is, and go on from a backup.",
        "{ledger} は破損しています（{detail}）。そのまま保管し、バックアップから再開してください。",
    ),
    "disk_failed": (
        "Writing to {ledger} failed: {detail}. The disk may be full. Nothing was recorded; make room and try again.",
        "{ledger} への書込みに失敗しました（{detail}）。ディスクが一杯かもしれません。何も記録していません。空きを作ってやり直してください。",
    ),
    "disk_full": (
        "The disk of {ledger} is full. Nothing was recorded; make room and try again.",
        "{ledger} のディスクが一杯です。何も記録していません。空きを作ってやり直してください。",
    ),
    "document_differs": (
        "{number} was issued for {issued:,} yen, but its events give {now:,} or other lines.",
        "{number} は {issued:,} 円で発行されていますが、記録からは {now:,} 円または別の明細になります。",
    ),
    "edited": (
        "Event {position} was edited: its hash does not match. Compare it with a backup.",
        "記録 {position} は書き換えられています（ハッシュ不一致）。バックアップと照合してください。",
    ),
    "failed": (
        "The database {ledger} refused: {detail}. Nothing was recorded.",
        "データベース {ledger} が処理を拒否しました（{detail}）。何も記録していません。",
    ),
    "locked": (
        "{ledger} is locked by another writer. Nothing was recorded. Try again when it has finished, or raise KOMACHO_LOCK_SECONDS.",
        "{ledger} は他の処理が書込み中です。何も記録していません。終わってからやり直すか、KOMACHO_LOCK_SECONDS を延ばしてください。",
    ),
    "newer_event": (
        "Event {position} ({type}) was written by a newer komacho. Upgrade to read it.",
        "記録 {position}（{type}）は新しい komacho で書かれています。更新してください。",
    ),
    "newer_format": (
        "{ledger} has format {found}, and this komacho reads up to {known}. Upgrade to open it.",
        "{ledger} の形式は {found} で、この komacho が読めるのは {known} までです。更新してください。",
    ),
    "no_ledger": (
        "There is no ledger at {ledger}. `komacho import` makes one; --ledger names another.",
        "{ledger} に台帳がありません。`komacho import` で作成するか、--ledger で場所を指定してください。",
    ),
    "not_a_ledger": (
        "{ledger} is not a komacho ledger, and was left untouched. Check --ledger.",
        "{ledger} は komacho の台帳ではないため、変更していません。--ledger を確かめてください。",
    ),
    "read_only": (
        "{ledger} may not be written to. Check your permissions.",
        "{ledger} に書き込む権限がありません。権限を確かめてください。",
    ),
    "removed": (
        "Event {position} was removed. Compare the ledger with a backup.",
        "記録 {position} が削除されています。バックアップと照合してください。",
    ),
    "reordered": (
        "Event {position} is out of order: it was recorded as {was}. Compare the ledger with a backup.",
        "記録 {position} は順序が入れ替わっています（記録時は {was}）。バックアップと照合してください。",
    ),
    "rule_changed": (
        "{number} was issued for {issued:,} yen under version {old} of the rules. Version {new} gives {now:,}. This is no tampering; `komacho recalc` re-issues it.",
        "{number} は規則の第{old}版で {issued:,} 円と計算されました。第{new}版では {now:,} 円です。改ざんではありません。`komacho recalc` で再発行できます。",
    ),
    "shortened": (
        "Event {position} was removed: the ledger once ran to {written}. Go on from a backup.",
        "記録 {position} 以降が削除されています（以前は {written} まで）。バックアップから再開してください。",
    ),
    "table_differs": (
        "The read table {table} was edited at position {position}. `komacho replay` rebuilds it.",
        "参照表 {table} が位置 {position} で書き換えられています。`komacho replay` で再構築できます。",
    ),
    "table_missing": (
        "A read table is missing: {detail}. `komacho replay` rebuilds it.",
        "参照表がありません（{detail}）。`komacho replay` で再構築できます。",
    ),
    "target_exists": (
        "{ledger} already holds a ledger, which is never overwritten. Choose a new place.",
        "{ledger} にはすでに台帳があり、上書きしません。新しい場所を指定してください。",
    ),
    "unreadable_event": (
        "Event {position} cannot be read. Run `komacho verify`.",
        "記録 {position} を読めません。`komacho verify` を実行してください。",
    ),
    "worker_died": (
        "A worker process died. Nothing was recorded. Try again, with fewer workers if memory is short.",
        "ワーカーが異常終了しました。何も記録していません。メモリ不足ならワーカーを減らしてやり直してください。",
    ),
    "worker_sees_other": (
        "A worker finds another ledger at {ledger}. Give an address that means the same on every machine.",
        "ワーカーから見た {ledger} が別の台帳です。どのマシンでも同じ台帳を指す場所を指定してください。",
    ),
}
