// A day's 48 cells. Plain numbers are spread at once; the server reads any other paste, and questions it if need be.
"use strict";

const day = document.getElementById("day");
const cells = [...day.querySelectorAll(".slots input[inputmode]")];
const sum = document.getElementById("sum");
const PLACES = 6;

// In millionths, since a float would not add up. Null for what is no plain number.
function scaled(text) {
  const plain = text.normalize("NFKC").trim();
  const found = /^([-−▲△]?)(\d{1,3}(?:,\d{3})+|\d+)(?:\.(\d{1,6}))?$/.exec(plain);
  if (!found) return null;
  const size = BigInt(found[2].replaceAll(",", "") + (found[3] ?? "").padEnd(PLACES, "0"));
  return found[1] ? -size : size;
}

function spelt(value) {
  const size = value < 0n ? -value : value;
  const one = 10n ** BigInt(PLACES);
  const part = String(size % one).padStart(PLACES, "0").replace(/0+$/, "");
  return (value < 0n ? "-" : "") + (size / one).toLocaleString("en") + (part && `.${part}`);
}

function showSum() {
  const values = cells.filter((cell) => cell.value.trim()).map((cell) => scaled(cell.value));
  const total = values.includes(null) ? "?" : spelt(values.reduce((added, value) => added + value, 0n));
  sum.value = values.length ? sum.dataset.words.replace("{count}", values.length).replace("{sum}", total) : "";
}

// The cells of one row or one column of numbers, or else null.
function plainCells(text) {
  const lines = text.replace(/\r?\n$/, "").split(/\r?\n/);
  const parts = lines.length === 1 ? lines[0].split("\t") : lines;
  return parts.every((part) => part === "" || (!part.includes("\t") && scaled(part) !== null)) ? parts : null;
}

function paste(event) {
  const text = event.clipboardData.getData("text/plain");
  const at = cells.indexOf(event.target);
  const isBox = event.target === day.elements.paste;
  if ((at < 0 && !isBox) || !/[\t\n]/.test(text.replace(/\r?\n$/, ""))) return;
  event.preventDefault();
  const first = isBox ? Number(day.elements.first.value) : at && at + 1;
  const parts = plainCells(text);
  if (parts && (first ? first - 1 + parts.length <= cells.length : parts.length === cells.length)) {
    parts.forEach((part, index) => (cells[(first || 1) - 1 + index].value = part.normalize("NFKC").trim()));
    day.elements.paste.value = "";
    showSum();
    return;
  }
  day.elements.paste.value = text;
  day.elements.first.value = first || "";
  day.requestSubmit(day.querySelector('button[value="spread"]'));
}

// As in a spreadsheet.
function move(event) {
  const at = cells.indexOf(event.target);
  const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (at < 0 || !step || event.isComposing) return;
  event.preventDefault();
  (cells[Math.max(0, at + step)] ?? document.getElementById("preview")).focus();
}

day.addEventListener("paste", paste);
day.addEventListener("input", showSum);
day.addEventListener("keydown", move);
day.querySelector(".which").addEventListener("change", (event) => {
  if (event.target.name === "extra") return;
  day.classList.add("moved");
  for (const tick of day.querySelectorAll('[name="withdraw"]')) tick.checked = false;
});
showSum();
