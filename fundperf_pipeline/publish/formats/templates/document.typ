// A class's figures in full, or a notice.
#import "/parts.typ": *
#show: paper

#masthead
#if doc.beside != none { block(above: 9pt, text(grey, linked(doc.beside))) }
#if doc.full_list != none {
  block(above: 9pt)[#doc.full_list.text #link(doc.full_list.path, text(ink, underline(offset: 1.5pt, stroke: 0.4pt, doc.full_list.name))).]
}
#for (number, each) in doc.sections.enumerate(start: 1) { section(each, holds_on: number == doc.sections.len()) }
#notes(holds_on: "legal" in doc.texts)
#if "legal" in doc.texts { block(above: 13pt, breakable: false, text(7.3pt, grey, prose("legal"))) }
