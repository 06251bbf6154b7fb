"""What is wrong or odd in an input file, and the remedy."""

TEXTS = {
    "at_file": ("{file}: {why}", "{file}: {why}"),
    "at_row": ("{file}, row {row}: {why}", "{file} の {row} 行目: {why}"),
    "at_cell": ("{file}, row {row}, column {column}: {why}", "{file} の {row} 行目「{column}」列: {why}"),
    "alike": ("{count:,} like these in all.", "同様のものが全部で {count:,} 件あります。"),
    "alike_in_rows": (
        "{count:,} like these in all, in rows {rows}.",
        "同様のものが全部で {count:,} 件あります（{rows} 行目）。",
    ),
    "bad_quotes": (
        "A quotation mark in row {row} is not closed, or the file is cut short. Mend the row, or save the file again.",
        "{row} 行目の引用符が閉じていないか、ファイルが途中で切れています。行を直すか、保存し直してください。",
    ),
    "bad_toml": (
        "This is not valid TOML: {detail}. Mend that line; `komacho template` shows the form.",
        "TOML として読めません: {detail}。その行を直してください。書き方は `komacho template` で確認できます。",
    ),
    "bare_time": (
        "The data does not show whether {value} is a slot's start or its end. Head the column 開始時刻 or 終了時刻, or pass --time-label start or end.",
        "{value} がコマの開始か終了か、データから判断できません。見出しを「開始時刻」か「終了時刻」にするか、--time-label で start か end を指定してください。",
    ),
    "cannot_read": (
        "Reading failed: {detail}. Check the file's permissions, and the room in the temporary folder.",
        "読込みに失敗しました（{detail}）。権限と、一時フォルダの空きを確かめてください。",
    ),
    "column_twice": (
        "The columns {headings} all mean {field}. Keep one.",
        "列 {headings} はどれも {field} を表します。1つにしてください。",
    ),
    "control_character": (
        "{value} holds a control character or a damaged one. Retype it.",
        "{value} に制御文字か壊れた文字があります。入力し直してください。",
    ),
    "damaged_workbook": (
        "The workbook is damaged or has a password. Open it and save it again as a plain xlsx.",
        "ブックが破損しているか、パスワード付きです。開いて、通常の xlsx で保存し直してください。",
    ),
    "damaged_zip": (
        "The zip or workbook is damaged or has a password. Pack or save it again.",
        "zip またはブックが破損しているか、パスワード付きです。作り直してください。",
    ),
    "date_with_time": (
        '"{value}" has a time where a date is wanted. Give the date alone.',
        "「{value}」には時刻が付いています。日付だけにしてください。",
    ),
    "empty": (
        "There is nothing in it. Save the table again, or leave the file out.",
        "内容がありません。保存し直すか、取込から除いてください。",
    ),
    "empty_cell": (
        "{field} is empty. Fill it in; if the value is missing, leave the row out.",
        "{field} が空です。記入してください。値がないなら、行ごと除いてください。",
    ),
    "ends_at_0": (
        "A slot that ends at {value} could be the last of this day or of the day before. Write 24:00 under the slot's own date.",
        "{value} に終わるコマは、当日分とも前日分とも読めます。そのコマの日付で 24:00 と書いてください。",
    ),
    "error_cell": (
        "The cell holds the error {value}. Mend it in the spreadsheet.",
        "セルがエラー値 {value} です。表計算ソフトで直してください。",
    ),
    "no_result": (
        "The cell is a formula that was never calculated. Open the workbook and save it again.",
        "セルの数式が未計算です。ブックを開いて保存し直してください。",
    ),
    "few_holidays": (
        "{year} has only {count} holiday(s) here, and a list replaces its whole year. Give them all.",
        "{year} 年の祝日が {count} 日しかありません。一覧はその年の祝日をすべて置き換えるため、全部を書いてください。",
    ),
    "gave_up": (
        "The rest was not read, after {count:,} faults. Check that this is the right file.",
        "誤りが {count:,} 件を超えたため、残りは読んでいません。ファイルを確かめてください。",
    ),
    "imbalance_as_published": (
        "The shortage prices are taken as they stand, as prices with consumption tax. If yours exclude it, import a plain table instead.",
        "不足インバランスの単価を、消費税等を含む額としてそのまま使います。税抜なら、税込の表を作って取り込んでください。",
    ),
    "impossible_date": (
        'There is no such date as "{value}" (years run from 1950 to 2099). Correct it.',
        "「{value}」という日付はありません（年は 1950～2099）。直してください。",
    ),
    "lacks_columns": (
        "Row {row} looks like a header, but lacks {columns}. Not understood: {unknown}. Rename the columns, or give a mapping file.",
        "{row} 行目は見出しのようですが、{columns} がありません（不明な列: {unknown}）。見出しを直すか、列の対応ファイルを指定してください。",
    ),
    "limit_cell": ("characters in a cell", "セルの文字数"),
    "limit_cells": ("cells in a sheet", "シートのセル数"),
    "limit_columns": ("columns", "列数"),
    "limit_file": ("bytes in a file", "ファイルのバイト数"),
    "limit_files": ("files", "ファイル数"),
    "limit_line": ("characters in a line", "1行の文字数"),
    "limit_rows": ("rows", "行数"),
    "limit_sheet": ("bytes in an unpacked sheet", "展開後のシートのバイト数"),
    "limit_sheets": ("sheets", "シート数"),
    "limit_toml": ("bytes in a TOML file", "TOML のバイト数"),
    "limit_unpacked": ("bytes when unpacked", "展開後のバイト数"),
    "limit_workbook_part": ("bytes in one part of a workbook", "ブック内の1部品のバイト数"),
    "past_limit": (
        "Past the limit of {limit:,} {what}. Split it, or save it as CSV.",
        "{what}が上限の {limit:,} を超えています。分割するか、CSV で保存してください。",
    ),
    "measure_from_title": (
        "Values are read in {measure}, as a title row says.",
        "表題の記載に従い、値を {measure} として読みました。",
    ),
    "misspelt_column": (
        'The column "{heading}" is unknown, and close to {field}. Correct it, or give it a clearly different name.',
        "列「{heading}」は不明ですが、{field} に似ています。直すか、まぎれない名前にしてください。",
    ),
    "mixed_encoding": (
        "Line {line} is in neither UTF-8 nor CP932, or the file mixes the two. Save it again as UTF-8.",
        "{line} 行目が UTF-8 でも CP932 でもないか、2つが混在しています。UTF-8 で保存し直してください。",
    ),
    "needs_columns": (
        "No header with the columns {columns} was found. Add them.",
        "{columns} の列がある見出しが見つかりません。追加してください。",
    ),
    "no_files": ("There is no file to import in {paths}.", "{paths} に取り込めるファイルがありません。"),
    "no_header": (
        "No known header in the first {rows} rows. `komacho template` lists the kinds of table, and a mapping file can describe another.",
        "最初の {rows} 行に既知の見出しがありません。表の種類は `komacho template` で確認できます。独自の形式には列の対応ファイルを使ってください。",
    ),
    "no_last_line_end": (
        "The last line has no line end. If the file was cut short in transit, its last value may be too.",
        "最終行に改行がありません。転送中に切れたファイルなら、最後の値も欠けているおそれがあります。",
    ),
    "no_rows": ("The table has a header and no rows.", "見出しだけで、データの行がありません。"),
    "not_a_date": (
        '"{value}" is not a date. Write the year first: 2021-07-20, with 14:00 after it where a time is wanted.',
        "「{value}」は日付として読めません。2021-07-20（時刻があれば続けて 14:00）のように年から書いてください。",
    ),
    "not_a_half_hour": (
        '"{value}" is not one half-hour slot. Slots run from :00 or :30 for 30 minutes.',
        "「{value}」は30分のコマになりません。00分か30分から30分間にしてください。",
    ),
    "not_a_month": (
        '"{value}" is not a month. Write 2023-10.',
        "「{value}」は年月として読めません。2023-10 のように書いてください。",
    ),
    "not_a_number": (
        '"{value}" is not a number. Write it like -1,234.5; if the value is missing, leave it out.',
        "「{value}」は数値として読めません。-1,234.5 のように書いてください。値がないなら除いてください。",
    ),
    "not_a_slot": (
        '"{value}" is not a slot. Write 1 to 48, or 14:00-14:30.',
        "「{value}」はコマとして読めません。1～48 か 14:00-14:30 と書いてください。",
    ),
    "not_a_time": (
        '"{value}" has no readable time. Write 2021-07-20 14:00.',
        "「{value}」の時刻を読めません。2021-07-20 14:00 のように書いてください。",
    ),
    "not_found": (
        "There is no such file or folder. Check the path.",
        "ファイルもフォルダもありません。場所を確かめてください。",
    ),
    "not_in_encoding": (
        "Line {line} is not valid {encoding}. Save the file again as UTF-8.",
        "{line} 行目を {encoding} として読めません。UTF-8 で保存し直してください。",
    ),
    "not_whole": (
        '"{value}" must be a whole number. Correct it; nothing is rounded for you.',
        "「{value}」は整数でなければなりません。自動では丸めないので、直してください。",
    ),
    "nothing_recorded": (
        "{count:,} fault(s). Nothing was recorded.",
        "誤りが {count:,} 件あります。何も記録していません。",
    ),
    "nothing_to_withdraw": (
        "{key} is void, but nothing stands under that key.",
        "{key} は取消の行ですが、該当する記録がありません。",
    ),
    "other_encoding": (
        "The text may be in {encoding}. Save it as UTF-8, or say which it is with --encoding.",
        "文字コードが {encoding} の可能性があります。UTF-8 で保存するか、--encoding で指定してください。",
    ),
    "other_format": (
        "This format is not read. Save it as CSV, xlsx or xls.",
        "この形式は読めません。CSV、xlsx、xls のいずれかで保存してください。",
    ),
    "rounded_id": (
        '"{value}" is a long number that a spreadsheet has rounded, and cannot be repaired. Export it again with the column as text.',
        "「{value}」は表計算ソフトが丸めた番号で、元に戻せません。列を文字列にして出力し直してください。",
    ),
    "row_too_long": (
        "The row has {count} cells and the header {width}. Put numbers with commas in quotes, or give the extra column a heading.",
        "見出しは {width} 列ですが、この行は {count} 列あります。カンマを含む数値を引用符で囲むか、余分な列に見出しを付けてください。",
    ),
    "row_too_short": (
        "The row is cut short: {count} of {width} cells. Complete it, or get the file again.",
        "行が途中で切れています（{width} 列のうち {count} 列）。補うか、ファイルを取得し直してください。",
    ),
    "scientific": (
        '"{value}" is in scientific notation, and may have been rounded. Export it again with all its digits.',
        "「{value}」は指数表記で、丸められたおそれがあります。全桁で出力し直してください。",
    ),
    "skipped_file": (
        "Passed over: not a table or a contract file.",
        "表でも契約ファイルでもないため、読み飛ばしました。",
    ),
    "skipped_sheet": ("Passed over. {why}", "読み飛ばしました。{why}"),
    "slots_disagree": (
        "The row's columns name different slots. Correct one of them.",
        "この行の列どうしが、別のコマを指しています。どちらかを直してください。",
    ),
    "starts_at_24": (
        "No slot of a day starts at {value}. If these times are ends, head the column 終了時刻.",
        "{value} に始まるコマはありません。終了の時刻なら、見出しを「終了時刻」にしてください。",
    ),
    "time_without_date": (
        '"{value}" has no date, and the table has no date column. Add one.',
        "「{value}」に日付がなく、日付の列もありません。追加してください。",
    ),
    "times_are_starts": (
        "Times are read as slot starts, since they include 0:00.",
        "0:00 を含むため、時刻をコマの開始として読みました。",
    ),
    "times_are_ends": (
        "Times are read as slot ends, since they include 24:00.",
        "24:00 を含むため、時刻をコマの終了として読みました。",
    ),
    "too_high": (
        '"{value}" is beyond the limit of {high:,}. Check the value and its unit.',
        "「{value}」は上限 {high:,} を超えています。値と単位を確かめてください。",
    ),
    "too_low": ('"{value}" is below {low:,}. Correct it.', "「{value}」は {low:,} 未満です。直してください。"),
    "too_many_decimals": (
        '"{value}" has more than {places} decimals. Correct it; nothing is rounded for you.',
        "「{value}」は小数が {places} 桁を超えます。自動では丸めないので、直してください。",
    ),
    "total_differs": (
        "The total is {stated}, but its values add up to {added}.",
        "合計は {stated} ですが、各値の和は {added} です。",
    ),
    "two_kinds": (
        "The header in row {row} fits two kinds of table: {kinds}. Keep one kind to a table.",
        "{row} 行目の見出しは、2種類の表（{kinds}）に当てはまります。表を分けてください。",
    ),
    "two_measures": (
        'The unit of "{heading}" is unclear: {measure} is stated too. Give one unit, in the heading\'s brackets.',
        "「{heading}」の単位が定まりません（{measure} の記載もあります）。見出しの括弧に1つだけ書いてください。",
    ),
    "two_values": (
        "{key} is {value} here, but {other} in {file}, row {row}. Keep one; a correction goes in a later import.",
        "{key} はここでは {value} ですが、{file} の {row} 行目では {other} です。1つにしてください。訂正は別の取込で行います。",
    ),
    "unknown_code": (
        '"{value}" is not one of: {known}. Correct it.',
        "「{value}」は {known} のどれでもありません。直してください。",
    ),
    "unknown_columns": (
        "These columns are unknown, and were passed over: {columns}.",
        "不明な列を読み飛ばしました: {columns}。",
    ),
    "unknown_encoding": (
        'There is no text encoding "{value}". Try utf-8, cp932 or euc-jp.',
        "「{value}」という文字コードはありません。utf-8、cp932、euc-jp などを指定してください。",
    ),
    "unknown_measure": (
        '"{measure}" is not understood for {field} (column "{heading}"). Take it out of the heading, or describe the column in a mapping file.',
        "列「{heading}」の「{measure}」は {field} の単位や注記として読めません。見出しから除くか、列の対応ファイルで指定してください。",
    ),
    "wrong_weekday": (
        'The weekday in "{value}" is not that of its date. Correct one of them.',
        "「{value}」の曜日が日付と合いません。どちらかを直してください。",
    ),
    "zip_in_zip": (
        "{name} is a zip within a zip. Unpack the outer one.",
        "{name} は zip の中の zip です。外側を展開してください。",
    ),
    "point_and_comma": (
        "Numbers such as {value} are read with a decimal point and thousands commas. If the file has them the other way round, save it again.",
        "{value} のような数値は、ピリオドを小数点、カンマを桁区切りとして読みました。逆の書式なら保存し直してください。",
    ),
    "merged_cell": (
        "The cell is merged with the one above, and a number cannot stand for several rows. Unmerge it, and fill in each row.",
        "上のセルと結合されています。数値は複数の行に使えないため、結合を解除して各行に記入してください。",
    ),
    "unnamed_column": (
        "Column {number} has no heading, and was passed over.",
        "{number} 列目は見出しがないため、読み飛ばしました。",
    ),
    "spilled_number": (
        '"{value}" stands under no heading, and may be the rest of a number with a comma. Put such numbers in quotes, or give the column a heading.',
        "「{value}」は見出しのない列にあり、カンマ付きの数値の続きかもしれません。数値を引用符で囲むか、列に見出しを付けてください。",
    ),
    "total_as_id": (
        '"{value}" names a total, not a unit. Take the row out.',
        "「{value}」は合計の行で、電源の名前ではありません。行を除いてください。",
    ),
    "v3_measure": (
        "V3 is in hours and yen a start, which the unit in this table's headings does not fit. Put V3 in a table of its own.",
        "V3 は時間と1回あたりの円で表すため、この表の見出しの単位では読めません。別の表にしてください。",
    ),
}
