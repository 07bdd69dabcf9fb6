// Each entry is an address, its page, its title and its words. An entry must hold every word that is typed.
const entries = {{ index }};
const box = document.getElementById("search"), found = document.getElementById("found");
box.oninput = () => {
  const typed = box.value.trim().toLowerCase(), words = typed.split(/\s+/);
  const rank = ([, page, title]) => {
    const own = title.toLowerCase();
    return own.includes(typed) ? 0 : words.every(word => `${page} ${own}`.toLowerCase().includes(word)) ? 1 : 2;
  };
  const hits = entries.filter(entry => typed && words.every(word => entry.slice(1).join(" ").toLowerCase().includes(word)));
  found.replaceChildren(...hits.sort((a, b) => rank(a) - rank(b)).slice(0, 20).map(([address, page, title]) => {
    const link = Object.assign(document.createElement("a"), {href: box.dataset.top + address, textContent: title});
    link.append(Object.assign(document.createElement("small"), {textContent: page}));
    return link;
  }));
  if (typed && !hits.length) found.append("Nothing holds all of these words.");
};
