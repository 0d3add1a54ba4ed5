"""From a figure back to its inputs: explain, reconcile and the audit workbook."""
