// The factsheet. A company's own template may start as a copy of this file.
#import "/parts.typ": *
#show: paper

// Few facts stand further apart, and so fill their column.
#let rows = doc.facts.len() + doc.costs.len() + if doc.beside_facts == none { 0 } else { doc.beside_facts.lines.len() + 2 }
#let padding = if rows <= 10 and doc.risk_scale == none and doc.leads_with_performance { 7pt } else { 4pt }
#let listed(title, pairs) = if pairs.len() > 0 {
  headed(title, "")
  v(-3pt)
  for (label, cell) in pairs {
    let gap = if label.clusters().len() + cell.text.clusters().len() > if doc.leads_with_performance { 38 } else { 62 } { linebreak() } else { h(1fr) }
    block(width: 100%, spacing: 0pt, inset: (y: padding), stroke: (bottom: hairline), text(grey, label) + gap + marked(cell))
  }
}
#let risk_scale(data) = if data != none {
  headed(marked(data.title), "")
  grid(columns: (1fr,) * 7, column-gutter: 1.5pt, align: center, inset: (y: 5pt), ..range(1, 8).map(str).map(level => {
    if level == data.level.text { grid.cell(fill: ink, text(white, strong(level))) } else { grid.cell(fill: white, level) }
  }))
  block(above: 4pt, text(7pt, grey, data.ends.join(h(1fr))))
}
#let tiles = if doc.tiles.len() > 0 {
  block(above: 12pt, grid(
    columns: (1fr,) * doc.tiles.len(),
    column-gutter: 4pt,
    ..doc.tiles.map(((label, cell)) => grid.cell(fill: tint, align: bottom, inset: 7pt, stack(
      spacing: 6pt, text(7.5pt, grey, label), text(15pt, ink, strong(cell.text)),
    ))),
  ))
}
#let panel(data) = block(breakable: false, above: 13pt, {
  headed(marked(data.title), data.aside)
  v(-3pt)
  let has_bars = data.shares.len() > 0
  // A short position has a grey bar.
  let bar(share) = rect(width: calc.abs(share) * 100%, height: 6pt, fill: if share < 0 { grey.lighten(45%) } else { colour })
  table(
    columns: if has_bars { (1fr, 1fr, auto) } else { (1fr,) + (auto,) * data.lines.first().cells.len() },
    align: (x, y) => horizon + if x == 0 or (has_bars and x == 1) { left } else { right },
    inset: (x, y) => (left: if x == 0 { 0pt } else { 8pt }, right: 0pt, y: 3.8pt),
    stroke: (x, y) => (bottom: hairline),
    ..if data.columns.len() > 0 { ([],) + data.columns.map(strong) },
    ..for (number, line) in data.lines.enumerate() {
      (marked(line.label), ..if has_bars { (bar(data.shares.at(number)),) }, ..line.cells.map(marked))
    },
  )
})

#masthead
#let key_facts = listed(doc.headings.facts, doc.facts)
#let terms = {
  listed(doc.headings.costs, doc.costs)
  risk_scale(doc.risk_scale)
  if doc.beside_facts != none {
    listed(doc.beside_facts.title.text, doc.beside_facts.lines.map(line => (line.label.text, line.cells.first())))
    block(above: 4pt, text(7pt, grey, doc.beside_facts.aside))
  }
}
#block(above: 12pt, if not doc.leads_with_performance {
  prose("objective")
  let parts = (key_facts, terms).filter(part => part != none)
  block(above: 13pt, width: 100%, fill: tint, inset: 8pt, grid(columns: (1fr,) * parts.len(), gutter: 7mm, ..parts))
} else {
  grid(
    columns: (1fr, 60mm),
    gutter: 5mm,
    grid.cell(inset: (top: if doc.texts.objective.len() > 0 { 8pt } else { 0pt }), { prose("objective"); tiles; if doc.growth != none { chart(doc.growth) } }),
    grid.cell(fill: tint, inset: 8pt, text(8pt, key_facts + terms)),
  )
})
#doc.sections.map(section).join()

// The last part stays with the footnotes and the small print, so that no page has only those.
#let rest = (
  if doc.growth != none and not doc.leads_with_performance { chart(doc.growth) },
  if doc.bars != none { chart(doc.bars) },
  prose("commentary"),
  if doc.panels.len() > 0 {
    grid(columns: (1fr,) * doc.panels.len(), gutter: 7mm, ..doc.panels.map(column => column.map(panel).join()))
  },
).filter(part => part != none)
#for (number, part) in rest.enumerate(start: 1) {
  let is_last = number == rest.len()
  block(width: 100%, above: 13pt, sticky: is_last, breakable: not is_last or doc.texts.commentary.join(default: "").len() > 4000, part)
}
#if doc.beside != none { block(above: 11pt, sticky: true, text(grey, linked(doc.beside))) }
#for page in doc.pages { block(above: 5pt, sticky: true, text(grey, linked(page, ending: ".html"))) }
#let closing = (("legal", 1fr), ("contact", 60mm)).filter(((kind, _)) => doc.texts.at(kind).len() > 0)
#notes(holds_on: closing.len() > 0)
#if closing.len() > 0 {
  set text(7.3pt, grey)
  set par(spacing: 0.6em)
  block(above: 13pt, breakable: doc.texts.legal.join(default: "").len() > 2500, grid(
    columns: if closing.len() > 1 { closing.map(array.last) } else { 1fr },
    gutter: 5mm,
    ..closing.map(((kind, _)) => prose(kind)),
  ))
}
