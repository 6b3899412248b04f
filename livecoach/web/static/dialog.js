// The one dialog, for a choice or for something to read.

import { byId, element, say } from "./dom.js";

const LONGEST_IN_A_COLUMN = 24;
const dialog = byId("dialog");

export function open(heading, children, className = "") {
  say("dialog-heading", heading);
  byId("dialog-body").replaceChildren(...children);
  dialog.className = className;
  if (!dialog.open) dialog.showModal();
}

export const close = () => dialog.close();
export const isOpen = () => dialog.open;
export const paragraph = (text, className = "") => element("p", { className }, text);

// A button that closes the dialog, and then does something.
export function choice(label, action, aside = "") {
  const onclick = () => {
    close();
    action();
  };
  return element("button", { className: label.length > LONGEST_IN_A_COLUMN ? "choice long" : "choice", onclick }, label, element("small", {}, aside));
}

byId("close").onclick = close;
dialog.onclick = (event) => event.target === dialog && close();
dialog.onclose = () => dialog.open || byId("dialog-body").replaceChildren();
