// Every value comes in as JSON and is shown as text, never evaluated as markup.
#let d = json(bytes(sys.inputs.paper))
// An issued layout never changes: a new look takes a new number.
#let first = d.layout == 1
#let shade = luma(236)
#let rule = 0.5pt + luma(70)

#set document(title: d.file_title, author: d.writer.at(0), date: datetime(year: d.date.at(0), month: d.date.at(1), day: d.date.at(2)))
#set text(font: "Noto Sans JP", size: 9.5pt, lang: "ja", fallback: false, cjk-latin-spacing: none)
#set page(
  paper: "a4",
  margin: (x: 20mm, top: 20mm, bottom: 22mm),
  footer: context text(size: 8pt, grid(
    columns: (1fr, auto), d.file_title, [#counter(page).display() / #counter(page).final().first()],
  )),
  background: if d.watermark != none { rotate(-35deg, text(size: 110pt, fill: luma(228), d.watermark)) },
)
#set table(stroke: rule, inset: if first { (x: 7pt, y: 6pt) } else { (x: 5pt, y: 4.2pt) })
#let head(body) = table.cell(fill: shade, align: center, body)
#let pairs(rows) = table(columns: (34mm, 1fr), ..rows.map(row => (table.cell(fill: shade, row.at(0)), row.at(1))).flatten())
#let notes = for note in d.notes { block(above: 8pt, text(size: 8.5pt)[※ #note]) }
#let caption(body) = block(above: 14pt, below: 5pt, sticky: true, [■ #body])

#align(right, grid(columns: 2, column-gutter: 10pt, row-gutter: 6pt, align: (left, right), ..d.identity.flatten()))
#v(2mm)
#align(center, box(stroke: (bottom: 1.2pt), inset: (x: 12pt, bottom: 7pt), text(size: 20pt, tracking: 3pt, d.title)))
#v(7mm)

#grid(
  columns: (1.15fr, 1fr), column-gutter: 12mm,
  [
    #block(width: 100%, stroke: (bottom: 0.8pt), inset: (bottom: 5pt), below: 7pt, text(size: 13pt, d.addressee.at(0)))
    #d.addressee.slice(1).join(linebreak())
  ],
  pad(top: 9mm)[
    #block(below: 7pt, text(size: 11.5pt, d.writer.at(0)))
    #d.writer.slice(1).join(linebreak())
  ],
)
#v(4mm)
#d.greeting

#table(
  columns: (50mm, 62mm), stroke: 1pt, inset: 9pt, align: (center + horizon, right + horizon),
  ..d.amounts.map(row => (table.cell(fill: shade, row.at(0)), text(size: 16pt, row.at(1)))).flatten(),
)
#pairs(d.particulars)
#if not first { notes }

#if d.correction.len() > 0 {
  caption(d.words.correction)
  pairs(d.correction)
}

#caption(d.words.items)
#table(
  columns: if first { (1fr, 32mm, 17mm, 34mm) } else { (1fr, auto, auto, auto, auto, auto) },
  align: if first { (left, left, center, right) } else { (left, left, right, right, center, right) },
  table.header(..d.item_columns.map(head)),
  ..d.items.flatten(),
  ..d.totals.map(row => (table.cell(colspan: d.item_columns.len() - 1, align: right, fill: shade, row.at(0)), row.at(1))).flatten(),
)

#if d.account.len() > 0 {
  caption(d.words.account)
  block(breakable: d.account.len() > 12, table(
    columns: (1fr, 34mm), align: (left, right),
    ..d.account.slice(0, -1).flatten(),
    ..d.account.last().map(cell => table.cell(fill: shade, cell)),
  ))
}
#if d.dues.len() > 0 {
  caption(d.words.dues)
  block(breakable: false, table(columns: (1fr, 34mm), align: (left, right), ..d.dues.flatten()))
}

#if d.bank != none {
  caption(d.bank.at(0))
  block(width: 100%, stroke: rule, inset: 7pt, breakable: false, d.bank.at(1))
}
#if first { notes }

#if d.units.len() > 0 {
  caption(d.units_caption)
  table(
    columns: if first { (1fr, 1fr, 36mm) } else { (1fr, auto, auto, auto, auto) },
    align: if first { (left, left, right) } else { (left, left, right, right, right) },
    inset: (x: if first { 7pt } else { 5pt }, y: 4.5pt),
    table.header(..d.unit_columns.map(head)),
    ..d.units.flatten(),
  )
}
