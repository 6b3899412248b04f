// The connection to the coach: a stream of changes to draw, and requests.

import { notify } from "./notices.js";

const SILENT_MS = 7000; // the coach sends something every two seconds
const RETRY_MS = 1000;
const NO_ANSWER = "The coach did not answer. Is livecoach still running?";

let stream, timer;

// The first changes after each connection are the whole view.
export function listen(width, onChanges, onLost) {
  const again = (afterMs) => {
    clearTimeout(timer);
    timer = setTimeout(() => listen(width, onChanges, onLost), afterMs);
  };
  const lose = () => {
    stream.close();
    onLost();
    again(RETRY_MS);
  };
  const expect = () => {
    clearTimeout(timer);
    timer = setTimeout(lose, SILENT_MS);
  };
  let isFirst = true;
  stop();
  stream = new EventSource(`events?width=${width}`);
  stream.onerror = lose;
  stream.onmessage = (message) => {
    expect();
    onChanges(JSON.parse(message.data), isFirst);
    isFirst = false;
  };
  expect();
}

export function stop() {
  stream?.close();
  clearTimeout(timer);
}

// Return the response, or null once the player has been told why there is none.
async function ask(path, options) {
  try {
    const response = await fetch(path, options);
    if (response.ok) return response;
    notify(await response.text(), true);
  } catch {
    notify(NO_ANSWER, true);
  }
  return null;
}

export const get = async (path) => (await ask(path))?.json();
export const send = (request) => ask("do", { method: "POST", body: JSON.stringify(request) });
export const press = (button) => send({ do: "press", button });
