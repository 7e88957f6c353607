// The API key: kept for this tab, or on request for this browser.

const NAME = "manywalks-api-key";

function stores() {
  try {
    return [sessionStorage, localStorage];
  } catch {
    return []; // the browser blocks storage, so the key lasts until the page is reloaded
  }
}

let key =
  stores()
    .map((store) => store.getItem(NAME))
    .find(Boolean) ?? null;

export const hasKey = () => key !== null;

export function forgetKey() {
  key = null;
  for (const store of stores()) store.removeItem(NAME);
}

export function keepKey(text, remember) {
  forgetKey();
  key = text;
  stores()[remember ? 1 : 0]?.setItem(NAME, text);
}

export function authorization(text = key) {
  if (text === null) return {};
  // A header holds bytes, and the service compares them with the key's UTF-8.
  return { Authorization: `Bearer ${String.fromCharCode(...new TextEncoder().encode(text))}` };
}
