"""What the demo says between its commands."""

TEXTS = {
    "folder_taken": (
        "{path} is not an empty folder. Name a new one.",
        "{path} は空のフォルダではありません。新しいフォルダを指定してください。",
    ),
    "import": (
        "Record two contracts and their files. One file is CP932 with a title row, and one has a day to a row.",
        "2つの契約とファイルを取り込みます。CP932 で表題付きのものも、1日1行のものも、そのまま読みます。",
    ),
    "statement": (
        "July of the 電源Ⅰ´ contract: the unit fell short in two dispatches.",
        "電源Ⅰ´契約の7月です。2回の指令で未達がありました。",
    ),
    "issue": (
        "Issue the year through February. By January the penalties have reached the annual cap.",
        "2月までを発行します。ペナルティは1月までに年間上限に達しています。",
    ),
    "correct": (
        "The meter of 23 July turns out to be wrong: the unit did deliver.",
        "7月23日の計量値の誤りが分かりました。実際には指令どおりに供出していました。",
    ),
    "recalc": (
        "Recalculate. July's penalty falls, which makes room under the cap, so February's rises.",
        "再計算します。7月のペナルティが減って上限に余裕ができるため、2月のペナルティが増えます。",
    ),
    "replay": (
        "February as it was known before the correction, and why it is different now.",
        "訂正前の時点で見た2月と、現在の金額の根拠です。",
    ),
    "cash": (
        "Write July's invoices as PDF. Record payments from a table, and one that came four days late.",
        "7月分の書類を PDF にします。支払を表から取り込み、4日遅れの支払も記録します。",
    ),
    "tender": (
        "A round of the wholesale tender, from bids to the first bill.",
        "卸販売の募集です。申込から最初の請求までを行います。",
    ),
    "prove": (
        "Evidence for a regulator, which is checked with no ledger. Then the whole ledger.",
        "規制当局向けの証跡を作り、台帳なしで検査します。最後に台帳全体を検査します。",
    ),
    "next": (
        "The files are in {folder}. To see it all in a browser: komacho serve --ledger {ledger}",
        "ファイルは {folder} にあります。ブラウザで見るには: komacho serve --ledger {ledger}",
    ),
}
