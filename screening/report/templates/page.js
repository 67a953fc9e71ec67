"use strict";

for (const part of document.querySelectorAll(".scripted")) part.hidden = false;

document.querySelector("#search")?.addEventListener("input", ({ target }) => {
  const words = target.value.toLowerCase().split(/\s+/);
  const items = [...document.querySelectorAll(".contents li")];
  for (const item of items) item.hidden = !words.every((word) => item.textContent.toLowerCase().includes(word));
  document.querySelector("#matches").textContent = `${items.filter((item) => !item.hidden).length} of ${items.length}`;
});

// On paper nothing can be unfolded, so everything is.
let unfolded = [];
addEventListener("beforeprint", () => {
  unfolded = [...document.querySelectorAll("details:not([open]):not(.screen)")];
  for (const part of unfolded) part.open = true;
});
addEventListener("afterprint", () => unfolded.forEach((part) => (part.open = false)));
