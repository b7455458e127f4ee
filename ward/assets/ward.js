// Keeps a page that is left open up to date, and says so when it cannot. The server draws
// everything: this only swaps the parts marked data-live, so that a half-written note is kept.
"use strict";

const REFRESH_MS = 60000;
const TIMEOUT_MS = 20000;
const CHECK_MS = 5000;

let updated = new Date();
let tried = Date.now();
let isSignedOut = false;

function showStale(why) {
  const time = updated.toLocaleString("en-GB", { weekday: "long", hour: "2-digit", minute: "2-digit" });
  const banner = document.getElementById("stale");
  const text = `Not up to date. ${why} This page shows how things were on ${time}.`;
  if (banner.textContent !== text) banner.textContent = text;
  banner.hidden = false;
  document.body.classList.add("stale");
  document.title = "Not up to date - breathd ward";
}

function swap(part, fresh) {
  const focused = part.contains(document.activeElement) ? document.activeElement.id : "";
  const opened = [...part.querySelectorAll("details[open]")].map((details) => details.id);
  part.replaceWith(fresh);
  for (const id of opened) document.getElementById(id)?.setAttribute("open", "");
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

// Whoever is at the screen may no longer be allowed to read it. A draft is safe in forms.js.
function showSignedOut() {
  const link = document.createElement("a");
  link.href = document.body.dataset.refresh ?? location.href;
  link.textContent = "Sign in again";
  const banner = document.createElement("p");
  banner.className = "card narrow";
  banner.setAttribute("role", "alert");
  banner.append("You have been signed out, and this page is no longer kept up to date.", link);
  document.body.replaceChildren(banner);
  document.title = "Signed out - breathd ward";
  isSignedOut = true;
}

async function checkSession() {
  tried = Date.now();
  const answer = await fetch("/session").catch(() => null);
  if (answer?.redirected) showSignedOut();
}

async function refresh() {
  if (isSignedOut) return;
  if (!document.body.dataset.refresh) return checkSession();
  tried = Date.now();
  let page;
  try {
    const answer = await fetch(document.body.dataset.refresh, {
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    if (answer.redirected) return showSignedOut();
    if (!answer.ok) return showStale("The ward could not make the page.");
    page = new DOMParser().parseFromString(await answer.text(), "text/html");
  } catch {
    return showStale("The ward cannot be reached.");
  }
  const parts = [...document.querySelectorAll("[data-live]")];
  if (!parts.every((part) => page.getElementById(part.id))) {
    return showStale("Something other than the ward answered.");
  }
  for (const part of parts) swap(part, page.getElementById(part.id));
  updated = new Date();
  document.title = page.title;
  document.getElementById("stale").hidden = true;
  document.body.classList.remove("stale");
}

// The clock is read, and timers are not counted, because they stop while a phone sleeps.
function refreshIfDue() {
  if (Date.now() - updated > 3 * REFRESH_MS && document.getElementById("stale")?.hidden) {
    showStale("Refreshing.");
  }
  if (Math.abs(Date.now() - tried) >= REFRESH_MS) refresh();
}

if (document.body.dataset.account) {
  setInterval(refreshIfDue, CHECK_MS);
  document.addEventListener("visibilitychange", refreshIfDue);
  window.addEventListener("online", refresh);
}

for (const button of document.querySelectorAll("button.print")) {
  button.hidden = false;
  button.addEventListener("click", () => window.print());
}
