"""A document with every word and number spelled out. The HTML and the PDF both show it, so they cannot differ."""

import itertools
from dataclasses import dataclass, field


@dataclass
class Cell:
    """`marks` are numbers of footnotes, and `link` is the anchor of the figure's derivation."""

    text: str
    marks: list[int] = field(default_factory=list)
    link: str = ""
    under: str = ""


@dataclass
class Line:
    label: Cell
    cells: list[Cell]
    is_comparison: bool = False


@dataclass
class Table:
    """Neighbouring columns with the same text share one of the `headings`, each of which has its span."""

    caption: Cell
    columns: list[Cell]
    lines: list[Line]
    headings: list[tuple[Cell, int]] = field(init=False)

    def __post_init__(self) -> None:
        groups = [list(group) for _, group in itertools.groupby(self.columns, key=lambda column: column.text)]
        self.headings = [(Cell(group[0].text), len(group)) for group in groups]


@dataclass
class Section:
    title: str
    source: str = ""
    tables: list[Table] = field(default_factory=list)
    paragraphs: list[str] = field(default_factory=list)


@dataclass
class Chart:
    """`legend` has a colour and a name for each series. The SVG holds no text of users."""

    title: Cell
    svg: str
    legend: list[tuple[str, str]]


@dataclass
class Panel:
    """A small table. With `shares`, each line has a bar of that length, from -1 to 1."""

    title: Cell
    aside: str
    columns: list[str]
    lines: list[Line]
    shares: list[float] = field(default_factory=list)


@dataclass
class RiskScale:
    """The class's place on the scale of 1 to 7, and the words under its two ends."""

    title: Cell
    level: Cell
    ends: tuple[str, str]


@dataclass
class Link:
    """`path` leads from the document's folder to another document, and lacks `.html` or `.pdf`."""

    text: str
    name: str
    path: str


@dataclass
class Statement:
    """A sentence that a `rule` asks for. One that `leads` stands before the first figure."""

    text: str
    rule: str
    leads: bool


@dataclass
class Document:
    """`running` joins the heading of every page after the first. Companies' templates rely on these names."""

    language: str
    kind: str
    date: str
    title: str
    subtitle: str
    imprint: str
    headings: dict[str, str]
    disclaimers: list[str]
    running: str = ""
    label: str = ""
    correction: Link | None = None
    beside: Link | None = None
    # The pages that capabilities add for the class. They have no PDF.
    pages: list[Link] = field(default_factory=list)
    # The file that lists all of a notice's changes. Its `path` is whole.
    full_list: Link | None = None
    required: list[Statement] = field(default_factory=list)
    leads_with_performance: bool = True
    texts: dict[str, list[str]] = field(default_factory=dict)
    tiles: list[tuple[str, Cell]] = field(default_factory=list)
    facts: list[tuple[str, Cell]] = field(default_factory=list)
    costs: list[tuple[str, Cell]] = field(default_factory=list)
    risk_scale: RiskScale | None = None
    beside_facts: Panel | None = None
    panels: list[list[Panel]] = field(default_factory=list)
    growth: Chart | None = None
    bars: Chart | None = None
    sections: list[Section] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
