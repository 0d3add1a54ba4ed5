"""The audit workbook: a second calculation of a class's figures, in a spreadsheet."""
