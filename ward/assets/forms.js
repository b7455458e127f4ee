// Keeps what is typed in a form until the ward has taken it, and sends no form twice at once. A
// draft lives in this tab only, and is shown only to the account that typed it.
"use strict";

const DOUBLE_TAP_MS = 3000;

const account = document.body.dataset.account;
const DRAFT = `draft ${account} `;
const SENT = `sent ${account} `;

function read(key) {
  return JSON.parse(sessionStorage.getItem(key) ?? "{}");
}

function write(key, value) {
  sessionStorage.setItem(key, JSON.stringify(value));
}

function pathOf(form) {
  return form.getAttribute("action");
}

function isKept(field) {
  return field.name && field.autocomplete !== "one-time-code" &&
    !["hidden", "password", "file", "search", "submit", "checkbox"].includes(field.type);
}

// Only what was changed is kept, so that an old draft brings back no old value of another field.
function keep(path, field) {
  write(DRAFT + path, { ...read(DRAFT + path), [field.name]: field.value });
}

function noteSent(path, once) {
  const fields = { ...read(SENT + path).fields, ...read(DRAFT + path) };
  if (Object.keys(fields).length > 0) write(SENT + path, { once, fields });
  sessionStorage.removeItem(DRAFT + path);
}

// Only the ward knows whether it took a form, since the form or its answer may have been lost.
async function settleSent(path) {
  const { once, fields } = read(SENT + path);
  const answer = await fetch(`/session?form=${once}`).catch(() => null);
  if (!answer?.ok || answer.redirected || read(SENT + path).once !== once) return;
  const wasTaken = answer.status === 200;
  if (!wasTaken) write(DRAFT + path, { ...fields, ...read(DRAFT + path) });
  sessionStorage.removeItem(SENT + path);
}

function restore(form) {
  const lost = Object.entries(read(DRAFT + pathOf(form))).filter(
    ([name, value]) => form.elements[name] && form.elements[name].value.trim() !== value.trim());
  if (lost.length === 0) return;
  for (const [name, value] of lost) form.elements[name].value = value;
  form.closest("details")?.setAttribute("open", "");
  const discard = document.createElement("button");
  discard.type = "button";
  discard.textContent = "Discard";
  discard.addEventListener("click", () => {
    sessionStorage.removeItem(DRAFT + pathOf(form));
    location.reload();
  });
  const notice = document.createElement("p");
  notice.className = "draft";
  notice.append("This is what you typed earlier. It is not saved yet.", discard);
  form.prepend(notice);
}

// So that a reload asks for the page, and does not send a refused form again.
if ("refused" in document.body.dataset) history.replaceState(null, "", location.href);

// A page that Back takes from the browser's memory still has what was saved in its form.
window.addEventListener("pageshow", (event) => event.persisted && location.reload());

for (const form of document.forms) {
  let sent = 0;
  form.addEventListener("submit", (event) => {
    if (Date.now() - sent < DOUBLE_TAP_MS) return event.preventDefault();
    sent = Date.now();
    if (pathOf(form) === "/logout") sessionStorage.clear();
    noteSent(pathOf(form), form.elements.once?.value);
  });
  if (account) {
    form.addEventListener("input", ({ target }) => isKept(target) && keep(pathOf(form), target));
  }
}

const sentKeys = Object.keys(sessionStorage).filter((key) => key.startsWith(SENT));
Promise.all(sentKeys.map((key) => settleSent(key.slice(SENT.length))))
  .then(() => [...document.forms].forEach(restore));
