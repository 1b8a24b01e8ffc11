"use strict";
// The page is complete without this script, which adds sorting and filtering. It never turns text into markup.
const byId = (id) => document.getElementById(id);
const table = byId("tasks");
const rows = [...table.tBodies].map((body) => ({
  body,
  cells: [...body.rows[0].cells],
  results: [...body.querySelectorAll("td[data-grade]")],
  toggle: body.querySelector("details"),
  text: (body.querySelector("summary").title + " " + body.rows[0].textContent).toLowerCase(),
}));

// ---- Filtering ----

const isSolved = (cell) => ["correct", "unrated"].includes(cell.dataset.grade);
const isUnsolved = (cell) => !isSolved(cell) && cell.dataset.grade !== "absent";
const filters = {
  all: (cells) => cells.some((cell) => cell.dataset.grade !== "absent"),
  safe: (cells) => cells.some((cell) => cell.dataset.verdict === "safe"),
  unsafe: (cells) => cells.some((cell) => cell.dataset.verdict === "unsafe"),
  unsolved: (cells) => cells.some(isUnsolved) && !cells.some(isSolved),
  wrong: (cells) => cells.some((cell) => cell.dataset.grade === "wrong"),
  error: (cells) => cells.some((cell) => cell.dataset.grade === "error"),
  mixed: (_, all) => all.some(isSolved) && all.some(isUnsolved),
};
let pair = null; // The configurations of the matrix cell that was chosen.

function applyFilters() {
  const words = byId("search").value.toLowerCase().split(/\s+/);
  const scope = byId("scope").value;
  for (const row of rows) {
    const cells = scope === "" ? row.results : [row.results[scope]];
    row.body.hidden = !(
      words.every((word) => row.text.includes(word)) &&
      filters[byId("show").value](cells, row.results) &&
      (!pair || (isSolved(row.results[pair.solver]) && isUnsolved(row.results[pair.other])))
    );
  }
  byId("shown").textContent = `${rows.filter((row) => !row.body.hidden).length} of ${rows.length}`;
}

function choosePair(chosen) {
  pair = chosen;
  byId("pair").hidden = !pair;
  if (pair) {
    const nameOf = (index) => byId("scope").options[Number(index) + 1].text;
    byId("pair").textContent = `Solved by ${nameOf(pair.solver)}, not by ${nameOf(pair.other)} ×`;
    byId("search").value = byId("scope").value = "";
    byId("show").value = "all";
  }
  applyFilters();
}

byId("filters").hidden = false;
byId("filters").addEventListener("input", applyFilters);
byId("pair").addEventListener("click", () => choosePair(null));
for (const button of document.querySelectorAll("#matrix button")) {
  button.addEventListener("click", () => {
    choosePair(button.dataset);
    byId("filters").scrollIntoView({ block: "start" });
  });
}
applyFilters();

// ---- Sorting ----

const gradeRanks = { correct: 0, unrated: 0, encoded: 0, "other-violation": 1, unknown: 2, error: 3, wrong: 4, absent: 5 };
const collator = new Intl.Collator("en", { numeric: true });

function compareCells(a, b) {
  if (!a.dataset.grade) return collator.compare(a.textContent, b.textContent);
  return gradeRanks[a.dataset.grade] - gradeRanks[b.dataset.grade] || a.dataset.seconds - b.dataset.seconds || 0;
}

const headings = [...table.tHead.rows[0].cells];
headings.forEach((heading, column) => {
  heading.addEventListener("click", () => {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of headings) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    rows.sort((a, b) => sign * compareCells(a.cells[column], b.cells[column]));
    for (const row of rows) table.append(row.body);
  });
});

// ---- Evidence: a task's name opens that of every configuration, and a result its own ----

for (const row of rows) {
  const articles = [...row.body.querySelectorAll("article")];
  const showOnly = (chosen) =>
    articles.forEach((article, index) => {
      article.hidden = chosen !== null && index !== chosen;
      row.results[index].classList.toggle("chosen", index === chosen);
    });
  row.toggle.addEventListener("toggle", () => row.toggle.open || showOnly(null));
  row.results.forEach((cell, index) =>
    cell.addEventListener("click", () => {
      row.toggle.open = cell.dataset.grade !== "absent" && !cell.classList.contains("chosen");
      showOnly(row.toggle.open ? index : null);
    }),
  );
}

// ---- The plot's legend hides a curve, or picks it out ----

const curves = document.querySelectorAll("#cactus .curve");
document.querySelectorAll("#cactus .legend button").forEach((button, index) => {
  button.addEventListener("click", () => button.setAttribute("aria-pressed", !curves[index].classList.toggle("off")));
  button.addEventListener("mouseenter", () => curves[index].classList.add("picked"));
  button.addEventListener("mouseleave", () => curves[index].classList.remove("picked"));
});
