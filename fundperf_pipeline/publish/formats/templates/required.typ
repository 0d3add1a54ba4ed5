// The statements that a company's template leaves out. Each statement and figure that the template prints leaves a
// mark, and the order of the marks tells what stands before the first figure.
#import "/parts.typ": doc, breakable

#let seen(what, it) = [#metadata(what)<fundperf-seen>#it]
#let lacking(leads, marks) = doc.required.filter(each => each.leads == leads and each.text not in marks).map(each => each.text)
#let added(texts, between) = if texts.len() > 0 {
  block(width: 100%, stroke: 0.5pt + rgb("#5b6571"), fill: white, inset: 6pt, text(
    font: "Source Sans Pro", size: 9pt, fill: rgb("#1c232b"), lang: doc.language.slice(0, 2), breakable(texts.join(between)),
  ))
}

#let opening = context {
  let marks = query(<fundperf-seen>).map(mark => mark.value)
  added(lacking(true, marks.slice(0, marks.position(mark => mark == none))), " · ")
}
// It ends the template's own file, and so stays on that file's last page.
#let closing = context {
  added(lacking(false, query(selector(<fundperf-seen>).before(here())).map(mark => mark.value)), " ")
  [#metadata(none)<fundperf-closed>]
}
// A show rule of the template may drop the rest of its file.
#let checked = context if query(<fundperf-closed>).len() == 0 {
  let marks = query(<fundperf-seen>).map(mark => mark.value)
  for each in doc.required.filter(each => not each.leads and each.text not in marks) {
    panic("it does not show a statement that " + each.rule + " asks for, and drops what is added")
  }
}

#let watched(body) = {
  for each in doc.required {
    for spelling in (each.text, breakable(each.text)).dedup() {
      body = { show spelling: seen.with(each.text); body }
    }
  }
  show regex("\d[.,]\d+\s?%"): seen.with(none)
  show image: it => if type(it.source) == bytes { seen(none, it) } else { it }
  body
}
