// Replaces a figure's references, such as "Steps 3, 7–12.", with the rows that they refer to.
const cited = document.querySelector(".cited");
cited.remove();
for (const figure of document.querySelectorAll(".derivations section")) {
  const references = figure.lastChild;
  references.remove();
  figure.className = "derivation";
  for (const [, name, numbers] of references.textContent.matchAll(/(\w+) ([^.]+)\./g)) {
    const all = cited.querySelector(`[data-name="${name}"]`);
    const table = figure.appendChild(all.cloneNode());
    if (name !== "Notes") table.append(all.tHead.cloneNode(true));
    const body = table.createTBody();
    for (const run of numbers.split(", ")) {
      const [first, last = first] = run.split("–").map(Number);
      for (let number = first; number <= last; number++) body.append(all.tBodies[0].rows[number - 1].cloneNode(true));
    }
  }
}
