"""Disputes, checkpoints and bundles."""

TEXTS = {
    "bad_path": (
        "The path {name} could lead out of the bundle's folder. Do not unpack it; ask for a new one.",
        "パス {name} はフォルダの外を指すおそれがあります。展開せず、再提出を求めてください。",
    ),
    "bad_required_key": (
        "{key} is neither a fingerprint of 64 hex digits nor a public key's file.",
        "{key} は、64桁の指紋でも公開鍵のファイルでもありません。",
    ),
    "bad_signature": (
        "The signature of {file} does not hold: it was changed after signing.",
        "{file} の署名が合いません。署名後に変更されています。",
    ),
    "by_position": ("the ledger as of position {position}", "位置 {position} 時点の台帳"),
    "by_reading": ("the reading {reading} = {answer}", "解釈 {reading} = {answer}"),
    "cannot_reconcile": (
        "{month} is incomplete, so it cannot be compared yet. {gap}",
        "{month} は未確定のため照合できません。{gap}",
    ),
    "chain_differs": (
        "data/chain.txt does not lead to the signed checkpoint.",
        "data/chain.txt が、署名されたチェックポイントと一致しません。",
    ),
    "changed_file": (
        "{name} was changed: it does not match the manifest.",
        "{name} は変更されています（目録と不一致）。",
    ),
    "checkpoint_beyond": (
        "The history was shortened: {file} was signed at position {position}, and the ledger ends at {last}.",
        "履歴が短くなっています。{file} は位置 {position} の署名ですが、台帳は {last} までです。",
    ),
    "checkpoint_differs": (
        "The history was rewritten: position {position} no longer has the hash signed in {file} at {at}.",
        "履歴が書き換えられています。位置 {position} のハッシュが、{at} に署名された {file} と異なります。",
    ),
    "checkpoint_holds": (
        "The chain passes through {file} (position {position}, signed {at} by key {key}).",
        "連鎖は {file} と一致します（位置 {position}、{at} 署名、鍵 {key}）。",
    ),
    "checkpoint_of_other": (
        "{file} is a checkpoint of another ledger, or this one was made anew.",
        "{file} は別の台帳のチェックポイントです。または、この台帳が作り直されています。",
    ),
    "dispute_open": (
        "A dispute over {month} is open already. Answer it or close it.",
        "{month} の異議はすでに係属中です。回答するか終結してください。",
    ),
    "no_dispute": (
        "No dispute over {month} is open. Open one first.",
        "{month} に係属中の異議はありません。先に申立てを記録してください。",
    ),
    "dispute_order": (
        "{on} is before the last step ({step}, {last}). Check the date.",
        "{on} は直前の手続（{step}、{last}）より前です。日付を確かめてください。",
    ),
    "event_not_in_chain": (
        "Event {position} is not the one in the signed chain.",
        "記録 {position} は、署名された連鎖のものと異なります。",
    ),
    "exported_incomplete": (
        "{month} has gaps, and the bundle says so.",
        "{month} には欠測があり、証跡にもその旨が載ります。",
    ),
    "extra_file": (
        "{name} is not in the signed manifest, or stands twice.",
        "{name} は署名された目録にないか、重複しています。",
    ),
    "figures_differ": (
        "{name} differs from what the events give (at {where}).",
        "{name} が、記録からの再計算と異なります（{where}）。",
    ),
    "half_a_slot": (
        "A slot's row needs both a date and a slot, and a line's row has neither, nor a unit. Correct the row.",
        "コマの行には日付とコマの両方が必要です。明細の行には日付、コマ、電源を書きません。行を直してください。",
    ),
    "key_exposed": (
        "Others can read the signing key {path}. Run chmod 600 on it, and replace it if it may have been copied.",
        "署名鍵 {path} を他の利用者が読めます。chmod 600 を実行し、漏えいのおそれがあれば作り直してください。",
    ),
    "key_without_checkpoint": (
        "A key is checked against a checkpoint. Give one with --checkpoint.",
        "鍵はチェックポイントと照合します。--checkpoint を指定してください。",
    ),
    "left_out": (
        "Event {position} of {stream} is in the signed chain but was left out of the bundle.",
        "{stream} の記録 {position} は署名された連鎖にありますが、証跡から抜けています。",
    ),
    "matches_all": ("{how} gives their whole statement exactly.", "{how}なら、相手方の明細とすべて一致します。"),
    "matches_line": ("{how} gives their figure exactly.", "{how}なら、相手方の金額と一致します。"),
    "missing_file": ("{name} is missing from the bundle.", "証跡に {name} がありません。"),
    "newer_format": (
        "The bundle has format {found}, and this komacho reads up to {known}. Upgrade to check it.",
        "証跡の形式は {found} で、この komacho が読めるのは {known} までです。更新してください。",
    ),
    "newer_rules": (
        "The bundle was computed by version {found} of the rules, and this komacho has {known}. Upgrade to check it.",
        "証跡は規則の第{found}版で計算されていますが、この komacho は第{known}版です。更新してください。",
    ),
    "no_billed_rows": (
        "The file has no row for {months}. Check the months.",
        "ファイルに {months} の行がありません。対象月を確かめてください。",
    ),
    "no_terms": ("The bundle holds no terms of contract {contract}.", "証跡に契約 {contract} の条件がありません。"),
    "not_a_checkpoint": (
        "{file} is not a checkpoint. It should be the seven lines that `komacho checkpoint` wrote.",
        "{file} はチェックポイントではありません。`komacho checkpoint` が出力した7行が必要です。",
    ),
    "not_a_key": (
        "{path} is not an unencrypted Ed25519 private key. Name another file.",
        "{path} は暗号化されていない Ed25519 の秘密鍵ではありません。別のファイルを指定してください。",
    ),
    "not_a_zip": (
        "{path} is not a whole zip file. Ask for it again.",
        "{path} は完全な zip ではありません。再提出を求めてください。",
    ),
    "not_as_issued": (
        "{number} was issued for {total:,} yen, which these workings do not give. `komacho diff` says why.",
        "{number} の発行額は {total:,} 円で、この計算とは異なります。理由は `komacho diff` で確認できます。",
    ),
    "not_reproduced": (
        "{name} is signed, but this komacho does not write the same bytes. Rely on statements.json and slots.csv, which were recomputed.",
        "{name} は署名済みですが、この komacho の出力とは一致しません。再計算で確かめた statements.json と slots.csv を参照してください。",
    ),
    "older_rules": (
        "The bundle was computed by version {old} of the rules. Version {new} differs as follows; check it with the older release too.",
        "証跡は規則の第{old}版で計算されています。第{new}版とは次の点が異なります。旧版でも検査してください。",
    ),
    "other_holidays": (
        "The bundle was computed with other holidays than the published ones, on {days}.",
        "証跡は、公表された祝日と {days} で異なる祝日で計算されています。",
    ),
    "other_key": (
        "Signed by key {found}, not by the required {wanted}.",
        "署名した鍵は {found} で、指定の {wanted} ではありません。",
    ),
    "oversized": (
        "{name} is larger than the {limit:,} bytes that a bundle allows.",
        "{name} は上限の {limit:,} バイトを超えています。",
    ),
    "reissued": (
        "A recalculation's document (replacing {replaces}), with a difference of {yen:,} yen: {reason}",
        "再計算による書類です（訂正対象 {replaces}、差額 {yen:,} 円）: {reason}",
    ),
    "too_large_to_export": (
        "{name} would be larger than a bundle allows. Export fewer months at a time.",
        "{name} が証跡の上限を超えます。対象月を分けて出力してください。",
    ),
    "too_many_files": (
        "The zip lists far more files than a bundle has.",
        "この zip には、証跡としては多すぎるファイルがあります。",
    ),
    "unreadable": ("{name} is not in the form of a bundle.", "{name} は証跡の形式になっていません。"),
    "bundle_incomplete": (
        "{month} has gaps, so its statement leaves some categories out.",
        "{month} には欠測があり、精算から除かれた区分があります。",
    ),
    "checkpoint_later": (
        "{file} was signed at position {position}, after this bundle's {last}. Ask for a newer bundle.",
        "{file} は位置 {position} の署名で、この証跡（{last}）より後です。新しい証跡を求めてください。",
    ),
    "not_included": (
        "{name} is not in the bundle, though its events give it.",
        "{name} は記録から作れますが、証跡に含まれていません。",
    ),
    "ended_before": (
        "The contract ended on {ended}, so it no longer settles this month.",
        "契約は {ended} に終了しており、この月は精算の対象ではなくなりました。",
    ),
    "matches_slots": ("{how} gives all their slots exactly.", "{how}なら、相手方のコマ別金額とすべて一致します。"),
}
