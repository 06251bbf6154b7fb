// Every page works without this. It helps to keep a form from being recorded twice, and saves a click or two.
"use strict";

const tokens = () => [...document.querySelectorAll('input[name="csrf"]')];

// Back loads a page afresh. With the tokens that it had, the server knows a form that was sent already.
function keepTokens() {
  const before = history.state?.tokens;
  const [navigation] = performance.getEntriesByType("navigation");
  if (!before || navigation?.type !== "back_forward") {
    const byAction = Object.fromEntries(tokens().map((input) => [input.form.getAttribute("action"), input.value]));
    history.replaceState({ ...history.state, tokens: byAction }, "");
    return;
  }
  for (const input of tokens()) {
    const earlier = before[input.form.getAttribute("action")];
    // The first 64 characters belong to the session, which may have changed.
    if (earlier?.slice(0, 64) === input.value.slice(0, 64)) input.value = earlier;
  }
}

function showWaiting(event) {
  const button = event.submitter;
  if (!button || event.defaultPrevented) return;
  button.classList.add("waiting");
  // A download leaves the page where it is.
  setTimeout(() => button.classList.remove("waiting"), 8000);
}

function sendOnChange(event) {
  if (event.target.matches("[data-submits]")) event.target.form.requestSubmit();
}

keepTokens();
document.addEventListener("submit", showWaiting);
document.addEventListener("change", sendOnChange);
document.querySelector("[aria-invalid='true']")?.focus();
