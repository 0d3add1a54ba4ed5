// A factsheet or a notice. Both inputs are JSON, and a string is always set as plain text.
#let sheet = json(bytes(sys.inputs.sheet))
#let brand = json(bytes(sys.inputs.brand))
#let (colour, ink) = (rgb(brand.colour), rgb(brand.ink))
#let (grey, hairline, tint) = (rgb("#5b6571"), 0.4pt + rgb("#d9dee4"), colour.lighten(93%))
#let strong(body) = text(weight: 600, body)

#set document(
  title: sheet.title + " · " + sheet.date,
  author: brand.company,
  date: datetime(year: brand.day.at(0), month: brand.day.at(1), day: brand.day.at(2)),
)
#set text(font: "Source Sans Pro", size: 8.5pt, fill: rgb("#1c232b"), lang: sheet.language.slice(0, 2))
#set par(leading: 0.5em, spacing: 0.7em)
#set page(
  paper: "a4",
  margin: (x: 15mm, top: 17mm, bottom: 23mm),
  background: place(top, rect(width: 100%, height: 4mm, fill: colour)),
  header: context if here().page() > 1 {
    set text(7.5pt, grey)
    grid(columns: (1fr, auto), gutter: 12pt, strong(sheet.title), sheet.kind + " · " + sheet.date)
  },
  footer-descent: 3.5mm,
  footer: {
    set text(7pt, grey)
    block(width: 100%, stroke: (top: hairline), inset: (top: 5pt), below: 5pt, sheet.disclaimers.join(" "))
    grid(
      columns: (1fr, auto),
      (brand.company, sheet.imprint).filter(part => part != "").join(" · "),
      context counter(page).display("1 / 1", both: true),
    )
  },
)
#show heading.where(level: 1): set text(if sheet.title.len() > 70 { 16pt } else { 22pt }, weight: 600, ink)
#show heading.where(level: 2): set text(11pt, weight: 600, ink)
#show heading: set block(above: 0pt, below: 0pt)

// A long identifier has no blank to break at.
#let breakable(words) = words.replace(regex("\S{22}"), found => found.text + "\u{200b}")
#let marked(cell) = {
  breakable(cell.text)
  if cell.marks.len() > 0 {
    text(weight: 400, grey, super(typographic: false, size: 0.72em, h(1pt) + cell.marks.map(str).join(",")))
  }
}
#let headed(title, aside) = block(
  width: 100%, above: 14pt, below: 5pt, sticky: true, stroke: (bottom: 0.8pt + colour), inset: (bottom: 4pt),
  grid(columns: (1fr, auto), gutter: 8pt, align: bottom, heading(level: 2, title), text(7.5pt, grey, aside)),
)
#let chart(drawn) = block(breakable: false, above: 14pt, {
  let legend = drawn.legend.map(((swatch, name)) => [#box(width: 6pt, height: 6pt, fill: rgb(swatch))#h(3pt)#name])
  headed(marked(drawn.title), legend.join(h(9pt)))
  image(bytes(drawn.svg), format: "svg", width: 100%, alt: drawn.title.text)
})
#let figures(data) = block(breakable: false, above: 6pt, below: 7pt, {
  let count = data.columns.len()
  set text(if count > 10 { 7pt } else if count > 7 { 8pt } else { 8.5pt })
  table(
    columns: if count > 7 { (1fr,) + (auto,) * count } else { (1fr,) + (if count > 5 { 20mm } else { 25mm },) * count },
    inset: (x: if count > 10 { 2.5pt } else { 4pt }, y: 3.3pt),
    align: (x, y) => (if x == 0 { left } else { right }) + (if y == 0 { top } else { horizon }),
    stroke: (x, y) => if y > 0 { (bottom: hairline) },
    fill: (x, y) => if y == 0 { tint },
    table.header(
      strong(marked(data.caption)),
      ..data.columns.map(column => {
        strong(marked(column))
        if column.under != "" { linebreak() + text(0.86em, grey, column.under) }
      }),
    ),
    ..data.lines.map(line => (line.label, ..line.cells).map(cell => {
      if line.is_comparison { text(grey, marked(cell)) } else { marked(cell) }
    })).flatten(),
  )
})

#grid(
  columns: (1fr, auto),
  gutter: 12pt,
  align: horizon,
  text(8.5pt, grey, text(tracking: 0.9pt, strong(upper(sheet.kind))) + h(9pt) + sheet.date),
  if brand.logo != none {
    box(width: 50mm, align(right, context {
      let tall = image("/" + brand.logo, height: 10mm, alt: brand.company)
      if measure(tall).width > 50mm { image("/" + brand.logo, width: 50mm, alt: brand.company) } else { tall }
    }))
  } else { box(text(11pt, ink, strong(brand.company))) },
)
#block(above: 13pt, heading(level: 1, breakable(sheet.title)))
#block(above: 9pt, text(9.5pt, grey, sheet.subtitle))

#if sheet.tiles.len() > 0 {
  block(above: 13pt, grid(
    columns: (1fr,) * calc.max(sheet.tiles.len(), 2),
    column-gutter: 5pt,
    ..sheet.tiles.map(((label, cell)) => grid.cell(fill: tint, inset: (x: 9pt, y: 8pt), stack(
      spacing: 6pt, text(8pt, grey, label), text(16pt, ink, strong(cell.text)),
    ))),
  ))
}
#if sheet.facts.len() > 0 {
  let facts = {
    headed(sheet.headings.facts, "")
    table(
      columns: (auto, 1fr),
      align: (left, right),
      column-gutter: 0pt,
      inset: (x, y) => (y: 4pt, left: if x == 1 { 6pt } else { 0pt }, right: 0pt),
      stroke: (x, y) => (bottom: hairline),
      ..sheet.facts.map(((label, cell)) => (text(grey, label), marked(cell))).flatten(),
    )
  }
  block(above: 15pt, if sheet.growth == none { facts } else {
    grid(columns: (1fr, 56mm), gutter: 6mm, chart(sheet.growth), facts)
  })
}
#if sheet.bars != none { chart(sheet.bars) }

#let warning = block(
  width: 100%, above: 11pt, breakable: false, stroke: (left: 2pt + colour), fill: tint, inset: 8pt,
  strong(sheet.headings.important) + h(6pt) + sheet.disclaimers.join(" "),
)
#if sheet.facts.len() > 0 { warning }
#for section in sheet.sections {
  headed(breakable(section.title), breakable(section.source))
  section.tables.map(figures).join()
  for paragraph in section.paragraphs { par(paragraph) }
}
#if sheet.facts.len() == 0 { warning }
#if sheet.notes.len() > 0 {
  headed(sheet.headings.notes, "")
  set text(7.5pt, grey)
  enum(numbering: "1", spacing: 4.5pt, tight: false, ..sheet.notes.map(breakable))
}
