// The band that is laid over the top of each page of a draft.
#set page(width: 210mm, height: 7mm, margin: 0pt, fill: rgb("#f6c445"))
#align(center + horizon, text(font: "Source Sans Pro", size: 10pt, weight: 600, fill: rgb("#1c232b"), sys.inputs.words))
