// What the PDFs are made of. Both inputs are JSON, and a string is always set as plain text.
#let doc = json(bytes(sys.inputs.doc))
#let brand = json(bytes(sys.inputs.brand))
#let (colour, ink) = (rgb(brand.colour), rgb(brand.ink))
#let (grey, hairline, tint) = (rgb("#5b6571"), 0.4pt + rgb("#d9dee4"), colour.lighten(93%))
#let strong(body) = text(weight: 600, body)

#let paper(body) = {
  set document(
    title: doc.title + " · " + doc.date,
    author: brand.company,
    date: datetime(year: brand.day.at(0), month: brand.day.at(1), day: brand.day.at(2)),
  )
  set text(font: "Source Sans Pro", size: 8.5pt, fill: rgb("#1c232b"), overhang: false, lang: doc.language.slice(0, 2))
  set par(leading: 0.5em, spacing: 0.7em)
  set page(
    paper: "a4",
    margin: (x: 15mm, top: 16mm, bottom: 22mm),
    background: place(top, rect(width: 100%, height: 4mm, fill: colour)),
    header: context if here().page() > 1 {
      set text(7.5pt, grey)
      grid(columns: (1fr, auto), gutter: 12pt, strong(doc.title), (doc.label, doc.kind, doc.date, doc.running).filter(part => part != "").join(" · "))
    },
    footer-descent: 3.5mm,
    footer: {
      set text(7pt, grey)
      block(width: 100%, stroke: (top: hairline), inset: (top: 5pt), below: 5pt, doc.disclaimers.join(" "))
      grid(
        columns: (1fr, auto),
        (brand.company, doc.imprint).filter(part => part != "").join(" · "),
        context counter(page).display("1 / 1", both: true),
      )
    },
  )
  show heading.where(level: 1): set text(if doc.title.len() > 70 { 16pt } else { 21pt }, weight: 600, ink)
  show heading.where(level: 2): set text(10.5pt, weight: 600, ink)
  show heading: set block(above: 0pt, below: 0pt)
  body
}

// A long identifier has no blank to break at.
#let unbroken = regex("[^ ]{22}")
#let breakable(words) = words.replace(unbroken, found => found.text + "\u{200b}")
#let marked(cell) = {
  breakable(cell.text)
  if cell.marks.len() > 0 {
    text(weight: 400, grey, super(typographic: false, size: 0.7em, "\u{a0}" + cell.marks.map(str).join(",")))
  }
}
#let headed(title, aside) = block(
  width: 100%, above: 13pt, below: 5pt, sticky: true, stroke: (bottom: 0.8pt + colour), inset: (bottom: 4pt),
  grid(columns: (1fr, auto), gutter: 8pt, align: bottom, heading(level: 2, title), text(7.5pt, grey, aside)),
)
#let chart(drawn) = block(breakable: false, above: 13pt, {
  let legend = drawn.legend.map(((swatch, name)) => [#box(width: 6pt, height: 6pt, fill: rgb(swatch))#h(3pt)#name])
  headed(marked(drawn.title), legend.join(h(9pt)))
  image(bytes(drawn.svg), format: "svg", width: 100%, alt: drawn.title.text)
})
#let figures(data) = block(breakable: data.lines.len() > 25, above: 6pt, below: 8pt, {
  let count = data.columns.len()
  // In a crowded table, the current year's days and "since inception" need more room than a number.
  let extras = data.columns.map(column => {
    if count > 7 and calc.max(column.text.len() - 4, column.under.len()) > 10 { 4mm } else { 0mm }
  })
  let width = calc.min(26mm, (180mm - extras.sum() - if count > 9 { 37mm } else { 44mm }) / count)
  let longest = calc.max(9, ..data.lines.map(line => line.cells.map(cell => cell.text.len())).flatten())
  // A digit is half an em wide.
  set text(calc.max(6pt, calc.min(8.5pt, (width - 4pt) / (0.49 * calc.min(longest, 12)))))
  let room = (180mm - extras.sum() - count * width) / 4.6pt - 3
  let has_under = data.columns.any(column => column.under != "")
  table(
    columns: (1fr,) + extras.map(extra => width + extra),
    // Measuring a row costs as much as setting it, so only a row whose label may wrap is measured.
    rows: (auto,) * (1 + int(has_under)) + data.lines.map(line => if line.label.text.len() + 2 * line.label.marks.len() < room { 12.5pt } else { auto }),
    inset: (x, y) => (
      left: if x == 0 { 4pt } else { 0pt },
      right: 4pt,
      top: if has_under and y == 1 { 1.5pt } else { 3.6pt },
      bottom: 3.6pt,
    ),
    align: (x, y) => (if x == 0 { left } else { right }) + (if y == 0 { bottom } else { horizon }),
    stroke: (x, y) => if y > int(has_under) { (bottom: hairline) },
    fill: (x, y) => if y <= int(has_under) { tint },
    table.header(
      strong(marked(data.caption)),
      ..data.headings.map(((cell, span)) => if span == 1 { strong(cell.text) } else {
        let ruled = block(width: 100%, stroke: (bottom: 0.4pt + grey.lighten(35%)), outset: (bottom: 2.6pt), strong(cell.text))
        table.cell(colspan: span, align: center + bottom, inset: (left: 9pt), ruled)
      }),
      ..if has_under { ([],) + data.columns.map(column => text(0.88em, grey, column.under)) },
    ),
    ..for line in data.lines {
      let cells = (marked(line.label), ..line.cells.map(cell => if cell.marks == () { cell.text } else { marked(cell) }))
      if line.is_comparison { cells.map(text.with(grey)) } else { cells }
    },
  )
})

