// Sets a company's own template, with the statements that it leaves out.
#import "/required.typ": opening, checked, watched
#opening#checked#watched(include "/company.typ")
