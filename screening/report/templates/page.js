"use strict";
// The page can be read whole without any of this.

const all = (selector) => [...document.querySelectorAll(selector)];
const one = (selector) => document.querySelector(selector);

for (const part of all(".scripted")) part.hidden = false;

one("#search")?.addEventListener("input", ({ target }) => {
  const words = target.value.toLowerCase().split(/\s+/), items = all(".contents li");
  for (const item of items) item.hidden = !words.every((word) => item.textContent.toLowerCase().includes(word));
  one("#matches").textContent = `${items.filter((item) => !item.hidden).length} of ${items.length}`;
});

// The contents mark the place that is being read.
const menu = one(".menu"), list = one("#places");
const places = all("nav a[href^='#']").map((link) => ({ link, part: one(link.hash) }));
const topOf = (part) => (part.matches(".inside") ? part.parentElement : part).getBoundingClientRect().top;
let current = places[0];

function mark(place) {
  current.link.removeAttribute("aria-current");
  current = place;
  const { link } = place;
  link.setAttribute("aria-current", "true");
  one("#here").textContent = link.textContent;
  if (list.matches(":focus-within")) return;
  list.scrollTop = Math.min(Math.max(list.scrollTop, link.offsetTop + link.offsetHeight + 40 - list.clientHeight), link.offsetTop - 80);
}

/** Marks the part being read. The last parts never reach the top, so a link's target keeps the mark while it is in view there. */
function markWhatIsRead() {
  const shown = places.filter(({ part }) => !part.parentElement.parentElement.closest("details:not([open])"));
  const atEnd = scrollY + innerHeight >= document.documentElement.scrollHeight - 2;
  const chosen = shown.find(({ link, part }) => link.hash === location.hash && topOf(part) >= 0 && (atEnd || topOf(part) < 150));
  mark(chosen ?? shown.findLast(({ part }) => topOf(part) < 150) ?? shown[0]);
}

function reveal(hash) {
  const part = document.getElementById(hash.slice(1));
  if (!part) return;
  for (let fold = part.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
  part.scrollIntoView();
}

addEventListener("scroll", markWhatIsRead, { passive: true });
addEventListener("hashchange", () => (reveal(location.hash), markWhatIsRead()));
for (const link of all("a[href^='#']")) link.addEventListener("click", () => ((menu.open = false), reveal(link.hash)));
reveal(location.hash);
markWhatIsRead();

// On a phone the open contents cover the page, so they close when the focus leaves them.
addEventListener("focusin", ({ target }) => target.closest?.("nav") || (menu.open = false));
one("nav").addEventListener("keydown", ({ key }) => {
  if (key !== "Escape" || !menu.open) return;
  menu.open = false;
  one(".menu summary").focus();
});

// Folding all goes back to the page as it came, so that no answer or warning is folded with the rest.
const folds = all("main details"), openAtFirst = new Set(all("main details[data-open]"));

function refold(isOpen) {
  const part = scrollY > 0 && (current.part.closest("article") ?? current.part);
  for (const fold of folds) fold.open = isOpen(fold);
  menu.open = false;
  if (part) part.scrollIntoView();
}

one("#open-all").addEventListener("click", () => refold(() => true));
one("#fold-all").addEventListener("click", () => refold((fold) => openAtFirst.has(fold)));

// Only what can be scrolled is a stop for the Tab key, and it says that there is more.
const widths = new ResizeObserver((changes) => {
  for (const { target } of changes.filter(({ target }) => target.clientWidth)) {
    const overflows = target.scrollWidth > target.clientWidth + 1;
    target.tabIndex = overflows ? 0 : -1;
    requestAnimationFrame(() => target.classList.toggle("overflows", overflows));
  }
});
for (const part of all(".scroll")) widths.observe(part);

// A page that was sent without its folder can still hand over the figures that it holds.
for (const link of all(".files a[href$='.svg']")) {
  const { src } = link.closest("figure").querySelector("img");
  if (src.startsWith("data:")) Object.assign(link, { download: link.pathname.split("/").pop(), href: src });
}

for (const button of all(".copy")) {
  button.addEventListener("click", async () => {
    const text = button.closest(".inside").querySelector(".methods");
    getSelection().selectAllChildren(text);
    const copied = await navigator.clipboard?.writeText(text.innerText).then(() => true, () => false);
    button.nextElementSibling.textContent = copied ? "Copied." : "It is selected: press Ctrl+C or ⌘C.";
  });
}

// On paper nothing can be unfolded, so everything is. Newer browsers do that by the style sheet alone.
let unfolded = [];
addEventListener("beforeprint", () => {
  unfolded = all("main details:not([open]):not(.screen)");
  for (const part of unfolded) part.open = true;
});
addEventListener("afterprint", () => unfolded.forEach((part) => (part.open = false)));
