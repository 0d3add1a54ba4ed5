"""A number with raised characters in it, which are its cents or a footnote's mark."""

import re

from fundperf_pipeline.reading.formats.sheets import STORED

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")

# A cell's pieces of text, and whether each is raised.
Runs = list[tuple[str, bool]]


def number_with_raised_part(runs: Runs) -> str | None:
    """None if the cell is no such number. Where the raised part may be either, the text is one that no column reads."""
    at = next((at for at, (text, is_raised) in enumerate(runs) if is_raised and text.strip()), 0)
    before = " ".join("".join(text for text, _ in runs[:at]).split())
    if not (number := re.fullmatch(r"(\D{0,4}?)(\d[\d.,'’ ]*)", before)):
        return None
    raised = "".join(text for text, is_raised in runs[at:] if is_raised).strip()
    after = "".join(text for text, is_raised in runs[at:] if not is_raised).rstrip()
    if len(after) > 4 or re.search(r"\d", after) or (before.count(".") > 1 and re.search(r"\.\d\d?\.", before)):
        return None
    if re.fullmatch(r"[.,]\d+", raised) or (raised.isdecimal() and before[-1] in ".,"):
        return before + raised + after
    if re.fullmatch(r"\d\d", raised) and not re.search("[.,]", number[2]):
        return f"{STORED}{number[1]}{re.sub('[^0-9]', '', number[2])}.{raised}{after}"
    # The letters mark an estimate.
    if re.fullmatch(r"\d\d+|\(?(e|est\.?)\)?", raised, re.IGNORECASE):
        return before + raised.translate(_RAISED) + after
    return before + after
