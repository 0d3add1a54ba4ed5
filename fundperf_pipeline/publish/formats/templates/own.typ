// Sets a company's own template, with the statements that it leaves out.
#import "/required.typ": opening, watched
#opening#watched(include "/company.typ")
