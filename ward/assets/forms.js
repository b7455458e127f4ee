// Keeps what is typed in a form until the ward has taken it, and sends no form twice at once. A
// draft lives in this tab only, and is shown only to the account that typed it.
"use strict";

const DOUBLE_TAP_MS = 3000;
const SENT = "sent form";

const account = document.body.dataset.account;
const [arrival] = performance.getEntriesByType("navigation");

function draftKey(path) {
  return `draft ${account} ${path}`;
}

function pathOf(form) {
  return form.getAttribute("action");
}

function isKept(field) {
  return field.name && field.autocomplete !== "one-time-code" &&
    !["hidden", "password", "file", "search", "submit", "checkbox"].includes(field.type);
}

// Only what was changed is kept, so that an old draft brings back no old value of another field.
function keep(form, field) {
  const key = draftKey(pathOf(form));
  const draft = JSON.parse(sessionStorage.getItem(key) ?? "{}");
  draft[field.name] = field.value;
  sessionStorage.setItem(key, JSON.stringify(draft));
}

function restore(form) {
  const draft = JSON.parse(sessionStorage.getItem(draftKey(pathOf(form))) ?? "{}");
  const lost = Object.entries(draft).filter(
    ([name, value]) => form.elements[name] && form.elements[name].value.trim() !== value.trim());
  if (lost.length === 0) return;
  for (const [name, value] of lost) form.elements[name].value = value;
  form.closest("details")?.setAttribute("open", "");
  const notice = document.createElement("p");
  notice.className = "draft";
  notice.textContent = "This is what you typed earlier. It is not saved yet.";
  form.prepend(notice);
}

// The ward answers a form that it took with a redirect, or with a page at the form's own address.
function forgetIfTaken() {
  const path = sessionStorage.getItem(SENT);
  sessionStorage.removeItem(SENT);
  if (!path || "refused" in document.body.dataset || arrival?.type !== "navigate") return;
  if (path === "/logout") sessionStorage.clear();
  if (arrival.redirectCount > 0 || location.pathname === path) sessionStorage.removeItem(draftKey(path));
}

forgetIfTaken();

// So that a reload asks for the page, and does not send a refused form again.
if ("refused" in document.body.dataset) history.replaceState(null, "", location.href);

for (const form of document.forms) {
  let sent = 0;
  form.addEventListener("submit", (event) => {
    if (Date.now() - sent < DOUBLE_TAP_MS) return event.preventDefault();
    sent = Date.now();
    sessionStorage.setItem(SENT, pathOf(form));
  });
  if (!account) continue;
  restore(form);
  form.addEventListener("input", (event) => isKept(event.target) && keep(form, event.target));
}
