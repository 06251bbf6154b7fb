// Every value comes in as JSON and is shown as text, never evaluated as markup.
#let d = json(bytes(sys.inputs.paper))
#let shade = luma(236)

#set document(title: d.file_title, author: d.writer, date: datetime(year: d.date.at(0), month: d.date.at(1), day: d.date.at(2)))
#set text(font: "Noto Sans JP", size: 9.5pt, lang: "ja", fallback: false, cjk-latin-spacing: none)
#set page(paper: "a4", margin: (x: 20mm, top: 20mm, bottom: 22mm), footer: text(size: 8pt, d.file_title))
#set table(stroke: 0.5pt + luma(70), inset: (x: 5pt, y: 5pt))
#let shaded(body, ..settings) = table.cell(fill: shade, ..settings, body)

#align(right, d.dated)
#align(center, box(stroke: (bottom: 1.2pt), inset: (x: 12pt, bottom: 7pt), text(size: 20pt, tracking: 3pt, d.title)))
#v(7mm)
#grid(
  columns: (1.15fr, 1fr), column-gutter: 12mm,
  block(width: 100%, stroke: (bottom: 0.8pt), inset: (bottom: 5pt), text(size: 13pt, d.addressee)),
  pad(top: 9mm, text(size: 11.5pt, d.writer)),
)
#v(4mm)
#d.greeting

#table(
  columns: (50mm, 62mm), stroke: 1pt, inset: 9pt, align: (center + horizon, right + horizon),
  shaded(d.amount.at(0)), text(size: 16pt, d.amount.at(1)),
)
#table(columns: (34mm, 1fr), ..d.particulars.map(row => (shaded(row.at(0)), row.at(1))).flatten())
#table(
  columns: (auto, 1fr, auto, auto, auto, auto),
  align: (left, left, left, right, right, right),
  table.header(..d.columns.map(name => shaded(name, align: center))),
  ..d.items.flatten(),
  ..d.totals.map(row => (shaded(row.at(0), colspan: 5, align: right), row.at(1))).flatten(),
)
#for note in d.notes { block(above: 8pt, text(size: 8.5pt)[※ #note]) }
