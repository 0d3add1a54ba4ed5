"""What may happen to a delivery. Each takes its path in the inbox and its text, and gives the files that arrive."""

import re


def missing(_path, _text):
    return {}


def without_last_line(path, text):
    return {path: "".join(text.splitlines(keepends=True)[:-1])}


def cut_in_half(path, text):
    """At a line break. Of fewer than three rows, that would lose only the last."""
    lines = text.splitlines(keepends=True)
    return {path: "".join(lines[: (len(lines) + 1) // 2]) if len(lines) > 3 else text}


def cut_in_last_line(path, text):
    return {path: text.rstrip(",\n")[:-1]}


def with_unreadable_header(path, text):
    header, rows = text.split("\n", 1)
    return {path: f"{header[::-1]}\n{rows}"}


def with_unreadable_row(path, text):
    return {path: "2026-13-".join(text.rsplit("2026-12-", 1))}


def in_misspelt_folder(path, text):
    return {path[1] + path[0] + path[2:]: text}


def in_root(path, text):
    return {path.split("/")[1]: text}


def in_other_feed(path, text):
    """Few classes read these two, so that few are held back for a refused file of theirs."""
    feed, name = path.split("/")
    return {f"{'costs' if feed == 'cash_flows' else 'cash_flows'}/{name}": text}


def with_misspelt_name(path, text):
    """Two letters change places in the last row's class or index, wherever the file has it."""
    if not text.startswith(("share_class,", "index,")):
        return {path: text}
    name = text.splitlines()[-1].split(",")[0]
    return {path: re.sub(f"^{name},", f"{name[0]}{name[2]}{name[1]}{name[3:]},", text, flags=re.MULTILINE)}


DISTURBANCES = {
    "delayed": missing,
    "dropped": missing,
    "without last line": without_last_line,
    "cut in half": cut_in_half,
    "cut in last line": cut_in_last_line,
    "unreadable header": with_unreadable_header,
    "unreadable row": with_unreadable_row,
    "misspelt folder": in_misspelt_folder,
    "in root": in_root,
    "in other feed": in_other_feed,
    "misspelt name": with_misspelt_name,
}