#let linked(target, ending: ".pdf") = [#target.text #link(target.path + ending, text(ink, underline(offset: 1.5pt, stroke: 0.4pt, target.name)))]
#let warning = block(
  width: 100%, above: 8pt, breakable: false, stroke: (left: 2pt + colour), fill: tint, inset: (x: 8pt, y: 6pt),
  strong(doc.headings.important) + h(6pt) + doc.disclaimers.join(" "),
)
#let prose(kind) = if doc.texts.at(kind, default: ()).len() > 0 {
  headed(doc.headings.at(kind), "")
  for paragraph in doc.texts.at(kind) { par(breakable(paragraph)) }
}
#let masthead = {
  grid(
    columns: (1fr, auto),
    gutter: 12pt,
    align: horizon,
    text(8.5pt, grey, {
      text(tracking: 0.9pt, strong(upper(doc.kind))) + h(9pt) + doc.date
      if doc.label != "" { h(9pt) + box(stroke: 0.5pt + grey, inset: (x: 4pt), outset: (y: 3pt), strong(doc.label)) }
    }),
    if brand.logo != none {
      box(width: 50mm, align(right, context {
        let tall = image("/" + brand.logo, height: 10mm, alt: brand.company)
        if measure(tall).width > 50mm { image("/" + brand.logo, width: 50mm, alt: brand.company) } else { tall }
      }))
    } else { box(text(11pt, ink, strong(brand.company))) },
  )
  block(above: 14pt, heading(level: 1, breakable(doc.title)))
  block(above: 9pt, text(9.5pt, grey, doc.subtitle))
  if doc.correction != none {
    block(width: 100%, above: 10pt, fill: rgb("#fff4d6"), stroke: (left: 2pt + rgb("#b7791f")), inset: 6pt, linked(doc.correction))
  }
  warning
}
// With `holds_on`, its last table stays on the page of what follows, so that no page has only footnotes.
#let section(data, holds_on: false) = {
  headed(breakable(data.title), breakable(data.source))
  for (number, each) in data.tables.enumerate(start: 1) {
    block(above: 6pt, below: 8pt, sticky: holds_on and number == data.tables.len() and each.lines.len() <= 25, figures(each))
  }
  for paragraph in data.paragraphs { block(spacing: 0.7em, sticky: holds_on, breakable(paragraph)) }
}
// Notes that fit a page stay together.
#let notes(holds_on: false) = if doc.notes.len() > 0 { block(above: 13pt, sticky: holds_on, breakable: doc.notes.len() > 25 or doc.notes.join().len() > 4000, {
  headed(doc.headings.notes, "")
  set text(7.3pt, grey)
  enum(numbering: "1", spacing: 4.5pt, tight: false, ..doc.notes.map(breakable))
}) }
