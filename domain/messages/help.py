"""One line on each command."""

TEXTS = {
    "komacho": (
        "コマ帳: settles Japanese electricity contracts by the half hour. Start with `komacho demo`.",
        "コマ帳: 電力の契約を30分コマ単位で精算します。まず `komacho demo` をお試しください。",
    ),
    "group_facts": ("Record facts", "事実の記録"),
    "group_month": ("Close a month", "月次の精算"),
    "group_why": ("Ask why", "根拠と異議"),
    "group_proof": ("Prove it", "検証と証跡"),
    "group_documents": ("Documents", "書類"),
    "group_cash": ("Payments", "支払"),
    "group_tender": ("The wholesale tender", "卸販売の募集"),
    "group_running": ("Run the ledger", "運用"),
    "import": (
        "Record files, folders or zips, all or nothing.",
        "ファイル、フォルダ、zip を取り込みます。誤りがあれば何も記録しません。",
    ),
    "template": ("Write a commented contract file, or an empty table.", "契約ファイルや表のひな形を出力します。"),
    "baseline": (
        "Record High 4 of 5 baselines from meter history.",
        "実績から High 4 of 5 のベースラインを算定して記録します。",
    ),
    "status": ("Show where each contract's months stand.", "契約ごとに各月の状況を表示します。"),
    "statement": (
        "Compute months, now or as they were known. Records nothing.",
        "現在または過去の時点の精算を計算します。記録はしません。",
    ),
    "issue": ("Number and record the documents of complete months.", "確定した月の書類に番号を付けて発行します。"),
    "recalc": ("Re-issue each document that the facts no longer give.", "事実が変わった書類を再計算して再発行します。"),
    "log": ("List recorded events.", "記録を一覧します。"),
    "follow": (
        "The next events after a position, for another program.",
        "指定した位置より後の記録を、他のプログラム向けに順に出力します。",
    ),
    "explain": (
        "Follow a document down to its slots, articles and file rows.",
        "書類の金額を、コマ、条項、ファイルの行までたどります。",
    ),
    "diff": (
        "Show what changed, and which facts moved each yen.",
        "何が変わり、どの事実が金額を動かしたかを示します。",
    ),
    "what-if": (
        "Compute with more files or another reading. Records nothing.",
        "ファイルや別の解釈を重ねて試算します。記録はしません。",
    ),
    "readings": (
        "List a contract's readings, and what each alternative is worth.",
        "契約の解釈と、別の解釈の影響額を一覧します。",
    ),
    "reconcile": ("Compare the counterparty's statement with ours.", "相手方の明細と照合します。"),
    "dispute": (
        "Record that a month's dispute was opened, answered or closed.",
        "異議の申立て、回答、終結を記録します。",
    ),
    "disputes": ("List disputes.", "異議を一覧します。"),
    "verify": (
        "Check the hash chain, and that it gives every issued document.",
        "ハッシュの連鎖と、発行済み書類の再現を検査します。",
    ),
    "export": ("Write a signed evidence bundle.", "署名付きの証跡を出力します。"),
    "verify-bundle": (
        "Check an evidence bundle, with no ledger and no network.",
        "台帳もネットワークも使わずに証跡を検査します。",
    ),
    "checkpoint": (
        "Sign where the chain stands, for a counterparty to keep.",
        "相手方に渡すチェックポイントに署名します。",
    ),
    "key": ("Show the public half of the signing key.", "署名鍵の公開鍵と指紋を表示します。"),
    "render": ("Write documents as PDF, JP PINT XML or a workbook.", "書類を PDF、JP PINT、ブックで出力します。"),
    "search": ("Find documents by date, amount and counterparty.", "日付、金額、取引先で書類を検索します。"),
    "document": ("Show a document's steps, payments and balance.", "書類の手続、支払、残高を表示します。"),
    "step": ("Record a notice, objection, agreement or claim.", "通知、異議、同意、請求を記録します。"),
    "pay": ("Record a payment, in whole or in part.", "全額または一部の支払を記録します。"),
    "set-off": ("Set the operator's claim off against its debt.", "乙の債権と債務を相殺します。"),
    "carry": ("Move an open amount or a credit to another document.", "未決済額や過払額を別の書類に繰り越します。"),
    "balance": ("Show what is owed, overdue and run up in interest.", "残高、延滞額、延滞利息を表示します。"),
    "deadlines": (
        "List the coming deadlines, or save them as a calendar.",
        "今後の期限を一覧し、カレンダーに保存します。",
    ),
    "zengin": ("Write a 全銀 transfer file for what is due.", "期日の支払を全銀形式の振込ファイルにします。"),
    "journal": ("Write double-entry bookings for one party.", "当事者の仕訳を出力します。"),
    "auction": ("Clear a round and record the result.", "約定処理を行い、結果を記録します。"),
    "award": ("Turn awards into contracts, or let them lapse.", "約定を契約にするか、不締結として記録します。"),
    "prices": ("Show a wholesale month's unit prices, with workings.", "卸販売の月の単価を根拠とともに表示します。"),
    "demo": ("Write example files, and run the whole story on them.", "例のファイルを作り、一連の流れを実演します。"),
    "serve": ("Serve the web pages.", "ブラウザ用の画面を起動します。"),
    "account": ("Manage the accounts of the web pages.", "画面のアカウントを管理します。"),
    "replay": (
        "Check the chain, rebuild the read tables, and compute every month.",
        "連鎖を検査し、参照表を再構築して、全月を計算します。",
    ),
    "backup": ("Copy a live ledger to a file.", "稼働中の台帳をファイルに複製します。"),
    "copy": (
        "Copy the ledger to SQLite or PostgreSQL, with every hash.",
        "台帳をハッシュごと SQLite や PostgreSQL に複製します。",
    ),
}
