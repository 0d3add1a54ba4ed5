// A class's figures in full, or a notice.
#import "/parts.typ": *
#show: paper

#masthead
#if doc.beside != none { block(above: 9pt, text(grey, linked(doc.beside))); warning }
#for (number, each) in doc.sections.enumerate(start: 1) { section(each, holds_on: number == doc.sections.len()) }
#if doc.beside == none { warning }
#notes()
